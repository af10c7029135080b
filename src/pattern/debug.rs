//! What an item says about a part of `Debug` text. No type tells what a name is, so a leading word is
//! always taken for one.

use super::group::{Group, GroupKind};
use super::range;
use super::step::name_of;
use super::walk::{Part, Place, Step, Walk};
use crate::cst::{self, Item};
use crate::spelling::{self, snake_word};
use crate::tree::{Form, Kind, Node};

impl<'a, S> Walk<'a, S> {
    /// `None` if they differ.
    pub fn debug_step(&self, part: Part<'a>, node: Node<'a>) -> Option<Step<'a>> {
        let item = part.item;
        let group = match node.kind() {
            Kind::Variant { .. } => return self.named_step(part, node),
            _ if item.split_trailer().is_some() && name_of(item) == Some("Some") => return None,
            Kind::Map(..) => self.fields(part, node).filter(|_| item.is_plain(b'{'))?,
            kind @ (Kind::List(..) | Kind::Tuple) => {
                let group = self.fields(part, node).filter(|it| !it.has_labels())?;
                let is_list = item.is_plain(b'[')
                    || item.is_plain(b'(') && matches!(kind, Kind::Tuple)
                    || item.is_plain(b'{') && group.kind == GroupKind::Set;
                is_list.then_some(group)?
            }
            Kind::None if item.qualifier().is_some() => {
                return is_named(item, "None").then_some(Step::Same);
            }
            Kind::String(_) if item.atom() == Some("None") => return None,
            Kind::Some | Kind::Opaque(_) | Kind::Unit => return self.default_step(part, node),
            // Parentheses round a scalar are those of a tuple.
            _ => return self.default_step(part, node).filter(|_| item.group().is_none()),
        };
        Some(Step::Group(Box::new(group)))
    }

    fn named_step(&self, part: Part<'a>, node: Node<'a>) -> Option<Step<'a>> {
        let (item, head) = (part.item, head_of(part.item));
        let names = |node: Node| head.is_some_and(|head| self.is_named(head, node));
        if let Some(inner) = node.wrapped().filter(|&inner| !names(node) && names(inner)) {
            return Some(Step::Inner(part, inner));
        }
        if let Some((head, trailer)) = item.split_trailer() {
            let trailer = (part.child(trailer, Place::Value), node.trailer()?);
            let head = Part { item: head, place: Place::Head, ..part };
            return Some(Step::Trailed([(head, node), trailer]));
        }
        // Only a struct's name could not be another.
        let is_field = item.kind() == cst::Kind::Open && node.is_printed_struct();
        let has_name = names(node) || head.is_some_and(|it| looks_like_name(it) && !is_field);
        let mut group = if has_name {
            self.spread(self.named(part, node, node)?)
        } else {
            self.nameless(part, node)?
        };
        if let Some(trailer) = node.trailer().filter(|_| part.place == Place::Head) {
            group.slots.retain(|slot| slot.node.is_none_or(|it| it.id != trailer.id));
        }
        Some(Step::Group(Box::new(group)))
    }

    fn nameless(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        let (item, is_struct) = (part.item, node.is_printed_struct());
        let is_own = match node.form() {
            Some(Form::Named) => item.is_plain(b'{'),
            _ => item.is_plain(b'[') && is_struct,
        };
        let says_enough = is_struct || item.inside().next().is_some();
        let is_result = node.container() == Some("Result");
        self.fields(part, node)
            .filter(|_| (is_own || item.is_plain(b'(')) && says_enough && !is_result)
    }

    /// Turns to the only part of the node, if the entries after the name are those of that part.
    fn spread(&self, mut group: Group<'a>) -> Group<'a> {
        let (item, node, content) = (group.part.item, group.node, group.node.content());
        let is_collection = matches!(content.kind(), Kind::List(..) | Kind::Map(..))
            && (node.form() == Some(Form::Newtype)
                || node.form() == Some(Form::Tuple) && group.part.place == Place::Head)
            && name_of(item).is_some()
            && item.bracket() != Some(b'(');
        if is_collection || node.wrapped().is_some() && !self.is_whole(&group, content) {
            self.fill(&mut group, content);
        }
        group
    }

    /// Whether the one entry of `group` is all of the struct `inner`, and not its first field.
    fn is_whole(&self, group: &Group<'a>, inner: Node<'a>) -> bool {
        let ([entry], false) = (&group.entries[..], group.has_labels()) else { return false };
        let is_named = head_of(entry.value).is_some_and(|head| self.is_named(head, inner));
        // `(not (not x))` is two of `Not(Not { … })`.
        if is_named && inner.name() == group.node.name() && name_of(entry.value).is_none() {
            let mut others =
                self.slots(inner, None).into_iter().filter(|it| it.has_position).skip(1);
            return !group.has_rest() && others.any(|slot| !slot.is_optional);
        }
        is_named || self.fits(group.part.child(entry.value, Place::Value), inner)
    }
}

/// What may be its name: itself, or its first item.
#[inline]
fn head_of(item: Item) -> Option<Item> {
    if item.kind() != cst::Kind::Open {
        return Some(item);
    }
    let mut items = item.inside();
    let first = items.find(|it| it.text() != "..").filter(|_| item.is_plain(b'('))?;
    let opens =
        items.peek().is_some_and(|it| it.kind() == cst::Kind::Open && first.looks_joined(it));
    (first.group().is_none() && !opens && !items.take_colon()).then_some(first)
}

#[inline]
fn looks_like_name(head: Item) -> bool {
    let word = head.name().and_then(Item::atom);
    word.is_some_and(|word| spelling::is_word(word) && !matches!(word, "_" | "None"))
}

/// Where both have a path, the shorter one has to be the end of the other.
#[inline]
pub(super) fn is_named(typed: Item, name: &str) -> bool {
    let Some((last, text)) = typed.name().and_then(|last| Some((last, last.string()?))) else {
        return false;
    };
    let (mut own, path) = (name.rsplit("::"), typed.through(last).text().rsplit("::").skip(1));
    let word = own.next().filter(|_| name.split("::").all(spelling::is_word)).unwrap_or(name);
    let is_snake = || spelling::is_word(word) && last.atom() == Some(&snake_word(word));
    text == name || (text == word || is_snake()) && path.zip(own).all(|(a, b)| a == b)
}

/// Whether `item` is the very text that `Debug` has printed for `node`. Blanks count only in quotes,
/// and without those a last `_` stands for the rest.
#[inline]
pub(super) fn is_printed_as(item: Item, node: Node) -> bool {
    let quoted = || item.string().filter(|_| item.kind() == cst::Kind::Quoted);
    match node.kind() {
        Kind::Opaque(_) => {
            let (typed, mut words) = (item.text(), node.text().split_whitespace());
            let start = typed.strip_suffix(" _").filter(|_| item.atom().is_some());
            start.unwrap_or(typed).split_whitespace().all(|it| words.next() == Some(it))
                && (start.is_some() || words.next().is_none())
                || quoted().is_some_and(|it| it == node.text())
                || item.group().is_none() && is_named(item, node.text())
                || range::holds(typed, node)
        }
        _ if node.is_leaf() && node.form().is_none() || !node.tree().is_debug() => false,
        _ => quoted().is_some_and(|it| {
            it.split('\n').map(str::trim_start).eq(node.printed().split('\n').map(str::trim_start))
        }),
    }
}
