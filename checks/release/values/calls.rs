//! Each use of the library, with results that do not depend on its types.

use std::fmt::{Debug, Display};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::library::exemplars::{self, Suite};
use super::library::schema::{self, Schema};
use super::library::{self, Deserializer, Input, Output, Result, Style, Syntax, Value, compat};
use crate::Outcome;
use crate::types::{Form, Scalar, Width, book};

fn shown<T: Debug>(result: Result<T>) -> Outcome {
    message(result).map(|value| format!("{value:?}"))
}

fn message<T, E: Display>(result: std::result::Result<T, E>) -> std::result::Result<T, String> {
    result.map_err(|error| error.to_string())
}

pub fn read<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    shown(library::from_str::<T>(text))
}

pub fn read_strictly<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    shown(library::from_str_strict::<T>(text))
}

pub fn read_stream<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    shown(Deserializer::from_str(text).into_iter().collect::<Result<Vec<T>>>())
}

pub fn read_value(text: &str) -> Outcome {
    message(text.parse::<Value>()).map(|value| value.to_string())
}

pub fn read_through_value<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    shown(text.parse().and_then(library::from_value::<T>))
}

pub fn read_tokens<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    message(library::from_tokens::<T>(compat::tokenize(text)?)).map(|value| format!("{value:?}"))
}

pub fn read_as_the_original<T: DeserializeOwned + Serialize + Debug>(text: &str) -> Outcome {
    let mut tokens = compat::tokenize(text)?.into_iter();
    let value: T = compat::deserialize_generic(&mut tokens, "")?;
    Ok(format!("{value:?}, written as {}", compat::serialize_generic(&value, "")))
}

pub fn check<T: DeserializeOwned + Debug>(text: &str) -> Outcome {
    match library::check::<T>(text).first() {
        Some(error) => Err(error.to_string()),
        None => Ok("no error".to_owned()),
    }
}

/// The value, how often the hook ran, and what the write hook makes of the value.
pub fn read_with_hooks(text: &str) -> Outcome {
    let mut syntax = Syntax::with_state(0).on_read(read_scalar).on_write(write_scalar);
    let value: Vec<Scalar> = message(syntax.from_str(text))?;
    let calls = *syntax.state();
    let written = [syntax.to_string(&value).ok(), syntax.to_string_checked(&value).ok()];
    let pretty = syntax.with_style(Style::new().snake_case().pretty(20)).to_string(&value).ok();
    Ok(format!("{value:?} after {calls} columns, written as {written:?} and {pretty:?}"))
}

fn read_scalar(input: &mut Input<usize>) -> Result<Option<Scalar>> {
    if input.peek().is_some_and(|token| token.starts_with('#')) {
        *input.state() += 1;
        let index = input.atom()?[1..].parse().map_err(|_| input.error("expected a column"))?;
        return Ok(Some(Scalar::Column(index)));
    }
    if input.eat("any") {
        let first = input.set_aside()?;
        let mut rest: Vec<Scalar> = input.read()?;
        rest.push(input.resume(first, |input| input.read())?);
        return Ok(Some(Scalar::Call { name: "any".into(), arguments: rest }));
    }
    let Ok(value) = input.read() else { return Ok(None) };
    let width = if input.is_empty() { Width::Int64 } else { input.read()? };
    Ok(Some(Scalar::Literal(value, width)))
}

