//! Lets the reader read a text as the old schema, and edits what has to change.
//!
//! The cursor here knows no exemplars: each definition is walked by itself, once for each way in
//! which it is used.

mod cases;
mod containers;
mod editing;
mod exemplars;
mod fields;
mod labels;
mod problems;
mod source;
mod structs;
mod unused;
mod values;
mod variants;
mod visitors;

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use self::source::{Index, Resolver, Source};
use super::json;
use super::plan::{Plan, RecordId, RouteId};
use crate::de::{Cursor, END, Extension, Reader, Slot, Target};
use crate::edit::Edits;
use crate::error::{Error, Result};
use crate::syntax::Syntax;
use crate::value::Value;

#[derive(Clone, Copy)]
pub(super) enum Content {
    Values(RouteId),
    Cases(CaseRoutes),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CaseRoutes {
    pub input: RouteId,
    pub output: RouteId,
    pub error: RouteId,
}

/// Between a seed and the reader's extension.
#[derive(Default)]
struct Handover<'a> {
    /// And the path of the field, if it is one.
    wanted: Cell<Option<(RouteId, Option<&'a str>)>>,
    found: Cell<Option<Node>>,
}

/// What the migration cannot do by itself.
struct Problem {
    span: Range<usize>,
    message: String,
    hint: Option<String>,
}

/// A value that has been walked.
struct Node {
    /// Empty for a struct without fields that is written as nothing.
    span: Range<usize>,
    /// The record whose fields an override of this value names.
    record: Option<RecordId>,
    outcome: Outcome,
}

#[derive(Clone)]
enum Outcome {
    Read,
    /// It is a discarded variant, which the value round it has to drop.
    Discarded(RecordId),
    /// The old schema does not fit it.
    Unread(Error),
}

/// What surrounds the value in hand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Context {
    is_pattern: bool,
    /// `?` stands for a result that a rewrite has yet to fill in.
    has_holes: bool,
    /// Overrides may supply the fields that it lacks.
    is_base: bool,
    is_json: bool,
    /// The user has written it for the new schema, so it has to read.
    must_read: bool,
}

/// One of the ways to read an exemplar.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    Value {
        route: RouteId,
        context: Context,
        is_in_some: bool,
    },
    Label(CaseLabel, CaseRoutes),
    /// Inside text that stays as it is.
    Verbatim,
}

/// The labels of a case that name fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CaseLabel {
    Adds,
    Retains,
    Echoes,
    Splits,
}

/// The index of a definition, and a way to read it.
type Use = (usize, Reading);

/// What has come of one way to read an exemplar.
struct Walked {
    text: String,
    record: Option<RecordId>,
    outcome: Outcome,
    problems: Vec<Problem>,
    uses: Vec<Use>,
}

struct State<'a> {
    plan: &'a Plan<'a>,
    text: &'a str,
    index: &'a Index<'a>,
    source: &'a mut dyn Source,
    handover: &'a Handover<'a>,
    /// Takes turns with the reader's, which in a pattern is on a text with blanks for each `..`.
    other_cursor: Cursor<'a>,
    edits: Edits<'a>,
    problems: Vec<Problem>,
    /// Each with its offset.
    uses: Vec<(usize, Use)>,
    /// The text that goes. Nothing that was noted in it matters.
    dropped: Vec<Range<usize>>,
    walked: HashMap<Use, Walked>,
    context: Context,
    /// The old path of the field that is being read.
    place: &'a str,
    /// The end of the last value.
    done: usize,
}

/// The reader, with the state as its extension.
struct Walk<'r, 'a>(&'r mut Reader<'a, State<'a>>);

/// How much had been noted when a value began.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    problems: usize,
    uses: usize,
    dropped: usize,
}

/// The text of a `file` may be joined to others, as may one of definitions alone.
pub(super) fn migrate<S>(
    text: &str,
    (content, file): (Content, Option<&Path>),
    plan: &Plan,
    syntax: &mut Syntax<S>,
) -> Result<String> {
    let (mut source, index) = Resolver::new(text, syntax)?;
    let pattern_text = match content {
        Content::Values(_) => None,
        Content::Cases(_) => Some(index.without_rests(text)),
    };
    with_walk(text, pattern_text.as_deref(), plan, (&mut source, &index), |walk| {
        let has_values = walk.next_item();
        let is_named_json = file.and_then(Path::extension).is_some_and(|it| it == "json");
        // `[1]` is as likely to be in the language's own style.
        walk.state().context.is_json =
            (is_named_json || text.contains([',', ':'])) && json::is_json(text);
        match content {
            Content::Values(route) => walk.stream(route)?,
            Content::Cases(routes) => walk.cases(routes)?,
        }
        walk.settle_exemplars(file.is_some() || !has_values);
        walk.finish()
    })
}

/// Fails unless `text` is one value of the shape that `route` starts from.
pub(super) fn check_value(text: &str, route: RouteId, plan: &Plan) -> Result<()> {
    let mut syntax = Syntax::new();
    let (mut source, index) = Resolver::new(text, &mut syntax)?;
    with_walk(text, None, plan, (&mut source, &index), |walk| {
        walk.state().context.must_read = true;
        walk.cursor().slot = Slot::Item;
        let node = walk.value(route)?;
        walk.cursor().end()?;
        match text[node.span.end..].contains("//") {
            true => Err(Error::data("a `//` comment would swallow what follows the value")),
            false => Ok(()),
        }
    })
}

