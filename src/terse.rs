//! The writers that read their text back.
//!
//! The terse writer takes five steps, each of which is linear in the value:
//!
//! 1. [`tree`](crate::tree) records what the value's `Serialize` says.
//! 2. [`replay`] lets its `Deserialize` read that tree, and the [`survey`] notes what it asks for.
//! 3. [`learn`] finds the defaults, once for each struct and variant.
//! 4. [`write`] makes the text.
//! 5. The text is read strictly, and the result is recorded and compared. A part that differs is
//!    written more explicitly, from step 4 on.

// All that is not generic here is `#[inline]`, so that only a build that uses it compiles it.

mod checked;
pub(crate) mod debug;
mod learn;
mod replay;
mod signature;
mod survey;
mod text;
mod write;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::checked::is_equal;
pub use self::checked::to_string_checked;
pub(crate) use self::replay::{Read, replay};
use self::survey::Survey;
pub(crate) use self::survey::{Fingerprint, Request, is_likely_default};
pub(crate) use self::text::Text;
use self::write::Writer;
use crate::de::Deserializer;
use crate::error::{self, Error, Result};
use crate::limits::Guard;
use crate::ser::Style;
use crate::tree::{Likeness, Node, Recorder, Tree};
use crate::{layout, panics};

/// Writes the text that a careful person would have typed, and makes sure that it reads back.
///
/// Variants are in snake_case, strings are bare where that is safe, a field that holds its default
/// is left out, and hash maps and hash sets are sorted. Only a part that would misread gets labels.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// enum Plan {
///     TopK { table: String, filter: Option<String>, limit: u32 },
/// }
///
/// let plan = Plan::TopK { table: "orders".into(), filter: None, limit: 5 };
/// assert_eq!(lowertest::to_string_terse(&plan)?, "(top_k orders limit: 5)");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// If no text gives the value back, the error has the path of the part that cannot be written. Two
/// values are the same if their `Serialize` says the same, so what that skips is not compared.
///
/// # Limits
/// - It cannot tell two untagged variants apart that hold the same type.
///   [`to_string_checked`](crate::to_string_checked) can, and also notices the loss of a field that
///   is never serialized.
/// - It runs the type's `Deserialize`, its `default` functions and any read hooks several times, so
///   a counter in them moves on.
/// - What may be left out is learnt from one value of each type. If a validation makes that depend
///   on the other fields, a default may be written that was not needed.
/// - What a write hook passes to [`Output::value`](crate::Output::value) is written as by
///   `to_string`, in snake_case.
pub fn to_string_terse<T: Serialize + DeserializeOwned>(value: &T) -> Result<String> {
    Style::new().to_string_terse(value)
}

impl Style {
    /// As [`to_string_terse`], within this style's limits, and with all labels if it is
    /// [`labelled`](Style::labelled). With a [width](Style::pretty), the text is laid out as Lisp is.
    ///
    /// ```
    /// let rows = vec![vec![1, 2, 3], vec![4, 5, 6, 7, 8, 9]];
    /// let text = lowertest::Style::new().pretty(12).to_string_terse(&rows)?;
    /// assert_eq!(text, "[[1 2 3]\n [4 5 6 7 8\n  9]]");
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    pub fn to_string_terse<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<String> {
        let read = |style: &mut Style, text: &str| {
            Deserializer::from_str(text).with_limits(style.limits).strict().read_all::<T>()
        };
        to_string(value, &mut self.clone(), read)
    }
}

/// `read` reads a text strictly.
pub(crate) fn to_string<T: Serialize + DeserializeOwned, S: SyntaxView>(
    value: &T,
    syntax: &mut S,
    read: impl Fn(&mut S, &str) -> Result<T>,
) -> Result<String> {
    let mut terse = Terse::new(record(value, syntax)?, syntax, Some(replay::<T>));
    let Text { line, .. } = terse.settle(syntax, &|syntax, text, tree| {
        let read = read(syntax, text)?;
        Ok(syntax.marked(Recorder::new(guard(syntax)).like(tree).record(&read)?))
    })?;
    let Some(width) = syntax.style().width else { return Ok(line) };
    Ok(layout::fit(&line, layout::Margin::new(width)))
}

/// What the terse writer needs to know of a `Syntax`.
pub(crate) trait SyntaxView {
    fn style(&self) -> Style;

    #[inline]
    fn omits_empty(&self) -> bool {
        false
    }

    #[inline]
    fn has_read_hooks(&self) -> bool {
        false
    }

    /// Gives the nodes their roles, and notes which have write hooks.
    #[inline]
    fn marked(&self, tree: Tree) -> Tree {
        tree
    }

    /// The one item that the write hook makes of `node`, unless it declines.
    #[inline]
    fn run_hook(&self, _node: Node) -> Result<Option<String>> {
        Ok(None)
    }
}

impl SyntaxView for Style {
    #[inline]
    fn style(&self) -> Style {
        *self
    }
}

/// Reads a text, and records the value. The tree is the one that it should be like.
type Reading<'a, S> = dyn Fn(&mut S, &str, &Tree) -> Result<Tree> + 'a;

/// A value, and how to write it.
pub(crate) struct Terse {
    pub tree: Tree,
    pub survey: Survey,
    /// For each node.
    explicitness: Vec<Explicitness>,
    is_for_pattern: bool,
}

/// How much of the terseness a node gives up, since its text has not read back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Explicitness {
    Terse,
    /// It does without its hook, or else has labels, quotes, exact names and all of its fields.
    Explicit,
    /// It does all of that, and so does all that is inside it.
    Throughout,
}

