//! What happens to a value in serde's buffer, which `flatten` and tagged and untagged enums use.
//!
//! Serde reads from there without the reader. But it makes its errors with this crate's type, and
//! the reader can fill the buffer again with something slightly different. So the content is
//! recorded as [`Node`]s, changed, and replayed, and the errors on the way show what was read.

mod dropped;
mod entries;
mod explain;
mod node;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) use self::dropped::{VerifiedMaps, find_dropped, may_drop};
pub(super) use self::entries::{Entries, NextKey};
pub(super) use self::explain::explain;
pub(super) use self::node::{Data, Group, Node, Recorder};
use super::access::any::{self, Sink};
use super::cursor::Cursor;
use super::extension::Extension;
use super::path::Position;
use super::reader::Reader;
use super::tagged::Content;
use crate::error::{Error, Quote, Result, Step};
use crate::probe::log::Logged;
use crate::serde_internals;

/// How many of a failed value's last roots are searched for its error.
pub(super) const MOST_ROOTS: usize = 8;

#[derive(Default)]
pub(super) struct Recording<'de> {
    /// Those that no part has claimed yet.
    pub roots: Vec<Root<'de>>,
    replayed: Option<Root<'de>>,
    is_replaying: bool,
    /// What the next request for a buffer gets, whatever the text says.
    pub next: Option<Node<'de>>,
    /// While nodes are made: the position of the latest, which serde has no way to pass on.
    position: Option<Arc<AtomicUsize>>,
    pub verified: VerifiedMaps,
}

/// One value that went into the buffer.
#[derive(Clone)]
pub(super) struct Root<'de> {
    node: Node<'de>,
    start: Position,
    end: Position,
    kind: RootKind,
}

#[derive(Clone, Copy, PartialEq)]
enum RootKind {
    Whole,
    /// In the buffer of one of serde_with's adapters, which may go on without all of it.
    Adapted,
    /// A map that the reader gives entry by entry, since serde buffers only some.
    Entries,
    /// Made by reading the text as its learnt types, so that serde drops none of it.
    Checked,
}

/// How a replay went.
pub(super) struct Replayed {
    pub error: Option<Error>,
    /// All the errors that serde made on the way, also those that it dropped.
    pub log: Vec<Logged>,
}

type Replay<'a, 'de> = &'a mut dyn FnMut(Root<'de>) -> Replayed;

/// An error about a node.
pub(super) struct Fault {
    error: Error,
    position: Position,
    /// From the root.
    path: Vec<Step>,
}

impl<'de> Recording<'de> {
    pub fn replaying(root: Root<'de>) -> Self {
        Recording { replayed: Some(root), is_replaying: true, ..Recording::default() }
    }

    pub fn probing() -> Self {
        Recording { is_replaying: true, ..Recording::default() }
    }

    pub fn is_replaying(&self) -> bool {
        self.is_replaying
    }

    fn take_replayed(&mut self, start: Position, is_entries: bool) -> Option<Root<'de>> {
        self.replayed
            .take_if(|root| root.start == start && (root.kind == RootKind::Entries) == is_entries)
    }
}

impl<'de> Root<'de> {
    pub fn span(&self) -> std::ops::Range<Position> {
        self.start..self.end
    }

    pub fn is_checked(&self) -> bool {
        self.kind == RootKind::Checked
    }

    fn with(&self, node: Node<'de>) -> Self {
        Root { node, ..*self }
    }

    fn fault(&self, error: Error, path: &[usize], position: Position) -> Fault {
        Fault { error, position, path: self.node.steps(path) }
    }
}

impl Fault {
    pub fn located(self, cursor: &Cursor) -> Error {
        self.path.into_iter().rfold(cursor.locate(self.error, self.position), Error::inside)
    }
}

pub(super) fn unverifiable() -> Error {
    Error::data("the labels in serde's buffer cannot be checked here").hint(
        "read the value with `Deserializer::read`, not with its own `deserialize` or a wrapper",
    )
}

pub(super) fn not_json(number: &str) -> Error {
    Error::data(format!("{} would become `null`, since JSON has no such number", Quote(number)))
        .hint(format!("did you mean `null`, or the text `\"{number}\"`?"))
}

#[inline(always)]
pub(super) fn is_recording_nodes<X>(reader: &Reader<X>) -> bool {
    matches!(&reader.recording, Some(recording) if recording.position.is_some())
}

/// The next node starts at `position`.
#[inline(always)]
pub(super) fn note_node<X>(reader: &Reader<X>, position: Position) {
    if let Some(Recording { position: Some(shared), .. }) = reader.recording.as_deref() {
        shared.store(position.0, Ordering::Relaxed);
    }
}

/// What the buffer is to be filled with, unless that is simply the next item.
pub(super) fn next_node<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    buffer: &str,
) -> Result<Option<Node<'de>>> {
    let start = reader.cursor.position();
    let Some(recording) = reader.recording.as_mut().filter(|it| it.position.is_none()) else {
        return Ok(None);
    };
    if recording.is_replaying {
        if let Some(node) = recording.next.take() {
            return Ok(Some(node));
        }
        let root = recording.take_replayed(start, false);
        return Ok(root.map(|root| {
            reader.cursor.go_to(root.end);
            root.node
        }));
    }
    let node = record(reader)?;
    let kind = if serde_internals::is_adapters_buffer(buffer) {
        RootKind::Adapted
    } else {
        RootKind::Whole
    };
    let root = Root { node: node.clone(), start, end: reader.cursor.position(), kind };
    reader.recording.get_or_insert_default().roots.push(root);
    Ok(Some(node))
}

/// Takes the next item, for which the buffer is to hold `content`.
pub(super) fn given<'de, X>(reader: &mut Reader<'de, X>, content: Content<'de>) -> Node<'de> {
    let (start, Content { node, end, is_checked }) = (reader.cursor.position(), content);
    reader.cursor.go_to(end);
    reader.cursor.marks.buffered = Some(start);
    let Some(recording) = &mut reader.recording else { return node };
    if recording.is_replaying {
        return recording.take_replayed(start, false).map_or(node, |root| root.node);
    }
    let kind = if is_checked { RootKind::Checked } else { RootKind::Whole };
    recording.roots.push(Root { node: node.clone(), start, end, kind });
    node
}

/// Takes the next item, as the buffer would.
pub(super) fn record<'de, X: Extension<'de>>(reader: &mut Reader<'de, X>) -> Result<Node<'de>> {
    let position = Arc::new(AtomicUsize::new(0));
    reader.recording.get_or_insert_default().position = Some(position.clone());
    let node = any::read_into(reader, Sink::Buffer, Recorder(&position));
    reader.recording.get_or_insert_default().position = None;
    node
}
