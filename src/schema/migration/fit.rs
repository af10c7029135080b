//! Which variant of an untagged enum serde would read from a value in its buffer.

use crate::schema::model::{
    Definition, Enum, Field, Fields, Layout, Scalar, Schema, Shape, Tagging,
};
use crate::value::Value;

/// A type may hold itself without taking anything of the value.
const MOST_LEVELS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    /// Only the type itself can tell.
    Maybe,
    Yes,
}

/// The first of `variants` that takes `value`, if that is sure.
pub(super) fn variant(schema: &Schema, variants: &[Field], value: &Value) -> Option<usize> {
    let fit = |(index, it): (usize, &Field)| {
        (index, Fitting { schema, depth: 0 }.shape(&it.shape, value))
    };
    let mut fitting = variants.iter().enumerate().map(fit).filter(|it| it.1 != Fit::No);
    let (index, fit) = fitting.next()?;
    (fit == Fit::Yes || fitting.next().is_none()).then_some(index)
}

fn all(fits: impl IntoIterator<Item = Fit>) -> Fit {
    let least =
        fits.into_iter().try_fold(Fit::Yes, |least, fit| (fit != Fit::No).then(|| least.min(fit)));
    least.unwrap_or(Fit::No)
}

fn sure(fits: bool) -> Fit {
    if fits { Fit::Yes } else { Fit::No }
}

/// The entries that serde's buffer has for `value`, if that is a map there.
fn entries(value: &Value) -> Option<Vec<(Option<&str>, Value)>> {
    Some(match value {
        Value::Map(entries) => {
            entries.iter().map(|(key, value)| (key.as_str(), value.clone())).collect()
        }
        Value::Variant(name, items) => match &items[..] {
            [only] => vec![(Some(name), only.clone())],
            _ => vec![(Some(name), Value::Array(items.clone()))],
        },
        Value::StructVariant(name, fields) => {
            let fields = fields.iter().map(|(label, value)| (label.as_str().into(), value.clone()));
            vec![(Some(name), Value::Map(fields.collect()))]
        }
        _ => return None,
    })
}

#[derive(Clone, Copy)]
struct Fitting<'s> {
    schema: &'s Schema,
    depth: usize,
}

