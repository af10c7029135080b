//! Follows the reader through a pattern and the actual value side by side.

mod frame;

use std::collections::BTreeSet;
use std::rc::Rc;

use self::frame::Frame;
use super::align;
use super::change;
use super::source::{Rest, Scanned, Source, Wildcard};
use super::target::{Shape, Target};
use super::trace::{Field, Part, Plan, Site, Step, Trace};
use crate::de::{Cursor, Guide, Names, OVERRIDDEN, PathSegment, Position, Slot, SuppliedKey, Way};
use crate::error::{Error, Result};
use crate::tree::{Node, Role};
use crate::value::Value;
use crate::{lexer, spelling, type_name};

pub(super) struct Tracer<'de> {
    source: &'de Source<'de>,
    scanned: &'de Scanned,
    actual: Option<Node<'de>>,
    /// What an earlier reading has shown.
    plan: Plan,
    frames: Vec<Frame<'de>>,
    whole: Option<Part>,
    /// The offsets at which values have been filled in.
    filled: BTreeSet<usize>,
    fillings: usize,
    has_given_up: bool,
}

impl<'de> Tracer<'de> {
    #[inline]
    pub fn new(
        source: &'de Source,
        scanned: &'de Scanned,
        actual: Option<Node<'de>>,
        plan: Plan,
    ) -> Self {
        let (frames, filled) = (Vec::new(), BTreeSet::new());
        Tracer {
            source,
            scanned,
            actual,
            plan,
            frames,
            whole: None,
            filled,
            fillings: 0,
            has_given_up: false,
        }
    }

    #[inline]
    pub fn finish(&mut self) -> Result<Trace> {
        self.whole.take().map(Trace::of).ok_or_else(|| Error::data("the type has read nothing"))
    }

    #[inline]
    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    #[inline]
    fn part(&self, cursor: &Cursor<'de>, step: Step, position: Position) -> Part {
        let sites =
            Vec::from_iter(cursor.sites(position).map(|(scope, span)| Site { scope, span }));
        let (span, mut part) = (sites[0].span.clone(), Part::new(step, position, sites));
        (part.wildcard, part.rest) = (self.source.wildcard(span.start), self.scanned.rest_in(span));
        part
    }

    /// The `..` of the group whose closer the cursor stands at.
    #[inline]
    fn ending_rest(&self, cursor: &Cursor) -> Option<Rest> {
        self.scanned.rest_before(cursor.offset_of(cursor.position())).or_else(|| {
            // The fields of `(..$name ..)` end in the exemplar.
            let part = &self.frames.last()?.part;
            part.rest.filter(|_| {
                cursor.at_stop() && change::spread(&self.source.text, &part.span()).is_some()
            })
        })
    }

    /// The `..` that stands right before the cursor.
    #[inline]
    fn last_rest(&self, cursor: &Cursor) -> Option<Rest> {
        let sites = || cursor.sites(cursor.position());
        self.scanned
            .has_rests()
            .then(|| sites().find_map(|(_, span)| self.scanned.rest_followed_by(span.start)))?
    }

    #[inline]
    fn step(&mut self, cursor: &Cursor<'de>, way: Way<'de>) -> Step {
        let Some(outer) = self.frames.last_mut() else { return Step::Same };
        let (segment, name) = match way {
            Way::Part(segment, name) => (segment, name),
            Way::InSome => return Step::InSome,
            Way::InParentheses => return Step::InNewtype,
            Way::Payload(name) => return Step::Payload(name.to_owned()),
            Way::Again | Way::Unwrapped => return Step::Same,
        };
        let is_own = |target: Target| {
            type_name::innermost(target.node.of_type().key().name) == type_name::innermost(name)
        };
        match segment {
            PathSegment::Index(_) => Step::Item,
            PathSegment::Key(_) => Step::Key,
            PathSegment::Entry(_) => Step::Value,
            PathSegment::Only(owner) if owner.variant.is_none() => Step::InNewtype,
            PathSegment::Only(_) => Step::Unnamed(0),
            PathSegment::Unnamed(_, index) => Step::Unnamed(index),
            PathSegment::Positional(..) | PathSegment::Named(..) | PathSegment::Labelled(..) => {
                outer.next_field.take().unwrap_or(Step::Read(Some(name)))
            }
            PathSegment::Whole
                if cursor.position() == outer.part.position && outer.target.is_none_or(is_own) =>
            {
                Step::Same
            }
            PathSegment::Whole | PathSegment::Overridden(_) => Step::Read(Some(name)),
        }
    }

