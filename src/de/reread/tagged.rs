//! Chooses the way to read a tagged enum, and learns its types for that.

use std::collections::HashSet;
use std::mem;

use super::Part;
use crate::de::access::adjacent::{self, Variant};
use crate::de::access::learnt::{self, Purpose, Reading, Want};
use crate::de::buffer::{Node, Recording};
use crate::de::cursor::{Bookmark, Cursor, Strictness};
use crate::de::extension::{Extension, Plain};
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::de::tagged::{Content, ExactTag, Reason, Site, State, Way};
use crate::error::{Error, Kind, Result};
use crate::limits::Limits;
use crate::probe::script::Script;
use crate::probe::{Learner, Refusal, Start, Types, log};

/// A tagged enum, and the part that it is in.
pub(super) struct Choice<'a, 'p, 'de, X> {
    part: &'a mut Part<'p, 'de, X>,
    site: Site,
    start: Bookmark<'de>,
    /// Going by the looks of the text.
    end: Position,
    exact_tag: Option<ExactTag>,
}

/// The tagged enum in the part at `start` that `error` may be about, unless its way is chosen.
pub(super) fn claim<X>(
    reader: &mut Reader<X>,
    start: Position,
    error: Option<&Error>,
) -> Option<Site> {
    let (site, cursor) = (reader.tagged.last.take()?, &reader.cursor);
    let is_about_it = |error: &Error| {
        let is_here = !error.has_location() || error.span().start == cursor.offset_of(site.start);
        (site.state != State::Read || is_here) && !matches!(error.kind(), Kind::Limit)
    };
    let is_open = match reader.tagged.way(site.start, site.name) {
        None | Some(Way::Asked) => true,
        Some(Way::Given(_)) => error.is_some_and(|it| !it.is_settled()),
        Some(way) => error.is_none() && matches!(way, Way::Usual),
    };
    (is_open && !reader.tagged.is_off && cursor.is_since(site.start, start))
        .then_some(site)
        .filter(|_| error.is_none_or(is_about_it))
}

