//! Writes a pattern for what `Debug` has printed.

use super::text::{Draft, Text};
use super::{Explicitness, is_likely_default};
use crate::error::Result;
use crate::ser::escape;
use crate::spelling;
use crate::tree::{Kind, Node, Order};

struct Writer {
    draft: Draft,
    /// With all labels, names and fields.
    is_explicit: bool,
    omits_empty: bool,
}

/// [`Explicitness::Throughout`] gives all of the printed text in quotes, which always matches.
#[inline]
pub(crate) fn text(node: Node, level: Explicitness, omits_empty: bool) -> Result<Text> {
    let is_explicit = level != Explicitness::Terse;
    let mut writer = Writer { draft: Draft::new(node), is_explicit, omits_empty };
    match level == Explicitness::Throughout && !node.is_leaf() {
        true => escape::quote(writer.draft.token(), node.printed()),
        false => writer.value(node),
    }
    writer.draft.finish()
}

impl Writer {
    #[inline]
    fn value(&mut self, node: Node) {
        let start = self.draft.start();
        match *node.kind() {
            Kind::Some if matches!(node.plain().kind(), Kind::None | Kind::Unit) => {
                self.items("Some(", node, ')')
            }
            Kind::Some => self.value(node.content()),
            Kind::None => self.draft.item("null"),
            Kind::String(_) | Kind::Char(_) if self.is_explicit => {
                escape::quote(self.draft.token(), node.text())
            }
            Kind::String(_) | Kind::Char(_) => self.draft.string(node.text()),
            Kind::Opaque(_) => {
                self.draft.string(self.snake(node).as_deref().unwrap_or(node.text()))
            }
            Kind::List(Order::Hashed, _) | Kind::Map(..) => self.items("{", node, '}'),
            Kind::List(..) | Kind::Tuple => self.items("[", node, ']'),
            Kind::Variant { .. } => self.named(node),
            _ => self.draft.item(node.printed()),
        }
        self.draft.mark(node, start);
    }

    #[inline]
    fn items(&mut self, opener: &str, node: Node, closer: char) {
        self.draft.token().push_str(opener);
        for (index, item) in node.ordered().enumerate() {
            if node.is_map() && index % 2 == 1 {
                self.draft.token().push(':');
            }
            self.draft.space();
            self.value(item);
        }
        self.draft.token().push(closer);
    }

    /// A field gets its label where its value alone would not say what it is.
    #[inline]
    fn named(&mut self, node: Node) {
        let name = self.snake(node).unwrap_or_else(|| node.name().to_owned());
        // `Key(KeyDown { … })` is as likely to hold a variant.
        let wrapped = node.wrapped().filter(|it| it.name().ends_with(node.name()));
        let owner = wrapped.filter(|_| !self.is_explicit).unwrap_or(node);
        let (is_explicit, omits_empty) = (self.is_explicit, self.omits_empty);
        let is_left_out = |field: Node| {
            field.label().is_some() && !is_explicit && is_likely_default(field, omits_empty)
        };
        let fields = owner.children().filter(|field| !field.is_hidden());
        if fields.clone().all(is_left_out) {
            return self.draft.item(&name);
        }
        self.draft.item(&format!("({name}"));
        let mut has_labels = is_explicit;
        for field in fields {
            has_labels |= is_left_out(field) || matches!(field.kind(), Kind::Bool(_) | Kind::Some);
            if !is_left_out(field) {
                self.draft.space();
                field.label().filter(|_| has_labels).inspect(|label| self.draft.label(label));
                self.value(field);
            }
        }
        self.draft.token().push(')');
    }

    /// Its name in snake_case, if that is no other name's too.
    #[inline]
    fn snake(&self, node: Node) -> Option<String> {
        let is_own = |snake: &String| spelling::capitalised(snake).eq(node.name().chars());
        let name = Some(node.name()).filter(|name| !self.is_explicit && spelling::is_word(name));
        name.map(spelling::snake_word).filter(|snake| is_own(snake) && spelling::is_word(snake))
    }
}
