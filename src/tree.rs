//! A value as its `Serialize` tells it, with all that a `Value` drops, or as its `Debug` prints it.

mod compare;
mod debug;
mod path;
mod record;
mod value;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use self::compare::{Difference, Likeness};
pub(crate) use self::record::{Recorder, Type};
pub use self::value::to_value;
pub(crate) use self::value::to_value_within;
use crate::error::Result;
use crate::lexer::number;
use crate::limits::{Guard, Limits};
use crate::serde_internals::{JSON_NUMBER, is_buffer};
use crate::type_name;
use crate::value::{Number, Payload};

#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// Each node, and then its children. A node's index here is its id.
    nodes: Vec<Stored>,
    strings: String,
    bytes: Vec<u8>,
    /// For each node, what `Debug` has printed. That text starts the strings.
    printed: Vec<Slice>,
    /// For each node but the root, once a lineage has been asked for.
    parents: OnceLock<Vec<usize>>,
}

#[derive(Clone)]
struct Stored {
    kind: Kind,
    label: Option<&'static str>,
    of_type: Type,
    /// How many nodes it has, with itself.
    size: u32,
    role: Role,
    has_hook: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Bool(bool),
    /// With its width in bits.
    Signed(i64, u8),
    Unsigned(u64, u8),
    /// In bytes, as an `i128` would pad every node.
    I128([u8; 16]),
    U128([u8; 16]),
    F32(f32),
    F64(f64),
    Char(Slice),
    String(Slice),
    Bytes(Slice),
    /// What `Debug` has printed that is none of the others: a bare name, or hand-written text.
    Opaque(Slice),
    Unit,
    None,
    Some,
    /// A field that `skip_serializing_if` has left out.
    Skipped,
    /// A list or a set, with the name of the type that was iterated, if that is known.
    List(Order, &'static str),
    Tuple,
    /// Its children are keys and values by turns.
    Map(Order, Entries),
    Struct {
        name: &'static str,
        form: Form,
    },
    Variant {
        of: &'static str,
        name: &'static str,
        index: u32,
        form: Form,
    },
}

/// Of the tree's strings or bytes.
#[derive(Clone, Copy)]
pub(crate) struct Slice(usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Unit,
    Newtype,
    Tuple,
    Named,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Kept,
    /// It means nothing, and may differ from run to run.
    Hashed,
    /// Serde has not shown the collection's type, as under `flatten`.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entries {
    Plain,
    /// Those of a struct with `flatten`.
    Flattened,
    /// The name and the payload of a variant of a `Value`.
    Variant(Payload),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Plain,
    /// A tag or a label that serde itself writes.
    Name,
    /// A field of a type that is not in the text. Comparisons pass over it.
    Hidden,
    /// A field that is hidden by name. It is the same, but a pattern that names it checks it.
    Unlisted,
    /// A struct that is written as its one field.
    Inline,
}

/// What a node is to its parent.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Member<'t> {
    /// With its label, which is empty if it has no name.
    Field(&'t str),
    /// The value for this key, in a map that may stand for a struct, as that of a `Value` does.
    Entry(&'t str),
    Other,
}

/// A part of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree,
    pub id: usize,
}

/// A field with a name, of a struct, a variant or a struct with `flatten`.
#[derive(Clone, Copy)]
pub(crate) struct Field<'t> {
    pub label: &'t str,
    pub value: Node<'t>,
}

impl Tree {
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    #[inline]
    pub fn node(&self, id: usize) -> Node<'_> {
        Node { tree: self, id }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Fails if it nests deeper than `limits` allow, when so many groups count as one level.
    #[inline]
    pub fn check_depth(&self, limits: Limits, groups_in_level: usize) -> Result<()> {
        let (most, mut ends) = (limits.depth.saturating_mul(groups_in_level), Vec::new());
        let is_group = |node: &Node| match node.kind() {
            Kind::Map(_, entries) => *entries != Entries::Variant(Payload::Fields),
            Kind::List(..) | Kind::Tuple => true,
            _ => node.form() > Some(Form::Unit),
        };
        for node in self.root().all().take_while(|_| self.len() > most).filter(is_group) {
            ends.truncate(ends.partition_point(|&end| end > node.id));
            ends.push(node.ids().end);
            if ends.len() > most {
                return Err(Guard::new(limits).refusal(limits.depth));
            }
        }
        Ok(())
    }