fn with_walk<T>(
    text: &str,
    pattern_text: Option<&str>,
    plan: &Plan,
    (source, index): (&mut dyn Source, &Index),
    work: impl FnOnce(&mut Walk) -> Result<T>,
) -> Result<T> {
    let (handover, limits) = (Handover::default(), source.limits());
    let state = State {
        plan,
        text,
        index,
        source,
        handover: &handover,
        other_cursor: Cursor::new(pattern_text.unwrap_or_default(), limits),
        edits: Edits::new(text),
        problems: Vec::new(),
        uses: Vec::new(),
        dropped: Vec::new(),
        walked: HashMap::new(),
        context: Context::default(),
        place: "",
        done: 0,
    };
    work(&mut Walk(&mut Reader::new(Cursor::new(text, limits), state)))
}

/// A seed has only serde's traits to read with. It asks for `()`, and here, with the whole reader
/// at hand, the value that it stands for is walked.
impl<'a> Extension<'a> for State<'a> {
    const MAY_BE_STRICT: bool = false;

    fn intercept(reader: &mut Reader<'a, Self>, _: Target) -> Result<Option<Rc<Value>>> {
        let handover = reader.extension.handover;
        let Some((route, place)) = handover.wanted.take() else { return Ok(None) };
        let outer = reader.extension.place;
        reader.extension.place = place.unwrap_or(outer);
        let node = Walk(reader).value(route);
        reader.extension.place = outer;
        handover.found.set(Some(node?));
        Ok(Some(Rc::default()))
    }
}

impl<'a> Walk<'_, 'a> {
    fn state(&mut self) -> &mut State<'a> {
        &mut self.0.extension
    }

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.0.cursor
    }

    fn plan(&self) -> &'a Plan<'a> {
        self.0.extension.plan
    }

    fn text(&self) -> &'a str {
        self.0.extension.text
    }

    fn index(&self) -> &'a Index<'a> {
        self.0.extension.index
    }

    fn context(&self) -> Context {
        self.0.extension.context
    }

    fn offset(&self) -> usize {
        self.0.cursor.offset_of(self.0.cursor.position())
    }

    /// From `start` to the end of the last token that the cursor has taken.
    fn span_from(&mut self, start: usize) -> Range<usize> {
        let (text, next) = (self.0.cursor.whole, self.offset());
        let done = &mut self.state().done;
        let mut end = if (start..=next).contains(done) { *done } else { start };
        while end < next {
            match crate::lexer::token(text, end) {
                token if token.start < next => end = token.end,
                _ => break,
            }
        }
        *done = end;
        start..end
    }

    fn node(&mut self, start: usize) -> Node {
        Node { span: self.span_from(start), record: None, outcome: Outcome::Read }
    }

    fn checkpoint(&self) -> Checkpoint {
        let state = &self.0.extension;
        Checkpoint {
            problems: state.problems.len(),
            uses: state.uses.len(),
            dropped: state.dropped.len(),
        }
    }

    /// Forgets all that was noted about the text from `start` up to the cursor.
    fn roll_back(&mut self, checkpoint: Checkpoint, start: usize) {
        let end = self.offset().max(start);
        let state = self.state();
        state.problems.truncate(checkpoint.problems);
        state.uses.truncate(checkpoint.uses);
        state.dropped.truncate(checkpoint.dropped);
        state.edits.take(start..end);
    }

    /// Runs `work` in another context, at `offset`, and comes back.
    fn elsewhere<T>(
        &mut self,
        context: Context,
        offset: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer, done) = (self.context(), self.state().done);
        let switch = |walk: &mut Self| {
            if context.is_pattern != outer.is_pattern {
                std::mem::swap(&mut walk.0.cursor, &mut walk.0.extension.other_cursor);
            }
        };
        switch(self);
        let bookmark = self.cursor().bookmark();
        self.cursor().advance(offset);
        self.cursor().slot = Slot::Item;
        (self.state().context, self.state().done) = (context, offset);
        let result = work(self);
        (self.state().context, self.state().done) = (outer, done);
        self.cursor().go_back(&bookmark);
        switch(self);
        result
    }

    /// Moves past any definitions, to the next top-level item if there is one.
    fn next_item(&mut self) -> bool {
        while let Some(definition) = self.index().definition_at(self.offset()) {
            self.cursor().advance(definition.value.end);
        }
        self.cursor().begin_value(0, Slot::Alone);
        self.cursor().byte != END
    }

    fn stream(&mut self, route: RouteId) -> Result<()> {
        while self.next_item() {
            let checkpoint = self.checkpoint();
            let node = self.value(route)?;
            if node.span.is_empty() {
                return self.cursor().end();
            }
            if let Outcome::Discarded(_) = node.outcome {
                self.roll_back(checkpoint, node.span.start);
                self.drop_top_level(node.span);
            }
        }
        Ok(())
    }
}
