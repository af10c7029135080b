//! Whole values of the root type that between them have every variant.

use serde::Deserialize;

use super::graph::{Graph, Play, ROOT};
use super::guess::Search;
use super::node::{Form, NodeId};
use super::replay;
use crate::error::Result;
use crate::probe::script::Script;
use crate::schema::model::{Hiding, Tagging};

/// A type is tried in this many places, as the types round one place may refuse some variants.
const PLACES_PER_TYPE: usize = 4;

/// A place in a value of the root type.
struct TourStop {
    node: NodeId,
    /// The enclosing place, and the index of this part in it.
    parent: Option<(usize, usize)>,
}

struct Tour<'g, 'de, P> {
    graph: &'g Graph<'de, P>,
    places: Vec<TourStop>,
    visits: Vec<usize>,
    /// The variants that the user's samples have.
    sampled: Vec<NodeId>,
    examples: Vec<Script<'de>>,
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    /// `T` is the type that the graph was traced from.
    pub(in crate::schema) fn examples<T: Deserialize<'de>>(&self) -> Result<Vec<T>> {
        let mut examples = Vec::new();
        for script in &tri!(self.example_scripts()) {
            let (Some(example), _) = replay::play(script) else {
                return Err(self.needs_sample(ROOT));
            };
            examples.push(example);
        }
        Ok(examples)
    }

    fn example_scripts(&self) -> Result<Vec<Script<'de>>> {
        let Some(simplest) = &self.nodes[ROOT].value else {
            return Err(self.culprit(ROOT).map_or(self.has_no_value(), |c| self.needs_sample(c)));
        };
        let mut tour = Tour {
            graph: self,
            places: vec![TourStop { node: ROOT, parent: None }],
            visits: vec![0; self.nodes.len()],
            sampled: Vec::new(),
            examples: Vec::new(),
        };
        for sample in self.samples_of(ROOT).filter(|sample| self.accepts(ROOT, sample.clone())) {
            tour.count_variants(ROOT, &sample);
            tour.keep(sample);
        }
        let mut next = 0;
        while next < tour.places.len() {
            tour.visit(next);
            next += 1;
        }
        tour.confirm_coverage()?;
        if tour.examples.is_empty() {
            tour.keep(simplest.clone());
        }
        Ok(tour.examples)
    }
}

impl<'de, P: Play<'de>> Tour<'_, 'de, P> {
    fn visit(&mut self, place: usize) {
        let graph = self.graph;
        let id = self.places[place].node;
        let body = graph.body(id);
        if matches!(body.form, Form::Hidden(Hiding::Untagged)) && self.visits[id] <= 1 {
            for value in Search::new(graph, id).each_variant() {
                self.whole(place, value).into_iter().for_each(|whole| self.keep(whole));
            }
        }
        let is_enum = matches!(body.form, Form::Enum { .. });
        for (index, &part) in body.parts.iter().enumerate() {
            let (Some(part), Some(value)) = (part, graph.value_of(part)) else { continue };
            if self.visits[part] >= if is_enum { 1 } else { PLACES_PER_TYPE } {
                continue;
            }
            let fit = |value| self.whole(place, graph.with_part(id, index, value));
            let whole =
                fit(value.clone()).or_else(|| graph.variations(part, 1).into_iter().find_map(fit));
            let Some(whole) = whole else { continue };
            self.visits[part] += 1;
            self.places.push(TourStop { node: part, parent: Some((place, index)) });
            if is_enum && !self.sampled.contains(&part) {
                self.keep(whole);
            }
        }
    }

    /// A value of the root type that has `value` at `place`, if the root type accepts it.
    fn whole(&self, mut place: usize, mut value: Script<'de>) -> Option<Script<'de>> {
        while let Some((parent, index)) = self.places[place].parent {
            value = self.graph.with_part(self.places[parent].node, index, value);
            place = parent;
        }
        self.graph.accepts(ROOT, value.clone()).then_some(value)
    }

    fn keep(&mut self, example: Script<'de>) {
        if !self.examples.contains(&example) {
            self.examples.push(example);
        }
    }

    /// Notes the variants in a user's sample, which need no other example.
    fn count_variants(&mut self, id: NodeId, value: &Script<'de>) {
        let body = self.graph.body(id);
        let entries = if let Script::Map(entries) = value { &entries[..] } else { &[] };
        let entry = |names: &[&str]| entries.iter().find(|e| e.0.is_one_of(names)).map(|e| &e.1);
        let parts: Vec<(usize, &Script)> = match (&body.form, body.form.labels(), value) {
            (Form::Enum { tagging, variants, .. }, ..) => {
                let (name, fields) = match (*tagging, entries) {
                    (Tagging::External, [(name, fields)]) => (Some(name), Some(fields)),
                    (Tagging::External, _) => (Some(value), None),
                    (Tagging::Internal { tag }, _) => (entry(&[tag]), None),
                    (Tagging::Adjacent { tag, content }, _) => (entry(&[tag]), entry(&[content])),
                };
                let index = name.and_then(|name| variants.iter().position(|v| name.is_one_of(v)));
                self.sampled.extend(index.and_then(|index| body.parts[index]));
                index.zip(fields).into_iter().collect()
            }
            (_, Some(labels), _) => {
                labels.iter().enumerate().filter_map(|(i, n)| Some((i, entry(n)?))).collect()
            }
            (_, _, Script::Some(inner) | Script::Newtype(inner)) => vec![(0, inner)],
            (Form::List, _, Script::Seq(items)) => items.iter().map(|item| (0, item)).collect(),
            (_, _, Script::Seq(items)) => items.iter().enumerate().collect(),
            _ => entries.iter().flat_map(|(key, value)| [(0, key), (1, value)]).collect(),
        };
        for (index, value) in parts {
            if let Some(&Some(part)) = body.parts.get(index) {
                self.count_variants(part, value);
            }
        }
    }

    /// Fails if a variant that could occur is in no example.
    fn confirm_coverage(&self) -> Result<()> {
        let graph = self.graph;
        let mut is_seen = vec![false; graph.nodes.len()];
        // Each with the first type on the way to it that has no value.
        let mut pending = vec![(ROOT, None)];
        while let Some((id, blocker)) = pending.pop() {
            let body = graph.body(id);
            for &part in body.parts.iter().flatten() {
                let culprit = graph.culprit(part);
                let can_exist = graph.nodes[part].value.is_some() || culprit.is_some();
                if !can_exist || std::mem::replace(&mut is_seen[part], true) {
                    continue;
                }
                let blocker = culprit.or(blocker);
                let is_covered = self.visits[part] > 0 || self.sampled.contains(&part);
                if matches!(body.form, Form::Enum { .. }) && !is_covered {
                    return Err(
                        blocker.map_or(graph.refused_variant(part), |b| graph.needs_sample(b))
                    );
                }
                pending.push((part, blocker));
            }
        }
        Ok(())
    }
}
