//! The cheat sheet: a schema in the notation of the language.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::model::{Definition, Enum, Field, Fields, Hiding, Layout, Schema, Shape, Tagging};
use super::speller::Speller;
use super::version::Version;

use crate::spelling::{self, Meaning};

/// The root comes first, then each type in the order in which it is first mentioned.
impl Display for Schema {
    #[inline]
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if !matches!(self.root, Shape::Named(_)) {
            writeln!(f, "{}", self.root)?;
        }
        let mut types = self.reachable(&self.root).into_iter();
        types.try_for_each(|(name, definition)| self.write_definition(f, name, definition))
    }
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Shape::Scalar(scalar) => f.write_str(scalar.rust_name()),
            Shape::Unit => f.write_str("()"),
            Shape::Option(inner) if matches!(**inner, Shape::Option(_)) => {
                write!(f, "({inner})|null")
            }
            Shape::Option(inner) => write!(f, "{inner}|null"),
            Shape::List(item) => write!(f, "[{item} ...]"),
            Shape::Map(key, value) => write!(f, "{{{key}: {value} ...}}"),
            Shape::Tuple(items) if items.len() > 4 && items.iter().all(|i| *i == items[0]) => {
                write!(f, "[{}; {}]", items[0], items.len())
            }
            Shape::Tuple(items) => write!(f, "[{}]", spaced(items.iter().map(Shape::to_string))),
            Shape::Named(name) => f.write_str(name),
            Shape::Unknown => f.write_str("_"),
        }
    }
}

/// One line of the sheet: notation, and remarks for a comment after it.
type Line = (String, Vec<String>);

fn write_line(f: &mut Formatter, start: &str, (text, remarks): Line) -> fmt::Result {
    let gap = if remarks.is_empty() { "" } else { "  // " };
    writeln!(f, "{start}{text}{gap}{}", remarks.join("; "))
}

fn line(text: impl Display, remark: &str) -> Line {
    (text.to_string(), Vec::from_iter((!remark.is_empty()).then(|| remark.to_owned())))
}

impl Schema {
    #[inline]
    fn write_definition(&self, f: &mut Formatter, name: &str, body: &Definition) -> fmt::Result {
        let line = match body {
            // A variant of an untagged enum, whose fields are in serde's buffer.
            Definition::Struct(it) if it.layout == Layout::Named && name.contains("::") => {
                let fields = it.list.iter().map(|field| field_text(field, field.is_optional));
                line(format_args!("{{{}}}", spaced(fields)), "")
            }
            Definition::Struct(fields) => self.parenthesised(None, fields),
            Definition::Enum(body) if body.variants.is_empty() => line("_", "has no variants"),
            Definition::Enum(body) => return self.write_enum(f, name, body),
            Definition::Untagged(variants) => {
                let variants = Vec::from_iter(variants.iter().map(|it| it.shape.to_string()));
                line(variants.join(" | "), "untagged: the first that fits")
            }
            Definition::Flattened(list, _) => {
                let fields = String::from_iter(list.iter().map(|it| field_text(it, false) + " "));
                line(format_args!("{{{fields}..}}"), "flatten: serde hides the other fields")
            }
            Definition::Checked(scalar) => line(scalar.rust_name(), "not every value is valid"),
            Definition::Hidden(Hiding::Untagged) => line("..", "untagged: serde hides the shape"),
            Definition::Hidden(Hiding::Tagged) => line("..", "tagged: serde hides the shape"),
            Definition::Hidden(Hiding::Any) => line("..", "reads any value: serde hides the shape"),
            Definition::Hidden(Hiding::Unlearnt) => {
                line("..", "a field refuses every value that was tried")
            }
            Definition::Transparent(shape) => line(shape, ""),
        };
        write_line(f, &format!("{name} = "), line)
    }

