//! Where in a tree a field is. A list on the way has it once in each item.

use std::borrow::Cow;

use std::fmt;

use super::outline;
use crate::error::{Error, Quote, Result, Step};
use crate::pattern::diff;
use crate::value::Value;

/// The way to one part of a tree. It passes through a variant of one field without a step.
#[derive(Clone, Default, PartialEq)]
pub(super) struct FieldPath(Vec<Step>);

#[derive(Default)]
pub(super) struct FoundFields {
    pub paths: Vec<FieldPath>,
    /// The empty lists and the `null`s on the way.
    pub voids: Vec<FieldPath>,
    pub is_in_list: bool,
    /// Those of `paths` that a map lacks, and the error if it is a map indeed. Under `flatten`, a
    /// struct that skips a field looks the same.
    pub doubtful: Option<(Vec<FieldPath>, Error)>,
}

impl FieldPath {
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn is_inside(&self, outer: &FieldPath) -> bool {
        self != outer && self.0.starts_with(&outer.0)
    }

    #[inline]
    pub fn item(&self, index: usize) -> FieldPath {
        FieldPath([&self.0[..], &[Step::Index(index)]].concat())
    }

    #[inline]
    pub fn field(&self, label: &str) -> FieldPath {
        FieldPath([&self.0[..], &[Step::Name(label.to_owned())]].concat())
    }

    /// Another field of the same struct.
    #[inline]
    pub fn beside(&self, label: &str) -> FieldPath {
        FieldPath(self.0[..self.0.len().saturating_sub(1)].to_vec()).field(label)
    }

    /// `None` for a field that is left out.
    #[inline]
    pub fn get<'v>(&self, tree: &'v Value) -> Option<&'v Value> {
        self.0.iter().try_fold(tree, |value, step| match (step, content(value)) {
            (Step::Index(index), Value::Array(items) | Value::Variant(_, items)) => {
                items.get(*index)
            }
            (Step::Name(label), value) => field(value, label),
            _ => None,
        })
    }

    /// Gives the field here a new value, or leaves it out.
    #[inline]
    pub fn set(&self, tree: &mut Value, new: Option<Value>) {
        fn set(value: &mut Value, steps: &[Step], new: Option<Value>) -> Option<()> {
            match (value, steps) {
                (Value::Variant(_, only), _) if only.len() == 1 => set(&mut only[0], steps, new),
                (
                    Value::Array(items) | Value::Variant(_, items),
                    [Step::Index(index), rest @ ..],
                ) => set(items.get_mut(*index)?, rest, new),
                (value, []) => new.map(|new| *value = new),
                (Value::Map(entries), [Step::Name(label), rest @ ..]) => {
                    let index = entries.iter().position(|(key, _)| is_label(key, label));
                    set_entry(entries, index, label, rest, new)
                }
                (Value::StructVariant(_, fields), [Step::Name(label), rest @ ..]) => {
                    let index = fields.iter().position(|(known, _)| known == label);
                    set_entry(fields, index, label, rest, new)
                }
                _ => None,
            }
        }

        fn set_entry<K: for<'a> From<&'a str>>(
            entries: &mut Vec<(K, Value)>,
            index: Option<usize>,
            label: &str,
            rest: &[Step],
            new: Option<Value>,
        ) -> Option<()> {
            match (index, new) {
                (index, new) if !rest.is_empty() => set(&mut entries[index?].1, rest, new)?,
                (Some(index), Some(new)) => entries[index].1 = new,
                (None, Some(new)) => entries.push((label.into(), new)),
                (index, None) => drop(entries.remove(index?)),
            }
            Some(())
        }

        set(tree, &self.0, new);
    }
}

impl fmt::Display for FieldPath {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.iter().cloned().rfold(Error::data(""), Error::inside).path())
    }
}

pub(super) fn describe(path: &FieldPath, whole: impl fmt::Display) -> String {
    diff::part_of(whole, &path.to_string())
}