impl<'a, 'p, 'de, X: Extension<'de>> Choice<'a, 'p, 'de, X> {
    pub fn new(part: &'a mut Part<'p, 'de, X>, site: Site) -> Option<Self> {
        let Reader { cursor, tagged, .. } = part.reader;
        let (here, start) = (cursor.bookmark(), cursor.bookmark_of(site.start)?);
        cursor.go_back(&start);
        cursor.skip_item();
        let (end, exact_tag) = (cursor.position(), tagged.exact_tag);
        cursor.go_back(&here);
        Some(Choice { part, site, start, end, exact_tag })
    }

    fn choose(&mut self, way: Way<'de>) {
        self.part.reader.tagged.choose(self.site, way);
    }

    /// At the start of the enum.
    fn cursor(&mut self) -> &mut Cursor<'de> {
        self.part.reader.go_back(&self.start);
        &mut self.part.reader.cursor
    }

    fn reads_otherwise(&mut self, error: &mut Error) -> bool {
        error.is_data() && self.part.read_otherwise(error)
    }

    /// Gives whether the part is to be read once more. Each text that reads in the usual way keeps
    /// that, unless serde would drop some of it.
    pub fn settle(&mut self, error: &mut Error) -> bool {
        let way = self.part.reader.tagged.way(self.site.start, self.site.name).cloned();
        if let Some(given @ Way::Given(_)) = way {
            let refusal = self.blame(error);
            self.choose(refusal.clone().map_or(given, |it| Way::Refused(it.settled())));
            return refusal.is_some();
        }
        let reason = if let State::Asking(reason) = self.site.state { Some(reason) } else { None };
        let mut as_variant = None;
        if let Some(reason @ (Reason::Rust | Reason::Variant)) = reason {
            as_variant = self.read_as_variant();
            if let Some(Ok(read)) = as_variant.take_if(|read| {
                read.as_ref().is_ok_and(|read| reason == Reason::Rust || read.is_misread)
            }) {
                self.choose(Way::Given(read.content));
                return true;
            }
        }
        self.choose(Way::Usual);
        if reason.is_some() {
            let Err(usual) = self.part.run(&mut None) else { return true };
            *error = usual;
            self.exact_tag = self.part.reader.tagged.exact_tag;
        }
        if self.reads_otherwise(error) {
            return true;
        }
        let way = match self.site.kind {
            Start::Adjacent { .. } => self.adjacent_way(error),
            _ => as_variant.or_else(|| self.read_as_variant()).map(|read| match read {
                Ok(read) => Way::Given(read.content),
                Err(other) => Way::Refused(self.likelier(error, other).settled()),
            }),
        };
        let is_other = way.is_some();
        self.choose(way.unwrap_or(Way::Usual));
        is_other || reason.is_some()
    }

    /// Entries that fail at one place either way keep the words of serde, as under a wrapper.
    fn likelier(&mut self, usual: &Error, other: Error) -> Error {
        let has_entries = self.cursor().has_entries();
        self.choose(Way::Usual);
        let usual = has_entries.then(|| self.part.explain(usual.clone()));
        let holds = |it: &Error| {
            it.span().contains(&other.span().start) && it.path().starts_with(&other.path())
        };
        match usual.filter(holds) {
            Some(usual) if !usual.is_settled() => usual.hints_of(&other),
            _ => other,
        }
    }

    /// `error` at the scalar whose type has made it, if one has.
    fn blame(&mut self, error: &Error) -> Option<Error> {
        let scalars = self.read(Purpose::ListScalars)?.ok()?.scalars;
        let is_it = |it: &Refusal| it.is_validation() && it.to_string() == error.message();
        let position = self
            .with_learner(|learner| {
                let mut suspects = scalars.into_iter();
                suspects.find(|(place, value, _)| {
                    learner.play(*place, value.clone()).first().is_some_and(is_it)
                })
            })?
            .2;
        self.read(Purpose::Blame(position, error))?.err()
    }

    /// What strict reading refuses in a variant, though it has read in the usual way. Of the errors
    /// for `dropped` labels, one gets better words.
    pub fn refuse_slips(&mut self, dropped: &mut Vec<Error>) {
        let text = self.part.reader.cursor.source_of(self.site.start);
        if dropped.is_empty() && !text.contains(['=', '|']) && !text.contains("None") {
            return;
        }
        let read = self.read_as_variant();
        let slip = read.and_then(Result::err).filter(|slip| {
            match dropped.iter_mut().find(|error| error.span() == slip.span()) {
                Some(error) => *error = slip.clone(),
                None => return dropped.is_empty(),
            }
            false
        });
        if slip.is_some()
            && self.leniently(|this| this.read_as_variant()).is_some_and(|it| it.is_ok())
        {
            dropped.extend(slip);
        }
        self.choose(Way::Usual);
    }

    fn leniently<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = mem::replace(&mut self.part.reader.cursor.strictness, Strictness::Lenient);
        let result = work(self);
        self.part.reader.cursor.strictness = before;
        result
    }

    fn adjacent_way(&mut self, usual: &Error) -> Option<Way<'de>> {
        let kind @ Start::Adjacent { tag, .. } = self.site.kind else { return None };
        let cursor = self.cursor();
        let has_content_first =
            cursor.has_entries() && cursor.first_label().is_some_and(|it| it != tag);
        let looks = adjacent::Looks::of(cursor, kind);
        if has_content_first {
            self.choose(Way::Buffered);
            if self.part.run(&mut None).err().is_none_or(|mut it| self.reads_otherwise(&mut it)) {
                return Some(Way::Buffered);
            }
        }
        let looks = looks?;
        let variant = self.learning(|types, _| Variant::learnt(types, &looks))?;
        let way = Way::Adjacent(variant);
        // One item too many is that in either way.
        let is_extra =
            variant.is_newtype() && matches!(usual.kind(), Kind::TooMany) && !usual.is_settled();
        if !variant.may_be_usual && !is_extra {
            return Some(way);
        }
        self.choose(way.clone());
        // The way that comes further is more likely the one that was meant.
        let error = self.part.run(&mut None).err();
        error.is_none_or(|error| error.span().start > usual.span().start).then_some(way)
    }

    /// `None` if the enum's types cannot be learnt.
    fn read_as_variant(&mut self) -> Option<Result<Reading<'de>>> {
        self.read(Purpose::Read)
    }

    fn read(&mut self, purpose: Purpose) -> Option<Result<Reading<'de>>> {
        self.learning(|types, this| {
            // No hook runs in serde's buffer.
            let mut plain = Reader::new("", Limits::new(), Plain);
            plain.swap(this.part.reader);
            let read = learnt::read(&mut plain, &this.start, types, this.exact_tag, purpose);
            plain.swap(this.part.reader);
            read
        })
    }

    /// Runs `work`, and again for as long as it wants something new to be learnt.
    fn learning<T>(
        &mut self,
        mut work: impl FnMut(&Types<'de>, &mut Self) -> (Option<T>, Vec<Want>),
    ) -> Option<T> {
        let mut asked = HashSet::new();
        loop {
            let (result, wants) = self.with_types(|types, this| {
                let (result, mut wants) = work(types, this);
                wants.retain(|want| asked.insert(want.clone()));
                wants.iter().for_each(|want| want.add_samples(&this.part.reader.cursor, types));
                (result, wants)
            });
            if wants.is_empty() {
                return result;
            }
            self.with_learner(|learner| wants.iter().for_each(|want| want.learn(learner)));
        }
    }

    fn with_types<T>(&mut self, work: impl FnOnce(&mut Types<'de>, &mut Self) -> T) -> T {
        let key = (self.part.typed.attempt as usize, self.site.name);
        let mut types = self.part.reader.tagged.take_types(key, self.site.kind);
        let result = work(&mut types, self);
        self.part.reader.tagged.keep_types(key, types);
        result
    }

    fn with_learner<T>(&mut self, work: impl FnOnce(&mut Learner<'_, 'de>) -> T) -> T {
        self.with_types(|types, this| {
            this.leniently(|this| work(&mut Learner::new(types, &mut |script| this.play(script))))
        })
    }

    fn play(&mut self, script: &Script<'de>) -> Vec<Refusal> {
        let node = Node::of(script, self.site.start);
        self.choose(Way::Given(Content { node, end: self.end, is_checked: true }));
        let recording = &mut Some(Box::new(Recording::probing()));
        let (result, mut log) = log::refusals(|| self.part.run(recording));
        log.extend(result.is_ok().then_some(Refusal::Stop));
        log
    }
}
