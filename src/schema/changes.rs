//! What a change of a type does to the texts that were written for it.
//!
//! A change is harmless only if every such text still reads, and means the same.

mod fields;
mod shapes;
mod variants;

use std::collections::{HashSet, VecDeque};
use std::fmt::{self, Display};

use super::model::{Schema, Shape};

/// One difference between two schemas. `Display` says where it is and what it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    verdict: Verdict,
    /// Such as `Plan::TopK.limit`. Empty for the root.
    place: String,
    what: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Breaking,
    Harmless,
    /// Harmless too.
    NewLabel,
}

impl Change {
    /// Whether a text written for the old type may now fail to read, or read as something else.
    pub fn is_breaking(&self) -> bool {
        self.verdict == Verdict::Breaking
    }

    #[cfg(feature = "tools")]
    pub(super) fn is_alias(&self) -> bool {
        self.verdict == Verdict::NewLabel
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.is_breaking() { "breaking: " } else { "harmless: " })?;
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        f.write_str(&self.what)
    }
}

impl Schema {
    /// How this schema differs from `old`, the breaking changes first.
    ///
    /// Types are paired by where they stand, starting at the roots, so renaming or moving one is
    /// no change.
    ///
    /// ```
    /// use lowertest::schema;
    ///
    /// let (old, new) = (schema::of::<(u8, i32)>()?, schema::of::<(u16, u32)>()?);
    /// let changes: Vec<_> = new.changes_since(&old).iter().map(|c| c.to_string()).collect();
    /// assert_eq!(changes[0], "breaking: [1]: `i32` became `u32`");
    /// assert_eq!(changes[1], "harmless: [0]: `u8` became `u16`");
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    ///
    /// A change is harmless only if every text that read before still reads, and means the same.
    ///
    /// | Of | Harmless | Breaking |
    /// |---|---|---|
    /// | fields | a new optional one at the end; one that becomes optional; a new alias | swapped, also unnamed ones that may have been; removed or inserted; a new required one; no longer optional; renamed without an alias; an alias removed; `deny_unknown_fields` added |
    /// | layout | a unit variant gains optional fields | a newtype gains a field; a struct gains its first; names gained or lost |
    /// | variants | a new one; a new alias; reordered; renamed so that every old spelling still finds it | removed; an alias removed; untagged ones reordered, or any but the last changed; a new one that takes over a spelling, as any does beside `#[serde(other)]`; other tagging |
    /// | scalars | a wider integer; `char` to `String`; validation dropped | a narrower integer; integer to float, as `0x1F` is no float; `f32` to `f64`, as `0.1` becomes another number; validation added |
    /// | wrapping | `T` to `Option<T>`; a scalar, list or tuple put in a newtype; a tuple to a list | unwrapping; `T` to `Option<T>` where `T` reads `null`, has a default, is a map key or is in an `Option` |
    ///
    /// Any other change counts as breaking. One thing is not weighed: an unknown key in braces,
    /// which was ignored until a new field or alias took its name.
    #[inline]
    pub fn changes_since(&self, old: &Schema) -> Vec<Change> {
        let [old, new] = old.beside(self);
        let whole = new.comparison(&old, [&old.root, &new.root]);
        let is_widened = |pair: &Pair| {
            let changes = new.changes_between(&old, [pair.old, pair.new]);
            !changes.is_empty() && !changes.iter().any(Change::is_breaking)
        };
        let widened = whole.early_variants.into_iter().filter(is_widened).map(|pair| Change {
            verdict: Verdict::Breaking,
            place: pair.place,
            what: format!("variant `{}` may now take the text of a later one", pair.new),
        });
        let changes = whole.changes.into_iter().chain(widened);
        // Each tagged variant that holds a struct has its own copy of the fields.
        let mut seen = HashSet::new();
        let changes = changes.filter(|change| seen.insert(change.to_string()));
        let (mut breaking, harmless): (Vec<_>, _) = changes.partition(Change::is_breaking);
        breaking.extend(harmless);
        breaking
    }

    #[inline]
    pub(super) fn changes_between(&self, old: &Schema, shapes: [&Shape; 2]) -> Vec<Change> {
        self.comparison(old, shapes).changes
    }

    #[inline]
    fn comparison<'s>(
        &'s self,
        old: &'s Schema,
        [was, is]: [&'s Shape; 2],
    ) -> Comparison<'s, Vec<Change>> {
        let mut comparison = Comparison {
            old,
            new: self,
            pending: VecDeque::new(),
            seen_shapes: HashSet::new(),
            seen_types: HashSet::new(),
            early_variants: Vec::new(),
            changes: Vec::new(),
        };
        comparison.compare(String::new(), was, is, Context::Plain);
        while let Some(pair) = comparison.pending.pop_front() {
            comparison.shapes(pair);
        }
        comparison
    }

    #[inline]
    pub(super) fn are_alike(&self, a: &str, b: &str) -> bool {
        self.changes_between(self, [&Shape::Named(a.into()), &Shape::Named(b.into())]).is_empty()
    }
}

/// The old and the new shape of one place.
struct Pair<'s> {
    place: String,
    old: &'s Shape,
    new: &'s Shape,
    context: Context,
}

/// What surrounds a place, where that bears on wrapping its type in another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    Plain,
    /// An `Option` here would take parentheses of its own.
    InOption,
    /// A text that leaves the field out gets its type's default, and `None` is another value.
    Defaulted,
    /// A key may be a quoted number.
    Key,
}

struct Comparison<'s, Log> {
    old: &'s Schema,
    new: &'s Schema,
    pending: VecDeque<Pair<'s>>,
    /// By address: equal shapes in different places are each to be reported.
    seen_shapes: HashSet<(*const Shape, *const Shape, Context)>,
    seen_types: HashSet<(&'s str, &'s str)>,
    /// Those of untagged enums that serde tries before another.
    early_variants: Vec<Pair<'s>>,
    changes: Log,
}

impl<'s, Log: Extend<Change>> Comparison<'s, Log> {
    fn compare(&mut self, place: String, old: &'s Shape, new: &'s Shape, context: Context) {
        if self.seen_shapes.insert((old, new, context)) {
            self.pending.push_back(Pair { place, old, new, context });
        }
    }

    fn note(&mut self, verdict: Verdict, place: &str, what: impl Into<String>) {
        self.changes.extend([Change { verdict, place: place.to_owned(), what: what.into() }]);
    }

    fn breaking(&mut self, place: &str, what: impl Into<String>) {
        self.note(Verdict::Breaking, place, what);
    }

    fn harmless(&mut self, place: &str, what: impl Into<String>) {
        self.note(Verdict::Harmless, place, what);
    }
}