    /// Gives each node its role, and says whether it has a write hook.
    #[inline]
    pub fn mark(&mut self, mark: &dyn Fn(Node, Member) -> (Role, bool)) {
        let mut marks = vec![(0, mark(self.root(), Member::Other))];
        for owner in self.root().all() {
            // Serde's buffer has the fields of a flattened tuple variant as a list of unlike items.
            let is_list =
                matches!(owner.kind(), Kind::List(..)) && is_buffer(owner.of_type().name());
            let is_unlike = |item: Node| item.container() != owner.content().container();
            let has_fields = owner.form().is_some() || is_list && owner.children().any(is_unlike);
            let is_own = || !type_name::is_standard(owner.of_type().name()) && !self.is_debug();
            let mut last_key = None::<Node>;
            for node in owner.children() {
                let member = match last_key {
                    Some(key) if key.role() == Role::Name => Member::Field(key.text()),
                    Some(key) if is_own() => Member::Entry(key.text()),
                    _ if has_fields => Member::Field(node.label().unwrap_or("")),
                    _ => Member::Other,
                };
                last_key = Some(node).filter(|_| owner.is_map() && last_key.is_none());
                marks.extend((node.role() != Role::Name).then(|| (node.id, mark(node, member))));
            }
        }
        for (id, (role, has_hook)) in marks {
            (self.nodes[id].role, self.nodes[id].has_hook) = (role, has_hook);
        }
    }

    #[inline]
    fn keep(&mut self, text: &str) -> Slice {
        self.strings.push_str(text);
        Slice(self.strings.len() - text.len(), self.strings.len())
    }

    /// Settles an [`Order::Unknown`].
    #[inline]
    pub fn mark_hashed(&mut self, id: usize) {
        if let Kind::List(order, _) | Kind::Map(order, _) = &mut self.nodes[id].kind {
            *order = Order::Hashed;
        }
    }
}

impl fmt::Debug for Tree {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.root().to_value().fmt(f)
    }
}

