//! Times reading and writing beside other formats, each on its own text of the same values.
//!
//! ```text
//! cargo bench --bench speed                   # beside serde_json
//! cargo bench --bench speed --profile dev     # a debug build, as tests are
//! cargo bench --bench speed -- tree numbers   # only these workloads
//! ```
//!
//! `benches/run` builds this program with the real workloads, the release or other formats.
//!
//! For a profiler, `--once WORKLOAD read|write FORMAT` does one job ten times in `profiled`:
//!
//! ```text
//! valgrind --tool=callgrind --toggle-collect='speed::profiled' BINARY --once tree read lowertest
//! ```

mod common;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::{Documents, Format, Job, Workload, print_table_head};

/// Noise only ever adds time, so the best of many short rounds is the steadiest figure.
const ROUNDS: usize = if cfg!(debug_assertions) { 12 } else { 120 };
const PROFILED_RUNS: usize = 10;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["--once", workload, direction, format] => profile(workload, direction, format),
        _ => compare(&arguments),
    };
    if outcome.is_none() {
        let workloads =
            Vec::from_iter(Workload::ALL.iter().map(|workload| workload.name)).join(" ");
        let formats = Vec::from_iter(Format::ALL.iter().map(|format| format.name())).join(" ");
        eprintln!("usage: speed [WORKLOAD]... | speed --once WORKLOAD read|write FORMAT");
        eprintln!("workloads: {workloads}\nformats: {formats}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn workload_named(name: &str) -> Option<Workload> {
    Workload::ALL.iter().copied().find(|workload| workload.name == name)
}

fn profile(workload: &str, direction: &str, format: &str) -> Option<()> {
    let format = *Format::ALL.iter().find(|known| known.name() == format)?;
    let job = match direction {
        "read" => Job::Read(format),
        "write" => Job::Write(format),
        _ => return None,
    };
    let documents = workload_named(workload)?.prepare();
    for _ in 0..PROFILED_RUNS {
        let mut results = None;
        profiled(&mut || results = Some(documents.run(job)));
    }
    Some(())
}

#[inline(never)]
fn profiled(work: &mut dyn FnMut()) {
    std::hint::black_box(&mut *work)();
    // Keeps the call above from becoming a jump, which would hide this frame.
    std::hint::black_box(work);
}

/// One workload's best times. Those of formats are in the order of `Format::ALL`.
struct Row {
    name: &'static str,
    documents: Box<dyn Documents>,
    reading: Vec<Duration>,
    writing: Vec<Duration>,
    cloning: Duration,
}

impl Row {
    fn new(workload: &Workload) -> Row {
        let unmeasured = vec![Duration::MAX; Format::ALL.len()];
        Row {
            name: workload.name,
            documents: workload.prepare(),
            reading: unmeasured.clone(),
            writing: unmeasured,
            cloning: Duration::MAX,
        }
    }

    fn run_round(&mut self, rng: &mut fastrand::Rng) {
        let reads = Format::ALL.iter().map(|&format| Job::Read(format)).zip(&mut self.reading);
        let writes = Format::ALL.iter().map(|&format| Job::Write(format)).zip(&mut self.writing);
        let mut jobs: Vec<_> = reads.chain(writes).collect();
        jobs.push((Job::Clone, &mut self.cloning));
        // Each job inherits the heap and caches of the last, so none keeps its place.
        rng.shuffle(&mut jobs);
        for (job, best) in jobs {
            let start = Instant::now();
            let results = self.documents.run(job);
            *best = start.elapsed().min(*best);
            drop(results);
        }
    }

    fn bytes(&self, format: Format) -> f64 {
        self.documents.texts(format).iter().map(String::len).sum::<usize>() as f64
    }
}

fn compare(names: &[&str]) -> Option<()> {
    let workloads = match names {
        [] => Vec::from(Workload::ALL),
        _ => names.iter().map(|name| workload_named(name)).collect::<Option<_>>()?,
    };
    let mut rows: Vec<Row> = workloads.iter().map(Row::new).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..ROUNDS {
        rows.iter_mut().for_each(|row| row.run_round(&mut rng));
    }

    let build = if cfg!(debug_assertions) { "Debug" } else { "Release" };
    println!("{build} build, best of {ROUNDS} interleaved rounds.");
    println!("A ratio is the other's time over lowertest's: above 1, lowertest is faster.");
    let formats = Vec::from_iter(Format::ALL.iter().map(|format| format.name()));
    print_times("Reading", &[&formats[..], &["clone"]].concat(), &rows, |row| {
        [&row.reading[..], &[row.cloning]].concat()
    });
    print_times("Writing", &formats, &rows, |row| row.writing.clone());
    print_sizes(&formats, &rows);
    Some(())
}

fn print_times(title: &str, columns: &[&str], rows: &[Row], times: fn(&Row) -> Vec<Duration>) {
    print_table_head(title, columns);
    let mut products = vec![1.0; columns.len() - 1];
    for row in rows {
        let times = times(row);
        print!("| {} | {} µs |", row.name, times[0].as_micros());
        for (time, product) in times[1..].iter().zip(&mut products) {
            let ratio = time.div_duration_f64(times[0]);
            *product *= ratio;
            print!(" {ratio:.2}x |");
        }
        println!();
    }
    print!("| **geometric mean** | |");
    for product in products {
        print!(" **{:.2}x** |", f64::powf(product, 1.0 / rows.len() as f64));
    }
    println!();
}

fn print_sizes(formats: &[&str], rows: &[Row]) {
    print_table_head("Size of the text", formats);
    for row in rows {
        let ours = row.bytes(Format::Lowertest);
        print!("| {} | {:.0} kB |", row.name, ours / 1e3);
        for &format in &Format::ALL[1..] {
            print!(" {:.2}x |", row.bytes(format) / ours);
        }
        println!();
    }
}