#[inline]
pub(super) fn content(mut value: &Value) -> &Value {
    while let Value::Variant(_, fields) = value {
        let [only] = &fields[..] else { break };
        value = only;
    }
    value
}

#[inline]
fn is_label(key: &Value, label: &str) -> bool {
    key == label || key.as_number().is_some_and(|number| number.to_string() == label)
}

#[inline]
pub(super) fn field<'v>(value: &'v Value, label: &str) -> Option<&'v Value> {
    fields(value).find(|(known, _)| known == label).map(|(_, value)| value)
}

/// The parts of `value` that a label can name.
#[inline]
pub(super) fn fields(value: &Value) -> impl Iterator<Item = (Cow<'_, str>, &Value)> {
    let (entries, fields): (&[_], &[_]) = match value {
        Value::Map(entries) => (entries, &[]),
        Value::StructVariant(_, fields) => (&[], fields),
        _ => (&[], &[]),
    };
    let entries = entries.iter().filter_map(|(key, value)| match key {
        Value::String(label) => Some((label.into(), value)),
        Value::Number(number) => Some((number.to_string().into(), value)),
        _ => None,
    });
    entries.chain(fields.iter().map(|(label, value)| (label.into(), value)))
}

/// Adds `value` and all inside it that have named fields to `all`, outermost first.
#[inline]
pub(super) fn records<'v>(
    value: &'v Value,
    path: &FieldPath,
    all: &mut Vec<(FieldPath, &'v Value)>,
) {
    match content(value) {
        Value::Array(items) | Value::Variant(_, items) => {
            items.iter().enumerate().for_each(|(at, item)| records(item, &path.item(at), all));
        }
        record @ (Value::Map(_) | Value::StructVariant(..)) => {
            all.push((path.clone(), record));
            fields(record).for_each(|(label, value)| records(value, &path.field(&label), all));
        }
        _ => {}
    }
}

impl FoundFields {
    /// Follows `labels` from `path`, which is `marked` in the outline of `whole`.
    #[inline]
    pub fn follow(
        &mut self,
        marked: &Value,
        path: FieldPath,
        labels: &[String],
        whole: &dyn fmt::Display,
    ) -> Result<()> {
        let Some((label, rest)) = labels.split_first() else {
            self.paths.push(path);
            return Ok(());
        };
        let marked = content(marked);
        if let Value::Array(items) = marked {
            self.is_in_list = true;
            self.voids.extend(items.is_empty().then(|| path.clone()));
            let mut items = items.iter().enumerate();
            return items
                .try_for_each(|(at, item)| self.follow(item, path.item(at), labels, whole));
        }
        if marked.is_null() || outline::is_gap(marked) {
            self.voids.push(path);
            return Ok(());
        }
        if let Some(value) = field(marked, label) {
            return self.follow(value, path.field(label), rest, whole);
        }
        let lack = || lacks(marked, &path, whole, label);
        if !(rest.is_empty() && matches!(marked, Value::Map(_)))
            || outline::name_of(marked).is_some()
        {
            return Err(lack());
        }
        self.doubtful.get_or_insert_with(|| (Vec::new(), lack())).0.push(path.field(label));
        self.paths.push(path.field(label));
        Ok(())
    }
}

/// The error for a `label` that `record`, at `path` in `whole`, does not have.
pub(super) fn lacks(
    record: &Value,
    path: &FieldPath,
    whole: impl fmt::Display,
    label: &str,
) -> Error {
    let known: Vec<_> = fields(record).map(|(label, _)| label).collect();
    let known: Vec<&str> = known.iter().map(|label| &**label).collect();
    no_field(describe(path, whole), label, &known)
}

pub(super) fn no_field(owner: impl fmt::Display, label: &str, known: &[&str]) -> Error {
    Error::data(format!("{owner} has no field {}", Quote(label))).choices("fields", label, known)
}
