//! Mends one use of an exemplar, and leaves its definition to the others.

use super::{Revised, Rewriter};
use crate::cst::Item;
use crate::edit::{self, Revision};
use crate::error::Result;
use crate::pattern::group::{Group, GroupKind, Key};
use crate::pattern::walk::{Part, Step};
use crate::spelling;
use crate::tree::Node;

impl<'a, S> Rewriter<'_, 'a, S> {
    /// With overrides if they can do it, and otherwise as a mended copy of `value`.
    pub(super) fn exemplar(&mut self, name: Item, value: Part<'a>, node: Node<'a>) -> Revised {
        let mut overrides = Vec::new();
        if self.overrides(value, node, "", &mut overrides)? {
            let base = Revision::text(format!("..{}", name.text()));
            return Ok((!overrides.is_empty()).then(|| edit::wrap(base, overrides)));
        }
        let copy = self.part(value, node)?;
        Ok(copy.map(|copy| Revision::value(String::new(), copy.flat(name.cst.text))))
    }

    /// Adds the overrides that make `part` match, whose labels start with `path`. Adds none, and
    /// gives `false`, if no overrides can.
    pub(super) fn overrides(
        &mut self,
        part: Part<'a>,
        node: Node<'a>,
        path: &str,
        all: &mut Vec<Revision>,
    ) -> Result<bool> {
        let name = self.walk.pattern.rust_name(part.item).filter(|_| !self.walk.fits(part, node));
        self.failed_binding = self.failed_binding.or(name);
        let Some(groups) = self.overridable(part, node) else { return Ok(false) };
        for group in groups {
            let pairs = self.walk.pairs(&group, 0);
            for (b, slot) in group.slots.iter().enumerate() {
                let (Some(node), Some(label)) = (slot.written(), self.label_of(&group, b)) else {
                    continue;
                };
                let label = format!("{path}{label}");
                let text = match pairs.right[b].map(|a| group.value(a, b)) {
                    Some(inner) if self.overrides(inner, node, &format!("{label}."), all)? => None,
                    Some(inner) => self.part(inner, node)?.map(|new| new.flat(part.item.cst.text)),
                    None if !self.is_missed(&group, *slot) => None,
                    None => {
                        self.list_missed(node);
                        Some(self.text(node)?)
                    }
                };
                all.extend(text.map(|text| Revision::value(format!("{label}: "), text)));
            }
        }
        Ok(true)
    }

    /// The group of labelled fields that `part` comes down to, after any overrides of it.
    fn overridable(&self, mut part: Part<'a>, mut node: Node<'a>) -> Option<Vec<Group<'a>>> {
        let (walk, mut groups) = (self.walk, Vec::new());
        while !walk.fits(part, node) {
            let group = match walk.step(part, node) {
                Step::Group(group) if group.kind != GroupKind::Set => group,
                Step::Inner(inner, content) => {
                    (part, node) = (inner, content);
                    continue;
                }
                _ => return None,
            };
            let pairs = walk.pairs(&group, 0);
            let can_be_named =
                |b: usize| self.label_of(&group, b).is_some() && group.slots[b].written().is_some();
            let is_settled = |b: usize| match pairs.right[b] {
                Some(a) => walk.value_fits(&group, a, b),
                None => group.slots[b].is_optional || group.is_open(),
            };
            let is_covered = || (0..group.slots.len()).all(|b| can_be_named(b) || is_settled(b));
            if !walk.is_head_right(&group) || pairs.left.contains(&None) || !is_covered() {
                return None;
            }
            let base = group.base;
            groups.push(*group);
            let Some((_, base)) = base else { break };
            part = base;
        }
        Some(groups)
    }

    /// An item goes by its index only where other overrides lead into its list.
    fn label_of(&self, group: &Group<'a>, b: usize) -> Option<String> {
        let is_entered = || {
            let mut masked = self.walk.masked_ids(group.part.mask);
            group.kind == GroupKind::List && masked.any(|id| group.node.ids().contains(&id))
        };
        match group.slots[b].key {
            Key::Path(a, _) => group.entries[a].key?.atom().map(str::to_owned),
            Key::Label(label, _) => spelling::is_word(label).then(|| label.to_owned()),
            _ => (group.entries.len() == group.slots.len() && is_entered()).then(|| b.to_string()),
        }
    }
}
