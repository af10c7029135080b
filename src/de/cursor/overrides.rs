//! `(..$name label: value …)`: the fields that replace those of an exemplar.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Cursor, OVERRIDDEN};
use crate::de::path::Position;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, Token, TokenKind, quoted};

/// One `label: value` or `label.rest: value`.
#[derive(Clone, PartialEq)]
pub struct Override<'de> {
    pub(crate) label: Cow<'de, str>,
    rest: Option<&'de str>,
    pub(crate) site: Position,
    pub(crate) value: Position,
    /// How far down a chain of exemplars it stands. The lowest wins.
    pub(crate) rank: usize,
}

impl Override<'_> {
    /// The label, and those that its dots lead on to.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&*self.label).chain(self.rest.into_iter().flat_map(|rest| rest.split('.')))
    }
}

/// The overrides that a struct has yet to apply.
#[derive(Default)]
pub(crate) struct Overrides<'de> {
    by_label: HashMap<Cow<'de, str>, Vec<Override<'de>>>,
    in_text_order: std::vec::IntoIter<Override<'de>>,
}

/// What the overrides do to one field.
pub(crate) struct FieldOverride<'de> {
    /// The field's piece of the label, as typed.
    pub label: &'de str,
    pub site: Position,
    /// The field's new value. Without one, `inner` overrides the value that it has.
    pub value: Option<Position>,
    pub inner: Vec<Override<'de>>,
}

impl<'de> Overrides<'de> {
    pub fn new(list: Vec<Override<'de>>) -> Self {
        let mut by_label = HashMap::<_, Vec<_>>::new();
        for item in &list {
            by_label.entry(item.label.clone()).or_default().push(item.clone());
        }
        Overrides { by_label, in_text_order: list.into_iter() }
    }

    pub fn is_empty(&self) -> bool {
        self.by_label.is_empty()
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.by_label.keys().map(|label| &**label)
    }

    /// Takes the overrides of the field that goes by these names.
    pub fn take(
        &mut self,
        cursor: &Cursor<'de>,
        names: &[&str],
    ) -> Result<Option<FieldOverride<'de>>> {
        let mut list: Vec<_> =
            names.iter().filter_map(|&name| self.by_label.remove(name)).flatten().collect();
        list.sort_by_key(|item| (item.rank, item.rest.is_none()));
        let repeats = |pair: &&[Override]| pair[0].rest.is_none() && pair[0].rank == pair[1].rank;
        if let Some([_, second]) = list.windows(2).find(repeats) {
            let error = Error::data(format!("duplicate field {}", Quote(&second.label)));
            return Err(cursor.locate(error, second.site));
        }
        let (label, site) = match list.first() {
            Some(&Override { label: Cow::Borrowed(label), site, .. }) => (label, site),
            Some(escaped) => (cursor.source_of(escaped.site), escaped.site),
            None => return Ok(None),
        };
        let value = list.iter().find(|item| item.rest.is_none()).map(|a| a.value);
        let inner = list.into_iter().map_while(|item| {
            let (label, rest) = split_dotted(item.rest?);
            Some(Override { label, rest, ..item })
        });
        Ok(Some(FieldOverride { label, site, value, inner: inner.collect() }))
    }

    /// Takes those that have none of these labels.
    pub fn take_others(&mut self, labels: &[&str]) -> Vec<Override<'de>> {
        self.by_label.retain(|label, _| labels.contains(&&**label));
        self.in_text_order.clone().filter(|item| !labels.contains(&&*item.label)).collect()
    }

    /// The next label that no field of the exemplar has taken, and where it stands.
    pub fn next_unused(&mut self) -> Option<(Cow<'de, str>, Position)> {
        let unused = self.in_text_order.find(|next| self.by_label.contains_key(&next.label))?;
        Some((unused.label, unused.site))
    }
}

fn split_dotted(path: &str) -> (Cow<'_, str>, Option<&str>) {
    path.split_once('.').map_or((path.into(), None), |(label, rest)| (label.into(), Some(rest)))
}

/// Boxed, so that a reader without exemplars carries only a null pointer.
pub(crate) type Taken<'de> = Option<Box<[Override<'de>]>>;

