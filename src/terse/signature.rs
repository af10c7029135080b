//! What is known of how one struct, variant or collection is read.

use std::rc::Rc;

use super::survey::Request;
use crate::de::{Identifier, Same, UNKNOWN};
use crate::interned::Names;
use crate::spelling::{self, Meaning};
use crate::tree::{Form, Kind, Node, Tree};

/// What the nodes of one type share that are read in the same way.
#[derive(Default)]
pub(crate) struct Signature {
    /// The one that is the quickest to reach.
    pub(super) sample: usize,
    pub(super) request: Request,
    /// Those of the enum, if it has told them.
    pub variants: Names,
    /// With their aliases.
    pub(super) fields: Names,
    pub(super) same: Option<Same<'static>>,
    /// The variant's name in snake_case, if the enum takes that.
    pub snake_case: Option<String>,
    /// The named fields that the type reads, by position.
    pub positions: Vec<Position>,
    /// For each field that is written.
    pub(super) absent: Vec<Absent>,
    /// Whether the value has told all this, as the type has not.
    pub(super) is_assumed: bool,
}

pub(crate) struct Position {
    pub label: &'static str,
    pub aliases: Names,
    /// Its index among the fields that are written, if it is one of them.
    pub written: Option<usize>,
    /// For a pattern, the same if it is written by another name. It may be another field.
    pub twin: Option<usize>,
}

/// What a field is when the text leaves it out.
#[derive(Clone)]
pub(super) enum Absent {
    Unknown,
    /// Serde has no default for it.
    Missing,
    /// The node of this id.
    Default(Rc<Tree>, usize),
}

impl Signature {
    /// Works out the spelling and the positions, once the type has told its names.
    #[inline]
    pub(super) fn settle(&mut self, sample: Node) {
        self.snake_case = self.snake_case_of(sample);
        if sample.form() != Some(Form::Named) {
            return;
        }
        let read =
            |(index, field): (usize, Node)| name_read(sample, index, field.label()?, self.fields);
        let labels = Vec::from_iter(sample.children().enumerate().map(read));
        let position = |aliases: Names| {
            let written = labels.iter().position(|it| it.is_some_and(|it| aliases.contains(&it)));
            let label = written.and_then(|index| labels[index]).unwrap_or(aliases[0]);
            Position { label, aliases, written, twin: None }
        };
        // Serde lists a field's aliases beside its name. A key that owns its text has no variants.
        let is_alias = |&a: &&'static str, &b: &&'static str| {
            let (a, b) = (Identifier::Name(a), Identifier::Name(b));
            self.same.is_some_and(|same| same(a, b) && !same(a, UNKNOWN))
        };
        self.positions = self.fields.chunk_by(is_alias).map(position).collect();
    }

    /// The same for a type that has told nothing. It is taken to read what it writes.
    #[inline]
    pub(super) fn assume(&mut self, sample: Node) {
        let position =
            |(at, label)| Position { label, aliases: &[], written: Some(at), twin: None };
        let labels = sample.children().filter_map(Node::label);
        self.positions = labels.enumerate().map(position).collect();
        (self.snake_case, self.is_assumed) = (self.snake_case_of(sample), true);
    }

    /// A pattern must not take a field that is written by another name for the one that is read.
    #[inline]
    pub(super) fn part_twins(&mut self, sample: Node) {
        let label = |index: usize| sample.children().nth(index)?.label();
        for Position { aliases, written, twin, .. } in &mut self.positions {
            *twin = written.take_if(|at| label(*at).is_some_and(|it| !aliases.contains(&it)));
        }
    }

    #[inline]
    fn snake_case_of(&self, sample: Node) -> Option<String> {
        let name = match *sample.kind() {
            Kind::Variant { name, .. } => name,
            _ if self.request == Request::Tagged => sample.content().text(),
            _ => return None,
        };
        let snake = spelling::snake_word(name);
        // A tagged enum does not say which variants it has.
        let names = if self.variants.is_empty() { &[name] } else { self.variants };
        let is_meant =
            matches!(spelling::meaning(&snake, names), Meaning::One(at) if names[at] == name);
        (is_meant && spelling::is_word(&snake)).then_some(snake)
    }
}

/// The name under which the field at `index` of `owner` is read, if it is.
#[inline]
pub(super) fn name_read(
    owner: Node,
    index: usize,
    label: &'static str,
    names: Names,
) -> Option<&'static str> {
    let in_its_place = names.get(index).copied();
    if in_its_place == Some(label) || names.contains(&label) {
        return Some(label);
    }
    // It may be renamed for writing alone.
    let is_free = |name: &&str| owner.children().all(|field| field.label() != Some(name));
    in_its_place.filter(|_| owner.children().count() == names.len()).filter(is_free)
}
