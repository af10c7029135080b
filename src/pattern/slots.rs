//! The parts of a node that entries may be about: their keys, their positions, and which of them a
//! pattern may leave out.

use super::group::{Key, Slot};
use super::walk::{Part, Walk};
use crate::terse::is_likely_default;
use crate::tree::{Node, Role};

impl<'a, S> Walk<'a, S> {
    /// Those with a position come in its order.
    pub fn slots(&self, node: Node<'a>, part: Option<Part>) -> Vec<Slot<'a>> {
        let children =
            if self.sorts { node.ordered().collect() } else { Vec::from_iter(node.children()) };
        let is_masked = |child| {
            part.is_some_and(|part| self.is_masked(part.mask, child) || self.is_vacant(part, child))
        };
        let field = |index: usize, child: Node<'a>, key| {
            // Serde's buffer knows nothing of a hidden type.
            let keeps_place =
                child.role() == Role::Hidden && (self.is_buffered(child) || node.tag().is_some());
            let has_position = node.form().is_some() && (!child.is_hidden() || keeps_place);
            let is_optional = is_masked(child) || self.may_be_left_out(node, index, child);
            Slot { has_position, is_optional, ..Slot::new(child, key) }
        };
        if node.is_map() {
            let (mut slots, mut named) = (Vec::new(), 0);
            for entry in children.chunks_exact(2) {
                let (key, value) = (entry[0], entry[1]);
                named += usize::from(key.role() == Role::Name);
                slots.push(match key.role() {
                    Role::Name => field(named - 1, value, Key::Label(key.text(), &[])),
                    _ => Slot {
                        is_optional: value.is_hidden() || is_masked(value),
                        ..Slot::new(value, Key::Node(key))
                    },
                });
            }
            return slots;
        }
        if node.form().is_none() {
            let item = |child: Node<'a>| Slot {
                has_position: child.role() != Role::Unlisted,
                is_optional: child.is_hidden(),
                ..Slot::new(child, Key::None)
            };
            return children.into_iter().map(item).collect();
        }
        let key = |child: Node| child.label().map_or(Key::None, |label| Key::Label(label, &[]));
        let written = Vec::from_iter(
            children.into_iter().enumerate().map(|(index, it)| field(index, it, key(it))),
        );
        let positions = self.terse.survey.signature(node).map_or(&[][..], |it| &it.positions);
        if positions.is_empty() {
            return written;
        }
        let read = positions.iter().map(|position| {
            let twin = position.twin.and_then(|index| written.get(index)?.node);
            let unwritten =
                Slot { node: None, twin, key: Key::None, has_position: true, is_optional: true };
            let slot =
                position.written.and_then(|index| written.get(index).copied()).unwrap_or(unwritten);
            let label = slot.label().unwrap_or(position.label);
            Slot { key: Key::Label(label, position.aliases), ..slot }
        });
        let is_unread =
            |(index, _): &(usize, _)| positions.iter().all(|it| it.written != Some(*index));
        let unread = written.iter().enumerate().filter(is_unread).map(|(_, &slot)| {
            let is_tag = slot.node.is_some_and(|it| it.role() == Role::Name);
            Slot { has_position: false, is_optional: slot.is_optional || is_tag, ..slot }
        });
        read.chain(unread).collect()
    }

    fn may_be_left_out(&self, owner: Node, index: usize, field: Node) -> bool {
        let is_default = self.terse.survey.holds_default(owner, (index, field), self.omits_empty);
        let is_likely = || self.guesses && is_likely_default(field, self.omits_empty);
        field.is_hidden()
            || field.is_skipped()
            || field.is_unit()
            || is_default.unwrap_or_else(is_likely)
    }
}
