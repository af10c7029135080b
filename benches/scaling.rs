//! Shows how time and peak memory grow from 1 MB of text to 10 MB: `cargo bench --bench scaling`.
//!
//! Linear work gives about 10x and quadratic work 100x. Caches and page faults add a little, and a
//! `Vec` that doubles can hold up to twice what it needs, so serde_json's rows give the scale.
//! Arguments choose the rows whose names contain them.

use std::any::Any;
use std::collections::{BTreeMap, HashSet};
use std::hint::black_box;
use std::net::Ipv6Addr;
use std::panic;
use std::time::{Duration, Instant};

use lowertest::{Style, Syntax, Value};
use peak_alloc::PeakAlloc;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const MEGABYTE: usize = 1_000_000;
/// The number of the first item, so that items are as long in a large text as in a small one.
const FIRST: usize = 100_000;
const ROUNDS: usize = 5;
/// Just inside the default limit.
const DEPTH: usize = 250;
/// Indentation multiplies the size of a pretty text by its depth.
const PRETTY_DEPTH: usize = 40;

/// Returns its result, so that the caller decides when that is dropped.
type Work = Box<dyn Fn() -> Box<dyn Any>>;
/// Sets up the work for a text of about this many bytes.
type Prepare = fn(usize) -> Work;

#[derive(Debug, Serialize, Deserialize)]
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

#[derive(Serialize, Deserialize)]
#[serde(tag = "t")]
enum Tagged {
    Leaf { id: u32, note: Option<String> },
    Pair { left: Box<Tagged>, right: Box<Tagged> },
    All { items: Vec<Tagged> },
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Leaf { id: u32, note: Option<String> },
}

#[derive(Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    rest: T,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(u32),
    Pet(Pet),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum UntaggedChain {
    End(u32),
    Link { next: Box<UntaggedChain> },
}

