//! Records and replays the entries of a struct with `flatten` or of an internally tagged enum.
//! Serde reads the ones that it knows from the text, and buffers the others.

use std::borrow::Cow;

use serde::de::{Error as _, Unexpected};

use super::node::{Data, Group, Node};
use super::{Root, RootKind};
use crate::de::cursor::Bookmark;
use crate::de::extension::Extension;
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::error::{Error, Result};

pub(crate) struct Entries<'de> {
    start: Position,
    has_tag: bool,
    /// Those recorded so far, or those still to be replayed, from the last.
    nodes: Vec<Node<'de>>,
    /// Where the text goes on, if they are replayed.
    end: Option<Position>,
    /// The key whose value is being recorded, or the value whose key has been replayed.
    current: Option<Node<'de>>,
    /// Where the value starts that is being recorded, unless serde buffers it.
    typed: Option<Bookmark<'de>>,
    /// How many roots there were before the entry.
    recorded: usize,
}

pub(crate) enum NextKey<'de> {
    End,
    Name(Cow<'de, str>),
    /// The reader gives it to whoever asks.
    Node,
}

impl<'de> Entries<'de> {
    /// `None` if the entries at `start` are simply to be read.
    pub fn begin<X>(reader: &mut Reader<'de, X>, start: Position, has_tag: bool) -> Option<Self> {
        let recording = reader.recording.as_mut()?;
        let (mut nodes, mut end) = (Vec::new(), None);
        if recording.is_replaying {
            let mut root = recording.take_replayed(start, true)?;
            (nodes, end) = (std::mem::take(root.node.children_mut()?), Some(root.end));
            nodes.reverse();
        }
        Some(Entries { start, has_tag, nodes, end, current: None, typed: None, recorded: 0 })
    }

    /// The next item has no labels. Records its items, for which the search can then find some.
    /// Gives whether they are being replayed with those.
    pub fn by_position<X>(reader: &mut Reader<'de, X>) -> bool {
        const MOST_ITEMS: usize = 12;
        let (start, cursor) = (reader.cursor.position(), &mut reader.cursor);
        cursor.marks.buffered = Some(start);
        let Some(recording) = &mut reader.recording else { return false };
        if recording.is_replaying {
            return recording.replayed.as_ref().is_some_and(|root| root.start == start);
        }
        let (before, mut items) = (cursor.bookmark(), Vec::new());
        if matches!(cursor.byte, b'(' | b'[') {
            cursor.advance(cursor.at + 1);
        }
        while items.len() < MOST_ITEMS && !cursor.at_stop() {
            let data = Data::Typed { start: cursor.bookmark(), tag: Some(cursor.spelling()) };
            items.push(Node::new(cursor.position(), data));
            let _ = cursor.skip_item() || cursor.colon().is_ok();
        }
        cursor.go_back(&before);
        cursor.skip_item();
        let node = Node::new(start, Data::Group(Group::List, items));
        recording.roots.push(Root { node, start, end: cursor.position(), kind: RootKind::Entries });
        cursor.go_back(&before);
        false
    }

    pub fn is_replaying(&self) -> bool {
        self.end.is_some()
    }

    /// `None` if the key is to come from the text.
    pub fn replay_key<X>(&mut self, reader: &mut Reader<'de, X>) -> Option<NextKey<'de>> {
        reader.cursor.go_to(self.end?);
        self.current = self.nodes.pop();
        Some(match self.current.as_mut().and_then(|value| value.key.take()).map(|key| *key) {
            None => NextKey::End,
            Some(Node { data: Data::Text(name), .. }) => NextKey::Name(name),
            key => {
                reader.recording.as_mut()?.next = key;
                NextKey::Node
            }
        })
    }

    /// Copies the key at `at`. Unless it is `name`, it comes next, and stays there.
    pub fn record_key<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        at: Position,
        name: Option<&Cow<'de, str>>,
    ) {
        self.recorded = reader.recorded();
        self.current = name.map(|name| Node::new(at, Data::Text(name.clone()))).or_else(|| {
            let (start, duplicates) = (reader.cursor.bookmark(), reader.duplicates.take());
            let key = super::record(reader);
            reader.cursor.go_back(&start);
            reader.duplicates = duplicates;
            key.ok()
        });
    }

    pub fn before_value<X>(&mut self, reader: &mut Reader<'de, X>, is_buffer: bool) -> Result<()> {
        let Some(recording) = &mut reader.recording else { return Ok(()) };
        if !self.is_replaying() {
            recording.roots.truncate(self.recorded);
            self.typed = (!is_buffer).then(|| reader.cursor.bookmark());
            return Ok(());
        }
        match self.current.take() {
            Some(Node { data: Data::Typed { start, .. }, .. }) => reader.cursor.go_back(&start),
            value if is_buffer => recording.next = value,
            _ => return Err(Error::invalid_type(Unexpected::NewtypeStruct, &"a field")),
        }
        Ok(())
    }

    pub fn after_value<X>(&mut self, reader: &mut Reader<'de, X>) {
        /// About as much text as one node has.
        const BYTES_OF_NODE: usize = 8;
        let Some(recording) = reader.recording.as_mut().filter(|_| !self.is_replaying()) else {
            return;
        };
        let value = match self.typed.take() {
            Some(start) => {
                let (position, source) = (start.position, reader.cursor.source_of(start.position));
                let data = Data::Typed { start, tag: self.has_tag.then_some(source) };
                Some(Node { size: 1 + source.len() / BYTES_OF_NODE, ..Node::new(position, data) })
            }
            None => recording
                .roots
                .drain(self.recorded.min(recording.roots.len())..)
                .next_back()
                .map(|it| it.node),
        };
        let key = self.current.take().map(Box::new);
        self.nodes.extend(value.filter(|_| key.is_some()).map(|value| Node { key, ..value }));
    }

    /// The cursor stands at the closer.
    pub fn end<X>(self, reader: &mut Reader<'de, X>) {
        let node = Node::new(self.start, Data::Group(Group::Map, self.nodes));
        let root = Root {
            node,
            start: self.start,
            end: reader.cursor.position(),
            kind: RootKind::Entries,
        };
        reader.recording.get_or_insert_default().roots.push(root);
    }
}