    /// Where serde gives no type, nothing says which fields `(..)` and `(Name ..)` stand for. So they
    /// are filled as a whole. Gives whether the actual value is of that kind.
    #[inline]
    fn untyped_rest(&self, frame: &Frame) -> Option<bool> {
        let (text, rest) = (&self.source.text, frame.part.rest?);
        let first = lexer::token(text, rest.opener + 1);
        let name = &text[first.span()];
        let shape = frame.target.map(Target::shape);
        match () {
            _ if rest.next != rest.closer || !text[frame.part.span()].starts_with('(') => None,
            _ if first.start == rest.start => {
                Some(matches!(shape, Some(Shape::Items | Shape::Entries)))
            }
            _ if lexer::skip_blanks(text, first.end) != rest.start
                || !spelling::is_word(name)
                || name == "_" =>
            {
                None
            }
            _ => Some(shape == Some(Shape::Variant(name)) || shape == Some(Shape::Text(name))),
        }
    }

    #[inline]
    fn is_again(&self) -> bool {
        self.frames.iter().any(|frame| frame.is_again)
    }

    #[inline]
    fn add(&mut self, part: Part) {
        match self.frames.last_mut() {
            Some(outer) => outer.add(part),
            None => self.whole = Some(part),
        }
    }
}

impl<'de> Guide<'de> for Tracer<'de> {
    #[inline]
    fn enter(&mut self, cursor: &mut Cursor<'de>, way: Way<'de>) {
        self.has_given_up = self.has_given_up && (matches!(way, Way::Again) || self.is_again());
        let (step, depth) = (self.step(cursor, way), self.frames.len());
        let mut part = self.part(cursor, step, cursor.position());
        let is_at_end = cursor.at_stop() && self.ending_rest(cursor).is_some();
        let Some(outer) = self.frames.last_mut() else {
            return self.frames.push(Frame::new(
                part,
                self.actual.map(Target::from),
                cursor.bookmark(),
            ));
        };
        let shares_text = matches!(way, Way::Payload(_) | Way::Again);
        if shares_text {
            part = Part {
                rest: outer.part.rest,
                wildcard: outer.part.wildcard,
                ..Part::new(part.step, outer.part.position, outer.part.sites.clone())
            };
        }
        let is_supplied = !shares_text && (std::mem::take(&mut outer.supplies_next) || is_at_end);
        let text = &self.source.text[part.span()];
        let planned = self.plan.get(&(part.position, depth)).copied().filter(|_| !is_supplied);
        let target = outer.counterpart(&mut part, planned, text, is_supplied);
        if is_supplied {
            (part.wildcard, part.rest) = (Some(Wildcard::Any), None);
        }
        let is_again = matches!(way, Way::Again);
        self.frames.push(Frame {
            is_supplied,
            is_again,
            ..Frame::new(part, target, cursor.bookmark())
        });
    }

    #[inline]
    fn leave(&mut self, cursor: &mut Cursor<'de>, error: Option<&Error>) {
        let Some(frame) = self.frames.pop().filter(|frame| !frame.is_again) else { return };
        if error.is_some_and(|error| frame.is_refused(error)) {
            self.give_up();
        }
        match (self.frames.last_mut(), frame.is_supplied) {
            (Some(outer), _) if error.is_some() => {
                outer.add_failed(frame.finish(cursor, &self.source.text))
            }
            (Some(outer), true) => {
                outer.cover(frame.target.filter(|_| !matches!(frame.part.step, Step::Key)))
            }
            _ => self.add(frame.finish(cursor, &self.source.text)),
        }
    }

    #[inline]
    fn fill(&mut self, cursor: &mut Cursor<'de>, is_untyped: bool) -> Option<Value> {
        let frame = self.frames.last().filter(|frame| frame.part.position == cursor.position())?;
        let is_right_kind = if is_untyped { self.untyped_rest(frame) } else { None };
        let frame = self.frames.last_mut()?;
        frame.restart();
        if frame.part.wildcard.is_none() && is_right_kind.is_none() {
            return None;
        }
        // In the middle of a list, the offset is that of the next item.
        self.filled
            .extend((!frame.is_supplied || cursor.at_stop()).then(|| frame.part.span().start));
        self.fillings += 1;
        if frame.is_supplied {
            cursor.slot = Slot::Fresh;
        } else if cursor.byte == OVERRIDDEN || !cursor.skip_item() {
            return None;
        }
        if is_right_kind == Some(false) {
            frame.part.misfit = Some(String::new());
        }
        frame.cover(frame.target);
        frame.is_filled = true;
        Some(frame.target.map_or(Value::Null, Target::to_value))
    }

    #[inline]
    fn placeholder_for(&mut self, cursor: &mut Cursor<'de>, error: &Error) -> Option<Value> {
        // Serde's buffer tells only which group an error is in.
        let is_round_filling = self.filled.range(error.span()).next().is_some()
            && (!error.is_short() || self.scanned.rest_in(error.span()).is_some());
        let is_about_filling = self.has_given_up || is_round_filling;
        let frame = self.frames.last_mut().filter(|frame| !frame.is_again && error.is_data())?;
        if frame.is_filled {
            return Some(Value::Null);
        }
        if !(frame.is_refused(error) || frame.part.is_open && is_about_filling) {
            return None;
        }
        cursor.go_back(&frame.start);
        cursor.skip_item();
        let has_reason = frame.is_refused(error) && !self.has_given_up;
        frame.part.misfit = Some(if has_reason { error.message() } else { "" }.to_owned());
        self.has_given_up = false;
        Some(frame.target.map_or(Value::Null, Target::to_value))
    }

    #[inline]
    fn give_up(&mut self) {
        self.has_given_up |= !self.is_again();
    }

    #[inline]
    fn is_about_filling(&self, error: &Error) -> bool {
        let start = error.span().start;
        let is_open = self.source.wildcard(start).is_some()
            || self.scanned.rest_before(start).is_some()
            || self.scanned.rest_in(error.span()).is_some();
        error.has_location() && is_open && self.filled.contains(&start)
    }

    #[inline]
    fn fillings(&self) -> usize {
        self.fillings
    }

    #[inline]
    fn is_open(&self, cursor: &Cursor<'de>) -> bool {
        self.source.wildcard(cursor.offset_of(cursor.position())).is_some()
            || self.ending_rest(cursor).is_some()
    }

    #[inline]
    fn has_rest(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.part.rest.is_some())
    }

    #[inline]
    fn has_more_items(&self) -> bool {
        self.has_rest()
            && self
                .frames
                .last()
                .and_then(|frame| frame.target)
                .is_some_and(|it| it.items().len() > 1)
    }

    #[inline]
    fn supplies_item(&mut self, cursor: &mut Cursor<'de>, left: Option<usize>) -> bool {
        let (last, ending) = (self.last_rest(cursor), self.ending_rest(cursor));
        let Some(frame) = self.frames.last_mut().filter(|_| last.or(ending).is_some()) else {
            return false;
        };
        if last.is_some() {
            (frame.part.rest, frame.part.before_rest) = (last, frame.part.children.len());
        }
        frame.supplies_next = match left.is_none() && frame.target.is_some_and(Target::is_set) {
            true => ending.is_some() && frame.has_spare_item(),
            false => {
                last.is_some()
                    && frame.items_left(left)
                        > *frame.after_rest.get_or_insert_with(|| cursor.count_items())
            }
        };
        frame.supplies_next
    }

    #[inline]
    fn supplies_field(
        &mut self,
        cursor: &Cursor<'de>,
        names: Names<'de>,
        index: Option<usize>,
    ) -> bool {
        let Some((rest, frame)) = self.ending_rest(cursor).zip(self.frames.last_mut()) else {
            return false;
        };
        frame.part.rest = Some(rest);
        let Some(index) = index else {
            frame.cover_other_fields();
            return false;
        };
        // A field that is not serialized is left to its default.
        let step = Step::Named(Field::new(names, index), None);
        frame.target.and_then(|it| align::follow(&step, it)).is_none_or(|field| !field.is_skipped())
    }

    #[inline]
    fn supplies_key(&mut self, cursor: &Cursor<'de>) -> Option<SuppliedKey<'de>> {
        let (rest, frame) = self.ending_rest(cursor).zip(self.frames.last_mut())?;
        frame.part.rest = Some(rest);
        // In Rust's notation, the tag stands before the braces.
        let has_tag = self.source.text[frame.part.span()].starts_with(char::is_uppercase);
        let key = frame.spare_key(&|value| {
            !(value.is_skipped() || has_tag && value.node.role() == Role::Name)
        })?;
        self.filled.insert(cursor.offset_of(cursor.position()));
        Some(match key.shape() {
            Shape::Text(name) => SuppliedKey::Name(name),
            _ => SuppliedKey::Other,
        })
    }

    #[inline]
    fn before_field(
        &mut self,
        cursor: &Cursor<'de>,
        names: Names<'de>,
        index: usize,
        label: Option<Position>,
    ) -> Result<()> {
        let is_inside = self.frames.last().is_some_and(|it| it.part.position != cursor.position());
        if let Some(rest) =
            self.last_rest(cursor).filter(|_| label.is_none() && is_inside && !cursor.at_stop())
        {
            let hint = "give the fields after it labels, or write `_` for each one before them";
            return Err(self.source.refusal(
                rest.start,
                "a named field has no position after `..`",
                hint,
            ));
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.next_field =
                Some(Step::Named(Field::new(names, index), label.map(|it| cursor.offset_of(it))));
        }
        Ok(())
    }

    #[inline]
    fn named_key(&mut self, cursor: &Cursor<'de>, name: &str, site: Position) {
        let mut part = self.part(cursor, Step::Key, site);
        let is_supplied = cursor.at_stop() && self.scanned.rest_before(part.span().start).is_some()
            || site == cursor.position();
        let Some(frame) = self.frames.last_mut() else { return };
        frame.named_key(&mut part, name);
        if !is_supplied {
            frame.add(part);
        }
    }

    #[inline]
    fn atom(&mut self, cursor: &Cursor<'de>, site: Position, typed: &'de str) -> &'de str {
        let mut part = self.part(cursor, Step::Read(None), site);
        let planned = self.plan.get(&(site, self.frames.len())).copied();
        let Some(frame) = self.frames.last_mut() else { return typed };
        let target = frame.counterpart(&mut part, planned, typed, false);
        let is_open = part.wildcard.is_some();
        if is_open || target.is_some() {
            frame
                .add(Frame::new(part, target, cursor.bookmark()).finish(cursor, &self.source.text));
        }
        if is_open {
            self.filled.insert(cursor.offset_of(site));
            self.fillings += 1;
        }
        match target.filter(|_| is_open).map(|it| (it.node, it.shape())) {
            Some((_, Shape::Text(text))) => text,
            Some((node, Shape::Number(number))) => self.scanned.digits(node, number),
            _ => typed,
        }
    }

    #[inline]
    fn hooked(&mut self, value: &Rc<Value>) {
        if let Some(frame) = self.frames.last_mut() {
            frame.part.hooked = Some(value.clone());
        }
    }
}
