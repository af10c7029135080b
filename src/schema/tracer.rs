//! Tracing with the help of sample values.

use std::any::type_name;

use serde::{Deserialize, Serialize};

use super::model::Schema;
use super::names;
use super::sample::{self, Sample};
use super::trace;
use crate::error::{Error, Kind, Result};
use crate::limits::{Guard, Limits};
use crate::tree::{Recorder, Tree};
use crate::type_name;

/// Traces types that accept only particular values, from samples of them.
///
/// ```
/// # use serde::{Deserialize, Serialize};
/// use lowertest::schema::{self, Tracer};
///
/// #[derive(Serialize, Deserialize)]
/// #[serde(try_from = "String")]
/// struct Sku(String);
///
/// impl TryFrom<String> for Sku {
///     type Error = &'static str;
///     fn try_from(text: String) -> Result<Sku, Self::Error> {
///         if text.starts_with("SKU-") { Ok(Sku(text)) } else { Err("no SKU") }
///     }
/// }
///
/// assert!(schema::of::<(Sku, u32)>().is_err());
/// let tracer = Tracer::new().sample(&Sku("SKU-1".into()))?;
/// assert!(tracer.of::<(Sku, u32)>()?.to_string().starts_with("[Sku u32]"));
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// Without samples, it has values for non-zero numbers, network addresses, dates, times, UUIDs,
/// URLs and versions, and it varies the fields of a struct that checks them against each other. A
/// panic on a made-up value counts as a refusal.
#[derive(Clone, Debug, Default)]
pub struct Tracer {
    samples: Vec<Tree>,
}

impl Tracer {
    /// A tracer without samples.
    pub fn new() -> Self {
        Tracer::default()
    }

    /// Adds a sample. Every value inside it is a sample too.
    ///
    /// # Errors
    /// If its `Serialize` fails, or it is nested deeper than the default limits allow.
    pub fn sample<T: Serialize + ?Sized>(mut self, value: &T) -> Result<Self> {
        let sample = Recorder::new(Guard::new(Limits::new())).record(value);
        self.samples.push(sample.map_err(|error| match error.kind() {
            Kind::Limit => {
                Error::new(Kind::Limit, "the sample is nested too deep; give a smaller one")
            }
            _ => error,
        })?);
        Ok(self)
    }

    /// As [`schema::of`](super::of), with the samples to try on types that validate their input.
    pub fn of<'de, T: Deserialize<'de>>(&'de self) -> Result<Schema> {
        trace::explore::<T>(self.scripts())?.schema()
    }

    /// As [`schema::examples`](super::examples). The samples of `T` itself come first.
    pub fn examples<'de, T: Deserialize<'de>>(&'de self) -> Result<Vec<T>> {
        trace::explore::<T>(self.scripts())?.examples()
    }

    /// The schema of `T` from the samples alone, for a type that has no usable `Deserialize`.
    ///
    /// It has only the variants that occur in the samples, and no aliases. A field is optional if
    /// it is a named `Option`, or if a sample skips it.
    ///
    /// # Errors
    /// If no sample is a `T` or contains one.
    pub fn of_samples<T: ?Sized>(&self) -> Result<Schema> {
        sample::infer(&self.samples, type_name::innermost(type_name::<T>())).ok_or_else(|| {
            let name = names::short(type_name::<T>());
            Error::data(format!("there is no sample of `{name}`; give one to `Tracer::sample`"))
        })
    }

    #[inline]
    fn scripts(&self) -> Vec<Sample<'_>> {
        let mut scripts = Vec::new();
        for sample in &self.samples {
            sample::script(sample.root(), &mut scripts);
        }
        scripts
    }
}
