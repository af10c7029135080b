//! All that is known about how a value's text will be read.

use super::SyntaxView;
use super::learn::{Absent, Learner, Read};
use super::replay::{Pass, Purpose};
use super::survey::{Names, Note, Request, Signature, Survey, name_read};
use crate::panics;
use crate::spelling::{self, Meaning};
use crate::tree::{Form, Kind, Node, Order, Tree, Type};

pub(crate) struct Plan {
    survey: Survey,
    signatures: Vec<Known>,
    defaults: Vec<Tree>,
    /// For each node.
    explicitness: Vec<Explicitness>,
    pub(super) is_for_pattern: bool,
}

/// How much of the terseness a node gives up, since its text has not read back.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Explicitness {
    Terse,
    /// It does without its hook, or else has labels, quotes, exact names and all of its fields.
    Explicit,
    /// It does all of that, and so does all that is inside it.
    Throughout,
}

/// What is known of a [`Signature`].
pub(crate) struct Known {
    /// The variant's name in snake_case, if the enum takes that.
    pub snake_case: Option<String>,
    /// Those of the enum, if it has told them.
    pub variants: Names,
    /// The named fields that the type reads, by position.
    pub positions: Vec<Position>,
    /// For each field that is written.
    absent: Vec<Absent>,
}

pub(crate) struct Position {
    pub label: &'static str,
    pub aliases: Names,
    /// Its index among the fields that are written, if it is one of them.
    pub written: Option<usize>,
    /// In a plan for patterns, the same if it is written by another name. It may be another field.
    pub twin: Option<usize>,
}

impl Plan {
    /// Also settles the order of the collections in `tree` that do not show their types.
    #[inline]
    pub(super) fn new(tree: &mut Tree, syntax: &dyn SyntaxView, read: Option<Read>) -> Self {
        let (guard, mut survey) =
            (super::guard(syntax), Survey::new(tree, syntax.has_read_hooks()));
        let mut pass = Pass::new(Purpose::Survey(&mut survey), guard);
        let read = read.filter(|read| {
            matches!(panics::caught(|| read(pass.at(tree.root(), true), None)), Ok(Ok(_)))
        });
        let mut learner = read.map(|read| Learner::new(syntax, guard, read));
        let know = |signature: &Signature| {
            let sample = tree.node(signature.sample);
            let absent = learner.as_mut().map(|it| it.absent_fields(sample, signature));
            Known::of(sample, signature, positions(sample, signature), absent.unwrap_or_default())
        };
        let signatures = survey.signatures.iter().map(know).collect();
        learner.iter_mut().for_each(|learner| settle_orders(tree, &survey, learner));
        let defaults = learner.map(|it| it.defaults).unwrap_or_default();
        Plan {
            survey,
            signatures,
            defaults,
            explicitness: vec![Explicitness::Terse; tree.len()],
            is_for_pattern: false,
        }
    }

    #[inline]
    pub(super) fn for_pattern(mut self, tree: &Tree) -> Self {
        for (known, signature) in self.signatures.iter_mut().zip(&self.survey.signatures) {
            let label = |index: usize| tree.node(signature.sample).children().nth(index)?.label();
            for Position { aliases, written, twin, .. } in &mut known.positions {
                *twin = written.take_if(|at| label(*at).is_some_and(|it| !aliases.contains(&it)));
            }
        }
        if !tree.is_debug() {
            self.survey.assume(tree);
        }
        for signature in &self.survey.signatures[self.signatures.len()..] {
            let sample = tree.node(signature.sample);
            let labels = sample.children().filter_map(Node::label).enumerate();
            let positions = labels.map(|(at, label)| Position {
                label,
                aliases: &[],
                written: Some(at),
                twin: None,
            });
            let absent = vec![Absent::Assumed; sample.fields().count()];
            self.signatures.push(Known::of(sample, signature, positions.collect(), absent));
        }
        Plan { is_for_pattern: true, ..self }
    }

    #[inline]
    pub(super) fn note(&self, node: Node) -> Note {
        self.survey.note(node)
    }

    /// What the type has asked for at `node`.
    #[inline]
    pub fn request(&self, node: Node) -> Request {
        Some(self.note(node)).filter(|it| !it.is_assumed).map_or(Request::Unknown, |it| it.request)
    }

    /// Whether the type reads a newtype at `node` that it has not written.
    #[inline]
    pub fn has_newtypes(&self, node: Node) -> bool {
        self.note(node).newtypes > 0
    }

    /// The type that is read at `node`, which a `transparent` or a converted one hides.
    #[inline]
    pub fn visited(&self, node: Node) -> Option<Type> {
        self.survey.visited.as_ref()?.get(&node.id).copied()
    }

    #[inline]
    pub fn known(&self, node: Node) -> Option<&Known> {
        self.signatures.get(self.survey.signature_of(node.id)?)
    }

    #[inline]
    pub(super) fn explicitness(&self, node: Node) -> Explicitness {
        self.explicitness[node.id]
    }

    /// Whether the field of `owner` at `index` is what it would be if the text left it out, if the
    /// type has shown that.
    #[inline]
    pub fn holds_default(
        &self,
        owner: &Known,
        index: usize,
        field: Node,
        omits_empty: bool,
    ) -> Option<bool> {
        match owner.absent.get(index)? {
            &Absent::Default { tree, node } => Some(field.is_same(self.defaults[tree].node(node))),
            Absent::Missing => {
                Some(omits_empty && self.note(field).request == Request::Other && is_empty(field))
            }
            Absent::Unknown | Absent::Assumed => None,
        }
    }

