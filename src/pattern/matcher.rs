//! Decides whether a value matches a pattern, and finds the change that would make it.

use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::diff;
use super::pasted::Pasted;
use super::reading::Reading;
use super::rewriter::{Extent, Rewriter, failed_binding_error};
use super::source::Pattern;
use super::walk::Walk;
use crate::cst::Item;
use crate::de::Strictness;
use crate::edit::{Change, Revision};
use crate::error::{Error, Result};
use crate::interned;
use crate::layout::Margin;
use crate::syntax::{Included, Joined, Syntax, Values};
use crate::terse::{self, SyntaxView, Terse};
use crate::tree::{Kind, Tree};

pub(crate) type Read<S> = fn(&mut Syntax<S>, &str, Strictness, Option<Rc<Values>>) -> Result<Tree>;

/// All that is compiled once for each of the user's types, if it has a `Deserialize`.
pub(crate) struct PatternType<S> {
    pub read: Option<Read<S>>,
    pub replay: Option<terse::Read>,
}

pub(crate) struct Matcher<'a, S> {
    pub syntax: &'a mut Syntax<S>,
    pub of_type: PatternType<S>,
}

pub(crate) struct Mismatch {
    pub differences: Vec<String>,
    /// Between the user's text and the mended one.
    pub diff: String,
    pub repair: Result<Repair>,
}

/// A change that has been seen to make the pattern match.
#[derive(Clone)]
pub(crate) struct Repair {
    pub change: Change,
    /// Whether the test would check less than it did.
    pub weakens: bool,
}

impl<S> PatternType<S> {
    pub const ONE_WAY: Self = PatternType { read: None, replay: None };

    pub fn of<T: Serialize + DeserializeOwned>() -> Self {
        let read: Read<S> = |syntax, text, least, supplier| {
            syntax.read_supplied::<T>(text, least, supplier.map(|it| it as _))
        };
        PatternType { read: Some(read), replay: Some(terse::replay::<T>) }
    }

    /// For a type that may borrow from its text.
    pub fn borrowing<'de, T: Serialize + Deserialize<'de>>() -> Self {
        let read: Read<S> = |syntax, text, least, supplier| {
            syntax.read_supplied::<T>(interned::one(text), least, supplier.map(|it| it as _))
        };
        PatternType { read: Some(read), replay: Some(terse::replay::<T>) }
    }
}

impl<S> Clone for PatternType<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for PatternType<S> {}

/// Refuses a value that is far too deep for any text, so that whatever walks it has the stack to.
/// A newtype and an inline struct take no brackets, so a level of text has several groups.
pub(crate) fn record<T: Serialize + ?Sized>(value: &T, syntax: &dyn SyntaxView) -> Result<Tree> {
    let tree = tri!(terse::record(value, syntax));
    tree.check_depth(syntax.style().limits, 8).map(|()| tree)
}

