//! `(..$name label: value …)`: the fields that replace those of an exemplar.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::cursor::{AMENDED, Cursor, Mark};
use super::definitions::exemplar_name;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, Kind, Token, quoted};

/// One `label: value` or `label.rest: value`.
#[derive(Clone)]
pub struct Amendment<'de> {
    pub(crate) label: Cow<'de, str>,
    rest: Option<&'de str>,
    pub(crate) site: Mark,
    pub(crate) value: Mark,
    /// How far down a chain of exemplars it stands. The lowest wins.
    pub(crate) rank: usize,
}

impl Amendment<'_> {
    /// The label, and those that its dots lead on to.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&*self.label).chain(self.rest.into_iter().flat_map(|rest| rest.split('.')))
    }
}

/// The amendments that a struct has yet to apply.
pub(crate) struct Amendments<'de> {
    by_label: BTreeMap<Cow<'de, str>, Vec<Amendment<'de>>>,
    in_text_order: std::vec::IntoIter<Amendment<'de>>,
}

/// What the amendments do to one field.
pub(crate) struct Change<'de> {
    /// The field's piece of the label, as typed.
    pub label: &'de str,
    pub site: Mark,
    /// The field's new value. Without one, `inner` amends the value that it has.
    pub value: Option<Mark>,
    pub inner: Vec<Amendment<'de>>,
}

impl<'de> Amendments<'de> {
    pub fn new(list: Vec<Amendment<'de>>) -> Self {
        let mut by_label = BTreeMap::<_, Vec<_>>::new();
        for amendment in &list {
            by_label.entry(amendment.label.clone()).or_default().push(amendment.clone());
        }
        Amendments { by_label, in_text_order: list.into_iter() }
    }

    /// Takes the amendments of the field that goes by these names.
    pub fn take(&mut self, cursor: &Cursor<'de>, names: &[&str]) -> Result<Option<Change<'de>>> {
        let mut list: Vec<_> =
            names.iter().filter_map(|&name| self.by_label.remove(name)).flatten().collect();
        list.sort_by_key(|amendment| (amendment.rank, amendment.rest.is_none()));
        let repeats = |pair: &&[Amendment]| pair[0].rest.is_none() && pair[0].rank == pair[1].rank;
        if let Some([_, second]) = list.windows(2).find(repeats) {
            let error = Error::data(format!("duplicate field {}", Quote(&second.label)));
            return Err(cursor.place(error, second.site));
        }
        let (label, site) = match list.first() {
            Some(&Amendment { label: Cow::Borrowed(label), site, .. }) => (label, site),
            Some(escaped) => (cursor.source_of(escaped.site), escaped.site),
            None => return Ok(None),
        };
        let value = list.iter().find(|amendment| amendment.rest.is_none()).map(|a| a.value);
        let inner = list.into_iter().map_while(|amendment| {
            let (label, rest) = split_dotted(amendment.rest?);
            Some(Amendment { label, rest, ..amendment })
        });
        Ok(Some(Change { label, site, value, inner: inner.collect() }))
    }

    /// The next label that no field of the exemplar has taken, and where it stands.
    pub fn next_unused(&mut self) -> Option<(Cow<'de, str>, Mark)> {
        let unused = self.in_text_order.find(|next| self.by_label.contains_key(&next.label))?;
        Some((unused.label, unused.site))
    }
}

fn split_dotted(path: &str) -> (Cow<'_, str>, Option<&str>) {
    path.split_once('.').map_or((path.into(), None), |(label, rest)| (label.into(), Some(rest)))
}

impl<'de> Cursor<'de> {
    pub(super) fn armed(&self) -> &[Amendment<'de>] {
        self.definitions.as_ref().map_or(&[], |known| &known.armed)
    }

    /// Makes `amendments` apply to the next value.
    pub(crate) fn arm(&mut self, amendments: Vec<Amendment<'de>>) {
        if !amendments.is_empty() {
            self.definitions.get_or_insert_default().armed = amendments;
            self.byte = AMENDED;
        }
    }

    pub(super) fn disarm(&mut self) -> Vec<Amendment<'de>> {
        self.definitions.as_mut().map(|known| std::mem::take(&mut known.armed)).unwrap_or_default()
    }

