//! How each tagged enum of a text is to be read.
//!
//! Serde shows the reader no variant there, but a map or a list that it takes apart later. That is
//! the usual way. Where it fails, the enum's types are learnt, and the text is read as a variant.

use std::collections::HashMap;

use super::access::adjacent::Variant;
use super::buffer::Node;
use super::path::Position;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::probe::{Start, Types};

pub(crate) struct Tagged<'de> {
    /// The one that has ended last, until a part claims it.
    pub(super) last: Option<Site>,
    /// Of the last internal tag that was read.
    pub(super) exact_tag: Option<ExactTag>,
    /// Whether a `(word …)` has gone into serde's buffer since this was cleared.
    pub(super) has_variant: bool,
    /// For a text that nothing could read again.
    pub(super) is_off: bool,
    memory: Option<Box<Memory<'de>>>,
}

/// The name that a spelling stands for, bare or quoted, where that is another one.
pub(super) type ExactTag = fn(&str, bool) -> Result<Option<String>>;

#[derive(Default)]
struct Memory<'de> {
    ways: HashMap<(Position, &'static str), Way<'de>>,
    types: HashMap<TypesKey, Types<'de>>,
}

/// The address of a function that reads an enum, and the name of that.
type TypesKey = (usize, &'static str);

/// One tagged enum in the text.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub start: Position,
    /// Of a type that is the enum's alone.
    pub name: &'static str,
    pub kind: Start,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    /// Serde may yet refuse what it has buffered.
    Read,
    Failed,
    /// The reader has stopped, for a way to be chosen.
    Asking(Reason),
}

/// Why the usual way is not simply tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    /// Serde would pass over the labels that `Debug` spells otherwise.
    Rust,
    /// `(word …)` may be a struct, which serde would take for one with an unknown label.
    Variant,
    /// A failure would be reported or lost before another way is tried.
    Failure,
}

#[derive(Clone)]
pub(super) enum Way<'de> {
    /// No way was chosen when the reader asked, so it reads as serde_json would.
    Asked,
    Usual,
    /// Adjacent content goes into serde's buffer, since it comes before its tag.
    Buffered,
    Adjacent(Variant),
    /// The entries are these, whatever the text says.
    Given(Content<'de>),
    Refused(Error),
}

#[derive(Clone)]
pub(super) struct Content<'de> {
    pub node: Node<'de>,
    pub end: Position,
    /// Whether each label in it is known to name a field.
    pub is_checked: bool,
}

impl<'de> Tagged<'de> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Tagged { last: None, exact_tag: None, has_variant: false, is_off: false, memory: None }
    }

    #[inline(always)]
    pub(super) fn way(&self, start: Position, name: &'static str) -> Option<&Way<'de>> {
        match &self.memory {
            Some(memory) => memory.ways.get(&(start, name)),
            None => None,
        }
    }

    pub(super) fn choose(&mut self, site: Site, way: Way<'de>) {
        self.memory.get_or_insert_default().ways.insert((site.start, site.name), way);
    }

    pub(super) fn take_types(&mut self, key: TypesKey, start: Start) -> Types<'de> {
        let known = self.memory.get_or_insert_default().types.remove(&key);
        known.unwrap_or_else(|| Types::new(start, Vec::new()))
    }

    pub(super) fn keep_types(&mut self, key: TypesKey, types: Types<'de>) {
        self.memory.get_or_insert_default().types.insert(key, types);
    }

    /// A top-level value starts.
    #[inline(always)]
    pub(super) fn reset(&mut self) {
        if let Some(memory) = &mut self.memory {
            memory.ways = HashMap::new();
        }
    }
}

impl<'de, X: super::Extension<'de>> Reader<'de, X> {
    /// Stops the reading, once, so that the part round `site` chooses a way. A type that swallows the
    /// error is read again.
    #[cold]
    pub(super) fn ask_way(&mut self, site: Site, reason: Reason) -> Result<()> {
        let is_new = self.tagged.way(site.start, site.name).is_none();
        if !is_new || self.tagged.is_off || self.retry.needs_retry || !self.can_reread() {
            return Ok(());
        }
        self.tagged.choose(site, Way::Asked);
        self.tagged.last = Some(Site { state: State::Asking(reason), ..site });
        self.retry.request();
        Err(Error::data("this enum has to be read again"))
    }
}