impl<S> Matcher<'_, S> {
    /// `None` if `actual` matches. It is an error if it does not, and is too deep to be shown.
    pub fn check(&mut self, pattern: Pattern, actual: Tree) -> Result<Option<Mismatch>> {
        let mut terse = Terse::for_pattern(actual, self.syntax, self.of_type.replay);
        let differing = match self.judge(pattern, &terse)? {
            Reading::Same => return Ok(None),
            Reading::Differs(ids) => Some(ids),
            Reading::Unreadable => None,
        };
        let guesses = differing.is_none();
        let rewrite = |this: &mut Self, terse: &Terse, extent| {
            let walk = Walk::new(pattern, terse, this.syntax, guesses);
            Rewriter::rewrite(&walk, terse.tree.root(), extent)
        };
        // Each is tried if the one before it has given a pattern that does not match.
        let first = differing.as_deref().map(|ids| Extent::Parts(Some(ids)));
        let extents =
            first.into_iter().chain([Extent::Parts(None), Extent::Whole, Extent::Explicit]);
        let (mut repair, mut differences) =
            (Err(Error::data("no text matches the value")), Vec::new());
        for extent in extents {
            if extent == Extent::Explicit {
                terse.be_explicit();
            }
            let next = rewrite(self, &terse, extent)?;
            differences = next.differences.lines();
            let verified = next.into_repair().and_then(|it| self.verified(pattern, it, &terse));
            if let Some(verified) = verified.transpose() {
                repair = verified;
                break;
            }
        }
        let diff = match &repair {
            Ok(Repair { change, weakens: false }) => diff::of_change(pattern.item, change),
            _ => {
                diff::of_change(pattern.item, &rewrite(self, &terse, Extent::Shown)?.repair.change)
            }
        };
        Ok(Some(Mismatch { differences, diff, repair }))
    }

    /// The text that `pattern` needs to match the field at `labels`, in each item of a list. `None` if
    /// it does so already.
    pub fn revise_field(
        &mut self,
        pattern: Pattern,
        actual: Tree,
        labels: &[String],
    ) -> Result<Option<Revision>> {
        let terse = Terse::for_pattern(actual, self.syntax, self.of_type.replay);
        let walk = Walk::new(pattern, &terse, self.syntax, true);
        let (mut waiting, mut nodes) = (vec![(terse.tree.root(), labels)], Vec::new());
        while let Some((node, labels)) = waiting.pop() {
            match (labels.split_first(), node.plain().kind()) {
                (None, _) => nodes.push(node),
                (_, Kind::List(..) | Kind::Tuple) => {
                    waiting.extend(node.plain().children().map(|it| (it, labels)))
                }
                (Some((label, rest)), _) => {
                    waiting.extend(walk.field(node, label).map(|it| (it, rest)))
                }
            }
        }
        let no_one = || Error::data(format!("`{}` has no one value to write", labels.join(".")));
        let first = *nodes.first().ok_or_else(no_one)?;
        if nodes.iter().all(|&node| walk.fits(pattern.item.into(), node)) {
            return Ok(None);
        }
        if first.is_skipped() || nodes.iter().any(|node| !node.is_like(first, walk.likeness)) {
            return Err(no_one());
        }
        Ok(Some(Rewriter::rewrite(&walk, first, Extent::Parts(None))?.into_repair()?.change.new))
    }

    /// `None` if the new pattern does not match.
    fn verified(
        &mut self,
        old: Pattern,
        mut repair: Repair,
        terse: &Terse,
    ) -> Result<Option<Repair>> {
        let (typed, prelude) = (old.item.cst.text, old.prelude(&|it| it.is_own()).text);
        let included = Included { required: 0, ..old.joined.included.clone() };
        let mut kept_bindings = |text: Pasted| {
            let limits = self.syntax.style().limits;
            let judged = Pattern::within(text, &included, limits, old.has_wildcards, |new| {
                let mut own = new.item.atoms().filter_map(Item::exemplar);
                let is_same = matches!(self.judge(new, terse), Ok(Reading::Same));
                (is_same && !own.any(Joined::is_shadowed)).then(|| bindings(new))
            });
            judged.ok().flatten()
        };
        let flat = prelude.clone() + &repair.change.new.flat(typed);
        let flat = Pasted::beside(&flat, &terse.tree);
        // The layout knows only the language's own tokens, and a new line break may hide pasted ones.
        repair.change.is_value &= flat.is_plain();
        let Some(mut kept) = kept_bindings(flat) else { return Ok(None) };
        if !repair.change.is_value {
            let narrow = prelude + &repair.change.text(typed, Margin::new(0));
            if kept_bindings(Pasted::beside(&narrow, &terse.tree)).is_none() {
                repair.change.new = Revision::text(repair.change.new.flat(typed));
            }
        }
        let mut is_kept =
            |name: &String| kept.iter().position(|it| it == name).map(|at| kept.swap_remove(at));
        let lost = bindings(old).into_iter().find(|name| is_kept(name).is_none());
        lost.map_or(Ok(Some(repair)), |name| Err(failed_binding_error(&name)))
    }

    fn judge(&mut self, pattern: Pattern, terse: &Terse) -> Result<Reading> {
        let depth = terse.tree.check_depth(self.syntax.style().limits, 2);
        let read = self.of_type.read.filter(|_| depth.is_ok());
        // Hooks that share a state need to see all of the text, once and in its order.
        if let Some(read) = read.filter(|_| self.syntax.has_read_hooks() && !pattern.is_open()) {
            let as_text = Pattern { has_wildcards: false, ..pattern };
            let mut walk = Walk::new(as_text, terse, self.syntax, false);
            walk.has_hooks = false;
            if let Some(Reading::Same) = walk.reading_of(read, false) {
                return Ok(Reading::Same);
            }
        }
        let mut walk = Walk::new(pattern, terse, self.syntax, read.is_none());
        walk.sorts = false;
        if walk.matches() {
            return Ok(Reading::Same);
        }
        walk.sorts = true;
        depth?;
        Ok(match read.map(|read| walk.reading(read)) {
            Some(Reading::Unreadable) if Walk::new(pattern, terse, self.syntax, true).matches() => {
                Reading::Same
            }
            reading => reading.unwrap_or(Reading::Unreadable),
        })
    }
}

/// The name of a Rust value for each `$name` that leads to one.
#[inline]
fn bindings(pattern: Pattern) -> Vec<String> {
    let uses = pattern.item.atoms().filter(|atom| atom.exemplar().is_some());
    uses.filter_map(|atom| pattern.at(atom).binding().map(str::to_owned)).collect()
}
