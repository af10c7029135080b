//! Flat data: records full of strings, and series of numbers.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ticket {
    id: u64,
    title: String,
    url: String,
    opened: String,
    closed: bool,
    milestone: Option<String>,
    labels: Vec<String>,
    body: String,
    properties: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    counts: Vec<u32>,
    deltas: Vec<i32>,
    timestamps: Vec<u64>,
    prices: Vec<f64>,
    positions: Vec<(f64, f64)>,
    weights: Vec<f64>,
}

const WORDS: &str = "the a of to in is when after with not and it on query index fails returns \
    empty table column timeout connection replica snapshot slow restart expected transaction \
    configuration upgrade memory rows error cluster planner disk under load never twice";
const BEYOND_ASCII: &[&str] = &["naïve", "Größe", "→", "東京", "25 °C"];
const ESCAPED: &[&str] = &["\"orders\"", "steps:\n", "\n\n", "C:\\data\\log", "\tat"];

pub fn ticket(rng: &mut Rng) -> Ticket {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let word = |rng: &mut Rng| pick(rng, &words).to_owned();
    let prose = |rng: &mut Rng, length, has_escapes: bool| {
        let piece = |rng: &mut Rng| match rng.u32(..100) {
            0 => pick(rng, BEYOND_ASCII),
            1..=12 if has_escapes => pick(rng, ESCAPED),
            _ => pick(rng, &words),
        };
        list(rng, length, piece).join(" ")
    };
    let id = rng.u64(1..1_000_000);
    let has_escapes = rng.u32(..3) == 0;
    Ticket {
        id,
        title: prose(rng, 3..=9, false),
        url: format!("https://example.com/{}/tickets/{id}", word(rng)),
        opened: format!("2024-{:02}-{:02}T09:30:00Z", rng.u8(1..=12), rng.u8(1..=28)),
        closed: rng.bool(),
        milestone: rng.bool().then(|| format!("v{}.{}", rng.u8(..4), rng.u8(..30))),
        labels: list(rng, 0..=4, word),
        body: prose(rng, 5..=60, has_escapes),
        properties: list(rng, 0..=3, |rng| (word(rng), word(rng))).into_iter().collect(),
    }
}

pub fn series(rng: &mut Rng) -> Series {
    let degrees = |rng: &mut Rng| f64::from(rng.i32(-90_000_000..90_000_000)) / 1e6;
    Series {
        counts: list(rng, 100..=300, |rng| rng.u32(..) >> rng.u32(12..32)),
        deltas: list(rng, 100..=300, |rng| rng.i32(-5000..5000)),
        timestamps: list(rng, 50..=150, |rng| rng.u64(1_600_000_000_000..1_800_000_000_000)),
        prices: list(rng, 100..=300, |rng| f64::from(rng.u32(..100_000)) / 100.0),
        positions: list(rng, 25..=75, |rng| (degrees(rng), degrees(rng))),
        weights: list(rng, 25..=75, long_float),
    }
}

/// A float that needs all its digits. By default serde_json may read one a bit off, so this keeps
/// to those that it reads back.
fn long_float(rng: &mut Rng) -> f64 {
    loop {
        let float = rng.f64();
        if serde_json::from_str::<f64>(&float.to_string()).is_ok_and(|read| read == float) {
            return float;
        }
    }
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn list<T>(
    rng: &mut Rng,
    length: RangeInclusive<usize>,
    item: impl Fn(&mut Rng) -> T,
) -> Vec<T> {
    (0..rng.usize(length)).map(|_| item(rng)).collect()
}