impl<'de> Cursor<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_any_overrides(&mut self) -> Result<Taken<'de>> {
        if self.byte == OVERRIDDEN {
            Ok(Some(tri!(self.take_overrides()).into()))
        } else {
            Ok(None)
        }
    }

    /// As `take_any_overrides`, but they wait in the cursor for `take_held`. So the frames of the
    /// common path own nothing that would have to be dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hold_any_overrides(&mut self) -> Result<bool> {
        if self.byte == OVERRIDDEN { self.hold_overrides().map(|()| true) } else { Ok(false) }
    }

    pub(super) fn overrides_that_were_at(&self, at: Position) -> Option<Vec<Override<'de>>> {
        let applied = self.definitions.as_ref().and_then(|known| known.applied.get(&at));
        applied.map_or(Some(Vec::new()), Clone::clone)
    }

    /// Comes back to `resume` from the value of an override.
    pub(crate) fn leave_override(&mut self, resume: Position) -> Result<()> {
        let result = if self.at_vacancy() { Ok(()) } else { self.refuse_leftover() };
        self.go_to(resume);
        result
    }

    pub(crate) fn next_overrides(&self) -> &[Override<'de>] {
        self.definitions.as_ref().map_or(&[], |known| &known.next_overrides)
    }

    /// Makes `overrides` apply to the next value.
    pub(crate) fn set_overrides(&mut self, overrides: Vec<Override<'de>>) {
        if !overrides.is_empty() {
            let (at, known) = (self.position(), self.definitions.get_or_insert_default());
            let applied = known.applied.entry(at).or_insert_with(|| Some(overrides.clone()));
            applied.take_if(|applied| *applied != overrides);
            known.next_overrides = overrides;
            self.byte = OVERRIDDEN;
        }
    }

    pub(crate) fn clear_overrides(&mut self) -> Vec<Override<'de>> {
        self.definitions
            .as_mut()
            .map(|known| std::mem::take(&mut known.next_overrides))
            .unwrap_or_default()
    }

    /// Takes the overrides that come next, and moves to the value that they override.
    #[cold]
    pub(crate) fn take_overrides(&mut self) -> Result<Vec<Override<'de>>> {
        let (slot, mut overrides) = (self.slot, self.clear_overrides());
        self.advance(self.at);
        while self.byte == OVERRIDDEN {
            let start = self.position();
            match self.enter_spread(&mut overrides) {
                Ok(base) => self.advance(base),
                Err(error) => return Err(self.skip_failed(error, start)),
            }
        }
        self.slot = slot;
        // An `Option` has by now taken the parentheses for a `Some`.
        if self.spelling() == "null" {
            let error = match overrides.first() {
                Some(first) => self.locate(nothing_to_override(&first.label), first.site),
                None => Error::data("`null` has no fields to spread").hint("leave out the `..`"),
            };
            return Err(self.skip_failed(error, self.position()));
        }
        Ok(overrides)
    }

    #[cold]
    pub(crate) fn hold_overrides(&mut self) -> Result<()> {
        self.take_overrides().map(|overrides| self.hold(overrides))
    }

    pub(crate) fn hold(&mut self, overrides: Vec<Override<'de>>) {
        self.definitions.get_or_insert_default().held = overrides;
    }

    #[cold]
    pub(crate) fn take_held(&mut self) -> Vec<Override<'de>> {
        std::mem::take(&mut self.definitions.get_or_insert_default().held)
    }

    /// Passes the held overrides on to the next value.
    #[cold]
    pub(crate) fn pass_on_held(&mut self) {
        let overrides = self.take_held();
        self.set_overrides(overrides);
    }

    fn enter_spread(&mut self, overrides: &mut Vec<Override<'de>>) -> Result<usize> {
        let first = lexer::token(self.text, self.at + 1);
        let is_spread = |atom: &str| atom.starts_with('.') && lexer::exemplar_name(atom).is_some();
        let (spread, closer) = if is_spread(&self.text[first.span()]) {
            (first, self.labelled_values(first.end, overrides)?)
        } else {
            let spread = self.labelled_values(first.start, overrides)?;
            let is_last = is_spread(&self.text[spread.span()]);
            (spread, if is_last { lexer::token(self.text, spread.end) } else { spread })
        };
        if &self.text[closer.span()] != ")" {
            let found = &self.text[closer.span()];
            let error =
                Error::data(format!("expected `label: value` or `)`, found {}", Quote(found)))
                    .hint("one `..$name` stands first or last, and the other fields have labels");
            return Err(self.locate(error, Position(closer.start + self.shift)));
        }
        self.enter_use(spread, closer.end).ok_or_else(|| {
            let error = self.undefined(&self.text[spread.span()]);
            self.locate(error, Position(spread.start + self.shift))
        })
    }

    /// Adds each `label: value` from `at` on to `overrides`, and gives the token after them.
    pub(crate) fn labelled_values(
        &self,
        mut at: usize,
        overrides: &mut Vec<Override<'de>>,
    ) -> Result<Token> {
        let rank = overrides.last().map_or(0, |last| last.rank + 1);
        loop {
            let name = lexer::token(self.text, at);
            let colon = lexer::token(self.text, name.end);
            let (spelling, site) = (&self.text[name.span()], Position(name.start + self.shift));
            let (label, rest) = match (name.kind, colon.kind) {
                (TokenKind::Atom, TokenKind::Colon) => split_dotted(spelling),
                (TokenKind::Quoted, TokenKind::Colon) => match quoted::text(spelling) {
                    Ok(label) => (label, None),
                    Err(bad) => return Err(self.bad_escape(bad, site)),
                },
                _ => return Ok(name),
            };
            self.refuse_url(colon.start)?;
            let start = lexer::skip_blanks(self.text, colon.end);
            let value = Position(start + self.shift);
            let Some(end) = self.labelled_value_end(start) else {
                let error = Error::data(format!("expected a value after {}", Quote(spelling)));
                return Err(self.locate(error, value));
            };
            overrides.push(Override { label, rest, site, value, rank });
            at = end;
        }
    }

    /// Turns to the value that `change` gives a field. `is_given` says that the exemplar's own
    /// value for it comes next. Gives the place to come back to.
    pub(crate) fn apply(
        &mut self,
        change: FieldOverride<'de>,
        is_given: bool,
    ) -> Result<Option<Position>> {
        let resume = match change.value {
            Some(value) => {
                if is_given && !self.skip_labelled_value() {
                    return Err(self.unexpected("a value"));
                }
                let resume = self.position();
                self.go_to(value);
                Some(resume)
            }
            None if is_given => None,
            None => {
                let label = change.inner.first().map_or("", |first| &first.label);
                return Err(self.locate(nothing_to_override(label), change.site));
            }
        };
        self.set_overrides(change.inner);
        Ok(resume)
    }

    /// As `apply`. An `Option` that has no value stands for one without any fields, to which `change`
    /// adds its own. Its place is the colon after their label, which no type can take for more.
    pub(crate) fn apply_to_field(
        &mut self,
        change: FieldOverride<'de>,
        is_given: bool,
        is_option: bool,
    ) -> Result<Option<Position>> {
        let is_vacant = change.value.is_none()
            && is_option
            && (!is_given || matches!(self.spelling(), "null" | "None") && self.skip_item());
        if !is_vacant {
            return self.apply(change, is_given);
        }
        let depth = self.depth + change.inner.first().map_or(0, |it| it.labels().count());
        self.guard.descend(depth).map_err(|error| self.locate(error, change.site))?;
        let (resume, label) = (self.position(), self.token_at(change.site));
        let colon =
            Position(change.site.0 + lexer::token(self.whole, label.end).start - label.start);
        self.definitions.get_or_insert_default().vacancies.insert(colon);
        self.go_to(colon);
        self.set_overrides(change.inner);
        Ok(Some(resume))
    }

    pub(crate) fn at_vacancy(&self) -> bool {
        self.definitions.as_ref().is_some_and(|known| known.vacancies.contains(&self.position()))
    }

    /// Refuses overrides that have reached a value without named fields.
    pub(crate) fn refuse(&self, overrides: &[Override], what: &str) -> Result<()> {
        let Some(first) = overrides.first() else { return Ok(()) };
        let message = format!("cannot replace {}: {what} has no named fields", Quote(&first.label));
        Err(self.locate(Error::data(message), first.site))
    }
}

pub(crate) fn nothing_to_override(label: &str) -> Error {
    Error::data(format!("cannot replace {} in a value that is `null` or left out", Quote(label)))
        .hint("give the whole value")
}
