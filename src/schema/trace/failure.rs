//! Why a trace is incomplete, and what the user can do.

use std::collections::HashSet;

use super::graph::{Graph, MOST_LEVELS, MOST_NODES, MOST_PARTS, Play, ROOT};
use super::node::{Form, NodeId};
use crate::error::{Error, Kind, Step};
use crate::schema::names;
use crate::serde_internals;

impl<'de, P: Play<'de>> Graph<'de, P> {
    /// The type that is to blame for `id` having no value: one that refuses what it is offered.
    /// There is none if no value can exist, as for an empty enum or an endless recursion.
    pub(super) fn culprit(&self, id: NodeId) -> Option<NodeId> {
        let mut seen = HashSet::new();
        let mut suspects = vec![id];
        let mut refusing_container = None;
        while let Some(id) = suspects.pop() {
            if self.nodes[id].value.is_some() || !seen.insert(id) {
                continue;
            }
            let body = self.body(id);
            let mut has_values = body.parts.iter().map(|&part| self.value_of(part).is_some());
            match body.form {
                // A visitor that has no use for the content of its newtype wants something else.
                Form::Mute if body.requester.type_name.is_none() => return Some(id),
                Form::Mute => {}
                Form::Enum { .. } if has_values.any(|has| has) => return Some(id),
                Form::Enum { .. } => {}
                _ if has_values.all(|has| has) => return Some(id),
                // It refuses to be empty, which its items may explain.
                Form::Option | Form::List | Form::Map => refusing_container = Some(id),
                _ => {}
            }
            suspects.extend(body.parts.iter().rev().flatten());
        }
        refusing_container
    }

    /// The name of the Rust type of `id`, unless it is one that serde's derive made up.
    pub(super) fn own_name(&self, id: NodeId) -> Option<String> {
        let name = names::short(self.nodes[id].requester.type_name?);
        (!serde_internals::is_made_up(&name)).then_some(name)
    }

    /// The nearest type, from `id` outwards, of which a user can make a sample.
    fn nearest_name(&self, mut id: NodeId) -> String {
        loop {
            let node = &self.nodes[id];
            let container = node.question.as_ref().and_then(|q| q.request.container());
            match (self.own_name(id).or(container.map(str::to_owned)), node.parent) {
                (None, Some((parent, _))) => id = parent,
                (name, _) => return name.unwrap_or_default(),
            }
        }
    }

    /// Gives `error` the path from the root to `id`.
    fn placed(&self, mut error: Error, mut id: NodeId) -> Error {
        while let Some((parent, index)) = self.nodes[id].parent {
            error = match &self.nodes[parent].form {
                Form::Enum { variants: names, .. }
                | Form::Fields { labels: names, .. }
                | Form::Flattened { labels: names, .. }
                    if index < names.len() =>
                {
                    error.inside(Step::Name(names[index][0].to_owned()))
                }
                Form::Fields { .. } | Form::Tuple if self.nodes[parent].parts.len() > 1 => {
                    error.inside(Step::Index(index))
                }
                _ => error,
            };
            id = parent;
        }
        error
    }

    pub(super) fn needs_sample(&self, culprit: NodeId) -> Error {
        let name = self.nearest_name(culprit);
        let message = format!(
            "`{name}` refuses every value that was tried; give a valid `{name}` to `Tracer::sample`"
        );
        let error = self.placed(Error::data(message), culprit);
        match &self.nodes[culprit].refusal {
            Some(refusal) => error.hint(format!("its first answer was: {refusal}")),
            None => error,
        }
    }

    pub(super) fn unread_part(&self, id: NodeId) -> Error {
        let message = format!(
            "the `Deserialize` of `{}` does not read all that it asks for; \
             trace from values with `Tracer::of_samples`",
            self.nearest_name(id)
        );
        self.placed(Error::data(message), id)
    }

    pub(super) fn refused_variant(&self, variant: NodeId) -> Error {
        let root = self.nearest_name(ROOT);
        let message = format!(
            "`{root}` refuses every value that was tried with one of the variants; \
             give a valid `{root}` that has it to `Tracer::sample`"
        );
        self.placed(Error::data(message), variant)
    }

    pub(super) fn has_no_value(&self) -> Error {
        Error::data(format!(
            "`{}` has no value: it contains itself without end, or a type without values",
            self.nearest_name(ROOT)
        ))
    }

    pub(super) fn too_large(&self) -> Error {
        let message = format!(
            "`{}` is past the limits of tracing; trace from values with `Tracer::of_samples`",
            self.nearest_name(ROOT)
        );
        Error::new(Kind::Limit, message).hint(format!(
            "the limits are {MOST_LEVELS} levels, {MOST_NODES} types and variants, \
             {MOST_PARTS} fields in one type, and the default of `Limits::stack`"
        ))
    }
}