    /// Takes the amendments that come next, and moves to the value that they amend.
    #[cold]
    pub(crate) fn lift(&mut self) -> Result<Vec<Amendment<'de>>> {
        let (slot, mut amendments) = (self.slot, self.disarm());
        self.advance(self.at);
        while self.byte == AMENDED {
            let start = self.mark();
            match self.enter_spread(&mut amendments) {
                Ok(base) => self.advance(base),
                Err(error) => return Err(self.give_up(error, start)),
            }
        }
        self.slot = slot;
        // An `Option` has by now taken the parentheses for a `Some`.
        if self.spelling() == "null" {
            let error = match amendments.first() {
                Some(first) => self.place(nothing_to_amend(&first.label), first.site),
                None => Error::data("`null` has no fields to spread").hint("leave out the `..`"),
            };
            return Err(self.give_up(error, self.mark()));
        }
        Ok(amendments)
    }

    #[cold]
    pub(super) fn park(&mut self) -> Result<()> {
        self.definitions.get_or_insert_default().parked = self.lift()?;
        Ok(())
    }

    #[cold]
    pub(super) fn unpark(&mut self) -> Vec<Amendment<'de>> {
        std::mem::take(&mut self.definitions.get_or_insert_default().parked)
    }

    /// Passes the parked amendments on to the next value.
    #[cold]
    pub(super) fn arm_parked(&mut self) {
        let amendments = self.unpark();
        self.arm(amendments);
    }

    fn enter_spread(&mut self, amendments: &mut Vec<Amendment<'de>>) -> Result<usize> {
        let first = lexer::token(self.text, self.at + 1);
        let is_spread = |atom: &str| atom.starts_with('.') && exemplar_name(atom).is_some();
        let (spread, closer) = if is_spread(&self.text[first.span()]) {
            (first, self.labelled_values(first.end, amendments)?)
        } else {
            let spread = self.labelled_values(first.start, amendments)?;
            let is_last = is_spread(&self.text[spread.span()]);
            (spread, if is_last { lexer::token(self.text, spread.end) } else { spread })
        };
        if &self.text[closer.span()] != ")" {
            let found = &self.text[closer.span()];
            let error =
                Error::data(format!("expected `label: value` or `)`, found {}", Quote(found)))
                    .hint("one `..$name` stands first or last, and the other fields have labels");
            return Err(self.place(error, Mark(closer.start + self.shift)));
        }
        self.enter_use(spread, closer.end).ok_or_else(|| {
            let error = self.undefined(&self.text[spread.span()]);
            self.place(error, Mark(spread.start + self.shift))
        })
    }

    /// Adds each `label: value` from `at` on to `amendments`, and gives the token after them.
    pub(crate) fn labelled_values(
        &self,
        mut at: usize,
        amendments: &mut Vec<Amendment<'de>>,
    ) -> Result<Token> {
        let rank = amendments.last().map_or(0, |last| last.rank + 1);
        loop {
            let name = lexer::token(self.text, at);
            let colon = lexer::token(self.text, name.end);
            let (spelling, site) = (&self.text[name.span()], Mark(name.start + self.shift));
            let (label, rest) = match (name.kind, colon.kind) {
                (Kind::Atom, Kind::Colon) => split_dotted(spelling),
                (Kind::Quoted, Kind::Colon) => match quoted::text(spelling) {
                    Ok(label) => (label, None),
                    Err(bad) => return Err(self.bad_escape(bad, site)),
                },
                _ => return Ok(name),
            };
            let start = lexer::skip_blanks(self.text, colon.end);
            let value = Mark(start + self.shift);
            let Some(end) = self.groups.item_end(self.whole, start) else {
                let error = Error::data(format!("expected a value after {}", Quote(spelling)));
                return Err(self.place(error, value));
            };
            amendments.push(Amendment { label, rest, site, value, rank });
            at = end;
        }
    }

    /// Turns to the value that `change` gives a field. `is_given` says that the exemplar's own
    /// value for it comes next. Gives the place to come back to.
    pub(crate) fn apply(&mut self, change: Change<'de>, is_given: bool) -> Result<Option<Mark>> {
        let resume = match change.value {
            Some(value) => {
                if is_given && !self.skip_item() {
                    return Err(self.unexpected("a value"));
                }
                let resume = self.mark();
                self.go_to(value);
                Some(resume)
            }
            None if is_given => None,
            None => {
                let label = change.inner.first().map_or("", |first| &first.label);
                return Err(self.place(nothing_to_amend(label), change.site));
            }
        };
        self.arm(change.inner);
        Ok(resume)
    }

    /// Refuses amendments that have reached a value without named fields.
    pub(crate) fn refuse(&self, amendments: &[Amendment], what: &str) -> Result<()> {
        let Some(first) = amendments.first() else { return Ok(()) };
        let message = format!("cannot replace {}: {what} has no named fields", Quote(&first.label));
        Err(self.place(Error::data(message), first.site))
    }
}

pub(crate) fn nothing_to_amend(label: &str) -> Error {
    Error::data(format!("cannot replace {} in a value that is `null` or left out", Quote(label)))
        .hint("give the whole value")
}
