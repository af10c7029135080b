//! Shows how time and peak memory grow from 1 MB of text to 10 MB: `cargo bench --bench scaling`.
//!
//! Linear work gives about 10x and quadratic work 100x. Caches and page faults add a little, and a
//! `Vec` that doubles can hold up to twice what it needs, so serde_json's rows give the scale.
//! Arguments choose the rows whose names contain them.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lowertest::{Style, Value};
use peak_alloc::PeakAlloc;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const MEGABYTE: usize = 1_000_000;
const ROUNDS: usize = 7;
/// Just inside the default limit.
const DEPTH: usize = 250;

type Work = Box<dyn Fn()>;
/// Sets up the work for a text of about this many bytes.
type Prepare = fn(usize) -> Work;

#[derive(Serialize, Deserialize)]
struct Pet {
    name: String,
    age: u32,
    #[serde(default)]
    tags: Vec<String>,
}

#[derive(Serialize, Deserialize)]
enum Chain {
    End(Vec<u32>),
    Link(Box<Chain>),
}

const CASES: &[(&str, Prepare)] = &[
    ("serde_json: list of structs", |bytes| {
        json::<Vec<Pet>>(list(bytes, |n| format!(r#"{{"name":"pet{n}","age":3,"tags":["a"]}}"#)))
    }),
    ("serde_json: untyped floats", |bytes| json::<serde_json::Value>(floats(bytes))),
    ("list of numbers", |bytes| read::<Vec<u32>>(list(bytes, |n| n.to_string()))),
    ("list of structs", |bytes| read::<Vec<Pet>>(pets(bytes))),
    ("map", |bytes| read::<BTreeMap<String, u32>>(map(bytes))),
    ("escapes in one string", |bytes| read::<String>(escapes(bytes))),
    ("nested comments", |bytes| {
        read::<u32>(format!("{}{}1", "/* ".repeat(bytes / 6), "*/ ".repeat(bytes / 6)))
    }),
    ("deep variants", |bytes| read::<Vec<Chain>>(chains(bytes))),
    ("untyped floats", |bytes| read::<Value>(floats(bytes))),
    ("untyped map", |bytes| read::<Value>(map(bytes))),
    ("untyped structs", |bytes| read::<Value>(pets(bytes))),
    ("untyped deep variants", |bytes| read::<Value>(chains(bytes))),
    ("untyped deep parentheses", |bytes| read::<Value>(list(bytes, |_| nest("(", "1", " 2)")))),
    ("untyped list inside deep parentheses", |bytes| {
        read::<Value>(nest("(", &floats(bytes), " 2)"))
    }),
    ("ignored deep variants", |bytes| read::<IgnoredAny>(chains(bytes))),
    ("error at the end of one line", |bytes| refuse::<Vec<Pet>>(pets(bytes).replace(")]", " 1)]"))),
    ("error for brackets never closed", |bytes| refuse::<Value>("(".repeat(bytes))),
    ("exemplars: many uses", |bytes| {
        let uses = list(bytes, |n| format!("(..$rex age: {n})"));
        read::<Vec<Pet>>(format!("$rex = (rex 3 [a]) {uses}"))
    }),
    ("exemplars: many definitions", |bytes| {
        let definitions = join(bytes, "\n", |n| format!("$pet{n} = (rex {n} [a])"));
        read::<Pet>(format!("{definitions} $pet100000"))
    }),
    ("writing a list of structs", |bytes| write::<Vec<Pet>>(pets(bytes), Style::new())),
    ("writing a map", |bytes| write::<BTreeMap<String, u32>>(map(bytes), Style::new())),
    ("writing escapes", |bytes| write::<String>(escapes(bytes), Style::new())),
    ("pretty structs", |bytes| write::<Vec<Pet>>(pets(bytes), Style::new().labelled().pretty(80))),
    ("pretty deep variants", |bytes| write::<Vec<Chain>>(chains(bytes), Style::new().pretty(80))),
    ("pretty list inside deep variants", |bytes| {
        let end = format!("(End {})", list(bytes, |n| n.to_string()));
        write::<Chain>(nest("(Link ", &end, ")"), Style::new().pretty(80))
    }),
];

fn main() {
    let filters: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    println!("| work | time at 1 MB | at 10 MB | peak memory at 1 MB | at 10 MB |");
    println!("|---|--:|--:|--:|--:|");
    for (name, prepare) in CASES {
        if !filters.is_empty() && !filters.iter().any(|filter| name.contains(filter)) {
            continue;
        }
        let (small_work, large_work) = (prepare(MEGABYTE), prepare(10 * MEGABYTE));
        let (mut small, mut large) = (Cost::UNMEASURED, Cost::UNMEASURED);
        for _ in 0..ROUNDS {
            // Ten runs take as long as one large one, so both meet as much noise.
            small.measure(&small_work, 10);
            large.measure(&large_work, 1);
        }
        println!(
            "| {name} | {:.2} ms | {:.1}x | {:.2} MB | {:.1}x |",
            small.time.as_secs_f64() * 1e3,
            large.time.div_duration_f64(small.time),
            small.peak as f64 / MEGABYTE as f64,
            large.peak.max(1) as f64 / small.peak.max(1) as f64,
        );
    }
}

struct Cost {
    time: Duration,
    /// Bytes of heap beyond the input's, the result included.
    peak: usize,
}

impl Cost {
    const UNMEASURED: Cost = Cost { time: Duration::MAX, peak: 0 };

    fn measure(&mut self, work: &Work, runs: u32) {
        ALLOCATOR.reset_peak_usage();
        let (before, start) = (ALLOCATOR.current_usage(), Instant::now());
        (0..runs).for_each(|_| work());
        self.time = self.time.min(start.elapsed() / runs);
        self.peak = self.peak.max(ALLOCATOR.peak_usage().saturating_sub(before));
    }
}

fn work<T>(job: impl Fn() -> T + 'static) -> Work {
    Box::new(move || drop(black_box(job())))
}

fn read<T: DeserializeOwned>(text: String) -> Work {
    work(move || lowertest::from_str::<T>(&text).unwrap())
}

fn json<T: DeserializeOwned>(text: String) -> Work {
    work(move || serde_json::from_str::<T>(&text).unwrap())
}

/// Reads a bad text and renders the error in full.
fn refuse<T: DeserializeOwned>(text: String) -> Work {
    work(move || format!("{:#}", lowertest::from_str::<T>(&text).err().expect("the text is bad")))
}

fn write<T: Serialize + DeserializeOwned + 'static>(text: String, style: Style) -> Work {
    let value: T = lowertest::from_str(&text).unwrap();
    work(move || style.to_string(&value).unwrap())
}

/// Numbers the items from 100,000, so that they are as long in a large text as in a small one.
fn join(bytes: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    let first = 100_000;
    let count = bytes / (item(first).len() + separator.len());
    Vec::from_iter((0..count).map(|n| item(first + n % 900_000))).join(separator)
}

fn list(bytes: usize, item: impl Fn(usize) -> String) -> String {
    format!("[{}]", join(bytes, ",", item))
}

fn nest(open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(DEPTH), close.repeat(DEPTH))
}

fn pets(bytes: usize) -> String {
    list(bytes, |n| format!("(\"pet{n}\" 3 [a b])"))
}

fn floats(bytes: usize) -> String {
    list(bytes, |n| format!("{n}.25"))
}

fn map(bytes: usize) -> String {
    format!("{{{}}}", join(bytes, " ", |n| format!("key{n}: {n}")))
}

fn escapes(bytes: usize) -> String {
    format!("\"{}\"", join(bytes, "", |_| r#"a\n\"\u00e9"#.to_owned()))
}

fn chains(bytes: usize) -> String {
    list(bytes, |n| nest("(Link ", &format!("(End [{n}])"), ")"))
}
