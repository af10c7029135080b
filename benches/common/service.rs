//! What the tests of a service read: orders, settings, events and commands.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::records::{list, pick};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    id: OrderId,
    customer: Customer,
    status: Status,
    lines: Vec<Line>,
    coupon: Option<String>,
    gift: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OrderId(u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Customer {
    name: String,
    country: String,
    age: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Status {
    Open,
    Paid { cents: u64 },
    Shipped(String),
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    article: String,
    quantity: u16,
    price: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    host: String,
    port: u16,
    workers: Option<usize>,
    timeout: f32,
    level: Level,
    limits: BTreeMap<String, u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Event {
    SignedUp { user: u32, name: String },
    Viewed { user: u32, article: String, seconds: u16 },
    Bought { user: u32, order: OrderId, articles: Vec<String> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    Get(String),
    Put { key: String, value: i64 },
    Move(i32, i32),
    Flush,
}

const NAMES: &[&str] = &["Ada", "Grace Hopper", "Linus", "Barbara Liskov", "Edsger", "Zoë"];
const ARTICLES: &[&str] = &["tea", "kettle", "cup", "green-tea-500g", "strainer", "biscuits"];

fn text(rng: &mut Rng, choices: &[&str]) -> String {
    pick(rng, choices).to_owned()
}

pub fn order(rng: &mut Rng, most_lines: usize) -> Order {
    let line = |rng: &mut Rng| Line {
        article: text(rng, ARTICLES),
        quantity: rng.u16(1..20),
        price: f64::from(rng.u32(50..20_000)) / 100.0,
    };
    Order {
        id: OrderId(rng.u32(..100_000)),
        customer: Customer {
            name: text(rng, NAMES),
            country: text(rng, &["DE", "FR", "JP", "US"]),
            age: rng.bool().then(|| rng.u8(18..90)),
        },
        status: match rng.u8(..4) {
            0 => Status::Open,
            1 => Status::Paid { cents: rng.u64(..1_000_000) },
            2 => Status::Shipped(format!("P{}", rng.u32(..))),
            _ => Status::Cancelled,
        },
        lines: list(rng, 1..=most_lines, line),
        coupon: (rng.u8(..4) == 0).then(|| "SPRING".to_owned()),
        gift: rng.bool(),
    }
}

pub fn settings(rng: &mut Rng) -> Settings {
    Settings {
        host: text(rng, &["localhost", "10.0.0.7", "db.example.com"]),
        port: rng.u16(1024..),
        workers: rng.bool().then(|| rng.usize(1..64)),
        timeout: f32::from(rng.u8(1..)) / 4.0,
        level: pick(rng, &[Level::Debug, Level::Info, Level::Warning]),
        limits: BTreeMap::from_iter(list(rng, 0..=2, |rng| (text(rng, ARTICLES), rng.u32(..999)))),
    }
}

pub fn event(rng: &mut Rng) -> Event {
    let user = rng.u32(..50_000);
    match rng.u8(..3) {
        0 => Event::SignedUp { user, name: text(rng, NAMES) },
        1 => Event::Viewed { user, article: text(rng, ARTICLES), seconds: rng.u16(..600) },
        _ => {
            let articles = list(rng, 1..=3, |rng| text(rng, ARTICLES));
            Event::Bought { user, order: OrderId(rng.u32(..100_000)), articles }
        }
    }
}

pub fn command(rng: &mut Rng) -> Command {
    match rng.u8(..7) {
        0 | 1 => Command::Get(text(rng, ARTICLES)),
        2 | 3 => Command::Put { key: text(rng, ARTICLES), value: rng.i64(-500..5000) },
        4 | 5 => Command::Move(rng.i32(-99..99), rng.i32(-99..99)),
        _ => Command::Flush,
    }
}
