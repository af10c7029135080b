//! Learns, once for each struct and variant, what the type makes of a field that is left out, and
//! whether a collection keeps its order.
//!
//! Serde shows neither. So the type reads a thinned-out copy of the value, and its `Serialize` tells
//! what has come of that.

use std::rc::Rc;

use super::SyntaxView;
use super::replay::{Pass, Read, Trial};
use super::signature::{Absent, Signature, name_read};
use super::survey::{Request, Survey};
use crate::error::Kind as Refusal;
use crate::limits::Guard;
use crate::serde_internals::is_private_protocol;
use crate::tree::{Field, Form, Kind, Node, Order, Role, Tree, Type};

struct Learner<'a> {
    syntax: &'a dyn SyntaxView,
    guard: Guard,
    read: Read,
    whole_types: Vec<Type>,
}

/// The trials on one node.
struct Trials<'l, 'a, 't> {
    learner: &'l mut Learner<'a>,
    target: Node<'t>,
    fields: Vec<Field<'t>>,
    /// For each of those.
    absent: Vec<Absent>,
    whole: Option<usize>,
    /// Whether the value, thinned out but with all fields, is known to be taken.
    is_accepted: Option<bool>,
}

/// What a trial has made of the value, and the id of the target in it.
type TrialResult = Result<(Tree, usize), Refusal>;

/// Also settles the order of the collections in `tree` that do not show their types.
#[inline]
pub(super) fn survey(tree: &mut Tree, syntax: &dyn SyntaxView, read: Option<Read>) -> Survey {
    let (guard, mut survey) = (super::guard(syntax), Survey::new(tree));
    let Some(read) = read else { return survey };
    let mut pass = Pass { guard, survey: Some(&mut survey), trial: Trial::default(), failed: None };
    let is_read = pass.run(read, tree).is_ok();
    survey.signatures.iter_mut().for_each(|it| it.settle(tree.node(it.sample)));
    if is_read {
        let mut learner = Learner { syntax, guard, read, whole_types: Vec::new() };
        for signature in &mut survey.signatures {
            signature.absent = learner.absent_fields(tree.node(signature.sample), signature);
        }
        learner.settle_orders(tree, &survey);
    }
    survey
}

impl Learner<'_> {
    /// For each of the fields of `sample`.
    #[inline]
    fn absent_fields(&mut self, sample: Node, signature: &Signature) -> Vec<Absent> {
        let mut trials = Trials::new(self, sample, None);
        match (sample.kind(), sample.form()) {
            (Kind::Struct { name, .. }, _) if is_private_protocol(name) => {}
            (_, Some(Form::Tuple)) if signature.request.is_typed() => trials.last_fields(),
            (_, Some(Form::Named) | None) => trials.named_fields(signature),
            _ => {}
        }
        trials.absent
    }

    #[inline]
    fn settle_orders(&mut self, tree: &mut Tree, survey: &Survey) {
        if survey.signatures.iter().all(|it| tree.node(it.sample).order() != Order::Unknown) {
            return;
        }
        let mut verdicts = vec![None; survey.signatures.len()];
        // A map is compared in any order, so if it is sorted already, the verdict changes nothing.
        let needs_verdict = |node: Node| match node.kind() {
            Kind::Map(..) => !node.sorted().iter().map(|it| it.id).is_sorted(),
            _ => node.children().any(|item| !item.is_same(node.content())),
        };
        for node in tree.root().all().filter(|it| it.order() == Order::Unknown) {
            if let Some(verdict @ None) = verdicts.get_mut(survey.index(node)) {
                *verdict = needs_verdict(node).then(|| self.is_hashed(node));
            }
        }
        for id in 0..tree.len() {
            if verdicts.get(survey.index(tree.node(id))) == Some(&Some(true)) {
                tree.mark_hashed(id);
            }
        }
    }

    /// Whether the collection `sample` comes in different orders from the same text.
    #[inline]
    fn is_hashed(&mut self, sample: Node) -> bool {
        // Each item after the first is about one toss of a coin.
        const TOSSES: usize = 48;
        let items = match sample.kind() {
            Kind::Map(..) => sample.entries().filter(|(key, _)| key.role() != Role::Name).count(),
            _ => sample.children().count(),
        };
        let mut trials = Trials::new(self, sample, Some(sample.id));
        let Ok((first, id)) = trials.run(&[]) else { return false };
        (0..TOSSES.div_ceil(items.max(2) - 1)).any(|_| {
            let Ok((again, other)) = trials.run(&[]) else { return false };
            let (first, again) = (first.node(id), again.node(other));
            let mut keys =
                first.children().zip(again.children()).step_by(1 + usize::from(first.is_map()));
            let is_moved = !keys.all(|(a, b)| a.is_same(b));
            is_moved && first.sorted().into_iter().zip(again.sorted()).all(|(a, b)| a.is_same(b))
        })
    }
}

impl<'l, 'a, 't> Trials<'l, 'a, 't> {
    #[inline]
    fn new(learner: &'l mut Learner<'a>, target: Node<'t>, whole: Option<usize>) -> Self {
        let fields = Vec::from_iter(target.fields());
        let absent = vec![Absent::Unknown; fields.len()];
        Trials { learner, target, fields, absent, whole, is_accepted: None }
    }

