//! Goes through the outline of a text, and edits what has to change.

mod buffered;
mod editing;
mod exemplars;
mod fields;
mod labels;
mod problems;
mod unused;
mod values;
mod variants;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use self::exemplars::Pending;
use super::json;
use super::outline::{self, Context, Exemplars, Input, Outliner, Reading};
use super::plan::{Plan, RouteId, Scope};
use super::source::Resolver;
use crate::cst::{Cst, Document, Item};
use crate::de::{self, Slot};
use crate::edit::Edits;
use crate::error::Result;
use crate::suite::cases::{Cases, Check};
use crate::syntax::Syntax;

#[derive(Clone, Copy)]
pub(super) enum Content {
    Values(RouteId),
    /// The input, the output and the error.
    Cases([RouteId; 3]),
}

/// The `$name` of an included exemplar, and the name of a type that it is used as.
pub(in crate::schema) type UsedAs = BTreeSet<(String, String)>;

/// What the migration cannot do by itself.
struct Problem {
    span: Range<usize>,
    message: String,
    hint: Option<String>,
}

struct Walk<'r, 'a> {
    outliner: Outliner<'r, 'a>,
    plan: &'a Plan<'a>,
    cst: &'a Cst<'a>,
    edits: Edits<'a>,
    problems: Vec<Problem>,
    /// The definitions that are used by text which stays.
    uses: Vec<Pending<'a>>,
    included: UsedAs,
    /// The old path of the field in hand.
    place: &'a str,
    is_json: bool,
}

/// The text of a `file` may be joined to others, as may one of definitions alone.
pub(super) fn migrate<S>(
    text: &str,
    (content, file): (Content, Option<&Path>),
    plan: &Plan,
    syntax: &mut Syntax<S>,
) -> Result<(String, UsedAs)> {
    let joined = &syntax.included.join(text)?;
    let (limits, cst) = (syntax.style().limits, joined.split()?);
    // Where a definition ends can depend on whether the text is a stream.
    let is_included = syntax.included.has(text);
    let whole = if is_included { Document::of_definitions(&cst) } else { Document::of(&cst, true) };
    let has_one_value = whole.values.len() <= 1;
    let Document { mut definitions, values, .. } =
        if has_one_value { whole } else { Document::of(&cst, false) };
    // A Rust value is of the new type already.
    definitions.retain(|_, (_, value)| joined.rust_at(value.span().start).is_none());
    let mut source = Resolver::new(text, has_one_value, syntax)?;
    let as_pattern = matches!(content, Content::Cases(_)).then(|| outline::without_rests(&cst));
    let as_pattern = &as_pattern.unwrap_or_default();
    let input = Input { plan, cst: &cst, definitions: &definitions, as_pattern, limits };
    input.outline(Some(&mut source), |outliner| {
        let mut walk = Walk::new(outliner);
        let is_named_json = file.and_then(Path::extension).is_some_and(|it| it == "json");
        // `[1]` is as likely to be in the language's own style.
        walk.is_json = (is_named_json || text.contains([',', ':'])) && json::is_json(&cst);
        match content {
            Content::Values(route) => walk.stream(&values, route)?,
            Content::Cases(routes) => walk.cases(Cases::find(&cst, joined)?, routes)?,
        }
        walk.settle_exemplars((file.is_some() || values.is_empty()) && !plan.rules.lists_positions);
        Ok((walk.finish()?, walk.included))
    })
}

impl<'r, 'a> Walk<'r, 'a> {
    fn new(mut outliner: Outliner<'r, 'a>) -> Self {
        let Input { plan, cst, .. } = outliner.state().input;
        let (edits, problems, uses) =
            (Edits::new(&cst.text[..cst.own_end]), Vec::new(), Vec::new());
        Walk {
            outliner,
            plan,
            cst,
            edits,
            problems,
            uses,
            included: UsedAs::new(),
            place: "",
            is_json: false,
        }
    }

    fn exemplars(&self) -> &Exemplars<'a> {
        &self.outliner.0.extension.exemplars
    }

    /// Only the reader can tell whether a name and a group are one value or two.
    fn stream(&mut self, items: &[Item], route: RouteId) -> Result<()> {
        let mut done = 0;
        for item in items {
            while let Some(first) =
                self.cst.tokens_in(done.max(item.span().start)..item.span().end).next()
            {
                let (start, reading) = (first.span().start, Reading::Value(route));
                let node = self.outliner.read(start, reading, Context::default(), Slot::Alone)?;
                if node.span.is_empty() {
                    return self.outliner.end();
                }
                match self.exemplars().discarded(&node) {
                    Some(_) => self.drop_top_level(node.span.clone()),
                    None => self.value(&node),
                }
                done = node.span.end;
            }
        }
        Ok(())
    }

    /// Each value of a case has one of three types, and some labels name fields.
    fn cases(&mut self, cases: Cases, [input, output, error]: [RouteId; 3]) -> Result<()> {
        let plain = Context::default();
        let expectation = Context { has_holes: true, ..plain };
        let pattern = Context { is_pattern: true, ..expectation };
        let scope = |route| Scope { route, record: None, enters_lists: true };
        let linked = |to| (Reading::Labels((scope(input), Some(scope(to)))), plain);
        let clauses = cases.list.iter().flat_map(|case| &case.clauses).chain(&cases.defaults);
        let values = clauses.filter_map(|clause| {
            let reading = match clause.check {
                Check::Gives => (Reading::Value(output), expectation),
                Check::Errors => (Reading::Value(error), expectation),
                Check::Matches | Check::ErrorsMatch if clause.value.text() == ".." => return None,
                Check::Matches => (Reading::Value(output), pattern),
                Check::ErrorsMatch => (Reading::Value(error), pattern),
                Check::Adds(_) => (Reading::Labels((scope(output), None)), expectation),
                Check::Retains(_) | Check::Splits(_) => linked(output),
                Check::Echoes(_) => linked(error),
                Check::Delegates(_) | Check::Categories(_) | Check::Ignore(_) => return None,
            };
            Some((clause.value, reading))
        });
        let inputs = cases.list.iter().map(|case| (case.input, (Reading::Value(input), plain)));
        let mut all = Vec::from_iter(inputs.chain(values));
        // Hooks may have a state.
        all.sort_by_key(|(item, _)| item.span().start);
        for (item, (reading, context)) in all {
            let node = self.outliner.read(item.span().start, reading, context, Slot::Item)?;
            self.required(&node);
        }
        Ok(())
    }
}

/// Lends `work` the outliner of a text that is only a value, in the default syntax.
pub(super) fn with_value<T>(
    text: &str,
    plan: &Plan,
    work: impl FnOnce(Outliner) -> Result<T>,
) -> Result<T> {
    let (limits, definitions) = (Default::default(), &Default::default());
    let cst = &de::split_undecoded(text, limits)?;
    Input { plan, cst, definitions, as_pattern: "", limits }.outline(None, work)
}
