//! What a syntax says about the types of a schema. A schema has only their names to go by.

use crate::schema::model::{Scalar, Shape};
use crate::schema::names::{short, unnumbered};
use crate::syntax::Syntax;
use crate::syntax::Unlisted;

pub(super) struct Notation {
    pub omits_empty: bool,
    pub hides_any: bool,
    hidden: Vec<String>,
    unlisted: Unlisted,
    inline: Vec<String>,
    hooked: Vec<String>,
}

pub(super) static NONE: Notation = Notation {
    omits_empty: false,
    hides_any: false,
    hidden: Vec::new(),
    unlisted: Unlisted { fields: Vec::new(), types: Vec::new() },
    inline: Vec::new(),
    hooked: Vec::new(),
};

impl Notation {
    pub fn of<S>(syntax: &Syntax<S>) -> Self {
        let settings = syntax.settings();
        Notation {
            omits_empty: settings.omits_empty,
            hides_any: settings.hides_any(),
            hidden: settings.hidden_names().map(short).collect(),
            unlisted: settings.unlisted.clone(),
            inline: settings.inline_names().map(short).collect(),
            hooked: syntax.read_hook_names().map(short).collect(),
        }
    }

    pub fn hides(&self, names: &[String], shape: &Shape) -> bool {
        let content = if let Shape::Option(content) = shape { content } else { shape };
        self.hidden.iter().any(|name| is_called(shape, name))
            || names.iter().any(|name| self.unlisted.has_field(name))
            || matches!(content, Shape::Named(own) if self.unlisted.has_type(&unnumbered(own)))
    }

    pub fn is_inline(&self, name: &str) -> bool {
        self.inline.contains(&unnumbered(name))
    }

    pub fn hook(&self, shape: &Shape) -> Option<usize> {
        self.hooked.iter().position(|name| is_called(shape, name))
    }
}

fn is_called(shape: &Shape, name: &str) -> bool {
    let argument = |generic| {
        let inner = name.strip_prefix(generic)?.strip_suffix('>')?;
        Some(inner.strip_prefix("Box<").and_then(|it| it.strip_suffix('>')).unwrap_or(inner))
    };
    match shape {
        Shape::Named(own) => unnumbered(own) == name,
        Shape::Scalar(Scalar::String) if name == "str" => true,
        Shape::Scalar(scalar) => scalar.rust_name() == name,
        Shape::Option(inner) => argument("Option<").is_some_and(|name| is_called(inner, name)),
        Shape::List(item) => argument("Vec<").is_some_and(|name| is_called(item, name)),
        _ => false,
    }
}
