//! What an item says about a node in the default syntax. It has only the spellings of what the value
//! serializes. Any other is left to the type's reader.

use super::group::{Group, GroupKind};
use super::source::Mark;
use super::walk::{Part, Place, Step, Walk};
use super::{debug, range};
use crate::cst::{self, Item};
use crate::lexer::{self, number, quoted};
use crate::spelling::{self, Meaning, snake_word};
use crate::terse::Request;
use crate::tree::{Form, Kind, Node, Role};
use crate::value::Number;

impl<'a, S> Walk<'a, S> {
    /// `None` if they differ.
    pub fn default_step(&self, part: Part<'a>, node: Node<'a>) -> Option<Step<'a>> {
        let (item, is_typed) = (part.item, self.request(node).is_typed());
        let same = |is_same: bool| is_same.then_some(Step::Same);
        let group = |group: Option<Group<'a>>| group.map(|it| Step::Group(Box::new(it)));
        let is_none = matches!(item.atom(), Some("null" | "None"));
        let is_empty = || item.is_plain(b'(') && item.inside().next().is_none();
        match *node.kind() {
            Kind::Some if is_none => same(self.is_vacant(part, node)),
            Kind::Some if name_of(item) == Some("Some") => group(self.fields(part, node)),
            // An Option directly inside another reads as a newtype does.
            Kind::Some if matches!(node.content().kind(), Kind::Some | Kind::None) => {
                group(self.newtype(part, node, "Some"))
            }
            Kind::Some => Some(Step::Inner(part, node.content())),
            // That is the text of `Some(None)`.
            Kind::None if item.group().is_some() && self.pattern.rust(item).is_some() => None,
            _ if !is_typed && part.place != Place::Payload && is_parenthesised(item, node) => {
                group(self.parenthesised(part, node))
            }
            Kind::Struct { name, form } if node.json_digits().is_none() => {
                match self.inline_field(item, node, name) {
                    Some(field) => Some(Step::Inner(part, field)),
                    None if form == Form::Newtype => group(self.newtype(part, node, name)),
                    None if form != Form::Unit => group(self.structure(part, node, name)),
                    None if item.is_plain(b'(') => group(self.fields(part, node)),
                    None => same(item.atom().is_some_and(|it| it == "null" || it == name)),
                }
            }
            Kind::Variant { form: Form::Unit, .. } if part.place == Place::Payload => {
                same(is_none || is_empty())
            }
            Kind::Variant { .. } if part.place == Place::Payload => {
                group(self.fields(part, node).filter(|_| name_of(item).is_none()))
            }
            Kind::Variant { .. } if item.group().is_none() || starts_with_name(item) => {
                group(self.variant(part, node, node))
            }
            Kind::Variant { .. } => group(self.keyed_variant(part, node).filter(Group::has_labels)),
            Kind::List(..) | Kind::Tuple => group(self.list(part, node)),
            Kind::Map(..) => group(self.map(part, node)),
            Kind::Skipped => same(self.guesses && is_none),
            Kind::None => same(is_none || !is_typed && is_empty()),
            Kind::Unit => same(item.atom() == Some("null") || is_empty()),
            _ if item.is_plain(b'(') && self.terse.survey.note(node).newtypes > 0 => {
                group(self.parenthesised(part, node))
            }
            _ => same(self.is_scalar(part, node) == Some(true)),
        }
    }

    fn is_scalar(&self, Part { item, place, .. }: Part, node: Node) -> Option<bool> {
        let spelling = item.string();
        let unquoted =
            || spelling.as_deref().filter(|_| place == Place::Key || item.atom().is_some());
        Some(match *node.kind() {
            Kind::Bool(value) => {
                let (typed, name) = (unquoted()?, if value { "true" } else { "false" });
                typed == name || typed.eq_ignore_ascii_case(name) && self.has_one_type(node)
            }
            Kind::String(_) if node.role() == Role::Name => self.is_named(item, node),
            Kind::String(_) | Kind::Char(_) => {
                let is_other =
                    |atom| matches!(atom, "true" | "false") || number::untyped(atom).is_ok();
                let is_free = |atom| atom != "null" && !lexer::is_reserved(atom);
                let is_text = |atom| is_free(atom) && (!is_other(atom) || self.has_one_type(node));
                spelling? == node.text() && item.atom().is_none_or(is_text)
            }
            Kind::Bytes(_) if item.kind() == cst::Kind::Bytes => {
                let mut scratch = Vec::new();
                let plain = quoted::decode(item.text(), &mut scratch).ok()?;
                plain.map_or(&scratch[..], str::as_bytes) == node.bytes()
            }
            Kind::Bytes(_) if item.is_plain(b'[') => {
                let typed = item.inside().filter(|&it| self.pattern.mark(it) != Some(Mark::Rest));
                let typed = typed.map(|it| number::integer(it.atom()?).ok()?.narrowed());
                typed.eq(node.bytes().iter().copied().map(Some))
            }
            _ if self.pattern.has_wildcards && item.atom().is_some_and(range::is_range) => {
                range::holds(item.text(), node)
            }
            _ if number::is_digit_group(item.cst.text, item.span().start) => false,
            kind => {
                let (text, actual) = (unquoted()?, node.number()?);
                let typed = Number(number::untyped(text).ok()?);
                let is_float = || typed.is_f64() || self.has_one_type(node);
                let typed = match kind {
                    Kind::F32(_) if is_float() => number::float::<f32>(text).ok()?.into(),
                    Kind::F64(_) if is_float() => number::float::<f64>(text).ok()?.into(),
                    _ => typed,
                };
                self.likeness.holds(typed, actual)
            }
        })
    }

    /// Whether `typed` is the name of the variant at `node`, or of the one that this tag or key holds.
    pub fn is_named(&self, typed: Item, node: Node) -> bool {
        if self.pattern.mark(typed).is_some() {
            return self.pattern.mark(typed) == Some(Mark::Any) && node.role() == Role::Name;
        }
        let resolved = typed.resolved(self.pattern.definitions);
        let typed = if resolved.group().is_none() { resolved } else { typed };
        if node.tree().is_debug() {
            return debug::is_named(typed, node.name());
        }
        let Some((last, text)) = typed.name().and_then(|last| Some((last, last.string()?))) else {
            return false;
        };
        let (name, is_bare) = (node.name(), last.atom().is_some());
        if typed.qualifier().zip(node.container()).is_some_and(|(typed, own)| typed != own) {
            return false;
        }
        match self.variants(node) {
            _ if text == name => !is_bare || !lexer::is_reserved(name),
            _ if !is_bare || !self.is_variants_name(node) => false,
            [] => snake_word(name) == text || snake_word(&text) == name.replace('-', "_"),
            all => matches!(spelling::meaning(&text, all), Meaning::One(at) if all[at] == name),
        }
    }

    /// A `Value` has its names as text, and so has a `Serialize` that gives a `str` as any field.
    pub fn is_variants_name(&self, node: Node) -> bool {
        let is_first = |owner: Node| {
            self.tag(owner).is_some_and(|tag| tag.id == node.id)
                || owner.is_flattened() && owner.entries().any(|(key, _)| key.id == node.id)
        };
        matches!(node.kind(), Kind::Variant { .. })
            || node.role() == Role::Name && node.parent().is_some_and(is_first)
    }

    /// The name of the variant, if this is of an internally or adjacently tagged enum.
    pub fn tag<'t>(&self, node: Node<'t>) -> Option<Node<'t>> {
        let tag = node.tag()?.value;
        (tag.form().is_some() || self.request(node) != Request::Struct).then_some(tag)
    }

    /// The field that an inline struct stands for, unless the item is the struct itself.
    fn inline_field(&self, item: Item, node: Node<'a>, name: &str) -> Option<Node<'a>> {
        let is_itself = || name_of(item) == Some(name) || has_own_label(item, node);
        node.inline_field().filter(|_| self.request(node) != Request::Any && !is_itself())
    }

    /// Where serde gives no type, parentheses round more than one item are the field's.
    fn newtype(&self, part: Part<'a>, node: Node<'a>, name: &str) -> Option<Group<'a>> {
        let is_named = name_of(part.item) == Some(name);
        let own = (is_named || part.item.is_plain(b'(')).then(|| self.fields(part, node)).flatten();
        let is_own = |group: &Group| {
            let count = group.entries.len() + usize::from(group.has_rest());
            !group.has_labels() && (count <= 1 || is_named || self.request(node).is_typed())
        };
        own.filter(is_own).or_else(|| Some(self.bare(part, node)))
    }

    fn structure(&self, part: Part<'a>, node: Node<'a>, name: &str) -> Option<Group<'a>> {
        let (item, is_tuple) = (part.item, node.form() == Some(Form::Tuple));
        let is_own = match name_of(item) {
            Some(typed) => typed == name,
            None => item.is_plain(b'(') || item.is_plain(if is_tuple { b'[' } else { b'{' }),
        };
        // Without a type, `(name …)` is a variant, and `()` is null.
        let is_variant = self.request(node) == Request::Any && starts_with_word(item);
        let is_other = item.is_plain(b'(') && (is_variant || item.inside().next().is_none());
        let is_renamed = |it| has_own_label(it, node) && !has_own_label(it, node.content().plain());
        match self.tag(node) {
            Some(tag) if item.group().is_none() || starts_with_name(item) => {
                self.variant(part, node, tag)
            }
            _ if (is_other || !is_own) && !self.has_one_type(node) => None,
            _ if is_own => self.fields(part, node),
            _ if item.group().is_some_and(is_renamed) => {
                self.fields(part, node).map(|group| Group { head: Some((item, node)), ..group })
            }
            _ => Some(self.bare(part, node)),
        }
    }

    fn list(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        let (item, request) = (part.item, self.request(node));
        let group =
            self.fields(part, node).filter(|it| name_of(item).is_none() && !it.has_labels())?;
        let is_list = match item.bracket()? {
            b'(' => {
                let is_tuple = matches!(node.kind(), Kind::Tuple) || request == Request::Struct;
                let is_variant = item.inside().next().is_none() || starts_with_word(item);
                is_tuple && self.has_one_type(node) || !request.is_typed() && !is_variant
            }
            bracket => bracket == b'[' || group.kind == GroupKind::Set,
        };
        is_list.then_some(group)
    }

    fn map(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        let item = part.item;
        if item.group().is_some() && !starts_with_name(item) {
            let is_map =
                item.is_plain(b'{') || item.is_plain(b'(') && item.inside().next().is_some();
            return self.fields(part, node).filter(|_| is_map);
        }
        // A variant is a map of one entry where there is no type, and under `flatten`.
        let is_open = !self.request(node).is_typed() || node.is_flattened();
        let is_shown = |value: Node| !value.is_hidden() && !matches!(value.kind(), Kind::None);
        let mut keys = node.entries().filter(|(_, value)| is_shown(*value)).map(|(key, _)| key);
        let only = keys.next().filter(|_| keys.next().is_none() && item.group().is_some());
        let name = self.tag(node).or(only);
        self.variant(part, node, name.filter(|_| is_open)?)
    }
}