fn write_scalar(scalar: &Scalar, out: &mut Output<usize>) -> Result<bool> {
    match scalar {
        Scalar::Column(index) => out.text(format_args!("#{index}")),
        Scalar::Literal(value, Width::Int64) => out.value(value)?,
        Scalar::Literal(value, width) => {
            out.value(value)?;
            out.value(width)?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// What each writer and each style makes of `value`.
pub fn write<T>(value: &T, width: usize) -> Vec<(String, Outcome)>
where
    T: Serialize + DeserializeOwned + PartialEq,
{
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let mut serializer = library::Serializer::new(Vec::new());
    let serialized = value.serialize(&mut serializer).map(|()| text(serializer.into_inner()));
    let functions = [
        ("to_string", library::to_string(value)),
        ("to_string_pretty", library::to_string_pretty(value)),
        ("to_string_checked", library::to_string_checked(value)),
        ("to_string_terse", library::to_string_terse(value)),
        ("to_vec", library::to_vec(value).map(text)),
        ("to_vec_pretty", library::to_vec_pretty(value).map(text)),
        ("Serializer", serialized),
        ("to_value", library::to_value(value).map(|value| format!("{value} or {value:#}"))),
        ("compat", Ok(compat::serialize_generic(value, ""))),
    ];
    let mut written = Vec::from(functions.map(|(name, text)| (name.to_owned(), message(text))));
    for choices in 1..8 {
        let (mut style, mut name) = (Style::new(), "Style::new()".to_owned());
        if choices & 1 != 0 {
            (style, name) = (style.labelled(), name + ".labelled()");
        }
        if choices & 2 != 0 {
            (style, name) = (style.snake_case(), name + ".snake_case()");
        }
        if choices & 4 != 0 {
            (style, name) = (style.pretty(width), format!("{name}.pretty({width})"));
        }
        if choices == width % 8 {
            written.push((format!("{name}, checked"), message(style.to_string_checked(value))));
            written.push((format!("{name}, terse"), message(style.to_string_terse(value))));
        }
        written.push((name, message(style.to_string(value))));
    }
    written
}

pub fn format(text: &str) -> Outcome {
    message(Style::new().pretty(30).format(text))
}

/// Succeeds if the file of cases passes.
pub fn run_suite(text: &str) -> Outcome {
    let report = message(Suite::parse(text))?.run(|form: Form| {
        exemplars::called(if form.names.is_empty() { "refuse" } else { "count" });
        book(form)
    });
    match report.failed() {
        0 => Ok(format!("{} passed, {} ignored", report.passed(), report.ignored())),
        _ => Err(report.to_string()),
    }
}

/// The file that `assert_matches_file` writes for `T`.
pub fn schema_file<T: DeserializeOwned>() -> String {
    Style::new().labelled().pretty(100).to_string(&schema::of::<T>().unwrap()).unwrap() + "\n"
}

pub fn assert_matches_file<T: DeserializeOwned>(path: &Path) {
    schema::of::<T>().unwrap().assert_matches_file(path);
}

/// The cheat sheet of a stored schema, the file that it gives, and whether going to it from `other`
/// and back is a change, and a breaking one.
pub fn open_schema(text: &str, other: &str) -> Outcome {
    let [schema, other]: [Schema; 2] =
        [message(library::from_str(text))?, message(library::from_str(other))?];
    let verdict = |new: &Schema, old| new.changes_since(old).iter().map(|c| c.is_breaking()).max();
    let verdicts = [verdict(&schema, &other), verdict(&other, &schema)];
    Ok(format!("{schema}\n{}\n{verdicts:?}", message(library::to_string(&schema))?))
}

/// Guards the fixtures of a `T` in `folder`.
pub fn guard<T: DeserializeOwned>(folder: &Path) {
    let guard = schema::of::<T>().unwrap().guard(folder.join("stored.schema"));
    guard.fixtures::<T>(folder.join("fixtures")).assert_matches();
}

/// Migrates texts from the types of [`crate::changed`].
pub fn migrator() -> impl Fn(&str) -> Outcome {
    use crate::changed::{new, old};
    let (old, new) = (schema::of::<old::Tree>().unwrap(), schema::of::<new::Tree>().unwrap());
    let migration = schema::Migration::between(&old, &new)
        .rename("Tree::Leaf", "Tip")
        .rename("Tree::Node.left", "first")
        .discard("Tree::Node.note")
        .discard("Tree::Gone")
        .fill("Id.1", "7")
        .fill("Tree::Grown.by", "[{w: 1} (2 3)]");
    move |text| message(migration.apply(text))
}
