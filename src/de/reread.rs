//! Reads a part again: in another way after it has failed, or to see what serde's buffer does
//! with it.

mod tagged;

use self::tagged::Choice;
use super::buffer::{self, Recording, Replayed, Root};
use super::cursor::{Ambiguity, Bookmark, Omission, Strictness};
use super::extension::Extension;
use super::part::{Parent, Typed};
use super::path::{PathSegment, Position};
use super::reader::{Begun, Reader};
use super::tagged::{Site, State};
use crate::error::{Error, Kind, Result};
use crate::probe::log;
use crate::{serde_internals, type_name};

/// A part that has just been read.
struct Part<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    typed: &'a Typed<'de, X>,
    start: Bookmark<'de>,
    end: Bookmark<'de>,
    /// Whether a way to read it is kept if it comes further than the first, though it fails too.
    keeps_best: bool,
}

/// `None` if the part is to be read once more, from where the cursor then stands.
#[cold]
pub(super) fn failed<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    mut error: Error,
    Begun { start, recorded }: Begun,
    parent: &dyn Parent<'de>,
    typed: &Typed<'de, X>,
) -> Option<Error> {
    reader.take_roots(recorded);
    let site = tagged::claim(reader, start, Some(&error));
    if site.is_some_and(|site| matches!(site.state, State::Asking(_))) {
        reader.retry.take_request();
    }
    let is_omitted = reader.cursor.omission != Omission::No;
    // What is malformed as a variant's fields may be fine as the next value.
    let has_group = reader.cursor.ambiguity_since(Ambiguity::Fields, start) == Some(start);
    let may_differ = error.is_data() || has_group && !matches!(error.kind(), Kind::Limit);
    let is_open = (may_differ || site.is_some())
        && !error.is_reported()
        && !reader.retry.needs_retry
        && !is_omitted;
    let mut failure = None;
    match Part::new(reader, start, typed).filter(|_| is_open) {
        Some(mut part) => match part.settle(site, &mut error) {
            true => part.reader.cursor.go_back(&part.start),
            false => failure = Some(part.explain(error)),
        },
        None => failure = Some(error),
    }
    reader.end_part(recorded);
    match failure {
        Some(error) if !is_omitted => Some(parent.annotate(&reader.cursor, error.settled(), start)),
        other => other,
    }
}

/// Refuses the part if serde has dropped anything that it had in its buffer.
#[cold]
pub(super) fn verify<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    Begun { start, recorded }: Begun,
    parent: &dyn Parent<'de>,
    typed: &Typed<'de, X>,
) -> Result<()> {
    let mut roots = reader.take_roots(recorded);
    roots.retain(|root| !root.is_checked());
    if !reader.is_strict() || roots.is_empty() {
        return Ok(());
    }
    let site = tagged::claim(reader, start, None);
    let errors = match Part::new(reader, start, typed) {
        Some(mut part) => {
            let mut dropped = part.find_dropped(&roots);
            if let Some(mut choice) = site.and_then(|site| Choice::new(&mut part, site)) {
                choice.refuse_slips(&mut dropped);
            }
            part.reader.cursor.go_back(&part.end);
            dropped
        }
        None => vec![reader.cursor.locate(buffer::unverifiable(), start)],
    };
    errors.into_iter().try_for_each(|error| {
        X::tolerate(reader, error, PathSegment::Whole)
            .map_err(|error| parent.annotate(&reader.cursor, error.settled(), start))
    })
}

/// Settles how to read the next part. A reader that goes on past errors would not see it fail.
#[cold]
pub(crate) fn try_ahead<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    typed: &Typed<'de, X>,
) {
    let cursor = &mut reader.cursor;
    let is_wrapped = cursor.byte == b'(' && cursor.byte_after(cursor.at + 1) == b'(';
    if !(is_wrapped || cursor.may_be_rust())
        || !type_name::is_struct_or_enum(type_name::innermost((typed.name)()))
    {
        return;
    }
    let (start, end) = (cursor.bookmark(), cursor.bookmark());
    let mut part = Part { reader, typed, start, end, keeps_best: true };
    if let Err(mut error) = part.run(&mut None) {
        let site = tagged::claim(part.reader, part.start.position, Some(&error));
        part.settle(site, &mut error);
    }
    part.reader.cursor.go_back(&part.start);
}

