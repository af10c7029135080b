//! Finding the shape of a type by experiment.
//!
//! A visitor can be used once and cannot go on after an error, so no single pass can see a whole
//! type. Instead the root type is read many times, each time from a short [`Script`] that leads to
//! one place and stops there. An experiment either asks what the type in that place wants, or
//! tries a value on it. Values are needed to get past one field to the next.
//!
//! The work is a loop over a graph, not a recursion over the type: the order of variants and
//! cycles among types do not matter, and scripts stay shallow.

mod buffered;
mod classify;
mod examples;
mod export;
mod failure;
mod graph;
mod guess;
mod node;
mod observation;
mod replay;
mod values;

use std::cell::Cell;
use std::collections::HashMap;

use serde::Deserialize;

use self::graph::{Graph, MOST_LEVELS, MOST_NODES, MOST_PARTS, Play, ROOT};
use self::node::{Form, Node, NodeId};
use self::observation::Observation;
use self::values::Effort;
use crate::error::Result;
use crate::probe::Refusal;
use crate::probe::script::Script;
use crate::schema::model::Hiding;
use crate::schema::sample::Sample;
use crate::serde_internals::SerdeVisitor;

/// A pointer, so that the graph is compiled once for all root types.
type PlayFn<'de> = fn(&Script<'de>) -> Observation;

