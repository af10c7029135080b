//! Compares and sorts nodes. Hidden fields do not count, nor does the order in a hashed collection.

use std::cmp::Ordering;

use super::{Entries, Kind, Node, Order, Role};
use crate::value::Number;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Likeness {
    /// The types of numbers count, and the sign of zero. So a text that reads back has lost nothing.
    Exact,
    /// Floats may differ by this much, or by this fraction of the larger one.
    Within(f64),
}

/// An innermost part that differs. An entry or an item of a set may be on one side only.
#[derive(Clone, Copy)]
pub(crate) struct Difference<'a, 'b> {
    pub ours: Option<Node<'a>>,
    pub theirs: Option<Node<'b>>,
}

/// Is shown each difference, and stops the comparison by giving `false`.
type Found<'f, 'a, 'b> = &'f mut dyn FnMut(Difference<'a, 'b>) -> bool;

impl Likeness {
    /// An integer is no float, and no tolerance reaches an infinity.
    #[inline]
    pub fn holds(self, a: Number, b: Number) -> bool {
        let floats = a.as_f64().zip(b.as_f64()).filter(|_| a.is_f64() && b.is_f64());
        let (Likeness::Within(tolerance), Some((x, y))) = (self, floats) else { return a == b };
        let scale = x.abs().max(y.abs()).max(1.0);
        a == b || scale.is_finite() && (x - y).abs() <= tolerance * scale
    }
}

impl<'t> Node<'t> {
    /// A total order, which for numbers, strings and variants is the usual one.
    #[inline]
    pub fn compare(self, other: Node) -> Ordering {
        if self.is_hidden() && other.is_hidden() {
            return Ordering::Equal;
        }
        self.compare_head(other).then_with(|| {
            if self.order() == Order::Hashed || other.order() == Order::Hashed {
                return compare_all(self.sorted().into_iter(), other.sorted().into_iter());
            }
            compare_all(self.children(), other.children())
        })
    }

    /// Whether no part differs. A large value costs no more than a small one beside it.
    #[inline]
    pub fn is_same(self, other: Node) -> bool {
        self.is_like(other, Likeness::Exact)
    }

    #[inline]
    pub fn is_like(self, other: Node, likeness: Likeness) -> bool {
        self.differences(other, likeness, &mut |_| false)
    }

