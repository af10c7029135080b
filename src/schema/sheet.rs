//! The cheat sheet: a schema in the notation of the language.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::model::{Definition, Enum, Field, Fields, Hiding, Layout, Shape, Tagging, Variant};
use super::speller::Speller;
use super::version::Version;
use crate::schema::model::Schema;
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
struct SheetLine {
    text: String,
    remarks: Vec<String>,
}

impl SheetLine {
    fn plain(text: impl Display) -> Self {
        SheetLine { text: text.to_string(), remarks: Vec::new() }
    }

    fn remark(mut self, remark: impl Into<String>) -> Self {
        self.remarks.push(remark.into());
        self
    }
}

impl Display for SheetLine {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.text)?;
        if self.remarks.is_empty() { Ok(()) } else { write!(f, "  // {}", self.remarks.join("; ")) }
    }
}

impl Schema {
    #[inline]
    fn write_definition(&self, f: &mut Formatter, name: &str, body: &Definition) -> fmt::Result {
        let line = match body {
            // A variant of an untagged enum, whose fields are in serde's buffer.
            Definition::Struct(Fields { layout: Layout::Named, list, .. })
                if name.contains("::") =>
            {
                let fields = list.iter().map(|field| field_text(field, field.is_optional));
                SheetLine::plain(format_args!("{{{}}}", spaced(fields)))
            }
            Definition::Struct(fields) => self.parenthesised(None, fields),
            Definition::Enum(body) if body.variants.is_empty() => {
                SheetLine::plain("_").remark("has no variants")
            }
            Definition::Enum(body) => {
                let line = SheetLine::plain(format_args!("{name} ="));
                let line = match &body.tagging {
                    _ if self.version == Version::One => line,
                    Tagging::External => line,
                    Tagging::Internal { tag } => {
                        line.remark(format!("or {{{}: variant ..}}", word(tag)))
                    }
                    Tagging::Adjacent { tag, content } => {
                        line.remark(format!("or {{{}: variant {}: ..}}", word(tag), word(content)))
                    }
                };
                writeln!(f, "{line}")?;
                return self.write_variants(f, body);
            }
            Definition::Untagged(variants) => {
                let variants = Vec::from_iter(variants.iter().map(|it| it.shape.to_string()));
                SheetLine::plain(variants.join(" | ")).remark("untagged: the first that fits")
            }
            Definition::Flattened(list, _) => {
                let fields = list.iter().map(|field| field_text(field, false));
                SheetLine::plain(format_args!("{{{}}}", spaced(fields.chain(["..".to_owned()]))))
                    .remark("flatten: serde hides the other fields")
            }
            Definition::Checked(scalar) => {
                SheetLine::plain(scalar.rust_name()).remark("not every value is valid")
            }
            Definition::Hidden(hiding) => SheetLine::plain("..").remark(match hiding {
                Hiding::Untagged => "untagged: serde hides the shape",
                Hiding::Unlearnt => "a field refuses every value that was tried",
                Hiding::Tagged => "tagged: serde hides the shape",
                Hiding::Any => "reads any value: serde hides the shape",
            }),
            Definition::Transparent(shape) => SheetLine::plain(shape),
        };
        writeln!(f, "{name} = {line}")
    }

    #[inline]
    fn write_variants(&self, f: &mut Formatter, body: &Enum) -> fmt::Result {
        let names = Speller::new(body).names;
        // Only names that fold alike can get in each other's way, and those are rare.
        let folded: HashSet<String> = names.iter().map(|n| spelling::folded(n).collect()).collect();
        let rivals = if folded.len() < names.len() { &names[..] } else { &[] };
        let is_short = body.tagging == Tagging::External || self.version > Version::One;
        let spell = |name: &str| if is_short { easiest_spelling(name, rivals) } else { word(name) };
        for variant in &body.variants {
            let name = spell(variant.name());
            let mut line = match &body.tagging {
                _ if self.version > Version::One && variant.fields.layout == Layout::Hidden => {
                    SheetLine::plain(format_args!("({name} ..)")).remark("serde hides the fields")
                }
                Tagging::Internal { tag } if !is_short => braced(tag, None, variant),
                Tagging::Adjacent { tag, content } if !is_short => {
                    braced(tag, Some(content), variant)
                }
                _ if variant.fields.list.is_empty() => SheetLine::plain(&name),
                _ => self.parenthesised(Some(name.clone()), &variant.fields),
            };
            let aliases = variant.names[1..].iter().map(|alias| spell(alias));
            let aliases: Vec<String> = aliases.filter(|alias| *alias != name).collect();
            if !aliases.is_empty() {
                line.remarks.insert(0, format!("also {}", aliases.join(", ")));
            }
            if variant.is_fallback {
                line = line.remark("and any unknown name");
            }
            writeln!(f, "  | {line}")?;
        }
        Ok(())
    }

    #[inline]
    fn parenthesised(&self, variant: Option<String>, fields: &Fields) -> SheetLine {
        let needed = fields.list.iter().rposition(|field| !self.may_be_left_out(field));
        let texts = fields.list.iter().enumerate().map(|(i, f)| field_text(f, Some(i) > needed));
        let mut line =
            SheetLine::plain(format_args!("({})", spaced(variant.into_iter().chain(texts))));
        for field in &fields.list {
            if let [label, aliases @ ..] = &field.names[..] {
                if !aliases.is_empty() {
                    let aliases: Vec<String> = aliases.iter().map(|alias| word(alias)).collect();
                    line = line.remark(format!("{} is also {}", word(label), aliases.join(", ")));
                }
            }
        }
        line
    }
}

fn braced(tag: &str, content: Option<&str>, variant: &Variant) -> SheetLine {
    let tag = format!("{}: {}", word(tag), word(variant.name()));
    let label = content.map_or(String::new(), |content| format!("{}: ", word(content)));
    match (variant.fields.layout, variant.fields.list.first()) {
        (Layout::Hidden, _) => SheetLine::plain(format_args!("{{{tag} {label}..}}"))
            .remark("tagged: serde hides the fields"),
        (_, Some(field)) => SheetLine::plain(format_args!("{{{tag} {label}{}}}", field.shape)),
        (_, None) => SheetLine::plain(format_args!("{{{tag}}}")),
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