/// The name before its brackets, in Rust's notation.
#[inline]
pub(super) fn name_of(item: Item<'_>) -> Option<&str> {
    item.group().and(item.name()).map(Item::text)
}

/// Whether it is a group without a name, whose first label is that of a field of `node`.
#[inline]
pub(super) fn has_own_label(item: Item, node: Node) -> bool {
    let mut items = item.inside();
    let first = items.find(|it| it.text() != "..");
    let label = first.filter(|_| name_of(item).is_none() && items.take_colon());
    label.and_then(Item::string).is_some_and(|it| node.fields().any(|field| field.label == it))
}

/// Whether it is `Name(…)`, `Name {…}` or `(name …)`.
#[inline]
fn starts_with_name(item: Item) -> bool {
    let mut items = item.inside().filter(|it| it.text() != "..");
    let is_name = items.next().is_some_and(|first| first.group().is_none());
    let is_label = items.next().is_some_and(|second| second.kind() == cst::Kind::Colon);
    name_of(item).is_some() || item.is_plain(b'(') && is_name && !is_label
}

#[inline]
fn starts_with_word(item: Item) -> bool {
    let first = item.inside().next().and_then(Item::atom);
    starts_with_name(item) && first.is_some_and(|it| it != "_" && spelling::is_word(it))
}

/// Whether it is one item in parentheses that are not those of the node itself.
#[inline]
fn is_parenthesised(item: Item, node: Node) -> bool {
    let mut items = item.inside().filter(|it| it.text() != "..");
    let Some(only) = items.next().filter(|_| item.is_plain(b'(') && items.next().is_none()) else {
        return false;
    };
    let is_whole = only.group().is_some() || only.text() == "_";
    match node.kind() {
        Kind::Variant { .. } | Kind::Map(..) => is_whole,
        Kind::Struct { .. } if node.json_digits().is_none() => {
            only.text() == "_" || node.tag().is_some() && is_whole || has_own_label(only, node)
        }
        Kind::List(..) | Kind::Tuple => item.inside().count() == 1 && is_whole,
        _ => true,
    }
}
