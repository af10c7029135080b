//! `retains`, `echoes` and `splits`: a field of the input against fields of the outcome.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::case_reader::SuiteSyntax;
use super::cases::Link;
use super::field_path::{self, FieldPath, FoundFields};
use super::outline;
use super::snapshot::{FieldChange, Snapshot};
use crate::error::{Error, Quote, Result, list_of};
use crate::lexer::number;
use crate::tree::to_value;
use crate::value::{Number, Value};

/// Why a check fails.
pub(super) enum CheckFailure {
    /// The snapshot should have had these fields.
    Differs(Vec<FieldChange>),
    /// These elements should have had an item each, and there are items for those.
    Miscounts {
        elements: Vec<Value>,
        items: Vec<Value>,
    },
    Error(Error),
}

impl From<Error> for CheckFailure {
    fn from(error: Error) -> Self {
        CheckFailure::Error(error)
    }
}

/// How a value comes from the input to the outcome.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Carried {
    Same,
    /// Text may have been parsed as the field's own type, and a number may have been printed.
    Converted,
}

#[derive(Clone)]
pub(super) struct Splitter {
    pub field: String,
    split: Arc<dyn Fn(Value) -> Result<Value> + Send + Sync>,
}

impl Splitter {
    pub fn new<Field: DeserializeOwned, Element: Serialize>(
        field: &str,
        split: impl Fn(Field) -> Vec<Element> + Send + Sync + 'static,
    ) -> Self {
        let split = move |value| to_value(split(Field::deserialize(value)?));
        Splitter { field: field.to_owned(), split: Arc::new(split) }
    }
}

/// The input's `field` must be at each of `paths` in `target`.
pub(super) fn carried_over<X: SuiteSyntax>(
    input: &Snapshot<X>,
    field: &[String],
    target: &Snapshot<X>,
    paths: &[FieldPath],
    carried: Carried,
) -> Result<(), CheckFailure> {
    let source = [source(input, field)?];
    let Some(first) = paths.first() else { return Ok(()) };
    let given = paths.iter().find_map(|path| path.get(&target.tree));
    let value = source[0].get(&input.tree).cloned();
    match value.or_else(|| input.skipped_value(&source, given)) {
        Some(value) => holds(target, paths.iter().map(|path| (path, &value)), carried),
        // Both leave out a default of their own, and that is all that can be seen.
        None if given.is_none() && target.skipped_value(paths, None).is_none() => Ok(()),
        None => Err(CheckFailure::Error(Error::data(format!(
            "{} has another value than the one that `skip_serializing_if` hides in the input",
            field_path::describe(first, target.role)
        )))),
    }
}

/// Each of these fields of `target` must have its value.
pub(super) fn holds<'a, X: SuiteSyntax>(
    target: &Snapshot<X>,
    wanted: impl Iterator<Item = (&'a FieldPath, &'a Value)>,
    carried: Carried,
) -> Result<(), CheckFailure> {
    let actual = |path: &FieldPath| path.get(&target.tree);
    let is_right = |path, value| actual(path).is_some_and(|it| is_like(value, it, carried));
    let mut wrong: Vec<_> = wanted.filter(|(path, value)| !is_right(path, value)).collect();

    // Only the type can tell what it makes of a text, and what it leaves out.
    let is_open = |&(path, value): &(&FieldPath, &Value)| {
        actual(path).is_none() || (carried == Carried::Converted && value.as_str().is_some())
    };
    let change = |(path, value): (&FieldPath, &Value)| (path.clone(), Some(value.clone()));
    let open: Vec<FieldChange> = wrong.iter().copied().filter(is_open).map(change).collect();
    let paths: Vec<FieldPath> = open.iter().map(|(path, _)| path.clone()).collect();
    if !open.is_empty() && (target.heeds(&paths) || target.reread([]).is_none()) {
        if let Some(tree) = target.reread(open) {
            wrong.retain(|pair| !is_open(pair) || pair.0.get(&tree) != actual(pair.0));
        }
    }
    if wrong.is_empty() {
        return Ok(());
    }
    Err(CheckFailure::Differs(wrong.into_iter().map(change).collect()))
}

fn is_like(wanted: &Value, actual: &Value, carried: Carried) -> bool {
    match (wanted, actual) {
        (Value::Number(a), Value::Number(b)) => is_same_number(a, b),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_like(a, b, carried))
        }
        _ if carried == Carried::Same => wanted == actual,
        (Value::String(text), Value::Number(parsed)) => {
            number::untyped(text).is_ok_and(|number| is_same_number(&Number(number), parsed))
        }
        (Value::Number(number), Value::String(text)) => number.to_string() == *text,
        (Value::String(text), Value::Bool(flag)) | (Value::Bool(flag), Value::String(text)) => {
            flag.to_string() == *text
        }
        _ => wanted == actual,
    }
}

/// `2` is `2.0`, but no integer is a float that it was rounded to.
fn is_same_number(a: &Number, b: &Number) -> bool {
    let as_integer = |number: &Number| {
        let float = Value::Number(*number).as_f64()?;
        let is_whole = float.fract() == 0.0 && float.abs() < i128::MAX as f64;
        number.as_i128().or(is_whole.then_some(float as i128))
    };
    a == b || as_integer(a).is_some_and(|a| Some(a) == as_integer(b))
}

