//! Chooses the way to read a tagged enum, and learns its types for that.

use std::collections::HashSet;

use super::Part;
use crate::de::access::adjacent::{self, Variant};
use crate::de::access::learnt::{self, Purpose, Reading, Want};
use crate::de::buffer::{Node, Recording};
use crate::de::cursor::{Bookmark, Strictness};
use crate::de::extension::{Extension, Plain};
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::de::tagged::{Content, ExactTag, Reason, Site, State, Way};
use crate::error::{Error, Kind, Result};
use crate::limits::Limits;
use crate::probe::script::Script;
use crate::probe::{Learner, Refusal, Start, Types, log};

/// What the choice needs of a part, so that it is compiled once for all extensions.
pub(super) trait Host<'de> {
    /// Lends `work` the reader without its extension.
    fn plainly(&mut self, work: &mut dyn FnMut(&mut Reader<'de, Plain>));
    fn attempt(&mut self, recording: Option<Box<Recording<'de>>>) -> Result<()>;
    /// Whether it reads with some ambiguity settled the other way.
    fn reads_otherwise(&mut self, error: &mut Error) -> bool;
    fn explained(&mut self, error: Error) -> Error;
    fn address(&self) -> usize;
}

impl<'de, X: Extension<'de>> Host<'de> for Part<'_, 'de, X> {
    fn plainly(&mut self, work: &mut dyn FnMut(&mut Reader<'de, Plain>)) {
        let mut plain = Reader::new("", Limits::new(), Plain);
        self.reader.swap(&mut plain);
        work(&mut plain);
        self.reader.swap(&mut plain);
    }

    fn attempt(&mut self, mut recording: Option<Box<Recording<'de>>>) -> Result<()> {
        self.run(&mut recording)
    }

    fn reads_otherwise(&mut self, error: &mut Error) -> bool {
        error.is_data() && self.read_otherwise(error)
    }

    fn explained(&mut self, error: Error) -> Error {
        self.explain(error)
    }

    fn address(&self) -> usize {
        self.typed.attempt as usize
    }
}

/// A tagged enum, and the part that it is in.
pub(super) struct Choice<'a, 'de> {
    host: &'a mut dyn Host<'de>,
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

impl<'a, 'de> Choice<'a, 'de> {
    pub fn new(host: &'a mut dyn Host<'de>, site: Site) -> Option<Self> {
        let mut place = None;
        host.plainly(&mut |Reader { cursor, tagged, .. }| {
            let (here, Some(start)) = (cursor.bookmark(), cursor.bookmark_of(site.start)) else {
                return;
            };
            cursor.go_back(&start);
            cursor.skip_item();
            place = Some((start, cursor.position(), tagged.exact_tag));
            cursor.go_back(&here);
        });
        place.map(|(start, end, exact_tag)| Choice { host, site, start, end, exact_tag })
    }

    fn with_reader<T>(&mut self, work: impl FnOnce(&mut Reader<'de, Plain>) -> T) -> Option<T> {
        let (mut work, mut result) = (Some(work), None);
        self.host.plainly(&mut |reader| result = work.take().map(|work| work(reader)));
        result
    }

    fn choose(&mut self, way: Way<'de>) {
        let site = self.site;
        self.with_reader(|reader| reader.tagged.choose(site, way));
    }

    /// Gives whether the part is to be read once more. Each text that reads in the usual way keeps
    /// that, unless serde would drop some of it.
    pub fn settle(&mut self, error: &mut Error) -> bool {
        let site = self.site;
        if let Some(Some(given @ Way::Given(_))) =
            self.with_reader(|it| it.tagged.way(site.start, site.name).cloned())
        {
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
            let Err(usual) = self.host.attempt(None) else { return true };
            *error = usual;
            self.exact_tag = self.with_reader(|reader| reader.tagged.exact_tag).flatten();
        }
        if self.host.reads_otherwise(error) {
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
        let start = self.start.clone();
        let has_entries = self.with_reader(|Reader { cursor, .. }| {
            cursor.go_back(&start);
            cursor.has_entries()
        });
        self.choose(Way::Usual);
        let usual = (has_entries == Some(true)).then(|| self.host.explained(usual.clone()));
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
        let start = self.site.start;
        let may_slip = |text: &str| text.contains(['=', '|']) || text.contains("None");
        let is_suspect = self.with_reader(|reader| may_slip(reader.cursor.source_of(start)));
        if dropped.is_empty() && is_suspect != Some(true) {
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
        let set = |this: &mut Self, new| {
            this.with_reader(|reader| std::mem::replace(&mut reader.cursor.strictness, new))
        };
        let before = set(self, Strictness::Lenient);
        let result = work(self);
        before.and_then(|before| set(self, before));
        result
    }

    fn adjacent_way(&mut self, usual: &Error) -> Option<Way<'de>> {
        let (kind, start) = (self.site.kind, self.start.clone());
        let Start::Adjacent { tag, .. } = kind else { return None };
        let (has_content_first, looks) = self.with_reader(|Reader { cursor, .. }| {
            cursor.go_back(&start);
            let is_first = cursor.has_entries() && cursor.first_label().is_some_and(|it| it != tag);
            (is_first, adjacent::Looks::of(cursor, kind))
        })?;
        if has_content_first {
            self.choose(Way::Buffered);
            if self.host.attempt(None).err().is_none_or(|mut it| self.host.reads_otherwise(&mut it))
            {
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
        let error = self.host.attempt(None).err();
        error.is_none_or(|error| error.span().start > usual.span().start).then_some(way)
    }

    /// `None` if the enum's types cannot be learnt.
    fn read_as_variant(&mut self) -> Option<Result<Reading<'de>>> {
        self.read(Purpose::Read)
    }

    fn read(&mut self, purpose: Purpose) -> Option<Result<Reading<'de>>> {
        let (start, exact_tag) = (self.start.clone(), self.exact_tag);
        self.learning(|types, this| {
            let read = this.with_reader(|it| learnt::read(it, &start, types, exact_tag, purpose));
            read.unwrap_or_default()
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
                for want in &wants {
                    this.with_reader(|reader| want.add_samples(&reader.cursor, types));
                }
                (result, wants)
            });
            if wants.is_empty() {
                return result;
            }
            self.with_learner(|learner| wants.iter().for_each(|want| want.learn(learner)));
        }
    }

    fn with_types<T>(&mut self, work: impl FnOnce(&mut Types<'de>, &mut Self) -> T) -> T {
        let (key, kind) = ((self.host.address(), self.site.name), self.site.kind);
        let known =
            self.with_reader(|it| it.tagged.memory.get_or_insert_default().types.remove(&key));
        let mut types = known.flatten().unwrap_or_else(|| Types::new(kind, Vec::new()));
        let result = work(&mut types, self);
        self.with_reader(|it| it.tagged.memory.get_or_insert_default().types.insert(key, types));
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
        let recording = Some(Box::new(Recording::probing()));
        let (result, mut log) = log::refusals(|| self.host.attempt(recording));
        log.extend(result.is_ok().then_some(Refusal::Stop));
        log
    }
}