const CASES: &[(&str, Prepare)] = &[
    ("serde_json: list of structs", |bytes| {
        json::<Vec<Pet>>(list(bytes, |n| format!(r#"{{"name":"pet{n}","age":3,"tags":["a"]}}"#)))
    }),
    ("serde_json: untyped floats", |bytes| json::<serde_json::Value>(floats(bytes))),
    ("serde_json: map", |bytes| {
        let entries: BTreeMap<String, u32> = lowertest::from_str(&map(bytes)).unwrap();
        json::<BTreeMap<String, u32>>(serde_json::to_string(&entries).unwrap())
    }),
    ("serde_json: pretty deep variants", |bytes| {
        let chains: Vec<Chain> = lowertest::from_str(&chains(bytes, PRETTY_DEPTH)).unwrap();
        work(move || serde_json::to_string_pretty(&chains).unwrap())
    }),
    ("list of numbers", |bytes| read::<Vec<u32>>(list(bytes, |n| n.to_string()))),
    ("list of structs", |bytes| read::<Vec<Pet>>(pets(bytes))),
    ("map", |bytes| read::<BTreeMap<String, u32>>(map(bytes))),
    ("escapes in one string", |bytes| read::<String>(escapes(bytes))),
    ("nested comments", |bytes| {
        read::<u32>(format!("{}{}1", "/* ".repeat(bytes / 6), "*/ ".repeat(bytes / 6)))
    }),
    ("deep variants", |bytes| read::<Vec<Chain>>(chains(bytes, DEPTH))),
    ("untyped floats", |bytes| read::<Value>(floats(bytes))),
    ("untyped map", |bytes| read::<Value>(map(bytes))),
    ("untyped structs", |bytes| read::<Value>(pets(bytes))),
    ("untyped deep variants", |bytes| read::<Value>(chains(bytes, DEPTH))),
    ("untyped deep parentheses", |bytes| {
        read::<Value>(list(bytes, |_| nest(DEPTH, "(", "1", " 2)")))
    }),
    ("untyped list inside deep parentheses", |bytes| {
        read::<Value>(nest(DEPTH, "(", &floats(bytes), " 2)"))
    }),
    ("ignored deep variants", |bytes| read::<IgnoredAny>(chains(bytes, DEPTH))),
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
    ("hooks: on each number", |bytes| {
        let text = list(bytes, |n| format!("#{n}"));
        work(move || numbered_syntax().from_str::<Vec<u32>>(&text).unwrap())
    }),
    ("hooks: declining at each deep variant", |bytes| {
        let text = chains(bytes, DEPTH / 2);
        let syntax = || Syntax::new().on_read::<Chain>(|_| Ok(None));
        work(move || syntax().from_str::<Vec<Chain>>(&text).unwrap())
    }),
    ("hooks: writing each number", |bytes| {
        let numbers = vec![100_000u32; bytes / "#100000 ".len()];
        work(move || numbered_syntax().to_string(&numbers).unwrap())
    }),
    ("check: a good map", |bytes| check::<BTreeMap<String, u32>>(map(bytes), 0)),
    ("check: 50 errors far apart", |bytes| {
        let piece = join(bytes / 50, " ", |n| format!("(pet{n} 3)"));
        check::<Vec<Pet>>(format!("[{}]", format!("{piece} (rex old) ").repeat(50)), 50)
    }),
    ("check: an error in each item", |bytes| {
        check::<Vec<Pet>>(list(bytes, |n| format!("(pet{n} old)")), 101)
    }),
    ("pattern: numbers", |bytes| {
        let pattern = list(bytes, |n| n.to_string());
        matching(lowertest::from_str::<Vec<u32>>(&pattern).unwrap(), pattern, true)
    }),
    ("pattern: structs", |bytes| {
        matching(lowertest::from_str::<Vec<Pet>>(&pets(bytes)).unwrap(), pets(bytes), true)
    }),
    ("pattern: a wildcard in each item", |bytes| {
        let pattern = list(bytes, |n| format!("(pet{n} _ ..)"));
        matching(pets_for(&pattern), pattern, true)
    }),
    ("pattern, at a tenth of the size: another spelling of one item", |bytes| {
        let bytes = bytes / 10;
        let pattern = list(bytes, |n| format!("(pet{n} _ ..)"));
        matching((pets_for(&pattern), Ipv6Addr::LOCALHOST), format!("[{pattern} '0::1']"), true)
    }),
    ("pattern, at a tenth of the size: a wildcard in each item of a hash set", |bytes| {
        let bytes = bytes / 10;
        let pattern = list(bytes, |n| format!("[pet{n} _]"));
        let items = (FIRST..FIRST + pattern.matches('_').count()).map(|n| (format!("pet{n}"), n));
        matching(HashSet::<_>::from_iter(items), pattern, true)
    }),
    ("pattern, at a tenth of the size: a hash set of permutations", |bytes| {
        let bytes = bytes / 10;
        let sets = Vec::from_iter((0..bytes / "[0 1 2 3 4 5 6 7 8 9] ".len()).map(permutation));
        let pattern = lowertest::to_string(&sets).unwrap();
        matching(HashSet::<_>::from_iter(sets), pattern, true)
    }),
    ("pattern, at a tenth of the size: a wildcard for each key of a map", |bytes| {
        let bytes = bytes / 10;
        let pattern = format!("{{{}}}", join(bytes, " ", |n| format!("_: {n}")));
        let values = (FIRST..FIRST + pattern.matches('_').count()).rev();
        matching(BTreeMap::from_iter(values.enumerate()), pattern, true)
    }),
    ("pattern: 2,000 and 20,000 items in any order", |bytes| {
        let (mut pets, pattern) = in_any_order(bytes / 500, |n| format!("(pet{n} _ ..)"));
        pets.reverse();
        matching(pets, pattern, true)
    }),
    ("pattern: as many in any order, half of them alike", |bytes| {
        let item = |n| if n % 2 == 0 { "(_ >0 ..)".to_owned() } else { format!("(pet{n} 3)") };
        let (mut pets, pattern) = in_any_order(bytes / 500, item);
        pets.reverse();
        matching(pets, pattern, true)
    }),
    ("pattern: as many in any order, in two ranges that overlap", |bytes| {
        let half = bytes / 1000;
        let pattern = format!("{{{}{}}}", ">=0 ".repeat(half), format!("<{half} ").repeat(half));
        matching(Vec::from_iter(0..2 * half), pattern, true)
    }),
    ("pattern, failing: as many in any order", |bytes| {
        let (mut pets, pattern) = in_any_order(bytes / 500, |n| format!("(pet{n} 3)\n"));
        pets.reverse();
        pets[0].age = 4;
        matching(pets, pattern, false)
    }),
    ("pattern, at a tenth of the size: `..` between each two items", |bytes| {
        let pattern = list(bytes / 10, |n| format!(".. {n}"));
        let numbers = FIRST - 9..FIRST + pattern.matches("..").count();
        matching(Vec::from_iter(numbers), pattern, true)
    }),
    ("debug: a pattern in the language", |bytes| {
        let pattern = list(bytes, |n| format!("(pet pet{n} _ [])"));
        let pets = pets_for(&pattern);
        work(move || lowertest::assert_debug!(pets, pattern))
    }),
    ("debug: a pasted snapshot with a wildcard in each item", |bytes| {
        let pets = in_any_order(bytes / 80, |_| String::new()).0;
        let pattern = format!("{pets:#?}").replace("age: 3", "age: _");
        work(move || lowertest::assert_debug!(pets, pattern))
    }),
    ("debug: 2,000 and 20,000 items in any order", |bytes| {
        let (mut pets, pattern) = in_any_order(bytes / 500, |n| format!("(pet pet{n} ..)"));
        pets.reverse();
        work(move || lowertest::assert_debug!(pets, pattern))
    }),
    ("pattern, failing, at a tenth of the size: a difference in each item", |bytes| {
        let bytes = bytes / 10;
        let pattern = list(bytes, |n| format!("(pet{n} 0 ..)\n"));
        matching(pets_for(&pattern), pattern, false)
    }),
    ("pattern, failing: a chain of untagged enums, 20 and 200 deep", |bytes| {
        let chain = |end| nest(20 * bytes / MEGABYTE, "{next: ", end, "}");
        matching(lowertest::from_str::<UntaggedChain>(&chain("1")).unwrap(), chain("2"), false)
    }),
    ("text: the same lines", |bytes| {
        text(rows(bytes, "row N at 7"), rows(bytes, "row N at 7"), true)
    }),
    ("text: the same lines of one letter", |bytes| text(rows(bytes, "a"), rows(bytes, "a"), true)),
    ("text: wildcards in each line", |bytes| {
        text(rows(bytes, "12:00 row N at 7"), rows(bytes, "[..] row N a[..]"), true)
    }),
    ("text: wildcards in a file with CRLF", |bytes| {
        let path = format!("{}/text-{bytes}", env!("CARGO_TARGET_TMPDIR"));
        let actual = rows(bytes, "12:00 row N at 7");
        std::fs::write(&path, actual.replace("12:00", "[..]").replace('\n', "\r\n")).unwrap();
        work(move || lowertest::assert_text!(actual, lowertest::file(&path)))
    }),
    ("text: wildcards in one long line", |bytes| {
        text(
            rows(bytes, "N=abcd;").replace('\n', ""),
            rows(bytes, "N=[..];").replace('\n', ""),
            true,
        )
    }),
    ("text: `...` after each line", |bytes| {
        text(rows(bytes, "row N\na\nb"), rows(bytes, "row N\n..."), true)
    }),
    ("text: a long block among equal lines", |bytes| {
        let block = rows(bytes / 2, "a [..]");
        text(rows(bytes, "a long") + "b\n", format!("...\n{block}b\n..."), true)
    }),
    ("text, failing: each line differs", |bytes| {
        text(rows(bytes, "12:00 row N is new"), rows(bytes, "[..] row N was old"), false)
    }),
    ("text, failing: blocks have moved", |bytes| {
        let (a, b) = (rows(bytes / 2, "12:0 row N"), rows(bytes / 2, "12:0 line N"));
        text([&*b, &a].concat(), (a + &b).replace("12:0", "[..]"), false)
    }),
    ("text, failing: each line between two `...`", |bytes| {
        text(rows(bytes, "row N!\na\nb"), rows(bytes, "row N?\n..."), false)
    }),
    ("Rust's notation", |bytes| {
        read::<Vec<Pet>>(list(bytes, |n| format!(r#"Pet {{ name: "pet{n}", age: 3, tags: [] }}"#)))
    }),
    ("strict: list of structs", |bytes| strict::<Vec<Pet>>(pets(bytes))),
    ("strict: map", |bytes| strict::<BTreeMap<String, u32>>(map(bytes))),
    ("strict: list of flattened structs", |bytes| {
        strict::<Vec<Flattened<Pet>>>(labelled_pets(bytes))
    }),
    ("strict: list of untagged enums", |bytes| strict::<Vec<Untagged>>(labelled_pets(bytes))),
    ("strict: flattened map", |bytes| strict::<Flattened<BTreeMap<String, u32>>>(map(bytes))),
    ("strict: list in a tagged enum", |bytes| {
        strict::<Tagged>(format!("{{t: All items: {}}}", list(bytes, leaf)))
    }),
    ("strict: tree of tagged enums", |bytes| strict::<Tagged>(tagged_tree(bytes / 50))),
    ("strict: list of tagged enums in short form", |bytes| {
        strict::<Vec<Tagged>>(list(bytes, |n| format!("(leaf {n} note: 007)")))
    }),
    ("strict: list in a tagged enum in short form", |bytes| {
        strict::<Tagged>(format!("(all {})", list(bytes, |n| format!("(leaf {n})"))))
    }),
    ("strict: list of adjacently tagged enums in short form", |bytes| {
        strict::<Vec<Adjacent>>(list(bytes, |n| format!("(leaf {n} note: 007)")))
    }),
    ("error at the end of a tagged enum", |bytes| {
        refuse::<Tagged>(format!("{{t: All items: {}}}", list(bytes, leaf).replace("}]", "} 1]")))
    }),
    ("writing a list of structs", |bytes| write::<Vec<Pet>>(pets(bytes), Style::new())),
    ("writing a map", |bytes| write::<BTreeMap<String, u32>>(map(bytes), Style::new())),
    ("writing escapes", |bytes| write::<String>(escapes(bytes), Style::new())),
    ("pretty structs", |bytes| write::<Vec<Pet>>(pets(bytes), Style::new().labelled().pretty(80))),
    ("pretty deep variants", |bytes| {
        write::<Vec<Chain>>(chains(bytes, PRETTY_DEPTH), Style::new().pretty(80))
    }),
    ("pretty list inside deep variants", |bytes| {
        let end = format!("(End {})", list(bytes, |n| n.to_string()));
        write::<Chain>(nest(PRETTY_DEPTH, "(Link ", &end, ")"), Style::new().pretty(80))
    }),
    #[cfg(feature = "tools")]
    ("format: structs with comments", |bytes| {
        let text = list(bytes, |n| format!("(pet{n} 3 [a b]) // a pet\n"));
        work(move || lowertest::format(&text).unwrap())
    }),
    #[cfg(feature = "tools")]
    ("format: deep variants", |bytes| {
        let text = chains(bytes, PRETTY_DEPTH);
        work(move || lowertest::format(&text).unwrap())
    }),
    #[cfg(feature = "tools")]
    ("shorten: JSON with comments", |bytes| {
        let text = list(bytes, |n| format!("{{\"name\": \"pet{n}\", \"age\": 3 /* years */}}\n"));
        work(move || lowertest::shorten::<Vec<Pet>>(&text).unwrap())
    }),
    #[cfg(feature = "tools")]
    ("shorten: a hash map with comments", |bytes| {
        let text = format!("{{{}}}", join(bytes, ",", |n| format!("\n// one\n\"key{n}\": {n}")));
        work(move || lowertest::shorten::<std::collections::HashMap<String, u32>>(&text).unwrap())
    }),
    #[cfg(feature = "tools")]
    ("migration: structs with comments", |bytes| {
        migrate::<Vec<Pet>, Vec<MovedPet>>(list(bytes, |n| {
            format!("(pet{n} /* name */ 3 [a b])\n")
        }))
    }),
    #[cfg(feature = "tools")]
    ("migration: deep variants", |bytes| {
        migrate::<Vec<Chain>, Vec<MovedChain>>(chains(bytes, DEPTH / 2))
    }),
    #[cfg(feature = "tools")]
    ("migration: exemplars", |bytes| {
        let definitions = join(bytes / 2, "\n", |n| format!("$pet{n} = (rex {n} [a])"));
        let uses = list(bytes / 4, |n| format!("(..$pet{n} age: 1)"));
        migrate::<Vec<Pet>, Vec<MovedPet>>(format!("{definitions} {uses}"))
    }),
    #[cfg(feature = "tools")]
    ("migration: hooks' text in each item", |bytes| {
        migrate::<Vec<Pet>, Vec<MovedPet>>(list(bytes, |n| format!("(pet{n} #3)")))
    }),
    #[cfg(feature = "tools")]
    ("registry: instances of one generic type", |bytes| {
        let types = join(bytes, " ", |n| {
            format!(r#"(struct "Slot<T{n}>" (field "item" "T{n}")) (unit "T{n}")"#)
        });
        let stored = format!("{{version: 1 root: unit types: [{types}]}}");
        let schema: lowertest::schema::Schema = lowertest::from_str(&stored).unwrap();
        work(move || schema.to_registry().unwrap())
    }),
];

#[cfg(feature = "tools")]
#[derive(Serialize, Deserialize)]
struct MovedPet {
    age: u32,
    owner: Option<String>,
    name: String,
    #[serde(default)]
    tags: Vec<String>,
}

#[cfg(feature = "tools")]
#[derive(Serialize, Deserialize)]
enum MovedChain {
    End(Vec<u32>),
    Link { note: Option<u8>, next: Box<MovedChain> },
}

#[cfg(feature = "tools")]
fn migrate<Old: DeserializeOwned, New: DeserializeOwned>(text: String) -> Work {
    use lowertest::schema::{self, Migration};

    let (old, new) = (schema::of::<Old>().unwrap(), schema::of::<New>().unwrap());
    let mut migration = Migration::between(&old, &new);
    if text.contains("Link") {
        migration = migration.rename("Chain::Link.0", "next");
    }
    work(move || migration.apply(&text).unwrap())
}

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
            // Ten small runs meet as much noise as one large one, and fill as many fresh pages.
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
        let first = work();
        self.peak = self.peak.max(ALLOCATOR.peak_usage().saturating_sub(before));
        let rest = Vec::from_iter((1..runs).map(|_| work()));
        self.time = self.time.min(start.elapsed() / runs);
        drop((first, rest));
    }
}

fn work<T: 'static>(job: impl Fn() -> T + 'static) -> Work {
    Box::new(move || Box::new(black_box(job())))
}

fn read<T: DeserializeOwned + 'static>(text: String) -> Work {
    work(move || lowertest::from_str::<T>(&text).unwrap())
}

fn strict<T: DeserializeOwned + 'static>(text: String) -> Work {
    work(move || lowertest::from_str_strict::<T>(&text).unwrap())
}

fn json<T: DeserializeOwned + 'static>(text: String) -> Work {
    work(move || serde_json::from_str::<T>(&text).unwrap())
}

/// Reads a bad text and renders the error in full.
fn refuse<T: DeserializeOwned>(text: String) -> Work {
    work(move || format!("{:#}", lowertest::from_str::<T>(&text).err().expect("the text is bad")))
}

fn check<T: DeserializeOwned>(text: String, errors: usize) -> Work {
    work(move || assert_eq!(lowertest::check::<T>(&text).len(), errors))
}

/// A failure is timed with its diff.
fn text(actual: String, expected: String, matches: bool) -> Work {
    work(move || assert_eq!(is_passing(&|| lowertest::assert_text!(actual, expected)), matches))
}

fn is_passing(assertion: &dyn Fn()) -> bool {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(panic::AssertUnwindSafe(assertion));
    panic::set_hook(hook);
    result.is_ok()
}

/// Lines in which `N` is a number of their own.
fn rows(bytes: usize, row: &str) -> String {
    join(bytes, "\n", |n| row.replace('N', &n.to_string())) + "\n"
}

/// Reads and writes a `u32` as `#1`.
fn numbered_syntax() -> Syntax {
    Syntax::new()
        .on_read::<u32>(|input| {
            let digits = input.atom()?.trim_start_matches('#');
            digits.parse().map(Some).map_err(|error| input.error(error))
        })
        .on_write::<u32>(|number, out| {
            out.text(format_args!("#{number}"));
            Ok(true)
        })
}

fn write<T: Serialize + DeserializeOwned + 'static>(text: String, style: Style) -> Work {
    let value: T = lowertest::from_str(&text).unwrap();
    work(move || style.to_string(&value).unwrap())
}