    /// Leaves out all fields, and gives back each one that is then missed.
    #[inline]
    fn named_fields(&mut self, signature: &Signature) {
        let fields = &self.fields;
        let is_typed = matches!(signature.request, Request::Struct | Request::Enum);
        let name = |index: usize| match fields[index].value.label() {
            Some(label) if is_typed => name_read(self.target, index, label, signature.fields),
            _ => Some(fields[index].label),
        };
        let names: Vec<Option<&str>> = (0..fields.len()).map(name).collect();
        let is_open = |&index: &usize| match fields[index].value.role() {
            Role::Name => false,
            Role::Hidden | Role::Unlisted => !is_typed,
            Role::Plain | Role::Inline => names[index].is_some(),
        };
        let mut open: Vec<usize> = (0..fields.len()).filter(is_open).collect();
        while !open.is_empty() {
            let Err(refusal) = self.leave_out(&open) else { return };
            let Refusal::MissingField(name) = refusal else { break };
            let Some(missed) = open.iter().position(|&at| names[at] == Some(name)) else { break };
            self.absent[open.remove(missed)] = Absent::Missing;
        }
        // An untagged enum or a validation does not say what it misses.
        for index in open {
            if let Err(Refusal::MissingField(_)) = self.leave_out(&[index]) {
                self.absent[index] = Absent::Missing;
            }
        }
    }

    #[inline]
    fn last_fields(&mut self) {
        let (count, omits_empty) = (self.fields.len(), self.learner.syntax.omits_empty());
        for first in (0..count).rev() {
            match self.leave_out(&Vec::from_iter(first..count)) {
                Ok(()) => {}
                Err(Refusal::TooFew(index)) if index == first && omits_empty => {
                    self.absent[first] = Absent::Missing
                }
                Err(_) => return,
            }
        }
    }

    /// Notes the defaults that the fields at `indices` get.
    #[inline]
    fn leave_out(&mut self, indices: &[usize]) -> Result<(), Refusal> {
        let left_out = Vec::from_iter(indices.iter().map(|&index| self.fields[index].value.id));
        let (tree, id) = self.run(&left_out)?;
        let (tree, fields) = (Rc::new(tree), &self.fields);
        let read: Vec<Field> = tree.node(id).fields().collect();
        let is_flattened = self.target.form().is_none();
        // Otherwise it is another variant of an untagged enum.
        if !is_flattened && !read.iter().map(|it| it.label).eq(fields.iter().map(|it| it.label)) {
            return Err(Refusal::Data);
        }
        for &index in indices {
            let by_label = || read.iter().find(|it| it.label == fields[index].label);
            if let Some(default) = if is_flattened { by_label() } else { read.get(index) } {
                self.absent[index] = Absent::Default(tree.clone(), default.value.id);
            }
        }
        Ok(())
    }

    /// Unless a field of the target is missed, a refusal may be due to the thinning out. Then this
    /// thins out less, and tries again.
    #[inline]
    fn run(&mut self, left_out: &[usize]) -> TrialResult {
        if self.is_accepted == Some(false) {
            return Err(Refusal::Data);
        }
        let (outcome, failed) = self.once(left_out);
        let is_missed = failed == Some(self.target.id)
            && matches!(outcome, Err(Refusal::MissingField(_) | Refusal::TooFew(_)));
        if outcome.is_ok() || is_missed || self.is_accepted.is_some() {
            return outcome;
        }
        self.is_accepted = Some(self.make_accepted());
        self.run(left_out)
    }

    #[inline]
    fn make_accepted(&mut self) -> bool {
        loop {
            let (Err(_), failed) = self.once(&[]) else { return true };
            let failed = failed.map(|id| self.target.tree().node(id));
            match failed.filter(|&node| !self.trial(&[]).keeps_whole(node)) {
                Some(node) => self.learner.whole_types.push(node.of_type()),
                None if self.whole == Some(0) => return false,
                None => self.whole = Some(0),
            }
        }
    }

    #[inline]
    fn trial<'s>(&'s self, left_out: &'s [usize]) -> Trial<'s> {
        let whole_types = &self.learner.whole_types;
        Trial { target: self.target.id, left_out, whole_types, whole: self.whole }
    }

    /// Also gives the node that the type has refused.
    #[inline]
    fn once(&self, left_out: &[usize]) -> (TrialResult, Option<usize>) {
        let (&Learner { syntax, guard, read, .. }, trial) = (&*self.learner, self.trial(left_out));
        let mut pass = Pass { guard, survey: None, trial, failed: None };
        match pass.run(read, self.target.tree()).map(|tree| syntax.marked(tree)) {
            Ok(tree) => {
                let id = counterpart(self.target, &trial, &tree);
                (id.map(|id| (tree, id)).ok_or(Refusal::Data), None)
            }
            Err(error) => (Err(error.kind().clone()), pass.failed.or(Some(0))),
        }
    }
}

/// The id of what `target` has become in the tree that `trial` has given.
#[inline]
fn counterpart(target: Node, trial: &Trial, tree: &Tree) -> Option<usize> {
    let (mut read, mut is_whole) = (tree.root(), false);
    for pair in target.lineage().windows(2) {
        let (parent, child) = (pair[0], pair[1]);
        is_whole |= trial.keeps_whole(parent);
        let index = || parent.children().take_while(|it| it.id != child.id).count();
        read = match parent.kind() {
            _ if parent.compare_head(read).is_ne() => None,
            Kind::List(..) if !is_whole => read.children().next(),
            Kind::List(Order::Hashed, _) => None,
            Kind::Map(..) => {
                let (key, _) = parent.entries().nth(index() / 2)?;
                match read.entries().find(|(it, _)| it.is_same(key)) {
                    Some((_, value)) if key.id != child.id => Some(value),
                    _ => read.children().next().filter(|_| key.id == child.id && !is_whole),
                }
            }
            _ => read.children().nth(index()),
        }?;
    }
    target.compare_head(read).is_eq().then_some(read.id)
}