impl Fitting<'_> {
    fn shape(mut self, shape: &Shape, value: &Value) -> Fit {
        self.depth += 1;
        match (self.schema.plain(shape), value) {
            _ if self.depth > MOST_LEVELS => Fit::Maybe,
            (&Shape::Scalar(scalar), _) => sure(takes(scalar, value)),
            (Shape::Unit | Shape::Option(_), Value::Null) => Fit::Yes,
            (Shape::Option(inner), Value::Some(content)) => self.shape(inner, content),
            (Shape::Option(inner), _) => self.shape(inner, value),
            (Shape::List(item), Value::Array(items)) => {
                all(items.iter().map(|it| self.shape(item, it)))
            }
            (Shape::Tuple(shapes), Value::Array(items)) if shapes.len() == items.len() => {
                all(shapes.iter().zip(items).map(|(shape, item)| self.shape(shape, item)))
            }
            (Shape::Map(key, shape), Value::Map(entries)) => all(entries
                .iter()
                .map(|entry| self.shape(key, &entry.0).min(self.shape(shape, &entry.1)))),
            (Shape::Map(_, shape), _) => entries(value).map_or(Fit::No, |it| {
                all(it.iter().map(|it| self.shape(shape, &it.1))).min(Fit::Maybe)
            }),
            (Shape::Named(name), _) => self.definition(name, value),
            _ => Fit::No,
        }
    }

    fn definition(self, name: &str, value: &Value) -> Fit {
        match (self.schema.types.get(name), value) {
            // A variant of an untagged enum takes no positions.
            (Some(Definition::Struct(it)), Value::Array(_))
                if it.layout == Layout::Named && name.contains("::") =>
            {
                Fit::No
            }
            (Some(Definition::Struct(fields)), _) => self.fields(fields, value),
            (Some(Definition::Flattened(list, _)), _) => match entries(value) {
                Some(entries)
                    if list.iter().all(|it| entries.iter().any(|entry| is_called(it, entry.0))) =>
                {
                    Fit::Maybe
                }
                _ => Fit::No,
            },
            (Some(Definition::Enum(of)), _) => self.variant(of, value).unwrap_or(Fit::No),
            (Some(Definition::Untagged(variants)), _) => {
                variants.iter().map(|it| self.shape(&it.shape, value)).max().unwrap_or(Fit::No)
            }
            (Some(&Definition::Checked(scalar)), _) => sure(takes(scalar, value)).min(Fit::Maybe),
            _ if name.starts_with("Value") => Fit::Yes,
            _ => Fit::Maybe,
        }
    }

    fn fields(self, fields: &Fields, value: &Value) -> Fit {
        match (fields.layout, value) {
            (Layout::Hidden, _) => Fit::Maybe,
            (Layout::Unit, _) => sure(value.is_null()),
            (Layout::Newtype, _) => {
                all(fields.list.iter().map(|only| self.shape(&only.shape, value)))
            }
            (_, Value::Array(items)) => match fields.list.split_at_checked(items.len()) {
                // By position, an `Option` may be left out only if it has a default.
                Some((given, absent)) if absent.iter().all(|field| field.is_optional) => {
                    let fit =
                        all(given.iter().zip(items).map(|(it, item)| self.shape(&it.shape, item)));
                    fit.min(if absent.is_empty() { Fit::Yes } else { Fit::Maybe })
                }
                _ => Fit::No,
            },
            (Layout::Named, _) => entries(value).map_or(Fit::No, |it| self.labelled(fields, &it)),
            (Layout::Tuple, _) => Fit::No,
        }
    }

    fn labelled(self, fields: &Fields, entries: &[(Option<&str>, Value)]) -> Fit {
        let is_known = |label| fields.list.iter().any(|field| is_called(field, label));
        let fit = |field: &Field| match entries.iter().find(|entry| is_called(field, entry.0)) {
            Some((_, value)) => self.shape(&field.shape, value),
            None => sure(field.is_optional),
        };
        sure(!fields.is_closed || entries.iter().all(|it| is_known(it.0)))
            .min(all(fields.list.iter().map(fit)))
    }

    fn variant(self, of: &Enum, value: &Value) -> Option<Fit> {
        let mut entries =
            entries(value).or_else(|| Some(vec![(Some(value.as_str()?), Value::Null)]))?;
        let mut take = |label: &str| {
            Some(entries.remove(entries.iter().position(|it| it.0 == Some(label))?).1)
        };
        let (name, content) = match &of.tagging {
            Tagging::External => {
                entries.pop().filter(|_| entries.is_empty()).map(|it| (it.0.into(), Some(it.1)))?
            }
            Tagging::Adjacent { tag, content } => {
                (take(tag)?, Some(take(content).unwrap_or(Value::Null)))
            }
            Tagging::Internal { tag } => (take(tag)?, None),
        };
        let is_named = |names: &[String]| names.iter().any(|it| Some(&**it) == name.as_str());
        let index = of.variants.iter().position(|it| is_named(&it.names)).or(of.fallback())?;
        let fields = &of.variants[index].fields;
        Some(match (content, fields.layout) {
            (Some(content), _) => self.fields(fields, &content),
            (None, Layout::Unit) => Fit::Yes,
            (None, Layout::Named) => self.labelled(fields, &entries),
            (None, _) => Fit::Maybe,
        })
    }
}

fn is_called(field: &Field, label: Option<&str>) -> bool {
    field.names.iter().any(|name| Some(&**name) == label)
}

fn takes(scalar: Scalar, value: &Value) -> bool {
    let integer = value.as_i64().map(i128::from).or(value.as_u64().map(i128::from));
    match (scalar, scalar.bounds(), value) {
        (_, Some((least, most)), _) => {
            integer.is_some_and(|it| it >= least && (it < 0 || it as u128 <= most))
        }
        (Scalar::F32 | Scalar::F64, _, Value::Number(_)) | (Scalar::Bool, _, Value::Bool(_)) => {
            true
        }
        (Scalar::Char, _, Value::String(text)) => text.chars().count() == 1,
        (Scalar::String | Scalar::Bytes, _, Value::String(_) | Value::Bytes(_)) => true,
        (Scalar::Bytes, _, Value::Array(_)) => true,
        _ => false,
    }
}
