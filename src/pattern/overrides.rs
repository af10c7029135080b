//! `(..$name label: value)` in a pattern: the nodes that its labels lead to are masked from the
//! exemplar.

use super::group::{Group, Key, Slot, is_set};
use super::walk::{Mask, Part, Walk};
use crate::cst::Item;
use crate::de;
use crate::tree::{Form, Kind, Node, Role};

impl<'a, S> Walk<'a, S> {
    /// `None` if the item is no override.
    pub fn overrides(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        (part.item.is_plain(b'(') && part.item.inside().any(Item::is_base)).then_some(())?;
        let mut group = self.split(part, node, part.item.inside())?;
        let at = group.entries.iter().position(|it| it.key.is_none() && it.value.is_base())?;
        let typed = group.entries.remove(at).value;
        let (item, is_open) =
            (typed.definition(self.pattern.definitions)?, part.is_open || group.has_rest());
        let mut base = Part { item, is_open, ..part };
        for (at, entry) in group.entries.iter().enumerate() {
            let found = entry.key.and_then(|key| match key.atom() {
                Some(path) => path.split('.').try_fold(node, |node, label| self.field(node, label)),
                None => self.field(node, &key.string()?),
            });
            group.slots.extend(found.map(|node| Slot::new(node, Key::Path(at, part.mask))));
            base.mask = found.map_or(base.mask, |node| self.masked(base.mask, node));
        }
        let mut ids = Vec::from_iter(group.slots.iter().filter_map(|slot| Some(slot.node?.id)));
        ids.sort_unstable();
        for slot in &mut group.slots {
            let (Some(outer), Key::Path(_, mask)) = (slot.node, &mut slot.key) else { continue };
            let later = ids[ids.partition_point(|&id| id <= outer.id)..].iter();
            let inside = later.take_while(|id| outer.ids().contains(id));
            *mask = inside.fold(*mask, |mask, &id| self.masked(mask, node.tree().node(id)));
        }
        Some(Group { base: Some((typed, base)), ..group })
    }

    /// The field, the entry or the item of `node` by this name, also inside a wrapper.
    pub fn field(&self, mut node: Node<'a>, label: &str) -> Option<Node<'a>> {
        let is_it = |slot: &&Slot| match slot.key {
            Key::Label(_, aliases) if aliases.contains(&label) => true,
            _ => slot.name().is_some_and(|name| name == label),
        };
        loop {
            let slots = self.slots(node, None);
            if let Some(found) = slots.iter().find(is_it) {
                return found.node;
            }
            let is_wrapper = matches!(node.kind(), Kind::Some)
                || node.form() == Some(Form::Newtype)
                || node.role() == Role::Inline
                || node.tag().is_some_and(|tag| tag.value.form().is_some());
            let has_items =
                node.is_list() && !is_set(node) || node.form() == Some(Form::Tuple) && !is_wrapper;
            if has_items {
                return node.children().nth(de::index_of(label)?);
            }
            node = node.children().filter(|it| !it.is_hidden()).last().filter(|_| is_wrapper)?;
        }
    }

    /// Whether `node` is an `Option` of which overrides give all that has to be given.
    pub fn is_vacant(&self, part: Part, node: Node<'a>) -> bool {
        let has_fields = || node.plain().form() == Some(Form::Named) || node.plain().is_map();
        part.mask.is_some()
            && matches!(node.kind(), Kind::Some)
            && has_fields()
            && self.masked_ids(part.mask).any(|id| node.ids().contains(&id))
            && self.slots(node.plain(), Some(part)).iter().all(|slot| slot.is_optional)
    }

    pub fn masked(&self, mask: Mask, node: Node) -> Mask {
        let mut masks = self.masks.borrow_mut();
        masks.push((node.id, mask));
        Some(masks.len() as u32 - 1)
    }

    pub fn is_masked(&self, mask: Mask, node: Node) -> bool {
        mask.is_some() && self.masked_ids(mask).any(|id| id == node.id)
    }

    pub fn masked_ids(&self, mask: Mask) -> impl Iterator<Item = usize> {
        let link = |mask: Mask| mask.map(|at| self.masks.borrow()[at as usize]);
        std::iter::successors(link(mask), move |it| link(it.1)).map(|it| it.0)
    }
}