    #[inline]
    pub fn all_differences<'o>(
        self,
        other: Node<'o>,
        likeness: Likeness,
    ) -> Vec<Difference<'t, 'o>> {
        let mut all = Vec::new();
        self.differences(other, likeness, &mut |difference| {
            all.push(difference);
            true
        });
        all
    }

    /// Gives `false` if `found` has stopped it.
    #[inline]
    fn differences<'o>(
        self,
        other: Node<'o>,
        likeness: Likeness,
        found: Found<'_, 't, 'o>,
    ) -> bool {
        let (is_exact, whole) =
            (likeness == Likeness::Exact, Difference { ours: Some(self), theirs: Some(other) });
        if self.is_hidden() && other.is_hidden()
            || !is_exact && (self.is_hidden() || other.is_hidden())
        {
            return true;
        }
        if let Some((a, b)) = (!is_exact).then(|| self.number().zip(other.number())).flatten() {
            return likeness.holds(a, b) || found(whole);
        }
        let are_lists = !is_exact && self.is_list() && other.is_list();
        if !are_lists && self.compare_head(other).is_ne() {
            return found(whole);
        }
        if self.is_leaf() && other.is_leaf() {
            return true;
        }
        let is_map = self.is_map();
        let is_unordered =
            is_map || self.order() == Order::Hashed || other.order() == Order::Hashed;
        if is_unordered && !is_exact {
            return self.merge(other, likeness, found);
        }
        let (mut ours, mut theirs) = (self.children(), other.children());
        let label = |node: Node| node.label().unwrap_or("");
        loop {
            match (ours.next(), theirs.next()) {
                (Some(a), Some(b)) if compare_names(label(a), label(b)).is_eq() => {}
                (None, None) => break,
                _ => return found(whole),
            }
        }
        let mut inside = |(a, b): (Node<'t>, Node<'o>)| a.differences(b, likeness, found);
        if !is_unordered {
            return self.children().zip(other.children()).all(inside);
        }
        // Keys are looked at only once, as they may hold keys themselves.
        let mut entries = self.entries().zip(other.entries());
        if is_map && entries.clone().all(|((a, _), (b, _))| a.compare(b).is_eq()) {
            return entries.all(|((_, a), (_, b))| inside((a, b)));
        }
        self.sorted().into_iter().zip(other.sorted()).all(inside)
    }

    /// Pairs the entries of two maps or the items of two sets.
    #[inline]
    fn merge<'o>(self, other: Node<'o>, likeness: Likeness, found: Found<'_, 't, 'o>) -> bool {
        let (ours, theirs) = (self.keyed(), other.keyed());
        let (is_map, mut a, mut b) = (self.is_map(), 0, 0);
        loop {
            let (ours, theirs) = (ours.get(a), theirs.get(b));
            let ordering = match (ours, theirs) {
                (Some(x), Some(y)) if !is_map && x.0.is_like(y.0, likeness) => Ordering::Equal,
                (Some(x), Some(y)) => x.0.compare(y.0),
                (None, None) => return true,
                (_, theirs) => theirs.map_or(Ordering::Less, |_| Ordering::Greater),
            };
            let ours = ours.filter(|_| ordering.is_le()).map(|it| it.1);
            let theirs = theirs.filter(|_| ordering.is_ge()).map(|it| it.1);
            let goes_on = match ours.zip(theirs) {
                Some((x, y)) => !is_map || x.differences(y, likeness, found),
                None => found(Difference { ours, theirs }),
            };
            if !goes_on {
                return false;
            }
            (a, b) = (a + usize::from(ours.is_some()), b + usize::from(theirs.is_some()));
        }
    }

    /// The keys and the values that count, sorted. An item is its own key.
    #[inline]
    fn keyed(self) -> Vec<(Node<'t>, Node<'t>)> {
        let entry = |key: Node<'t>| (key, if self.is_map() { key.next() } else { key });
        self.sorted_keys(false).map(entry).filter(|(_, value)| !value.is_hidden()).collect()
    }

    /// Its children, which are sorted if their order means nothing.
    #[inline]
    pub fn ordered(self) -> impl Iterator<Item = Node<'t>> {
        let is_hashed = self.order() == Order::Hashed;
        let sorted = if is_hashed { self.sorted() } else { Vec::new() };
        self.children().take(if is_hashed { 0 } else { usize::MAX }).chain(sorted)
    }

    /// The children of a collection, sorted. A map's come by key, after those that serde has named.
    #[inline]
    pub fn sorted(self) -> Vec<Node<'t>> {
        let (keys, is_map) = (self.sorted_keys(true), self.is_map());
        let mut sorted = Vec::with_capacity(keys.len() * 2);
        for key in keys {
            sorted.push(key);
            sorted.extend(is_map.then(|| key.next()));
        }
        sorted
    }

    /// An item is its own key. With `names_lead`, those that serde has named keep their order.
    #[inline]
    fn sorted_keys(self, names_lead: bool) -> impl ExactSizeIterator<Item = Node<'t>> {
        let is_map = self.is_map();
        let keys = self.children().step_by(if is_map { 2 } else { 1 });
        let keys = keys.filter(|key| !is_map || key.ids().end < self.ids().end);
        let mut keys = Vec::from_iter(keys.map(|key| (key.sort_prefix(names_lead), key.id)));
        keys.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| self.compare_keys(a.1, b.1)));
        keys.into_iter().map(move |(_, id)| self.tree.node(id))
    }

    /// Those of these ids, and then their values. It is kept out of the sort's loops.
    #[cold]
    #[inline]
    fn compare_keys(self, a: usize, b: usize) -> Ordering {
        let (a, b) = (self.tree.node(a), self.tree.node(b));
        match a.compare(b) {
            Ordering::Equal if self.is_map() => a.next().compare(b.next()),
            ordering => ordering,
        }
    }

    /// The node after all that is inside this one, which for a key is its value.
    #[inline]
    fn next(self) -> Node<'t> {
        self.tree.node(self.ids().end)
    }

    /// Settles most comparisons of keys without a look at the tree.
    #[inline]
    fn sort_prefix(self, names_lead: bool) -> (u8, u64) {
        let start = match *self.kind() {
            _ if names_lead && self.role() == Role::Name => return (0, self.id as u64),
            Kind::Signed(value, _) => value as u64 ^ (1 << 63),
            Kind::Unsigned(value, _) => value,
            _ => {
                let mut bytes = self.text().bytes();
                u64::from_be_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0)))
            }
        };
        (1 + rank(*self.kind()), start)
    }

    /// Compares all but the children. An untagged enum's variant shows only in its content, so the
    /// names of types count, and the widths of numbers.
    #[inline]
    pub fn compare_head(self, other: Node) -> Ordering {
        match (*self.kind(), *other.kind()) {
            (Kind::Bool(a), Kind::Bool(b)) => a.cmp(&b),
            (Kind::Signed(a, x), Kind::Signed(b, y)) => (a, x).cmp(&(b, y)),
            (Kind::Unsigned(a, x), Kind::Unsigned(b, y)) => (a, x).cmp(&(b, y)),
            (Kind::I128(a), Kind::I128(b)) => i128::from_ne_bytes(a).cmp(&i128::from_ne_bytes(b)),
            (Kind::U128(a), Kind::U128(b)) => u128::from_ne_bytes(a).cmp(&u128::from_ne_bytes(b)),
            (Kind::F32(a), Kind::F32(b)) => compare_floats(a.into(), b.into()),
            (Kind::F64(a), Kind::F64(b)) => compare_floats(a, b),
            (Kind::Char(_), Kind::Char(_))
            | (Kind::String(_), Kind::String(_))
            | (Kind::Opaque(_), Kind::Opaque(_)) => self.text().cmp(other.text()),
            (Kind::Bytes(_), Kind::Bytes(_)) => self.bytes().cmp(other.bytes()),
            // Nothing else tells an empty list of one type from that of another.
            (Kind::List(_, a), Kind::List(_, b)) if self.is_leaf() && other.is_leaf() => a.cmp(b),
            (Kind::Struct { name: a, form: x }, Kind::Struct { name: b, form: y }) => {
                compare_names(a, b).then(x.cmp(&y))
            }
            (
                Kind::Variant { of: a, name: x, index: i, .. },
                Kind::Variant { of: b, name: y, index: j, .. },
            ) => compare_names(a, b).then(i.cmp(&j)).then(compare_names(x, y)),
            (a, b) => rank(a).cmp(&rank(b)),
        }
    }
}

