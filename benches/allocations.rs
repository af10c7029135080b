//! Counts the allocations of the speed benchmark's workloads: `cargo bench --bench allocations`.
//!
//! This is a program of its own because counting would slow every allocation that is timed.

mod common;

use std::alloc::System;

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, Stats, StatsAlloc};

use common::{Documents, Format, Job, Workload, print_table_head};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The `Vec` and the `Box` in which `Documents::run` returns its results.
const HARNESS_BLOCKS: usize = 2;

fn main() {
    let prepared =
        Vec::from_iter(Workload::ALL.iter().map(|workload| (workload.name, workload.prepare())));
    let mut columns = vec!["calls", "blocks in the result"];
    columns.extend(Format::ALL.iter().map(|format| format.name()));

    println!("Blocks that each format allocates beyond those of its result.");
    println!("A `Vec` or `String` that grows stays one block.");
    print_table_head("Extra allocations in reading", &columns);
    for (name, documents) in &prepared {
        let own = count(&**documents, Job::Clone).allocations - HARNESS_BLOCKS;
        print_row(name, &**documents, own, Job::Read);
    }
    print_table_head("Extra allocations in writing", &columns);
    for (name, documents) in &prepared {
        let strings = documents.texts(Format::Lowertest).len();
        print_row(name, &**documents, strings, Job::Write);
    }
}

fn print_row(name: &str, documents: &dyn Documents, own: usize, job: fn(Format) -> Job) {
    print!("| {name} | {} | {own} |", documents.texts(Format::Lowertest).len());
    for &format in Format::ALL {
        let blocks = count(documents, job(format)).allocations - HARNESS_BLOCKS;
        print!(" {} |", blocks as i64 - own as i64);
    }
    println!();
}

fn count(documents: &dyn Documents, job: Job) -> Stats {
    let region = Region::new(ALLOCATOR);
    let _results = documents.run(job);
    region.change()
}
