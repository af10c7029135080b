//! What `check` costs on a valid text, as a multiple of `from_str`.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lowertest::Style;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    id: u32,
    customer: String,
    state: State,
    prices: Vec<u16>,
}

#[derive(Serialize, Deserialize)]
enum State {
    Open,
    Shipped { days: u8, is_insured: bool },
}

fn order(id: u32) -> Order {
    let shipped = State::Shipped { days: id as u8, is_insured: id % 2 == 0 };
    Order {
        id,
        customer: format!("customer {}", id * 7),
        state: if id % 3 == 0 { State::Open } else { shipped },
        prices: (0..id % 6).map(|line| (id * 31 + line) as u16).collect(),
    }
}

#[inline(never)]
fn read<T: DeserializeOwned>(text: &str) {
    black_box(lowertest::from_str::<T>(text).unwrap());
}

#[inline(never)]
fn check<T: DeserializeOwned>(text: &str) {
    assert!(lowertest::check::<T>(text).is_empty());
}

fn compare<T: Serialize + DeserializeOwned>(name: &str, style: Style, value: &T) {
    let text = style.to_string(value).unwrap();
    let mut best = [Duration::MAX; 2];
    for _ in 0..100 {
        for (job, best) in [read::<T>, check::<T>].into_iter().zip(&mut best) {
            let start = Instant::now();
            job(black_box(&text));
            *best = start.elapsed().min(*best);
        }
    }
    println!("| {name} | {:.2} |", best[1].div_duration_f64(best[0]));
}

fn main() {
    let orders: Vec<Order> = (0..2000).map(order).collect();
    let by_name: BTreeMap<_, _> = (0..2000).map(|id| (format!("o{id}"), order(id))).collect();
    let numbers: BTreeMap<u32, u32> = (0..2000).map(|key| (key * 37, key)).collect();
    println!("| Text | Time of `check` over that of `from_str` |\n|---|--:|");
    compare("2,000 structs by position", Style::new(), &orders);
    compare("The same with labels", Style::new().labelled(), &orders);
    compare("The same in a map", Style::new(), &by_name);
    compare("A map of 2,000 numbers", Style::new(), &numbers);
}