    /// Whether the text may leave it out.
    #[inline]
    pub(super) fn is_default(
        &self,
        owner: &Known,
        index: usize,
        field: Node,
        omits_empty: bool,
    ) -> bool {
        let is_assumed = || owner.absent.get(index) == Some(&Absent::Assumed);
        let known = self.holds_default(owner, index, field, omits_empty);
        self.is_for_pattern && field.is_hidden()
            || self.explicitness(field) == Explicitness::Terse
                && known.unwrap_or_else(|| is_assumed() && is_likely_default(field, omits_empty))
    }

    /// Gives up some terseness at or near each of the nodes at `ids`, and with `is_general` in all
    /// others of their types. Gives `false` if nothing is left to give up.
    #[inline]
    pub(super) fn make_explicit(&mut self, tree: &Tree, ids: &[usize], is_general: bool) -> bool {
        /// How many levels above a fault its cause is looked for.
        const REACH: usize = 4;
        let nearest = |&id: &usize| {
            let above = tree.node(id).outward().map(|node| node.id).take(REACH);
            above.chain([0]).find(|&id| self.explicitness[id] < Explicitness::Throughout)
        };
        let raised = |id: usize| {
            if self.explicitness[id] == Explicitness::Terse {
                Explicitness::Explicit
            } else {
                Explicitness::Throughout
            }
        };
        let changes: Vec<(usize, Explicitness)> =
            ids.iter().filter_map(nearest).map(|id| (id, raised(id))).collect();
        let is_spent = self.explicitness[0] == Explicitness::Throughout;
        changes.iter().for_each(|&(id, level)| self.explicitness[id] = level);
        if let (Some(&(first, level)), true) = (changes.first(), is_general) {
            let of_type = tree.node(first).of_type().key().id;
            for id in (0..tree.len()).filter(|&id| tree.node(id).of_type().key().id == of_type) {
                self.explicitness[id] =
                    if self.explicitness[id] < level { level } else { self.explicitness[id] };
            }
        }
        !is_spent
    }
}

impl Known {
    #[inline]
    fn of(
        sample: Node,
        signature: &Signature,
        positions: Vec<Position>,
        absent: Vec<Absent>,
    ) -> Self {
        Known {
            snake_case: snake_case(sample, signature),
            variants: signature.variants,
            positions,
            absent,
        }
    }
}

/// Whether `field` may be left out, where the type has not shown its default.
#[inline]
pub(crate) fn is_likely_default(field: Node, omits_empty: bool) -> bool {
    let has_name =
        || field.label().is_some() || field.parent().is_some_and(|it| it.form().is_none());
    matches!(field.kind(), Kind::None) && has_name() || omits_empty && is_empty(field)
}

#[inline]
fn is_empty(node: Node) -> bool {
    let is_collection = matches!(node.kind(), Kind::List(..) | Kind::Map(..));
    matches!(node.kind(), Kind::Bool(false)) || is_collection && node.ids().len() == 1
}

#[inline]
fn snake_case(sample: Node, signature: &Signature) -> Option<String> {
    let name = match *sample.kind() {
        Kind::Variant { name, .. } => name,
        _ if signature.request == Request::Tagged => sample.content().text(),
        _ => return None,
    };
    let snake = spelling::snake_word(name);
    // A tagged enum does not say which variants it has.
    let names = if signature.variants.is_empty() { &[name] } else { signature.variants };
    let is_meant =
        matches!(spelling::meaning(&snake, names), Meaning::One(at) if names[at] == name);
    (is_meant && spelling::is_word(&snake)).then_some(snake)
}

#[inline]
fn positions(sample: Node, signature: &Signature) -> Vec<Position> {
    if sample.form() != Some(Form::Named) {
        return Vec::new();
    }
    let read =
        |(index, field): (usize, Node)| name_read(sample, index, field.label()?, signature.fields);
    let labels: Vec<Option<&'static str>> = sample.children().enumerate().map(read).collect();
    let position = |names: Names| {
        let written = labels.iter().position(|label| label.is_some_and(|it| names.contains(&it)));
        let label = written.and_then(|index| labels[index]).unwrap_or(names[0]);
        Position { label, aliases: names, written, twin: None }
    };
    // Serde lists a field's aliases beside its name. A key that owns its text has no variants.
    let identify = signature.identify.unwrap_or(|_| None);
    let unknown = identify("\0");
    let is_alias = |a: &&'static str, b: &&'static str| {
        identify(a).is_some_and(|field| Some(field) == identify(b) && Some(field) != unknown)
    };
    signature.fields.chunk_by(is_alias).map(position).collect()
}

#[inline]
fn settle_orders(tree: &mut Tree, survey: &Survey, learner: &mut Learner) {
    let mut verdicts: Vec<Option<bool>> = vec![None; survey.signatures.len()];
    let is_open = |signature: &Signature| tree.node(signature.sample).order() == Order::Unknown;
    if !survey.signatures.iter().any(is_open) {
        return;
    }
    for id in 0..tree.len() {
        let node = tree.node(id);
        let Some(signature) = survey.signature_of(id).filter(|_| node.order() == Order::Unknown)
        else {
            continue;
        };
        // A map is compared in any order, so if it is sorted already, the verdict changes nothing.
        let needs_verdict = || match node.kind() {
            Kind::Map(..) => {
                !node.sorted().iter().map(|it| it.id).eq(node.children().map(|it| it.id))
            }
            _ => node.children().any(|item| !item.is_same(node.content())),
        };
        if verdicts[signature].is_none() && needs_verdict() {
            verdicts[signature] = Some(learner.is_hashed(node));
        }
    }
    for id in 0..tree.len() {
        if survey.signature_of(id).is_some_and(|signature| verdicts[signature] == Some(true)) {
            tree.mark_hashed(id);
        }
    }
}
