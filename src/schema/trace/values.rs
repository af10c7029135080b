//! Finding a value that a type accepts.

use std::iter;

use super::graph::{Graph, Play};
use super::guess::Search;
use super::node::{Form, NodeId};
use crate::probe::script::{Script, integers, scalars};
use crate::schema::model::{Hiding, Scalar};
use crate::type_name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// The user's samples of this very type, then values made from those of the parts.
    Plain,
    /// Variations on the parts, then every part of every sample.
    Thorough,
}

/// Lengths for lists that must not be empty, or that stand for arrays.
const LENGTHS: [usize; 9] = [1, 2, 3, 4, 8, 16, 20, 32, 64];

/// How far inside a refused value, and in how many ways, its parts are varied.
const VARIED_LEVELS: usize = 3;
const MOST_VARIATIONS: usize = 512;

impl<'de, P: Play<'de>> Graph<'de, P> {
    /// Says whether `id` has just got its value.
    pub(super) fn find_value(&mut self, id: NodeId, effort: Effort) -> bool {
        let (node, body) = (&self.nodes[id], self.body(id));
        let lacks_fields = matches!(body.form, Form::Flattened { is_complete: false, .. });
        if node.value.is_some() || (lacks_fields && effort == Effort::Plain) {
            return false;
        }
        // Nothing new can be tried until another part has a value.
        let ready = body.parts.iter().filter(|&&part| self.value_of(part).is_some()).count();
        if node.spent[effort as usize] == Some(ready) {
            return false;
        }
        let candidates: Vec<Script> = match effort {
            Effort::Plain => self.samples_of(id).chain(self.candidates(id)).collect(),
            Effort::Thorough => {
                let samples = self.samples.iter().map(|sample| sample.script.clone());
                self.variations(id, VARIED_LEVELS).into_iter().chain(samples).collect()
            }
        };
        let mut refusal = None;
        let accepted = candidates.into_iter().find(|candidate| {
            let verdict = self.judge(id, candidate.clone()).verdict;
            let is_accepted = matches!(verdict, Some(Ok(_)));
            refusal = refusal.take().or(verdict.and_then(Result::err));
            is_accepted
        });
        let value = accepted.or_else(|| self.search_hidden(id, effort));
        let node = &mut self.nodes[id];
        node.spent[effort as usize] = Some(ready);
        node.refusal = node.refusal.take().or(refusal);
        node.value = value;
        node.value.is_some()
    }

    pub(super) fn samples_of(&self, id: NodeId) -> impl Iterator<Item = Script<'de>> {
        let wanted = self.nodes[id].requester.type_name.map(type_name::innermost);
        let samples = self.samples.iter().filter(move |sample| Some(sample.type_name) == wanted);
        samples.map(|sample| sample.script.clone())
    }

    fn search_hidden(&self, id: NodeId, effort: Effort) -> Option<Script<'de>> {
        let form = &self.body(id).form;
        let start = match (form, effort) {
            (Form::Hidden(Hiding::Untagged | Hiding::Any), Effort::Plain) => None,
            (Form::Hidden(Hiding::Tagged), Effort::Plain) => Some(Script::map([])),
            (Form::Flattened { .. }, Effort::Plain) => Some(form.assemble(self.part_values(id))),
            _ => return None,
        };
        Search::new(self, id).first(start)
    }

    /// The simplest values that can be made from the values of the parts.
    fn candidates(&self, id: NodeId) -> Vec<Script<'de>> {
        let form = &self.body(id).form;
        let parts = self.part_values(id);
        let whole = (!parts.contains(&None)).then(|| form.assemble(parts.clone()));
        match form {
            Form::Scalar(scalar) => scalars(*scalar),
            Form::Option => iter::once(Script::None).chain(whole).collect(),
            Form::Map => iter::once(Script::map([])).chain(whole).collect(),
            Form::List => {
                let repeated =
                    |item| LENGTHS.map(|n| Script::seq(iter::repeat_n(item, n).cloned()));
                let filled = parts.iter().flatten().flat_map(repeated);
                iter::once(Script::seq([])).chain(filled).collect()
            }
            Form::Enum { .. } => {
                let variants = parts.into_iter().enumerate();
                variants.filter_map(|(i, fields)| Some(self.with_part(id, i, fields?))).collect()
            }
            Form::Hidden(_) => Vec::new(),
            _ => whole.into_iter().collect(),
        }
    }

    /// Values that differ from the plain one in one part, for types that check their parts against
    /// each other.
    pub(super) fn variations(&self, id: NodeId, levels: usize) -> Vec<Script<'de>> {
        let body = self.body(id);
        let mut found = self.candidates(id);
        if body.form.labels().is_some() {
            // A field without a value may be one that can be left out.
            found.push(body.form.assemble(self.part_values(id)));
        }
        for (index, &part) in body.parts.iter().enumerate() {
            if levels == 0 || found.len() >= MOST_VARIATIONS {
                break;
            }
            if let Some(part) = part.filter(|&part| self.nodes[part].value.is_some()) {
                let others = self.variations(part, levels - 1).into_iter();
                found.extend(others.map(|other| self.with_part(id, index, other)));
            }
        }
        found
    }

    /// Whether the type refuses some values of the scalar that it asks for.
    pub(super) fn is_checked(&self, id: NodeId, scalar: Scalar) -> bool {
        !trials(scalar).into_iter().all(|trial| self.accepts(id, trial))
    }
}

/// What a type makes of these is stored in users' files, so they must stay as they are. They avoid
/// huge numbers, which a type might take for a size.
#[inline]
pub(super) fn trials(scalar: Scalar) -> Vec<Script<'static>> {
    const LONG: [u8; 300] = [b'a'; 300];
    match scalar {
        Scalar::Bool => vec![Script::Bool(false), Script::Bool(true)],
        Scalar::F32 | Scalar::F64 => [0.0, 0.5, -1.0, 1e6, f64::NAN].map(Script::Float).into(),
        Scalar::Char => ['a', 'A', '1', ' ', 'é'].map(Script::Char).into(),
        Scalar::Bytes => [&[][..], &[0xff], &LONG].map(Script::Bytes).into(),
        Scalar::String => {
            let long = std::str::from_utf8(&LONG).unwrap_or_default();
            ["", "a", "1", " A é\n", long].map(Script::Str).into()
        }
        _ => integers(scalar, &[0, 1, 2, 3, -1, -128, 127, 255, 32_767, 65_535, 1_000_003]),
    }
}
