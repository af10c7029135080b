//! Text that can be read in two ways, where only trying tells which one a type needs.
//!
//! The first way is the usual one. The cursor notes where it took it, so that a value which then
//! fails can be read again in the other.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::{Cursor, OVERRIDDEN};
use crate::de::path::Position;
use crate::error::Error;
use crate::lexer::{self, number};
use crate::type_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ambiguity {
    /// `None` in an Option is its content. Otherwise it is `None`.
    None,
    /// The group after a variant's name holds its fields. Otherwise it is the next value.
    Fields,
    /// `Name(` is a string and a group. Otherwise it is no string.
    Call,
    /// As an identifier or a key in serde's buffer, `1` or `true` is a literal. Otherwise it is a name.
    LiteralKey,
    /// In serde's buffer, the key `inf` is a name. Otherwise it is a number.
    NameKey,
    /// Without a type, `-0` is a float and a wide integer is an integer. Otherwise they swap.
    Number,
    /// In serde's buffer, `Some(` and a `None` beside one are an Option. Otherwise they are text.
    Option,
    /// serde_json keeps the digits of a number. Otherwise it takes a float.
    Digits,
    /// Rust's notation has not been checked for labels that serde ignores. Otherwise it has.
    Unchecked,
}

#[derive(Default)]
pub(super) struct Ambiguities {
    /// The last place of each ambiguity.
    seen: [Option<Position>; Ambiguity::Unchecked as usize + 1],
    /// From where to where each is settled the other way.
    flipped: BTreeMap<(Ambiguity, Position), Position>,
    /// The wrappings that no type asks for: where each bracket starts, and the offset after it.
    wrappings: HashMap<Position, usize>,
    /// The values that did not read without their wrapping either, and their types.
    tried: HashSet<(Position, &'static str)>,
    /// The struct or enum that has failed last.
    last_failed: Option<(Position, &'static str)>,
    /// Why a group was not a variant's fields, and where it starts to be read as something else.
    pub not_fields: Option<(Range<usize>, Error)>,
    /// Of the value at this offset.
    pub somes: Option<(usize, Somes)>,
}

static STARTS_NO_TOKEN: [bool; 256] = [false; 256];

/// Where a value has `Some(`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Somes {
    None,
    /// Only first in parentheses, where it may be a variant of the user's.
    Heads,
    Items,
}

impl Cursor<'_> {
    /// Notes an ambiguity about the item at `at`. Gives whether to read it the other way.
    pub(crate) fn reads_otherwise(&mut self, ambiguity: Ambiguity, at: Position) -> bool {
        let ambiguities = self.ambiguities.get_or_insert_default();
        ambiguities.seen[ambiguity as usize] = Some(at);
        !ambiguities.flipped.is_empty() && self.is_flipped(ambiguity, at)
    }

    /// Whether the identifier that comes next looks like a number or a bool, and has failed as one.
    pub(crate) fn is_literal_a_name(&mut self) -> bool {
        let is_literal = |atom| matches!(atom, "true" | "false") || number::untyped(atom).is_ok();
        self.byte != OVERRIDDEN
            && is_literal(self.spelling())
            && self.reads_otherwise(Ambiguity::LiteralKey, self.position())
    }

    fn is_flipped(&self, ambiguity: Ambiguity, at: Position) -> bool {
        let Some(ambiguities) = &self.ambiguities else { return false };
        self.with_uses(at).any(|at| {
            let last =
                ambiguities.flipped.range((ambiguity, Position(0))..=(ambiguity, at)).next_back();
            last.is_some_and(|(_, &end)| at < end)
        })
    }

