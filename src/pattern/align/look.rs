//! Whether a part of a pattern looks like a part of a value.

use std::borrow::Cow;
use std::collections::HashSet;

use super::{Aligner, by_position, choices, follow, tag};
use crate::lexer::{self, TokenKind, number, quoted};
use crate::pairing::Pairs;
use crate::pattern::target::{Shape, Target};
use crate::pattern::trace::{Part, Step};
use crate::ser::Style;
use crate::value::{Number, Value};
use crate::{spelling, terse};

impl Aligner<'_> {
    /// Whether the part looks like the target, as far as its tokens tell.
    #[inline]
    pub fn fits(&self, part: &Part, target: Target) -> bool {
        match &part.hooked {
            _ if part.wildcard.is_some() || target.is_hidden() => return true,
            Some(value) if !part.is_open => return is_copy(value, target),
            Some(_) => {}
            None if !self.head_fits(part, target) => return false,
            None => {}
        }
        let children = &part.children;
        let has_count =
            |count: usize, of: usize| count == of || (count < of && part.rest.is_some());
        let all_paired = |pairs: Pairs| pairs.left.iter().all(Option::is_some);
        match children.first().map(|child| &child.step) {
            Some(Step::Key) => {
                let entries = target.entries();
                let pairs = self.fitting_entries(children, &entries);
                let is_left_out = |b: usize| part.rest.is_some() || entries[b].0.label().is_some();
                let value_fits = |(value, at): (&Part, &Option<usize>)| {
                    at.is_some_and(|at| self.fits(value, entries[at].1))
                };
                pairs.lone_right().into_iter().all(is_left_out)
                    && children.iter().skip(1).step_by(2).zip(&pairs.left).all(value_fits)
            }
            Some(Step::Read(_)) => all_paired(self.fitting_items(children, &choices(part, target))),
            Some(Step::Item) => {
                let items = target.items();
                let item_fits = |(child, at): (&Part, Option<usize>)| {
                    at.is_some_and(|at| self.fits(child, items[at]))
                };
                (has_count(children.len(), items.len()) || !target.is_list())
                    && match target.is_set() {
                        true => all_paired(self.fitting_items(children, &items)),
                        false => {
                            children.iter().zip(by_position(part, items.len()).left).all(item_fits)
                        }
                    }
            }
            Some(_) => children
                .iter()
                .all(|child| follow(&child.step, target).is_some_and(|it| self.fits(child, it))),
            None => !target.is_list() || has_count(0, target.items().len()),
        }
    }

    #[inline]
    fn head_fits(&self, part: &Part, target: Target) -> bool {
        if let [Part { step: Step::InSome | Step::InNewtype | Step::Same, .. }] = part.children[..]
        {
            return true;
        }
        let head = self.head(part).unwrap_or_default();
        let is_named = |name: &str| spelling::folded(&head).eq(spelling::folded(name));
        match target.shape() {
            Shape::Null(_) => {
                part.children.is_empty()
                    && (head.is_empty() || is_named("null") || is_named("none"))
            }
            Shape::Bool(value) => is_named(if value { "true" } else { "false" }),
            Shape::Number(actual) => {
                let typed = match (actual.0, target.plain().node.kind()) {
                    (_, crate::tree::Kind::F32(_)) => number::float::<f32>(&head).map(Number::from),
                    (number::Number::Float(_), _) => number::float::<f64>(&head).map(Number::from),
                    _ => number::untyped(&head).map(Number),
                };
                typed.is_ok_and(|typed| self.comparison.is_near(typed, actual))
            }
            Shape::Text(text) => {
                head == text
                    || (target.is_whole() && target.plain().node.form().is_some() && is_named(text))
            }
            Shape::Variant(name) => is_named(name),
            // The shorthand of a tagged enum starts with its tag.
            Shape::Entries => match (tag(target), part.children.first().map(|child| &child.step)) {
                (Some(tag), None | Some(Step::Item)) if !head.is_empty() => is_named(tag),
                _ => !part.children.is_empty() || !is_named("null"),
            },
            Shape::Items => !part.children.is_empty() || !is_named("null"),
            Shape::Skipped | Shape::Bytes(_) => true,
        }
    }

    /// The scalar that the part is, or the name that it starts with.
    #[inline]
    pub(super) fn head(&self, part: &Part) -> Option<Cow<'_, str>> {
        let mut token = lexer::token(self.text, part.span().start);
        if token.kind == TokenKind::Open {
            token = lexer::token(self.text, token.end);
        }
        while self.text[token.end..].starts_with("::") {
            token = lexer::token(self.text, token.end + 2);
        }
        match token.kind {
            TokenKind::Quoted => quoted::text(&self.text[token.span()]).ok(),
            TokenKind::Atom => Some(self.text[token.span()].into()).filter(|atom| atom != ".."),
            _ => None,
        }
    }
}

/// Whether the named fields that the part leaves out look like defaults.
#[inline]
pub(super) fn leaves_out_only_blanks(part: &Part, target: Target) -> bool {
    let mut given = HashSet::new();
    for child in &part.children {
        let Some(inner) = follow(&child.step, target) else { return true };
        if !leaves_out_only_blanks(child, inner) {
            return false;
        }
        given.insert(inner.node.id);
    }
    let has_fields = matches!(part.children.first(), Some(Part { step: Step::Named(..), .. }));
    let is_given =
        |(_, field): &(Target, Target)| given.contains(&field.node.id) || is_blank(*field);
    !has_fields || part.rest.is_some() || target.payload().entries().iter().all(is_given)
}

#[inline]
fn is_blank(target: Target) -> bool {
    target.is_hidden()
        || match target.shape() {
            Shape::Null(0) | Shape::Skipped | Shape::Bool(false) | Shape::Text("") => true,
            Shape::Number(number) => number.as_f64() == Some(0.0),
            Shape::Items => target.items().is_empty(),
            Shape::Entries => target.entries().into_iter().all(|(_, value)| is_blank(value)),
            _ => false,
        }
}

/// Whether `value` is what a hook would make for `target`. The two spell variants differently.
#[inline]
fn is_copy(value: &Value, target: Target) -> bool {
    terse::record(value, &Style::new()).is_ok_and(|tree| is_like(tree.root().into(), target))
}

#[inline]
fn is_like(copy: Target, target: Target) -> bool {
    let entries = || (copy.entries(), target.entries());
    match (copy.shape(), target.shape()) {
        _ if target.is_hidden() => true,
        (Shape::Entries | Shape::Variant(_), Shape::Entries | Shape::Variant(_)) => {
            let (ours, mut theirs) = entries();
            theirs.retain(|(_, value)| !value.is_skipped());
            ours.len() == theirs.len()
                && (target.is_hashed()
                    || ours.iter().zip(theirs).all(|(a, b)| is_like(a.0, b.0) && is_like(a.1, b.1)))
        }
        (Shape::Items, Shape::Items) => {
            let (ours, theirs) = (copy.items(), target.items());
            ours.len() == theirs.len()
                && (target.is_hashed() || ours.into_iter().zip(theirs).all(|(a, b)| is_like(a, b)))
        }
        (a, b) => a == b,
    }
}