impl<'a, 'de, X: Extension<'de>> Part<'a, 'de, X> {
    fn new(
        reader: &'a mut Reader<'de, X>,
        start: Position,
        typed: &'a Typed<'de, X>,
    ) -> Option<Self> {
        let (start, end) = (reader.cursor.bookmark_of(start)?, reader.cursor.bookmark());
        Some(Part { reader, typed, start, end, keeps_best: false })
    }

    /// Reads the part for nothing but the outcome. Leaves the cursor where the reading stops.
    fn run(&mut self, recording: &mut Option<Box<Recording<'de>>>) -> Result<()> {
        let reader = &mut *self.reader;
        let duplicates = reader.duplicates.take();
        std::mem::swap(&mut reader.recording, recording);
        reader.cursor.go_back(&self.start);
        reader.begin_part();
        let result = X::quietly(reader, self.typed.attempt);
        reader.end_part(0);
        std::mem::swap(&mut reader.recording, recording);
        reader.duplicates = duplicates;
        result
    }

    /// Whether the part is to be read once more. `site` is the tagged enum that may have failed.
    fn settle(&mut self, site: Option<Site>, error: &mut Error) -> bool {
        let is_read = match site.and_then(|site| Choice::new(self, site)) {
            Some(mut choice) => choice.settle(error),
            None => return self.read_otherwise(error),
        };
        self.reader.tagged.last = None;
        self.reader.cursor.go_back(&self.end);
        is_read
    }

    /// Whether another way to read the text suits the type. If not, `error` may become a better one.
    fn read_otherwise(&mut self, error: &mut Error) -> bool {
        const AMBIGUITIES: [Ambiguity; 9] = [
            Ambiguity::Unchecked,
            Ambiguity::Digits,
            Ambiguity::None,
            Ambiguity::Fields,
            Ambiguity::Call,
            Ambiguity::LiteralKey,
            Ambiguity::NameKey,
            Ambiguity::Number,
            Ambiguity::Option,
        ];
        let is_read = AMBIGUITIES.into_iter().any(|ambiguity| self.flip(ambiguity, error))
            || self.unwrap(error);
        self.reader.cursor.go_back(&self.end);
        is_read
    }

    fn flip(&mut self, ambiguity: Ambiguity, error: &mut Error) -> bool {
        let (cursor, start) = (&mut self.reader.cursor, self.start.position);
        let Some(seen) = cursor.ambiguity_since(ambiguity, start) else { return false };
        let (token, at) = (cursor.token_at(seen), error.span().start);
        let scope = match ambiguity {
            Ambiguity::None | Ambiguity::Fields if seen == start || at == token.start => seen,
            Ambiguity::Call if at == token.end => start,
            Ambiguity::None | Ambiguity::Fields | Ambiguity::Call => return false,
            _ if error.is_settled() => return false,
            _ => start,
        };
        cursor.flip(ambiguity, scope);
        // The other way is no matter of choice here, so its errors are the real ones.
        if let Ambiguity::Unchecked | Ambiguity::Digits = ambiguity {
            let roots = if ambiguity == Ambiguity::Unchecked { self.record() } else { Vec::new() };
            let dropped = self.find_dropped(&roots);
            let Some(dropped) = dropped.into_iter().next() else { return true };
            *error = dropped.settled();
            self.reader.cursor.flip_back(ambiguity, scope);
            return false;
        }
        let result = self.run(&mut None);
        let cursor = &mut self.reader.cursor;
        match result {
            Ok(()) if ambiguity == Ambiguity::Fields => cursor.note_not_fields(error.clone()),
            Ok(()) => {}
            Err(other) => {
                cursor.flip_back(ambiguity, scope);
                if seen != start {
                    cursor.forget(ambiguity);
                }
                // It has come further.
                if ambiguity == Ambiguity::Call && other.span().start > at {
                    *error = other;
                }
                return false;
            }
        }
        true
    }

    /// A newtype with `try_from` is written in parentheses, but asks for its content alone. So does
    /// one that is `transparent`, whose name `Debug` prints.
    fn unwrap(&mut self, error: &mut Error) -> bool {
        const MOST_PAIRS: usize = 4;
        let (start, mut name) = (self.start.position, type_name::innermost((self.typed.name)()));
        let cursor = &mut self.reader.cursor;
        cursor.go_back(&self.start);
        let mut is_optional = false;
        while let Some(content) = type_name::option_content(name) {
            // An `Option` directly inside another has parentheses of its own.
            if is_optional && cursor.byte == b'(' {
                cursor.advance(cursor.at + 1);
            }
            (name, is_optional) = (type_name::innermost(content), true);
            if let Some(some) = cursor.path().filter(|path| path.name == "Some") {
                is_optional = false;
                cursor.advance(some.group.map_or(some.end, |opener| opener + 1));
            }
        }
        let is_converted = type_name::is_struct_or_enum(name)
            && !type_name::is_standard(name)
            && !serde_internals::is_adapter(name)
            && !cursor.has_failed_as(cursor.position(), name)
            && !self.reader.extension.has_hook((self.typed.key)(), name);
        // Without a location, the text has been read and only the conversion has failed.
        if !is_converted || !error.has_location() || !cursor.is_untried(start, name) {
            return false;
        }
        let (inner, mut wrappings) = (cursor.bookmark(), Vec::new());
        while wrappings.len() < 2 * MOST_PAIRS {
            let cursor = &mut self.reader.cursor;
            let Some(places) = cursor.unwrap(wrappings.is_empty().then_some(name)) else { break };
            wrappings.extend(places);
            if is_optional && cursor.spelling() == "null" {
                break;
            }
            match self.run(&mut None) {
                Ok(()) if !self.reader.cursor.is_between(places) => return true,
                Err(other) => {
                    self.reader.cursor.go_back(&inner);
                    let other = self.reader.cursor.locate(other, self.reader.cursor.position());
                    if other.span().start > error.span().start
                        && !(other.is_short() && error.is_short())
                    {
                        *error = other;
                        if self.keeps_best {
                            return false;
                        }
                    }
                }
                Ok(()) => {}
            }
            self.reader.cursor.go_back(&inner);
        }
        if !wrappings.is_empty() {
            self.reader.cursor.wrap_again(&wrappings, start, name);
        }
        false
    }

    /// Reads the part, and keeps what goes into serde's buffer on the way.
    fn record(&mut self) -> Vec<Root<'de>> {
        let mut recording = Some(Box::default());
        let _ = self.run(&mut recording);
        recording.map_or(Vec::new(), |recording| recording.roots)
    }

    /// Reads the part with `root` in the place of the text that it was recorded from.
    fn replay(&mut self, root: Root<'de>) -> Replayed {
        let cursor = &mut self.reader.cursor;
        let strictness = std::mem::replace(&mut cursor.strictness, Strictness::Lenient);
        let mut recording = Some(Box::new(Recording::replaying(root)));
        let (error, log) = log::errors(|| self.run(&mut recording).err());
        self.reader.cursor.strictness = strictness;
        Replayed { error, log }
    }

    fn find_dropped(&mut self, roots: &[Root<'de>]) -> Vec<Error> {
        let recording = self.reader.recording.as_mut();
        let mut verified = recording.map(|it| std::mem::take(&mut it.verified)).unwrap_or_default();
        let (name, mut faults) = ((self.typed.name)(), Vec::new());
        // Each root costs a reading of the whole part.
        let text =
            (self.reader.is_strict() && roots.len() <= 64).then_some(self.reader.cursor.whole);
        for root in roots {
            // A tag may stand beside the root, and not in it.
            let context = (name, self.reader.cursor.text_round(self.start.position, root.span()));
            faults.extend(buffer::find_dropped(root, context, text, &mut verified, &mut |it| {
                self.replay(it)
            }));
        }
        if let Some(recording) = &mut self.reader.recording {
            recording.verified = verified;
        }
        self.reader.cursor.go_back(&self.end);
        faults.into_iter().map(|fault| fault.located(&self.reader.cursor)).collect()
    }

    /// Says why and where `error` arose, if that was in serde's buffer.
    fn explain(&mut self, error: Error) -> Error {
        let is_buffered = self.reader.cursor.has_buffered_since(self.start.position);
        let is_replay = self.reader.recording.as_ref().is_some_and(|it| it.is_replaying());
        if error.is_settled() || !is_buffered || is_replay || X::HAS_TEXTS {
            return error;
        }
        let roots = self.record();
        let mut faults = roots.iter().rev().take(buffer::MOST_ROOTS);
        let fault =
            faults.find_map(|root| buffer::explain(root, &error, &mut |it| self.replay(it)));
        self.reader.cursor.go_back(&self.end);
        let cursor = &self.reader.cursor;
        cursor
            .hint_at_writer(fault.map_or(error, |fault| fault.located(cursor)), self.start.position)
    }
}
