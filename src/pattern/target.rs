//! A recorded value as a text sees it: Options and newtypes are their content, and a struct is a
//! map of its labels.

use serde::Serialize;

use crate::error::Result;
use crate::lexer::number;
use crate::limits::Guard;
use crate::terse::{self, SyntaxView};
use crate::tree::{Entries, Form, Kind, Node, Order, Role, Tree};
use crate::value::{Number, Payload, Value};

/// What a piece of text can stand for.
#[derive(Clone, Copy)]
pub(crate) struct Target<'t> {
    pub node: Node<'t>,
    aspect: Aspect<'t>,
}

#[derive(Clone, Copy)]
enum Aspect<'t> {
    Whole,
    /// The fields of the variant, without its name.
    Payload,
    /// The name of the field or the variant.
    Label(&'t str),
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) enum Shape<'t> {
    /// With the number of `Some`s round it.
    Null(usize),
    Skipped,
    Bool(bool),
    Number(Number),
    /// Also a variant without fields.
    Text(&'t str),
    Bytes(&'t [u8]),
    Variant(&'t str),
    Items,
    Entries,
}

/// Refuses a value that is too deep for any text, so that whatever walks it has the stack to.
pub(crate) fn record<T: Serialize + ?Sized>(value: &T, syntax: &dyn SyntaxView) -> Result<Tree> {
    within_depth(terse::record(value, syntax)?, syntax)
}

#[inline]
fn within_depth(tree: Tree, syntax: &dyn SyntaxView) -> Result<Tree> {
    /// A newtype and an inline struct take no brackets.
    const NODES_IN_LEVEL: usize = 2;
    let (limits, mut ends) = (syntax.style().limits, Vec::new());
    for id in 0..tree.len() {
        while ends.last().is_some_and(|&end| end <= id) {
            ends.pop();
        }
        if ends.len() / NODES_IN_LEVEL > limits.depth {
            return Err(Guard::new(limits).refusal(limits.depth));
        }
        let node = tree.node(id);
        ends.extend((!matches!(node.kind(), Kind::Some)).then(|| node.ids().end));
    }
    Ok(tree)
}

impl<'t> From<Node<'t>> for Target<'t> {
    #[inline]
    fn from(node: Node<'t>) -> Self {
        Target { node, aspect: Aspect::Whole }
    }
}

impl<'t> Target<'t> {
    /// Inside all its `Some`s and newtypes.
    #[inline]
    pub fn plain(mut self) -> Self {
        while self.is_wrapper() {
            self.node = self.node.content();
        }
        self
    }

    #[inline]
    fn is_wrapper(self) -> bool {
        matches!(self.aspect, Aspect::Whole)
            && matches!(self.node.kind(), Kind::Some | Kind::Struct { form: Form::Newtype, .. })
    }

    #[inline]
    pub fn shape(mut self) -> Shape<'t> {
        let mut somes = 0;
        while self.is_wrapper() {
            somes += usize::from(matches!(self.node.kind(), Kind::Some));
            self.node = self.node.content();
        }
        let node = self.node;
        match (self.aspect, *node.kind()) {
            (Aspect::Label(label), _) => Shape::Text(label),
            (Aspect::Payload, Kind::Map(_, Entries::Variant(Payload::Fields))) => {
                node.children().nth(1).map_or(Shape::Items, |fields| Target::from(fields).shape())
            }
            (Aspect::Payload, Kind::Variant { form: Form::Named, .. }) => Shape::Entries,
            (Aspect::Payload, _) => Shape::Items,
            (_, Kind::Unit | Kind::None | Kind::Struct { form: Form::Unit, .. }) => {
                Shape::Null(somes)
            }
            (_, Kind::Skipped) => Shape::Skipped,
            (_, Kind::Bool(value)) => Shape::Bool(value),
            (_, Kind::Char(_) | Kind::String(_)) => Shape::Text(node.text()),
            (_, Kind::Bytes(_)) => Shape::Bytes(node.bytes()),
            (_, Kind::Variant { name, form: Form::Unit, .. }) => Shape::Text(name),
            (_, Kind::Variant { name, .. }) => Shape::Variant(name),
            (_, Kind::Map(_, Entries::Variant(_))) => Shape::Variant(node.content().text()),
            (_, Kind::List(..) | Kind::Tuple | Kind::Struct { form: Form::Tuple, .. }) => {
                Shape::Items
            }
            (_, Kind::Map(..) | Kind::Struct { .. }) => {
                let exact = node.json_digits().and_then(|digits| number::untyped(digits).ok());
                exact.map_or(Shape::Entries, |exact| Shape::Number(Number(exact)))
            }
            _ => node.to_value().as_number().map_or(Shape::Null(0), |it| Shape::Number(*it)),
        }
    }

    /// The fields of a variant. Anything else stays as it is.
    #[inline]
    pub fn payload(self) -> Self {
        match self.shape() {
            Shape::Variant(_) => Target { aspect: Aspect::Payload, ..self.plain() },
            _ => self,
        }
    }

    /// The content of a `Some`. A type may serialize itself as that content.
    #[inline]
    pub(super) fn in_some(self) -> Option<Self> {
        match self.node.kind() {
            Kind::Some => Some(self.node.content().into()),
            Kind::None | Kind::Unit => None,
            _ => Some(self),
        }
    }

    /// The field of a newtype. A type may serialize itself as that field.
    #[inline]
    pub(super) fn in_newtype(self) -> Self {
        match (self.aspect, self.node.kind()) {
            (Aspect::Payload, _) => match self.items()[..] {
                [only] => only,
                _ => self,
            },
            (_, Kind::Some) => Target::from(self.node.content()).in_newtype(),
            _ if self.is_wrapper() => self.node.content().into(),
            _ if self.node.role() == Role::Inline => {
                self.items().into_iter().find(|field| !field.is_hidden()).unwrap_or(self)
            }
            _ => self,
        }
    }

    /// The node whose children are the items or the entries.
    #[inline]
    fn holder(self) -> Node<'t> {
        let node = self.plain().node;
        match (self.aspect, node.kind()) {
            (Aspect::Payload, Kind::Map(_, Entries::Variant(Payload::Fields))) => {
                node.children().nth(1).unwrap_or(node)
            }
            _ => node,
        }
    }

    /// The parts that have a position. A tag has none.
    #[inline]
    pub fn items(self) -> Vec<Self> {
        let holder = self.holder();
        match (self.shape(), holder.kind()) {
            (Shape::Items, Kind::Map(..)) => holder.children().skip(1).map(Self::from).collect(),
            (Shape::Items | Shape::Entries, kind) if !matches!(kind, Kind::Map(..)) => {
                holder.children().filter(|it| it.role() != Role::Name).map(Self::from).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The keys and values. A variant is a map of one entry, as in JSON.
    #[inline]
    pub fn entries(self) -> Vec<(Self, Self)> {
        let holder = self.holder();
        let label = |node, label| Target { node, aspect: Aspect::Label(label) };
        match (self.shape(), holder.kind()) {
            (Shape::Variant(name), kind) => {
                let is_newtype = holder.form() == Some(Form::Newtype)
                    || matches!(kind, Kind::Map(_, Entries::Variant(Payload::Only)));
                let payload = self.payload();
                vec![(label(holder, name), if is_newtype { payload.in_newtype() } else { payload })]
            }
            (Shape::Entries, Kind::Map(..)) => {
                holder.entries().map(|(key, value)| (key.into(), value.into())).collect()
            }
            (Shape::Entries, _) => {
                holder.fields().map(|it| (label(it.value, it.label), it.value.into())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The name of a field, if this key is one.
    #[inline]
    pub(super) fn label(self) -> Option<&'t str> {
        match self.aspect {
            Aspect::Label(label) => Some(label),
            _ => (self.node.role() == Role::Name).then(|| self.node.text()),
        }
    }

    /// Whether it has a text of its own.
    #[inline]
    pub(super) fn is_whole(self) -> bool {
        matches!(self.aspect, Aspect::Whole)
    }

    #[inline]
    pub(super) fn is_hidden(self) -> bool {
        self.is_whole() && self.node.role() == Role::Hidden
    }

    #[inline]
    pub(super) fn is_skipped(self) -> bool {
        self.is_whole() && matches!(self.node.kind(), Kind::Skipped)
    }

    #[inline]
    pub fn is_list(self) -> bool {
        matches!(self.holder().kind(), Kind::List(..))
    }

    #[inline]
    pub(super) fn is_hashed(self) -> bool {
        self.holder().order() == Order::Hashed
    }

    /// Whether the order in which its items are typed does not count.
    #[inline]
    pub(super) fn is_set(self) -> bool {
        let Kind::List(order, of_type) = *self.holder().kind() else { return false };
        let path = of_type.key().name.split('<').next().unwrap_or_default();
        order == Order::Hashed || path.ends_with("::BTreeSet")
    }

    /// A copy that its type can be read from.
    #[inline]
    pub(super) fn to_value(self) -> Value {
        match (self.aspect, self.shape()) {
            (Aspect::Whole, _) => self.node.to_value(),
            (Aspect::Label(label), _) => label.into(),
            (Aspect::Payload, Shape::Items) => {
                Value::Array(self.items().into_iter().map(Self::to_value).collect())
            }
            (Aspect::Payload, _) => {
                let given = self.entries().into_iter().filter(|(_, value)| !value.is_skipped());
                Value::Map(given.map(|(key, value)| (key.to_value(), value.to_value())).collect())
            }
        }
    }
}
