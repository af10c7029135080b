//! The tag and the content of an adjacently tagged enum, where they do not simply come in turn.

use std::borrow::Cow;

use super::{Current, FieldCursor};
use crate::de::access::adjacent::Variant;
use crate::de::buffer::{Data, Node};
use crate::de::cursor::{Cursor, Delimiters, Form};
use crate::de::extension::Extension;
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::de::tagged::{Reason, Site, State, Way};
use crate::error::{Error, Result};
use crate::probe::Start;

#[derive(Default)]
pub(super) struct Adjacent<'de> {
    /// The entries that are left, last first, if they are not those of the text.
    given: Option<Vec<Node<'de>>>,
    value: Option<Node<'de>>,
    variant: Option<Variant>,
    tag_first: Option<TagFirst>,
    pub passes_overrides: bool,
}

/// A detour to a tag that comes after other entries. Serde would buffer the content before it.
#[derive(Clone, Copy)]
struct TagFirst {
    first: Position,
    tag: Position,
    after_tag: Option<Position>,
}

/// Where the value comes from that serde asks for.
pub(in crate::de::access) enum Source<'de> {
    Text,
    Tag(Cow<'de, str>),
    /// The reader gives it to serde's buffer.
    Given,
    Variant(Owner, Variant),
}

impl<'de> FieldCursor<'_, 'de> {
    fn adjacent(&mut self) -> &mut Adjacent<'de> {
        &mut self.slow.get_or_insert_default().adjacent
    }

    fn tagged_site(&self, state: State) -> Option<Site> {
        let (&[tag, content], Owner { name, type_name, .. }) = (self.names.all, *self.owner) else {
            return None;
        };
        let kind = Start::Adjacent { name, tag, content };
        Some(Site { start: self.start, name: type_name, kind, state })
    }

    /// Serde has asked for the first key, which shows what the struct is.
    #[inline(never)]
    pub fn begin_adjacent<X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        (self.is_adjacent, self.is_plain) = (true, false);
        let is_survey = self.slow.as_ref().is_some_and(|slow| slow.survey.is_some());
        let Some(site) = self.tagged_site(State::Read).filter(|_| !is_survey) else {
            return Ok(());
        };
        if reader.extension.faults().is_some() {
            tri!(reader.ask_way(site, Reason::Failure));
        }
        let (way, tag) = (reader.tagged.way(site.start, site.name).cloned(), self.names.all[0]);
        match way {
            Some(Way::Asked | Way::Buffered) => return Ok(()),
            Some(Way::Given(mut content)) => {
                let entries = content.node.children_mut().map(std::mem::take).unwrap_or_default();
                self.give(&mut reader.cursor, entries);
                reader.cursor.go_to(content.end);
                return Ok(());
            }
            Some(Way::Adjacent(variant)) if variant.is_short => {
                let entry =
                    |label| Node::new(site.start, Data::Text(variant.name.into())).labelled(label);
                self.give(&mut reader.cursor, vec![entry(tag), entry(self.names.all[1])]);
                self.adjacent().variant = Some(variant);
                return Ok(());
            }
            Some(Way::Adjacent(variant)) => {
                self.pass_overrides_to_content();
                self.adjacent().variant = Some(variant);
            }
            _ => {}
        }
        let (may_turn, cursor) = (reader.can_reread() && !reader.tagged.is_off, &mut reader.cursor);
        let is_tag =
            |cursor: &mut Cursor| cursor.plain_label().is_some_and(|it| it.0 == tag.as_bytes());
        if may_turn && self.delimiters.has_brackets() && !is_tag(cursor) && cursor.at_label() {
            let first = cursor.position();
            match cursor.go_to_label(tag) && cursor.position() != first {
                true => {
                    let tag = cursor.position();
                    self.adjacent().tag_first = Some(TagFirst { first, tag, after_tag: None });
                }
                false => cursor.go_to(first),
            }
        }
        Ok(())
    }

    /// Takes the opening back, and gives `entries` in the place of those in the text.
    fn give(&mut self, cursor: &mut Cursor<'de>, mut entries: Vec<Node<'de>>) {
        cursor.depth -= usize::from(self.delimiters.has_brackets());
        cursor.leave_rust();
        cursor.bookmark_of(self.start).into_iter().for_each(|start| cursor.go_back(&start));
        entries.reverse();
        (self.delimiters, self.slow) = (Delimiters::new(Form::Empty, self.start, b')'), None);
        self.adjacent().given = Some(entries);
    }

    /// A label that is not that of the tag or the content names a field of the content.
    pub fn pass_overrides_to_content(&mut self) {
        if let Some(slow) = &mut self.slow {
            slow.inner = slow.overrides.take_others(self.names.all);
            slow.adjacent.passes_overrides = true;
        }
    }

    pub(super) fn is_given(&self) -> bool {
        self.slow.as_ref().is_some_and(|slow| slow.adjacent.given.is_some())
    }

    pub(super) fn next_given(&mut self) -> Option<Cow<'de, str>> {
        let adjacent = self.adjacent();
        let mut entry = adjacent.given.as_mut()?.pop()?;
        let Data::Text(label) = entry.key.take()?.data else { return None };
        adjacent.value = Some(entry);
        self.index = self.names.all.iter().position(|name| *name == label).map_or(0, |at| at + 1);
        Some(label)
    }

    /// Comes back from the tag, or goes past it.
    pub(super) fn turn(&mut self, cursor: &mut Cursor) {
        let Some(turn) = self.slow.as_mut().and_then(|it| it.adjacent.tag_first.as_mut()) else {
            return;
        };
        match turn.after_tag {
            None if self.current == Current::Labelled(turn.tag) => {
                turn.after_tag = Some(cursor.position());
                cursor.go_to(turn.first);
            }
            Some(after_tag) if cursor.position() == turn.tag => cursor.go_to(after_tag),
            _ => {}
        }
    }

    #[inline(never)]
    pub fn source<X>(&mut self, reader: &mut Reader<'de, X>) -> Source<'de> {
        let Some(slow) = &mut self.slow else { return Source::Text };
        let (value, variant) = (slow.adjacent.value.take(), slow.adjacent.variant);
        match (self.current_index(&reader.cursor), value, variant) {
            (Some(1), _, Some(variant)) => Source::Variant(*self.owner, variant),
            (_, None, _) => Source::Text,
            (Some(0), Some(Node { data: Data::Text(name), .. }), _) => Source::Tag(name),
            (_, value, _) => {
                reader.recording.get_or_insert_default().next = value;
                Source::Given
            }
        }
    }

    /// Lets the part round the enum try another way. It has to, if serde_json's has not been tried.
    pub(super) fn adjacent_failed<X: Extension<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        error: &Error,
    ) {
        let is_turned = self.slow.as_ref().is_some_and(|slow| slow.adjacent.tag_first.is_some());
        let is_asking = reader.tagged.last.is_some_and(|it| matches!(it.state, State::Asking(_)));
        if let Some(site) = self.tagged_site(State::Failed).filter(|_| !is_asking) {
            reader.tagged.last = Some(site);
            if is_turned && error.is_data() {
                let _ = reader.ask_way(site, Reason::Failure);
            }
        }
    }
}