impl<'t> Node<'t> {
    #[inline]
    fn stored(self) -> &'t Stored {
        &self.tree.nodes[self.id]
    }

    #[inline]
    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    #[inline]
    pub fn kind(self) -> &'t Kind {
        &self.stored().kind
    }

    /// Its name, if it is a named field of a struct or a variant.
    #[inline]
    pub fn label(self) -> Option<&'static str> {
        self.stored().label
    }

    #[inline]
    pub fn of_type(self) -> Type {
        self.stored().of_type
    }

    #[inline]
    pub fn role(self) -> Role {
        self.stored().role
    }

    #[inline]
    pub fn is_hidden(self) -> bool {
        matches!(self.role(), Role::Hidden | Role::Unlisted)
    }

    #[inline]
    pub fn is_skipped(self) -> bool {
        matches!(self.kind(), Kind::Skipped)
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        self.stored().size == 1
    }

    #[inline]
    pub fn is_map(self) -> bool {
        matches!(self.kind(), Kind::Map(..))
    }

    /// Whether it is a struct with `flatten`.
    #[inline]
    pub fn is_flattened(self) -> bool {
        matches!(self.kind(), Kind::Map(_, Entries::Flattened))
    }

    /// Whether it is a list, a set or a tuple.
    #[inline]
    pub fn is_list(self) -> bool {
        matches!(self.kind(), Kind::List(..) | Kind::Tuple)
    }

    /// Whether it is `()` or a struct without fields.
    #[inline]
    pub fn is_unit(self) -> bool {
        matches!(self.kind(), Kind::Unit | Kind::Struct { form: Form::Unit, .. })
    }

    /// Whether it looks like the type that is declared for it. The content of an untagged enum does
    /// not, nor does that of a `transparent` or a converted type.
    #[inline]
    pub fn is_own(self) -> bool {
        let name = self.of_type().name();
        match self.container() {
            Some(container) => container == type_name::identifier(name),
            None => !name.contains("::") || type_name::is_standard(name),
        }
    }

    /// Inside all its `Some`s and newtypes.
    #[inline]
    pub fn plain(mut self) -> Self {
        while let Kind::Some | Kind::Struct { form: Form::Newtype, .. } = self.kind() {
            self = self.content();
        }
        self
    }

    /// The one field that it is written as, if it is an inline struct.
    #[inline]
    pub fn inline_field(self) -> Option<Self> {
        (self.role() == Role::Inline).then_some(())?;
        let is_shown = |it: &Node| !it.is_hidden() && it.container() != Some("PhantomData");
        let mut shown = self.children().filter(is_shown);
        shown.next().filter(|_| shown.next().is_none())
    }

    /// Whether its type has a write hook.
    #[inline]
    pub fn has_hook(self) -> bool {
        self.stored().has_hook
    }

    /// The ids of this node and of all that is inside it.
    #[inline]
    pub fn ids(self) -> Range<usize> {
        self.id..self.id + self.stored().size as usize
    }

    /// This node and all that is inside it.
    #[inline]
    pub fn all(self) -> impl DoubleEndedIterator<Item = Node<'t>> {
        self.ids().map(|id| self.tree.node(id))
    }

    /// The field that holds the name of the variant, if this is of a tagged enum.
    #[inline]
    pub fn tag(self) -> Option<Field<'t>> {
        let entry = || self.entries().next().map(|(key, value)| Field { label: key.text(), value });
        let first = if self.is_map() { entry() } else { self.fields().next() };
        first.filter(|first| first.value.role() == Role::Name)
    }

    /// The text of a string, a char or an opaque part, and otherwise none.
    #[inline]
    pub fn text(self) -> &'t str {
        match *self.kind() {
            Kind::String(Slice(start, end))
            | Kind::Char(Slice(start, end))
            | Kind::Opaque(Slice(start, end)) => &self.tree.strings[start..end],
            _ => "",
        }
    }

    /// The name of a variant, or else its text.
    #[inline]
    pub fn name(self) -> &'t str {
        if let Kind::Variant { name, .. } = self.kind() { name } else { self.text() }
    }

    #[inline]
    pub fn number(self) -> Option<Number> {
        Some(match *self.kind() {
            Kind::Signed(value, _) => value.into(),
            Kind::Unsigned(value, _) => value.into(),
            Kind::I128(bytes) => i128::from_ne_bytes(bytes).into(),
            Kind::U128(bytes) => u128::from_ne_bytes(bytes).into(),
            Kind::F32(value) => value.into(),
            Kind::F64(value) => value.into(),
            _ => Number(number::untyped(self.json_digits()?).ok()?),
        })
    }

    /// What a scalar or a variant without fields says, as one word.
    #[inline]
    pub fn atom(self) -> Option<Cow<'t, str>> {
        match *self.kind() {
            Kind::Bool(value) => Some(value.to_string().into()),
            Kind::String(_) | Kind::Char(_) | Kind::Opaque(_) => Some(self.text().into()),
            Kind::Variant { name, .. } if self.is_leaf() => Some(name.into()),
            _ => self.number().map(|number| number.to_string().into()),
        }
    }

    #[inline]
    pub fn bytes(self) -> &'t [u8] {
        let Kind::Bytes(Slice(start, end)) = *self.kind() else { return &[] };
        &self.tree.bytes[start..end]
    }

    /// The digits of a number under serde_json's `arbitrary_precision`.
    #[inline]
    pub fn json_digits(self) -> Option<&'t str> {
        let is_number = matches!(self.kind(), Kind::Struct { name: JSON_NUMBER, .. });
        self.children().next().filter(|_| is_number).map(Node::text)
    }

    /// Serde's name for its struct or its enum.
    #[inline]
    pub fn container(self) -> Option<&'static str> {
        match *self.kind() {
            Kind::Struct { name, .. } | Kind::Variant { of: name, .. } => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub fn form(self) -> Option<Form> {
        match *self.kind() {
            Kind::Struct { form, .. } | Kind::Variant { form, .. } => Some(form),
            _ => None,
        }
    }

    #[inline]
    pub fn order(self) -> Order {
        let (Kind::List(order, _) | Kind::Map(order, _)) = *self.kind() else { return Order::Kept };
        order
    }

    #[inline]
    pub fn children(self) -> Children<'t> {
        Children { tree: self.tree, ids: self.id + 1..self.ids().end }
    }

    /// The content of a `Some`, or the field of a newtype. The recorder gives each of them one.
    #[inline]
    pub fn content(self) -> Node<'t> {
        self.children().next().unwrap_or(self)
    }

    /// The keys and values of a map.
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (Node<'t>, Node<'t>)> + Clone {
        let mut children = self.children();
        std::iter::from_fn(move || children.next().zip(children.next()))
    }

    /// The fields of a struct or a variant, also with `flatten`. Unnamed ones have an empty label.
    #[inline]
    pub fn fields(self) -> impl Iterator<Item = Field<'t>> {
        let is_flattened = self.is_flattened();
        let (has_fields, mut children) = (is_flattened || self.form().is_some(), self.children());
        std::iter::from_fn(move || {
            loop {
                let first = children.next().filter(|_| has_fields)?;
                if !is_flattened {
                    return Some(Field { label: first.label().unwrap_or(""), value: first });
                }
                let value = children.next()?;
                if first.role() == Role::Name {
                    return Some(Field { label: first.text(), value });
                }
            }
        })
    }
}

#[derive(Clone)]
pub(crate) struct Children<'t> {
    tree: &'t Tree,
    ids: Range<usize>,
}

impl Children<'_> {
    /// The ids of those that are left, and of all that is inside them.
    #[inline]
    pub fn ids(&self) -> Range<usize> {
        self.ids.clone()
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        if self.ids.start >= self.ids.end {
            return None;
        }
        let child = self.tree.node(self.ids.start);
        self.ids.start = child.ids().end;
        Some(child)
    }
}
