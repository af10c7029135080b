//! Finds where each part of a value stands in a text that has been read as it.

use std::ops::Range;

use super::matcher::Matcher;
use super::source::Pattern;
use super::walk::{Part, Step, Walk};
use crate::cst::Item;
use crate::error::{Error, Location, Result};
use crate::terse::Terse;
use crate::tree::{Form, Node};

pub(crate) struct TypedPart {
    /// The id of its node.
    pub node: usize,
    pub span: Range<usize>,
    /// Where its label or its key starts.
    pub label: Option<usize>,
}

impl<S> Matcher<'_, S> {
    /// Each part comes before those inside it. It is an error if the value does not serialize a
    /// field that was typed.
    pub fn outline(&mut self, text: Pattern, terse: &Terse) -> Result<Vec<TypedPart>> {
        let walk = Walk::new(text, terse, self.syntax, true);
        let mut waiting: Vec<(Part, Node, Option<Item>)> =
            vec![(text.item.into(), terse.tree.root(), None)];
        let mut parts = Vec::new();
        while let Some((part, node, key)) = waiting.pop() {
            let label = key.map(|key| key.span().start);
            parts.push(TypedPart { node: node.id, span: part.item.span(), label });
            let group = match walk.step(part, node) {
                Step::Group(group) => group,
                Step::Inner(part, node) => {
                    waiting.push((part, node, None));
                    continue;
                }
                _ => continue,
            };
            waiting.extend(group.base.map(|(_, base)| (base, node, None)));
            let pairs = walk.likely_pairs(&group, false);
            let is_struct = group.node.form() == Some(Form::Named) || group.node.is_flattened();
            // A key that has no partner may be an alias.
            let mut aliases =
                pairs.lone_right().into_iter().filter(|&b| !group.slots[b].is_optional);
            for (a, entry) in group.entries.iter().enumerate().rev() {
                // Under `flatten`, `skip_serializing_if` leaves no trace, and is mostly for `None`.
                let is_skipped =
                    group.node.is_flattened() && matches!(entry.value.text(), "null" | "None");
                match pairs.left[a].map(|b| (b, group.slots[b].node)) {
                    Some((b, Some(node))) => waiting.push((group.value(a, b), node, entry.key)),
                    None if !is_struct
                        || is_skipped
                        || entry.key.is_none()
                        || aliases.next().is_some() => {}
                    _ => return Err(lost(entry.value)),
                }
            }
        }
        Ok(parts)
    }
}

fn lost(value: Item) -> Error {
    Error::data("this field is read but not serialized, so it would be lost")
        .hint("take it out of the text, and put it back afterwards")
        .at(Location::of(value.cst.text, value.span()))
}