impl Terse {
    #[inline]
    pub fn new(mut tree: Tree, syntax: &dyn SyntaxView, read: Option<Read>) -> Self {
        let survey = learn::survey(&mut tree, syntax, read);
        let explicitness = vec![Explicitness::Terse; tree.len()];
        Terse { tree, survey, explicitness, is_for_pattern: false }
    }

    /// For a pattern, which the type need not be able to read: where it has not shown what it asks
    /// for, the value tells. The text is [readable](Style::readable), and has no hidden field.
    #[inline]
    pub fn for_pattern(tree: Tree, syntax: &dyn SyntaxView, read: Option<Read>) -> Self {
        let Terse { tree, mut survey, explicitness, .. } = Terse::new(tree, syntax, read);
        survey.signatures.iter_mut().for_each(|it| it.part_twins(tree.node(it.sample)));
        if !tree.is_debug() {
            survey.assume(&tree);
        }
        Terse { tree, survey, explicitness, is_for_pattern: true }
    }

    /// The text of any part, as it would stand in a list or after its label. That is so even for a
    /// part that the text of the whole leaves out.
    #[inline]
    pub fn text(&self, node: Node, syntax: &dyn SyntaxView) -> Result<Text> {
        if self.tree.is_debug() {
            return debug::text(node, self.explicitness[node.id], syntax.omits_empty());
        }
        Writer::text(node, self, syntax)
    }

    /// The text of the whole, once it has been seen to read back. From then on, the texts of the
    /// parts are as explicit as it had to be.
    pub fn settle<S: SyntaxView>(&mut self, syntax: &mut S, read: &Reading<S>) -> Result<Text> {
        /// A reading shows only its first error. After so many, whole types are mended at once.
        const SINGLE_FAULTS: usize = 8;
        let mut round = 0;
        loop {
            let text = self.text(self.tree.root(), syntax)?;
            let read = panics::tried(|| read(syntax, &text.line, &self.tree));
            let (ids, reason) = self.faults(&text, read)?;
            let Some(&first) = ids.first() else { return Ok(text) };
            round += 1;
            if !self.make_explicit(&ids, round > SINGLE_FAULTS) {
                let error = Error::data(format!("this value cannot be written: its text {reason}"));
                return Err(self.tree.node(first).annotate(error));
            }
        }
    }

    /// From now on, texts have all labels, quotes and fields, and do without write hooks.
    #[inline]
    pub fn be_explicit(&mut self) {
        self.explicitness[0] = Explicitness::Throughout;
    }

    /// Has the next text spell out those of the nodes at `ids` that `text` leaves out as defaults.
    /// Gives whether there are any.
    #[cfg(feature = "tools")]
    pub fn keep(&mut self, text: &Text, ids: impl Iterator<Item = usize>) -> bool {
        let is_left_out = |node: &Node| text.span(*node).is_none();
        let can_be_written = |node: &Node| {
            !node.is_skipped() && !node.is_hidden() && node.role() != crate::tree::Role::Name
        };
        let nodes = ids.map(|id| self.tree.node(id)).filter(is_left_out).filter(can_be_written);
        let outward = |node| Node::outward(node).take_while(is_left_out);
        let ids = Vec::from_iter(nodes.flat_map(outward).map(|node| node.id));
        !ids.is_empty() && self.make_explicit(&ids, false)
    }

    /// The ids of the parts that keep `text` from reading back, and what is wrong with it.
    #[inline]
    fn faults(&self, text: &Text, read: Result<Tree>) -> Result<(Vec<usize>, String)> {
        let root = self.tree.root();
        match read {
            Ok(read) => {
                let differences = root.all_differences(read.root(), Likeness::Exact);
                let ids = differences.iter().filter_map(|it| Some(it.ours?.id));
                Ok((ids.collect(), "reads back as a different value".to_owned()))
            }
            Err(error) => {
                let node = text.node_at(root, error.span().start);
                if matches!(error.kind(), error::Kind::Limit) {
                    return Err(node.annotate(Error::new(error::Kind::Limit, error.message())));
                }
                Ok((vec![node.id], format!("does not read back: {}", error.message())))
            }
        }
    }

    /// Gives up some terseness at or near each of the nodes at `ids`, and with `is_general` in all
    /// others of their types. Gives `false` if nothing is left to give up.
    #[inline]
    fn make_explicit(&mut self, ids: &[usize], is_general: bool) -> bool {
        use Explicitness::{Explicit, Throughout};
        /// How many levels above a fault its cause is looked for.
        const REACH: usize = 4;
        let (tree, levels) = (&self.tree, &mut self.explicitness);
        let raised = |&id: &usize| {
            let above = tree.node(id).outward().map(|node| node.id).take(REACH);
            let id = above.chain([0]).find(|&id| levels[id] < Throughout)?;
            Some((id, if levels[id] < Explicit { Explicit } else { Throughout }))
        };
        let (changes, is_spent) =
            (Vec::from_iter(ids.iter().filter_map(raised)), levels[0] == Throughout);
        changes.iter().for_each(|&(id, level)| levels[id] = level);
        if let (Some(&(first, level)), true) = (changes.first(), is_general) {
            let of_type = tree.node(first).of_type().key().id;
            for node in tree.root().all().filter(|it| it.of_type().key().id == of_type) {
                levels[node.id] = levels[node.id].max(level);
            }
        }
        !is_spent
    }
}

pub(crate) fn record<T: Serialize + ?Sized>(value: &T, syntax: &dyn SyntaxView) -> Result<Tree> {
    Ok(syntax.marked(tri!(Recorder::new(guard(syntax)).record(value))))
}

/// A tree has more levels than its text, so only reading that back counts them.
#[inline]
fn guard(syntax: &dyn SyntaxView) -> Guard {
    Guard::new(syntax.style().limits).for_copy()
}