    #[inline]
    fn write_enum(&self, f: &mut Formatter, name: &str, body: &Enum) -> fmt::Result {
        let tags = match &body.tagging {
            Tagging::External => None,
            Tagging::Internal { tag } => Some((word(tag), String::new())),
            Tagging::Adjacent { tag, content } => Some((word(tag), word(content) + ": ")),
        };
        // Version 1 has no fields to show by position.
        let braces = tags.as_ref().filter(|_| self.version == Version::One);
        let other_form = tags.iter().filter(|_| braces.is_none());
        let remarks = other_form.map(|(tag, content)| format!("or {{{tag}: variant {content}..}}"));
        write_line(f, name, (" =".to_owned(), remarks.collect()))?;

        let names = Speller::new(body).names;
        // Only names that fold alike can get in each other's way, and those are rare.
        let folded: HashSet<String> = names.iter().map(|n| spelling::folded(n).collect()).collect();
        let rivals = if folded.len() < names.len() { &names[..] } else { &[] };
        let spell =
            |name: &str| braces.map_or_else(|| easiest_spelling(name, rivals), |_| word(name));
        for variant in &body.variants {
            let (name, fields) = (spell(variant.name()), &variant.fields);
            let (text, mut remarks) = match (braces, fields.layout, fields.list.first()) {
                (Some((tag, content)), Layout::Hidden, _) => line(
                    format_args!("{{{tag}: {name} {content}..}}"),
                    "tagged: serde hides the fields",
                ),
                (Some((tag, content)), _, Some(only)) => {
                    line(format_args!("{{{tag}: {name} {content}{}}}", only.shape), "")
                }
                (Some((tag, _)), ..) => line(format_args!("{{{tag}: {name}}}"), ""),
                (_, Layout::Hidden, _) if self.version > Version::One => {
                    line(format_args!("({name} ..)"), "serde hides the fields")
                }
                (.., None) => line(&name, ""),
                _ => self.parenthesised(Some(name.clone()), fields),
            };
            let aliases = variant.names[1..].iter().map(|alias| spell(alias));
            let aliases: Vec<String> = aliases.filter(|alias| *alias != name).collect();
            if !aliases.is_empty() {
                remarks.insert(0, format!("also {}", aliases.join(", ")));
            }
            remarks.extend(variant.is_fallback.then(|| "and any unknown name".to_owned()));
            write_line(f, "  | ", (text, remarks))?;
        }
        Ok(())
    }

    #[inline]
    fn parenthesised(&self, variant: Option<String>, fields: &Fields) -> Line {
        let needed = fields.list.iter().rposition(|field| !self.may_be_left_out(field));
        let texts = fields.list.iter().enumerate().map(|(i, f)| field_text(f, Some(i) > needed));
        let remarks = fields.list.iter().filter(|field| field.names.len() > 1).map(|field| {
            let names = Vec::from_iter(field.names.iter().map(|name| word(name)));
            format!("{} is also {}", names[0], names[1..].join(", "))
        });
        (format!("({})", spaced(variant.into_iter().chain(texts))), remarks.collect())
    }
}

fn field_text(field: &Field, may_be_left_out: bool) -> String {
    let mark = if may_be_left_out { "?" } else { "" };
    let shape = match &field.shape {
        // The mark says enough.
        Shape::Option(inner) if may_be_left_out && !matches!(**inner, Shape::Option(_)) => inner,
        shape => shape,
    };
    match field.names.first() {
        Some(label) => format!("{}{mark}: {shape}", word(label)),
        None => format!("{shape}{mark}"),
    }
}

/// The name in snake_case, if that is a word and finds this variant among its `rivals`.
fn easiest_spelling(name: &str, rivals: &[&str]) -> String {
    let snake = spelling::snake_case(name);
    let finds_it = rivals.is_empty()
        || matches!(spelling::meaning(&snake, rivals), Meaning::One(i) if rivals[i] == name);
    if finds_it && spelling::is_word(&snake) { snake } else { word(name) }
}

fn word(name: &str) -> String {
    if spelling::is_word(name) { name.to_owned() } else { format!("{name:?}") }
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(" ")
}