fn join(bytes: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    let count = bytes / (item(FIRST).len() + separator.len());
    Vec::from_iter((0..count).map(|n| item(FIRST + n % 900_000))).join(separator)
}

fn list(bytes: usize, item: impl Fn(usize) -> String) -> String {
    format!("[{}]", join(bytes, ",", item))
}

fn nest(depth: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

fn pets(bytes: usize) -> String {
    list(bytes, |n| format!("(\"pet{n}\" 3 [a b])"))
}

fn labelled_pets(bytes: usize) -> String {
    list(bytes, |n| format!("(name: pet{n} age: 3 tags: [a b])"))
}

fn leaf(id: usize) -> String {
    format!("{{t: Leaf id: {id} note: x}}")
}

fn tagged_tree(leaves: usize) -> String {
    match leaves {
        1 => leaf(1),
        _ => format!(
            "{{t: Pair left: {} right: {}}}",
            tagged_tree(leaves / 2),
            tagged_tree(leaves - leaves / 2)
        ),
    }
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

fn chains(bytes: usize, depth: usize) -> String {
    list(bytes, |n| nest(depth, "(Link ", &format!("(End [{n}])"), ")"))
}

fn matching<T: Serialize + DeserializeOwned + 'static>(
    value: T,
    pattern: String,
    passes: bool,
) -> Work {
    work(move || {
        assert_eq!(is_passing(&|| lowertest::assert_value!(value, pattern)), passes);
    })
}

fn pet(number: usize) -> Pet {
    Pet { name: format!("pet{number}"), age: 3, tags: Vec::new() }
}

fn in_any_order(count: usize, item: fn(usize) -> String) -> (Vec<Pet>, String) {
    let numbers = FIRST..FIRST + count;
    let items = Vec::from_iter(numbers.clone().map(item));
    (numbers.map(pet).collect(), format!("{{{}}}", items.join(" ")))
}

fn pets_for(pattern: &str) -> Vec<Pet> {
    (FIRST..FIRST + pattern.matches("(pet").count()).map(pet).collect()
}

/// One order of the ten digits for each `n`.
fn permutation(mut n: usize) -> Vec<u32> {
    let mut digits = Vec::from_iter(0..10);
    for left in (1..=10).rev() {
        digits.swap(left - 1, n % left);
        n /= left;
    }
    digits
}
