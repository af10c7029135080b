//! A part that is being read, and which parts of its counterpart are taken so far.

use std::collections::{HashMap, HashSet};

use crate::de::{Bookmark, Cursor};
use crate::error::Error;
use crate::lexer::{self, quoted};
use crate::pattern::align;
use crate::pattern::source::Wildcard;
use crate::pattern::target::{Shape, Target};
use crate::pattern::trace::{Part, Step};
use crate::serde_internals;

pub(super) struct Frame<'de> {
    pub part: Part,
    pub target: Option<Target<'de>>,
    pub start: Bookmark<'de>,
    /// It has no text, as a `..` stands for it.
    pub is_supplied: bool,
    /// It is read for nothing but the outcome.
    pub is_again: bool,
    pub is_filled: bool,
    pub supplies_next: bool,
    pub next_field: Option<Step>,
    /// How many items follow its `..`.
    pub after_rest: Option<usize>,
    pub choices: Option<Choices<'de>>,
}

/// The items or the keys of a target.
#[derive(Default)]
pub(super) struct Choices<'de> {
    targets: Vec<Target<'de>>,
    /// For each key.
    values: Vec<Target<'de>>,
    by_text: HashMap<String, usize>,
    is_taken: Vec<bool>,
    /// None before this one is free.
    next: usize,
    last: Option<usize>,
}

impl<'de> Frame<'de> {
    #[inline]
    pub fn new(part: Part, target: Option<Target<'de>>, start: Bookmark<'de>) -> Self {
        let (is_supplied, is_again, is_filled, supplies_next) = (false, false, false, false);
        Frame {
            part,
            target,
            start,
            is_supplied,
            is_again,
            is_filled,
            supplies_next,
            next_field: None,
            after_rest: None,
            choices: None,
        }
    }

    /// Forgets an earlier attempt. A hook's outcome is remembered, and so are its parts.
    #[inline]
    pub fn restart(&mut self) {
        if self.part.hooked.is_none() {
            self.part.children.clear();
            self.part.covered.clear();
            (self.part.is_open, self.part.is_unsettled, self.part.misfit) = (false, false, None);
            (self.choices, self.after_rest, self.part.is_crowded) = (None, None, false);
        }
    }

    /// Whether the type has refused what its typed parts and its filled ones make together.
    #[inline]
    pub fn is_refused(&self, error: &Error) -> bool {
        let has_rest = self.part.rest.is_some();
        error.is_data()
            && (!error.has_location()
                || error.span().start == self.part.span().start
                || serde_internals::is_untagged_failure(error.message()))
            && if error.is_short() { has_rest } else { self.part.is_open }
    }

    #[inline]
    pub fn add(&mut self, child: Part) {
        self.part.is_open |= child.is_open;
        self.part.is_unsettled |= child.is_unsettled;
        // A hook may try one type after another.
        let is_retry = |last: &Part| {
            last.position == child.position && matches!(last.step, Step::Read(_) | Step::Same)
        };
        if self.part.children.last().is_some_and(is_retry) {
            self.part.children.pop();
        }
        self.part.children.push(child);
    }

    /// What has been seen of it still helps a second reading to find its counterpart.
    #[inline]
    pub fn add_failed(&mut self, child: Part) {
        self.part.is_open |= child.is_open;
        if matches!(child.step, Step::Item) && child.is_open {
            self.add(Part { is_unsettled: true, ..child });
        }
    }

    #[inline]
    pub fn cover(&mut self, target: Option<Target>) {
        self.part.is_open = true;
        self.part.covered.extend(target.filter(|it| it.is_whole()).map(|it| it.node.id));
    }

    /// `..` also stands for the fields that the type does not read.
    #[inline]
    pub fn cover_other_fields(&mut self) {
        let given: HashSet<usize> = self.part.children.iter().filter_map(|it| it.node).collect();
        let fields = self.target.map(|it| it.payload().entries()).unwrap_or_default();
        // Unless each typed field was found, one of the others may be it.
        if given.len() == self.part.children.len() {
            let others = fields.into_iter().map(|(_, value)| value.node.id);
            self.part.covered.extend(others.filter(|id| !given.contains(id)));
        }
    }

    #[inline]
    pub fn finish(self, cursor: &Cursor, text: &str) -> Part {
        let mut part = self.part;
        // `Name {…}` may have turned out to be two items.
        let (span, next) = (part.span(), cursor.offset_of(cursor.position()));
        let first = lexer::token(text, span.start);
        if first.kind == lexer::TokenKind::Atom
            && next == lexer::skip_blanks(text, first.end)
            && next < span.end
        {
            (part.sites[0].span, part.rest) = (first.span(), None);
        }
        if part.children.first().is_some_and(|child| child.position == part.position) {
            part.rest = None;
        }
        part.node = self.target.map(|it| it.node.id);
        part.is_open |= part.wildcard.is_some() || part.rest.is_some();
        part.is_crowded &= part.is_open;
        part.is_unsettled |=
            part.is_crowded || part.wildcard == Some(Wildcard::Hole) || part.misfit.is_some();
        part
    }

