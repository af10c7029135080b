//! Times the terse writer against `to_string` plus `from_str` of the same syntax, on a large value
//! and on one of ten times its size: `cargo bench --bench terse`.
//! For the real workloads too: `BENCH=terse bash benches/run real`.
//! Arguments choose the rows by name.

// The other benchmarks use the rest of these.
#[allow(dead_code, unused_imports)]
mod common;

use std::collections::HashMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use common::plans::plan;
use common::records::{list, series, ticket};
use fastrand::Rng;
use lowertest::{Style, Syntax};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const ROUNDS: usize = if cfg!(debug_assertions) { 2 } else { 9 };

#[derive(Default, Serialize, Deserialize)]
struct Span(u32, u32);

#[derive(Serialize, Deserialize)]
struct Expr {
    kind: Kind,
    span: Span,
}

#[derive(Serialize, Deserialize)]
enum Kind {
    Int(u8),
    Call { name: String, arguments: Vec<Expr>, distinct: bool },
}

fn expr(rng: &mut Rng, depth: usize) -> Expr {
    let kind = if depth == 0 {
        Kind::Int(rng.u8(..))
    } else {
        let arguments = list(rng, 1..=3, |rng| expr(rng, depth - 1));
        Kind::Call { name: "sum".into(), arguments, distinct: false }
    };
    Expr { kind, span: Span(rng.u32(..9999), rng.u32(..9999)) }
}

fn main() {
    let columns = ["text", "write and read", "terse", "laid out", "terse at 10x the size"];
    common::print_table_head("The terse writer", &columns);
    let plain = Syntax::new;
    row("plans", plain, |rng, times| list(rng, 120 * times..=120 * times, |rng| plan(rng, 6)));
    row("records", plain, |rng, times| list(rng, 800 * times..=800 * times, ticket));
    row("numbers", plain, |rng, times| list(rng, 40 * times..=40 * times, series));
    row("hash map", plain, |rng, times| -> HashMap<String, u32> {
        (0..10_000 * times).map(|n| (format!("key{n}"), rng.u32(..))).collect()
    });
    let settings = || Syntax::new().omit_empty().hide(Span::default).inline::<Expr>();
    row("all three settings", settings, |rng, times| {
        list(rng, 40 * times..=40 * times, |rng| expr(rng, 8))
    });
    #[cfg(feature = "real")]
    {
        use common::real::{answers, statements};

        row("sql", plain, |_, times| vec![statements(); 10 * times]);
        // By position, these do not read back.
        let labelled = || Syntax::new().with_style(Style::new().labelled());
        row("lsp", labelled, |_, times| vec![answers(); times]);
    }
}

fn row<T: Serialize + DeserializeOwned>(
    name: &str,
    syntax: fn() -> Syntax,
    make: fn(&mut Rng, usize) -> T,
) {
    let mut names = std::env::args().skip(1).filter(|argument| argument != "--bench").peekable();
    if names.peek().is_some() && !names.any(|wanted| wanted == name) {
        return;
    }
    let [small, large] = [1, 10].map(|times| make(&mut Rng::with_seed(1), times));
    let terse = |style: Style, value: &T| {
        drop(black_box(syntax().with_style(style).to_string_terse(value).unwrap()))
    };
    let jobs: [&dyn Fn(); 4] = [
        &|| drop(black_box(syntax().from_str::<T>(&syntax().to_string(&small).unwrap()).unwrap())),
        &|| terse(Style::new(), &small),
        &|| terse(Style::new().pretty(80), &small),
        &|| terse(Style::new(), &large),
    ];
    // Noise only ever adds time, so the best round is the steadiest figure.
    let mut best = [Duration::MAX; 4];
    for _ in 0..ROUNDS {
        for (job, best) in jobs.iter().zip(&mut best) {
            // The allocator tidies up after the large value, which must not count for another job.
            jobs[0]();
            let start = Instant::now();
            job();
            *best = start.elapsed().min(*best);
        }
    }
    let [both, line, laid_out, tenfold] = best.map(|time| time.as_secs_f64());
    println!(
        "| {name} | {} kB | {:.2} ms | {:.1}x | {:.1}x | {:.1}x |",
        syntax().to_string(&small).unwrap().len() / 1000,
        both * 1e3,
        line / both,
        laid_out / both,
        tenfold / line,
    );
}