#[inline]
fn compare_all<'a, 'b>(
    mut ours: impl Iterator<Item = Node<'a>>,
    mut theirs: impl Iterator<Item = Node<'b>>,
) -> Ordering {
    loop {
        let ordering = match (ours.next(), theirs.next()) {
            (Some(a), Some(b)) => a.label().cmp(&b.label()).then_with(|| a.compare(b)),
            (a, b) => return a.is_some().cmp(&b.is_some()),
        };
        if ordering.is_ne() {
            return ordering;
        }
    }
}

/// Equal names mostly have one address.
#[inline]
fn compare_names(a: &str, b: &str) -> Ordering {
    if std::ptr::eq(a, b) { Ordering::Equal } else { a.cmp(b) }
}

/// The two zeros differ, and all `NaN`s are one.
#[inline]
fn compare_floats(a: f64, b: f64) -> Ordering {
    if a.is_nan() || b.is_nan() { a.is_nan().cmp(&b.is_nan()) } else { a.total_cmp(&b) }
}

#[inline]
fn rank(kind: Kind) -> u8 {
    match kind {
        Kind::Skipped => 0,
        Kind::Unit => 1,
        Kind::None => 2,
        Kind::Some => 3,
        Kind::Bool(_) => 4,
        Kind::I128(_) => 5,
        Kind::Signed(..) => 6,
        Kind::Unsigned(..) => 7,
        Kind::U128(_) => 8,
        Kind::F32(_) => 9,
        Kind::F64(_) => 10,
        Kind::Char(_) => 11,
        Kind::String(_) => 12,
        Kind::Bytes(_) => 13,
        Kind::List(..) => 14,
        Kind::Tuple => 15,
        Kind::Map(_, Entries::Plain | Entries::Flattened) => 16,
        Kind::Map(_, Entries::Variant(_)) => 17,
        Kind::Struct { .. } => 18,
        Kind::Variant { .. } => 19,
        Kind::Opaque(_) => 20,
    }
}