    /// `at`, and the use of each exemplar that it lies in.
    pub(crate) fn with_uses(&self, at: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(at), |&at| Some(self.use_of(at)?.site))
    }

    /// The last place of `ambiguity`, unless that was before the value at `start` or is settled.
    pub(crate) fn ambiguity_since(
        &self,
        ambiguity: Ambiguity,
        start: Position,
    ) -> Option<Position> {
        let seen = self.ambiguities.as_ref()?.seen[ambiguity as usize]?;
        (self.is_since(seen, start) && !self.is_flipped(ambiguity, seen)).then_some(seen)
    }

    pub(crate) fn has_buffered_since(&self, start: Position) -> bool {
        self.marks.buffered.is_some_and(|seen| self.is_since(seen, start))
    }

    pub(crate) fn is_since(&self, seen: Position, start: Position) -> bool {
        self.with_uses(seen).last() >= self.with_uses(start).last()
    }

    pub(crate) fn forget(&mut self, ambiguity: Ambiguity) {
        self.ambiguities.get_or_insert_default().seen[ambiguity as usize] = None;
    }

    /// Settles `ambiguity` the other way in the item at `start`.
    pub(crate) fn flip(&mut self, ambiguity: Ambiguity, start: Position) {
        let length = if ambiguity == Ambiguity::Fields { 1 } else { self.source_of(start).len() };
        let end = Position(start.0 + length);
        self.ambiguities.get_or_insert_default().flipped.insert((ambiguity, start), end);
    }

    pub(crate) fn flip_back(&mut self, ambiguity: Ambiguity, start: Position) {
        self.ambiguities.get_or_insert_default().flipped.remove(&(ambiguity, start));
    }

    /// Keeps `error` for the case that the group that comes next is no other value either.
    pub(crate) fn note_not_fields(&mut self, error: Error) {
        let first = lexer::token(self.text, (self.at + 1).min(self.text.len()));
        self.ambiguities.get_or_insert_default().not_fields = Some((self.at..first.end, error));
    }

    pub(crate) fn note_failed(&mut self, start: Position, type_name: &'static str) {
        self.ambiguities.get_or_insert_default().last_failed = Some((start, type_name));
    }

    pub(crate) fn has_failed_as(&self, start: Position, type_name: &str) -> bool {
        self.ambiguities
            .as_ref()
            .is_some_and(|ambiguities| ambiguities.last_failed == Some((start, type_name)))
    }

    /// Whether the value at `start` is to be tried without its wrapping for the first time.
    pub(crate) fn is_untried(&self, start: Position, type_name: &'static str) -> bool {
        self.ambiguities
            .as_ref()
            .is_none_or(|ambiguities| !ambiguities.tried.contains(&(start, type_name)))
    }

    /// From now on passes over the parentheses that come next, and over the name of `type_name` or,
    /// without one, any name before them. Gives the two places, if there is just one item inside.
    pub(crate) fn unwrap(&mut self, type_name: Option<&str>) -> Option<[Position; 2]> {
        let path = self.path();
        let opener = match path {
            Some(path) if type_name.is_none_or(|it| type_name::identifier(it) == path.name) => {
                path.end
            }
            Some(_) => return None,
            // The parentheses of `Name(…)` are no value of their own.
            None if self.text[..self.at].ends_with(char::is_alphanumeric) => return None,
            None => self.at,
        };
        if self.byte == OVERRIDDEN || self.text.as_bytes().get(opener) != Some(&b'(') {
            return None;
        }
        let end = self.labelled_value_end(lexer::skip_blanks(self.text, opener + 1))?;
        let closer = lexer::skip_blanks(self.whole, end);
        if self.text.as_bytes().get(closer) != Some(&b')') {
            return None;
        }
        let places = [self.position(), Position(closer + self.shift)];
        let ambiguities = self.ambiguities.get_or_insert_default();
        ambiguities.wrappings.extend([(places[0], opener + 1), (places[1], closer + 1)]);
        if path.is_some() {
            ambiguities.flipped.insert((Ambiguity::None, places[0]), places[1]);
        }
        self.starts_token = &STARTS_NO_TOKEN;
        self.advance(self.at);
        Some(places)
    }

    /// Whether the cursor has not yet left the wrapping at these places.
    pub(crate) fn is_between(&self, [opener, closer]: [Position; 2]) -> bool {
        self.with_uses(self.position()).any(|at| opener < at && at < closer)
    }

    /// Gives up on reading the value at `start` as a `type_name` without its wrapping.
    pub(crate) fn wrap_again(
        &mut self,
        places: &[Position],
        start: Position,
        type_name: &'static str,
    ) {
        let ambiguities = self.ambiguities.get_or_insert_default();
        ambiguities.tried.insert((start, type_name));
        for place in places {
            ambiguities.wrappings.remove(place);
            ambiguities.flipped.remove(&(Ambiguity::None, *place));
        }
    }

    pub(super) fn past_wrapping(&self) -> Option<usize> {
        self.ambiguities.as_ref()?.wrappings.get(&self.position()).copied()
    }
}
