//! Compares and sorts nodes. Hidden fields do not count, nor does the order in a hashed collection.

use std::cmp::Ordering;

use super::{Entries, Kind, Node, Order, Role};

impl<'t> Node<'t> {
    /// A total order, which for numbers, strings and variants is the usual one.
    #[inline]
    pub fn compare(self, other: Node) -> Ordering {
        if self.is_hidden_like(other) {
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
        self.differences(other, &mut |_| false)
    }

    /// Shows `found` the innermost parts of this node that differ from `other`, for as long as it
    /// gives `true`. Gives `false` if it has been stopped so.
    #[inline]
    pub fn differences(self, other: Node, found: &mut dyn FnMut(Node<'t>) -> bool) -> bool {
        if self.is_hidden_like(other) {
            return true;
        }
        if self.compare_head(other).is_ne() {
            return found(self);
        }
        if self.ids().len() == 1 && other.ids().len() == 1 {
            return true;
        }
        let (mut ours, mut theirs) = (self.children(), other.children());
        loop {
            match (ours.next(), theirs.next()) {
                (Some(a), Some(b)) if is_same_label(a.label(), b.label()) => {}
                (None, None) => break,
                _ => return found(self),
            }
        }
        // Keys are looked at only once, as they may hold keys themselves.
        if let Kind::Map(..) = self.kind() {
            let mut entries = self.entries().zip(other.entries());
            if entries.clone().all(|((a, _), (b, _))| a.compare(b).is_eq()) {
                return entries.all(|((_, a), (_, b))| a.differences(b, found));
            }
        } else if self.order() != Order::Hashed && other.order() != Order::Hashed {
            return self.children().zip(other.children()).all(|(a, b)| a.differences(b, found));
        }
        self.sorted().into_iter().zip(other.sorted()).all(|(a, b)| a.differences(b, found))
    }

    /// The children of a collection, sorted. A map's come by key, after those that serde has named.
    #[inline]
    pub fn sorted(self) -> Vec<Node<'t>> {
        let is_map = matches!(self.kind(), Kind::Map(..));
        let value = |key: Node<'t>| self.tree.node(key.ids().end);
        let keys = self.children().step_by(if is_map { 2 } else { 1 });
        let keys = keys.filter(|key| !is_map || key.ids().end < self.ids().end);
        let mut keys: Vec<_> = keys.map(|key| (key.sort_prefix(), key.id)).collect();
        keys.sort_unstable_by(|(a, x), (b, y)| {
            a.cmp(b).then_with(|| {
                let (x, y) = (self.tree.node(*x), self.tree.node(*y));
                x.compare(y)
                    .then_with(|| if is_map { value(x).compare(value(y)) } else { Ordering::Equal })
            })
        });
        let mut sorted = Vec::with_capacity(keys.len() * 2);
        for key in keys.into_iter().map(|(_, id)| self.tree.node(id)) {
            sorted.push(key);
            sorted.extend(is_map.then(|| value(key)));
        }
        sorted
    }

    /// Settles most comparisons of keys without a look at the tree.
    #[inline]
    fn sort_prefix(self) -> (u8, u64) {
        let start = match *self.kind() {
            _ if self.role() == Role::Name => return (0, self.id as u64),
            Kind::Signed(value, _) => value as u64 ^ (1 << 63),
            Kind::Unsigned(value, _) => value,
            _ => {
                let mut bytes = self.text().bytes();
                u64::from_be_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0)))
            }
        };
        (1 + rank(*self.kind()), start)
    }

    #[inline]
    fn is_hidden_like(self, other: Node) -> bool {
        self.role() == Role::Hidden && other.role() == Role::Hidden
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
            (Kind::Char(_), Kind::Char(_)) | (Kind::String(_), Kind::String(_)) => {
                self.text().cmp(other.text())
            }
            (Kind::Bytes(_), Kind::Bytes(_)) => self.bytes().cmp(other.bytes()),
            // Nothing else tells an empty list of one type from that of another.
            (Kind::List(_, a), Kind::List(_, b))
                if a.address() != b.address() && self.ids().len() + other.ids().len() == 2 =>
            {
                a.key().name.cmp(b.key().name)
            }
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

#[inline]
fn is_same_label(a: Option<&str>, b: Option<&str>) -> bool {
    compare_names(a.unwrap_or(""), b.unwrap_or("")).is_eq()
}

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
    }
}
