//! The types that have been found so far, and how a script gets to each of them.

use std::any::TypeId;
use std::cell::Cell;
use std::collections::HashMap;
use std::iter;

use super::node::{Form, Names, Node, NodeId};
use super::observation::{Handoff, Observation, Request};
use crate::probe::script::Script;
use crate::schema::model::{Layout, Tagging};
use crate::schema::sample::Sample;

/// A seed with state can make up new types for ever. These bounds are far beyond any other.
pub(super) const MOST_LEVELS: usize = 512;
pub(super) const MOST_NODES: usize = 50_000;
pub(super) const MOST_PARTS: usize = 4096;

pub(super) const ROOT: NodeId = 0;

/// Plays a script to the root type.
pub(in crate::schema) trait Play<'de>: Fn(&Script<'de>) -> Observation {}

impl<'de, P: Fn(&Script<'de>) -> Observation> Play<'de> for P {}

/// Every type that the root type can reach.
pub(in crate::schema) struct Graph<'de, P> {
    pub(super) play: P,
    pub(super) samples: Vec<Sample<'de>>,
    pub(super) nodes: Vec<Node<'de>>,
    pub(super) by_requester: HashMap<(Handoff, TypeId), NodeId>,
    pub(super) by_visitor: HashMap<(TypeId, Request), NodeId>,
    pub(super) is_out_of_stack: Cell<bool>,
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    pub(super) fn is_internally_tagged(&self, id: NodeId) -> bool {
        matches!(self.nodes[id].form, Form::Enum { tagging: Tagging::Internal { .. }, .. })
    }

    /// Plays `script` in the place of `id`.
    pub(super) fn play_at(&self, mut id: NodeId, mut script: Script<'de>) -> Observation {
        while let Some((parent, index)) = self.nodes[id].parent {
            script = self.with_part(parent, index, script);
            id = parent;
        }
        let seen = (self.play)(&script);
        self.is_out_of_stack.set(self.is_out_of_stack.get() || seen.is_too_deep);
        seen
    }

    /// Tries `value` on the type of `id`.
    pub(super) fn judge(&self, id: NodeId, value: Script<'de>) -> Observation {
        match self.nodes[id].parent {
            // Such a variant is read from serde's buffer, where no mark is seen.
            Some((parent, index)) if self.is_internally_tagged(parent) => {
                self.judge(parent, self.with_part(parent, index, value))
            }
            _ => self.play_at(id, value.tried()),
        }
    }

    pub(super) fn accepts(&self, id: NodeId, value: Script<'de>) -> bool {
        matches!(self.judge(id, value).verdict, Some(Ok(_)))
    }

    /// The node that has the form and the parts of `id`.
    pub(super) fn body(&self, id: NodeId) -> &Node<'de> {
        &self.nodes[self.body_id(id)]
    }

    pub(super) fn body_id(&self, id: NodeId) -> NodeId {
        if let Form::Same(body) = self.nodes[id].form { body } else { id }
    }

    pub(super) fn value_of(&self, part: Option<NodeId>) -> Option<&Script<'de>> {
        self.nodes[part?].value.as_ref()
    }

    pub(super) fn part_values(&self, id: NodeId) -> Vec<Option<Script<'de>>> {
        self.body(id).parts.iter().map(|&part| self.value_of(part).cloned()).collect()
    }

    /// A value for `id` that has `part` at `index`. The other parts come from the value that the
    /// type has accepted, if there is one, since they may have to fit each other.
    pub(super) fn with_part(&self, id: NodeId, index: usize, part: Script<'de>) -> Script<'de> {
        let form = &self.body(id).form;
        match (form, form.labels(), &self.nodes[id].value) {
            (Form::Enum { tagging, variants, .. }, ..) => variant(*tagging, &variants[index], part),
            (_, Some(labels), Some(Script::Map(entries))) => {
                let mut entries = entries.to_vec();
                match entries.iter_mut().find(|(key, _)| key.is_one_of(&labels[index])) {
                    Some(entry) => entry.1 = part,
                    None => entries.push((Script::Str(labels[index][0]), part)),
                }
                Script::map(entries)
            }
            (
                Form::List | Form::Tuple | Form::Fields { layout: Layout::Tuple, .. },
                _,
                Some(Script::Seq(items)),
            ) if index < items.len() => {
                let mut items = items.to_vec();
                items[index] = part;
                Script::seq(items)
            }
            _ => {
                let mut parts = self.part_values(id);
                parts[index] = Some(part);
                form.assemble(parts)
            }
        }
    }
}

#[inline]
fn variant<'de>(tagging: Tagging<&'static str>, names: &Names, fields: Script<'de>) -> Script<'de> {
    let name = Script::Str(names[0]);
    match tagging {
        Tagging::External => Script::map([(name, fields)]),
        Tagging::Adjacent { tag, content } => Script::labelled([(tag, name), (content, fields)]),
        Tagging::Internal { tag } => {
            let entries = if let Script::Map(entries) = &fields { &entries[..] } else { &[] };
            // A sample of this variant brings its own tag.
            let rest = entries.iter().filter(|(k, v)| !(k.is_one_of(&[tag]) && v.is_one_of(names)));
            Script::map(iter::once((Script::Str(tag), name)).chain(rest.cloned()))
        }
    }
}
