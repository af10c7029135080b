//! The workloads: seeded or real values, and each format's text of them.

use std::any::Any;
use std::fmt::Debug;
use std::hint::black_box;

use fastrand::Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::formats::{Format, Layout};
use super::functions::function;
use super::plans::{Plan, plan};
use super::programs::{expression, statement};
#[cfg(feature = "real")]
use super::real;
use super::records::{list, series, ticket};
use super::service::{command, event, order, settings};

#[derive(Clone, Copy)]
pub enum Job {
    Read(Format),
    Write(Format),
    /// Building the result with no text to read: the floor that allocation sets.
    Clone,
}

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    generate: fn(&mut Rng) -> Box<dyn Documents>,
}

impl Workload {
    pub const ALL: &[Workload] = &[
        Workload { name: "tree", generate: |rng| documents(vec![tree(rng)], Layout::Compact) },
        Workload { name: "fixtures", generate: |rng| documents(fixtures(rng), Layout::Compact) },
        Workload {
            name: "records",
            generate: |rng| documents(vec![list(rng, 800..=800, ticket)], Layout::Compact),
        },
        Workload {
            name: "numbers",
            generate: |rng| documents(vec![list(rng, 40..=40, series)], Layout::Compact),
        },
        Workload {
            name: "variants",
            generate: |rng| {
                documents(vec![list(rng, 10_000..=10_000, function)], Layout::SnakeCase)
            },
        },
        Workload {
            name: "pretty",
            generate: |rng| {
                let plans = list(rng, 150..=150, |rng| plan(rng, 4));
                documents(vec![(plans, list(rng, 200..=200, ticket))], Layout::Pretty)
            },
        },
        Workload {
            name: "coordinates",
            generate: |rng| documents(vec![coordinates(rng)], Layout::Compact),
        },
        Workload {
            name: "orders",
            generate: |rng| {
                documents(vec![list(rng, 1500..=1500, |rng| order(rng, 6))], Layout::Compact)
            },
        },
        Workload {
            name: "program",
            generate: |rng| {
                documents(vec![list(rng, 300..=300, |rng| statement(rng, 3))], Layout::SnakeCase)
            },
        },
        Workload {
            name: "events",
            generate: |rng| documents(vec![list(rng, 2000..=2000, event)], Layout::Labelled),
        },
        Workload {
            name: "one-order",
            generate: |rng| documents(list(rng, 2000..=2000, |rng| order(rng, 2)), Layout::Compact),
        },
        Workload {
            name: "one-expression",
            generate: |rng| {
                documents(list(rng, 2000..=2000, |rng| expression(rng, 2)), Layout::SnakeCase)
            },
        },
        Workload {
            name: "one-setting",
            generate: |rng| documents(list(rng, 2000..=2000, settings), Layout::Labelled),
        },
        Workload {
            name: "one-command",
            generate: |rng| documents(list(rng, 4000..=4000, command), Layout::SnakeCase),
        },
        #[cfg(feature = "real")]
        Workload { name: "sql", generate: |_| documents(real::statements(), Layout::Compact) },
        #[cfg(feature = "real")]
        Workload { name: "lsp", generate: |_| documents(real::answers(), Layout::Labelled) },
    ];

    /// Makes the values and their texts, and asserts that every text reads back to its value.
    pub fn prepare(&self) -> Box<dyn Documents> {
        (self.generate)(&mut Rng::with_seed(1))
    }
}

/// A workload's values with their type erased. Each is read or written by a call of its own.
pub trait Documents {
    fn texts(&self, format: Format) -> &[String];

    /// Returns the results in one `Vec`, so that the caller can leave their `drop` unmeasured.
    fn run(&self, job: Job) -> Box<dyn Any>;
}

struct Typed<T> {
    values: Vec<T>,
    layout: Layout,
    /// In the order of `Format::ALL`.
    texts: Vec<Vec<String>>,
}

impl<T: Clone + Serialize + DeserializeOwned + 'static> Documents for Typed<T> {
    fn texts(&self, format: Format) -> &[String] {
        &self.texts[format as usize]
    }

    fn run(&self, job: Job) -> Box<dyn Any> {
        let values = black_box(&self.values);
        black_box(match job {
            Job::Read(format) => {
                let texts = black_box(self.texts(format));
                Box::new(Vec::<T>::from_iter(texts.iter().map(|text| format.read(text))))
            }
            Job::Write(format) => Box::new(write_each(values, format, self.layout)),
            Job::Clone => Box::new(values.clone()),
        })
    }
}

fn documents<T>(values: Vec<T>, layout: Layout) -> Box<dyn Documents>
where
    T: Clone + Debug + PartialEq + Serialize + DeserializeOwned + 'static,
{
    let checked_texts = |&format: &Format| {
        let texts = write_each(&values, format, layout);
        for (text, value) in texts.iter().zip(&values) {
            assert!(format.read::<T>(text) == *value, "{} reads another value", format.name());
        }
        texts
    };
    let texts = Format::ALL.iter().map(checked_texts).collect();
    Box::new(Typed { values, layout, texts })
}

fn write_each<T: Serialize>(values: &[T], format: Format, layout: Layout) -> Vec<String> {
    values.iter().map(|value| format.write(value, layout)).collect()
}

fn tree(rng: &mut Rng) -> Plan {
    Plan::Union(list(rng, 120..=120, |rng| plan(rng, 6)))
}

/// Longitudes and latitudes with six decimals, and identifiers of five digits.
fn coordinates(rng: &mut Rng) -> (Vec<(f64, f64)>, Vec<u32>) {
    let degrees = |rng: &mut Rng, most: i32| f64::from(rng.i32(-most..=most)) / 1e6;
    let point = |rng: &mut Rng| (degrees(rng, 180_000_000), degrees(rng, 90_000_000));
    (list(rng, 8000..=8000, point), list(rng, 8000..=8000, |rng| rng.u32(10_000..100_000)))
}

/// Plans of about 100 bytes.
fn fixtures(rng: &mut Rng) -> Vec<Plan> {
    let is_short = |plan: &Plan| (70..=130).contains(&lowertest::to_string(plan).unwrap().len());
    std::iter::repeat_with(|| plan(rng, 1)).filter(is_short).take(2000).collect()
}