/// Finds every type that `T` can reach.
pub(super) fn explore<'de, T: Deserialize<'de>>(
    samples: Vec<Sample<'de>>,
) -> Result<Graph<'de, PlayFn<'de>>> {
    let play: PlayFn = |script| replay::play::<T>(script).1;
    let mut graph = Graph {
        play,
        samples,
        nodes: Vec::new(),
        by_requester: HashMap::new(),
        by_visitor: HashMap::new(),
        is_out_of_stack: Cell::new(false),
    };
    graph.explore()?;
    Ok(graph)
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    fn explore(&mut self) -> Result<()> {
        self.add(None, (self.play)(&Script::Ask))?;
        while self.sweep()? || self.try_harder() || self.jump_ahead()? {}
        if self.is_out_of_stack.get() { Err(self.too_large()) } else { Ok(()) }
    }

    /// Takes each node as far as it can go for now, and says whether any got further.
    fn sweep(&mut self) -> Result<bool> {
        let mut has_advanced = false;
        let mut id = ROOT;
        while id < self.nodes.len() {
            has_advanced |= self.reach_parts(id)?;
            has_advanced |= self.reach_flattened_field(id)?;
            has_advanced |= self.find_value(id, Effort::Plain);
            id += 1;
        }
        Ok(has_advanced)
    }

    /// Inner types first: once one has a value, those round it need no special effort.
    fn try_harder(&mut self) -> bool {
        (ROOT..self.nodes.len()).rev().any(|id| self.find_value(id, Effort::Thorough))
    }

    /// Reaches all variants, and each field whose predecessors have values.
    fn reach_parts(&mut self, id: NodeId) -> Result<bool> {
        let mut has_advanced = false;
        let is_enum = matches!(self.nodes[id].form, Form::Enum { .. });
        for index in 0..self.nodes[id].parts.len() {
            has_advanced |= self.reach(id, index)?;
            if !is_enum && self.value_of(self.nodes[id].parts[index]).is_none() {
                break;
            }
        }
        Ok(has_advanced)
    }

    /// Goes by label past fields that have no value. This is the last resort, because a visitor
    /// written by hand may count on the order.
    fn jump_ahead(&mut self) -> Result<bool> {
        let mut has_advanced = false;
        for id in ROOT..self.nodes.len() {
            for index in 0..self.nodes[id].form.labels().map_or(0, <[_]>::len) {
                has_advanced |= self.reach(id, index)?;
            }
        }
        Ok(has_advanced)
    }

    /// Finds the node for a part, unless it is known already or no script gets there.
    fn reach(&mut self, id: NodeId, index: usize) -> Result<bool> {
        if self.nodes[id].parts[index].is_some() {
            return Ok(false);
        }
        let seen = if self.is_internally_tagged(id) {
            Observation::default()
        } else {
            match self.play_at(id, self.with_part(id, index, Script::Ask)) {
                Observation { requester: None, .. } => return Ok(false),
                seen => seen,
            }
        };
        self.nodes[id].parts[index] = Some(self.add(Some((id, index)), seen)?);
        Ok(true)
    }

    /// A struct with `flatten` lists no fields, but names the first one that is missing.
    fn reach_flattened_field(&mut self, id: NodeId) -> Result<bool> {
        let form = &self.nodes[id].form;
        let Form::Flattened { labels, is_complete: false } = form else { return Ok(false) };
        let parts = self.part_values(id);
        if parts.contains(&None) {
            return Ok(false);
        }
        let known = form.assemble(parts.clone());
        let next = match self.judge(id, known).visit {
            Some(Err(Refusal::MissingField(label))) if !labels.contains(&vec![label]) => {
                let known = labels.iter().map(|names| names[0]).zip(parts.into_iter().flatten());
                let script = Script::labelled(known.chain([(label, Script::Ask)]));
                Some((label, self.play_at(id, script)))
            }
            _ => None,
        };
        // The fields of the flattened types go straight to serde's buffer.
        let is_own = |seen: &Observation| {
            seen.question.as_ref().is_some_and(|question| {
                question.serde_visitor != Some(SerdeVisitor::Buffer)
                    || seen.requester.and_then(|r| r.type_name) != Some(question.value_name)
            })
        };
        let node = &mut self.nodes[id];
        let Form::Flattened { labels, is_complete } = &mut node.form else { return Ok(false) };
        match next.filter(|(_, seen)| is_own(seen)) {
            Some((label, seen)) => {
                let index = labels.len();
                labels.push(vec![label]);
                node.parts.push(None);
                self.nodes[id].parts[index] = Some(self.add(Some((id, index)), seen)?);
            }
            None => *is_complete = true,
        }
        Ok(true)
    }

    /// The node for the type that an `Ask` has met: a new one, if the type is new.
    fn add(&mut self, parent: Option<(NodeId, usize)>, seen: Observation) -> Result<NodeId> {
        let requester = seen.requester.unwrap_or_default();
        if let Some(&known) =
            requester.identity.and_then(|identity| self.by_requester.get(&identity))
        {
            return Ok(known);
        }
        let id = self.nodes.len();
        let depth = parent.map_or(0, |(parent, _)| self.nodes[parent].depth + 1);
        if depth > MOST_LEVELS || id >= MOST_NODES {
            return Err(self.too_large());
        }
        self.by_requester.extend(requester.identity.map(|identity| (identity, id)));
        let is_buffered = parent.is_some_and(|(parent, _)| self.is_internally_tagged(parent));
        self.nodes.push(Node {
            parent,
            depth,
            requester,
            question: seen.question.clone(),
            form: if is_buffered { Form::Hidden(Hiding::Tagged) } else { Form::Mute },
            parts: Vec::new(),
            value: None,
            refusal: None,
            spent: [None; 2],
        });
        if let Some(question) = seen.question {
            let body = match question.request.container() {
                Some(_) => {
                    *self.by_visitor.entry((question.visitor, question.request)).or_insert(id)
                }
                None => id,
            };
            let (form, parts) =
                if body == id { self.classify(id, &question) } else { (Form::Same(body), 0) };
            if parts > MOST_PARTS && !matches!(form, Form::Enum { .. }) {
                return Err(self.too_large());
            }
            (self.nodes[id].form, self.nodes[id].parts) = (form, vec![None; parts]);
        }
        // A leaf gets its value at once, so that the next field can be reached in the same sweep.
        self.find_value(id, Effort::Plain);
        Ok(id)
    }
}