/// Where the input has `field`, which must be once.
fn source<X: SuiteSyntax>(input: &Snapshot<X>, field: &[String]) -> Result<FieldPath> {
    let FoundFields { mut paths, voids, is_in_list, .. } = input.find(field)?;
    if is_in_list {
        let field = field.join(".");
        return Err(Error::data(format!("the input has {} only inside a list", Quote(&field))));
    }
    paths.pop().ok_or_else(|| input.void(voids.first().unwrap_or(&FieldPath::default())))
}

/// The output must have an item for each element of the input's field, in order.
pub(super) fn splits<X: SuiteSyntax>(
    input: &Snapshot<X>,
    link: &Link,
    splitters: &[Splitter],
    output: &Snapshot<X>,
    found: &FoundFields,
) -> Result<(), CheckFailure> {
    let elements = elements(input, &link.from, splitters)?;
    if !found.is_in_list && !found.paths.is_empty() {
        return Err(Error::data("the output is no list")
            .hint("for a list inside it, write `{field: list.field}`")
            .into());
    }
    let is_hole = |void: &&FieldPath| void.get(&output.tree).is_some_and(Value::is_null);
    if let (true, Some(hole)) = (found.is_in_list, found.voids.iter().find(is_hole)) {
        return Err(output.void(hole).into());
    }
    if elements.len() != found.paths.len() {
        let items = found.paths.iter().map(|path| path.get(&output.tree).cloned());
        let items = items.map(Option::unwrap_or_default).collect();
        return Err(CheckFailure::Miscounts { elements, items });
    }
    holds(output, found.paths.iter().zip(&elements), Carried::Converted)
}

fn elements<X: SuiteSyntax>(
    input: &Snapshot<X>,
    field: &[String],
    splitters: &[Splitter],
) -> Result<Vec<Value>> {
    let (source, name) = ([source(input, field)?], field.join("."));
    let refusal = |what: &str| Error::data(format!("{} of the input {what}", Quote(&name)));
    let mut value = (source[0].get(&input.tree).cloned())
        .or_else(|| input.skipped_value(&source, None))
        .ok_or_else(|| refusal("is hidden by `skip_serializing_if`"))?;
    if let Some(splitter) = splitters.iter().find(|splitter| splitter.field == name) {
        let is_null = value.is_null();
        value = match (splitter.split)(value) {
            Ok(elements) => elements,
            Err(_) if is_null => Value::Null,
            Err(error) => return Err(refusal(&format!("does not suit its splitter: {error}"))),
        };
    }
    match field_path::content(&value) {
        Value::Array(elements) => Ok(elements.clone()),
        Value::Null => Ok(Vec::new()),
        _ => Err(refusal("is no list").hint("`Suite::split_with` says how to split it")),
    }
}

/// Where `error` has a listed `field` of `input`. Its messages, which are `picked`, are often
/// filed under the same names.
pub(super) fn echo_of<X: SuiteSyntax>(
    input: &Snapshot<X>,
    field: &[String],
    error: &Snapshot<X>,
    picked: &Value,
) -> Result<FoundFields> {
    let mut records = Vec::new();
    field_path::records(&error.outline, &FieldPath::default(), &mut records);
    let those = |test: &dyn Fn(&FieldPath, &Value) -> bool| -> Vec<FieldPath> {
        let fitting = records.iter().filter(|(path, record)| test(path, record));
        fitting.map(|(path, _)| path.clone()).collect()
    };

    let name = outline::name_of(field_path::content(&input.outline));
    let copies = those(&|_, record| name.is_some() && outline::name_of(record) == name);
    if !copies.is_empty() {
        // A copy inside a copy is a field of the input, and no echo of it.
        let is_outermost = |path: &&FieldPath| !copies.iter().any(|outer| path.is_inside(outer));
        return error.find_from(copies.iter().filter(is_outermost).cloned().collect(), field);
    }
    let lack = match error.find(field) {
        Ok(found) => return Ok(found),
        Err(lack) => lack,
    };

    let may_hold = |path: &FieldPath, record: &Value| {
        !path.is_whole()
            && field_path::field(record, &field[0]).is_some()
            && path.get(&error.tree) != Some(picked)
    };
    let structs = those(&|path, it| may_hold(path, it) && outline::name_of(it).is_some());
    let holders = if structs.is_empty() { those(&may_hold) } else { structs };
    match &holders[..] {
        [] => Err(lack),
        [_] => error.find_from(holders, field),
        [first, ..] => {
            let (field, names) = (field.join("."), holders.iter().map(FieldPath::to_string));
            let names: Vec<String> = names.collect();
            let names = list_of(&names.iter().map(String::as_str).collect::<Vec<_>>());
            Err(Error::data(format!("the error has {} in {names}", Quote(&field)))
                .hint(format!("say which is meant: `echoes: {{{field}: {first}.{field}}}`")))
        }
    }
}
