//! What a change of a type does to the texts that were written for it.
//!
//! A change is harmless only if every such text still reads, and means the same.

mod fields;
mod shapes;
mod variants;

use std::collections::{HashSet, VecDeque};
use std::fmt::{self, Display};

use super::model::Shape;
use crate::schema::model::Schema;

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
}

impl Change {
    /// Whether a text written for the old type may now fail to read, or read as something else.
    pub fn is_breaking(&self) -> bool {
        self.verdict == Verdict::Breaking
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
    #[inline]
    pub fn changes_since(&self, old: &Schema) -> Vec<Change> {
        let mut comparison = Comparison {
            old,
            new: self,
            pending: VecDeque::new(),
            seen_shapes: HashSet::new(),
            seen_types: HashSet::new(),
            changes: Vec::<Change>::new(),
        };
        comparison.compare(String::new(), &old.root, &self.root, Context::Plain);
        while let Some(pair) = comparison.pending.pop_front() {
            comparison.shapes(pair);
        }
        let changes = comparison.changes.into_iter();
        let (mut breaking, harmless): (Vec<_>, _) = changes.partition(Change::is_breaking);
        breaking.extend(harmless);
        breaking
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