    #[inline]
    fn choices(&mut self, step: &Step) -> &mut Choices<'de> {
        self.choices.get_or_insert_with(|| {
            let Some(target) = self.target else { return Choices::default() };
            let (targets, values): (Vec<_>, _) = match step {
                Step::Key => target.entries().into_iter().unzip(),
                Step::Read(_) => (align::within(target).collect(), Vec::new()),
                _ => (target.items(), Vec::new()),
            };
            let texts = targets.iter().take(values.len()).enumerate().rev();
            let by_text = texts.filter_map(|(at, key)| Some((text_of(*key)?, at))).collect();
            Choices {
                is_taken: vec![false; targets.len()],
                targets,
                values,
                by_text,
                next: 0,
                last: None,
            }
        })
    }

    /// Each item and each key takes one counterpart, even a wrong one. So if `..` then stands for
    /// all the others, it cannot make up for what differs.
    #[inline]
    pub fn counterpart(
        &mut self,
        child: &mut Part,
        planned: Option<Option<usize>>,
        text: &str,
        is_supplied: bool,
    ) -> Option<Target<'de>> {
        let step = &child.step;
        if let Step::Value = step {
            let choices = self.choices.as_ref()?;
            return choices.values.get(choices.last?).copied();
        }
        if !matches!(step, Step::Item | Step::Key | Step::Read(_)) {
            return align::follow(step, self.target?);
        }
        let is_list = self.target.is_some_and(Target::is_list);
        let choices = self.choices(step);
        let is_open = child.wildcard.is_some() || is_supplied;
        let text = if lexer::token(text, 0).kind == lexer::TokenKind::Quoted {
            quoted::text(text).ok()
        } else {
            None
        }
        .unwrap_or(text.into());
        let is_field = |key: Target| key.label().is_some();
        let chosen = match step {
            _ if planned.is_some() => {
                planned.flatten().filter(|&at| choices.is_taken.get(at) == Some(&false))
            }
            Step::Key if is_open => choices.first_free(&|_| true),
            Step::Key => choices.named(&text).or_else(|| choices.first_free(&|key| !is_field(key))),
            Step::Read(None) if !is_open => choices.first_free(&|it| {
                align::is_choice(step, it.node) && text_of(it).as_deref() == Some(&text)
            }),
            _ => choices.first_free(&|it| align::is_choice(step, it.node)),
        };
        let target = choices.take(chosen);
        // A field may have an alias, but a set or a map has nothing that this could be.
        let has_fields = choices.targets.iter().take(1).any(|key| is_field(*key));
        let is_counted =
            matches!(step, Step::Item) && is_list || matches!(step, Step::Key) && !has_fields;
        child.choice = Some(chosen);
        self.part.is_crowded |= target.is_none() && is_counted;
        target
    }

    #[inline]
    pub fn named_key(&mut self, key: &mut Part, name: &str) {
        let choices = self.choices(&Step::Key);
        let chosen = choices.named(name);
        key.node = choices.take(chosen).map(|it| it.node.id);
    }

    #[inline]
    pub fn has_spare_item(&mut self) -> bool {
        self.choices(&Step::Item).first_free(&|_| true).is_some()
    }

    /// How many items are still to come. The type may say, but counts hidden fields too.
    #[inline]
    pub fn items_left(&mut self, of_type: Option<usize>) -> usize {
        if let Some(left) = of_type {
            let fields = self.target.map(|it| it.payload().items()).unwrap_or_default();
            return left - fields.iter().rev().take(left).filter(|it| it.is_hidden()).count();
        }
        let choices = self.choices(&Step::Item);
        choices.first_free(&|_| true).map_or(0, |at| choices.targets.len() - at)
    }

    /// The first key that the text lacks. Any before it whose value is not wanted are covered.
    #[inline]
    pub fn spare_key(&mut self, is_wanted: &dyn Fn(Target) -> bool) -> Option<Target<'de>> {
        loop {
            let choices = self.choices(&Step::Key);
            let at = choices.first_free(&|_| true)?;
            let (key, value) = (choices.targets[at], choices.values[at]);
            // A flattened map has the tag of a flattened enum beside it once more.
            let is_again = text_of(key).is_some_and(|text| choices.by_text[&text] < at)
                && matches!(key.shape(), Shape::Text(_));
            if is_wanted(value) && !is_again {
                return Some(key);
            }
            choices.take(Some(at));
            self.cover(Some(value).filter(|it| it.is_skipped()));
        }
    }
}

impl<'de> Choices<'de> {
    #[inline]
    fn named(&self, text: &str) -> Option<usize> {
        self.by_text.get(text).copied().filter(|&at| !self.is_taken[at])
    }

    #[inline]
    fn first_free(&mut self, is_fit: &dyn Fn(Target) -> bool) -> Option<usize> {
        while self.is_taken.get(self.next) == Some(&true) {
            self.next += 1;
        }
        (self.next..self.targets.len()).find(|&at| !self.is_taken[at] && is_fit(self.targets[at]))
    }

    #[inline]
    fn take(&mut self, chosen: Option<usize>) -> Option<Target<'de>> {
        self.last = chosen;
        self.is_taken[chosen?] = true;
        Some(self.targets[chosen?])
    }
}

/// The usual spelling of a scalar, without quotes.
#[inline]
fn text_of(target: Target) -> Option<String> {
    match target.shape() {
        Shape::Text(text) => Some(text.to_owned()),
        Shape::Number(number) => Some(number.to_string()),
        Shape::Bool(value) => Some(value.to_string()),
        _ => None,
    }
}
