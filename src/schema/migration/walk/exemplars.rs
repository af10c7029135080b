//! `$name`: its definition must come out the same for every use.

use std::collections::HashSet;
use std::ops::Range;

use super::{Checkpoint, Context, Node, Problem, Reading, Use, Walk, Walked};
use crate::de::Slot;
use crate::error::Result;
use crate::lexer;
use crate::schema::migration::plan::RouteId;

impl Walk<'_, '_> {
    pub(super) fn exemplar(&mut self, route: RouteId) -> Result<Node> {
        let is_in_some = self.cursor().slot == Slot::InSome;
        let context = Context { is_json: false, ..self.context() };
        self.take_use(Reading::Value { route, context, is_in_some })
    }

    /// Takes `$name` or `..$name`. One that is not defined is a Rust value in `value!`.
    pub(super) fn take_use(&mut self, reading: Reading) -> Result<Node> {
        let (start, token, index) = (self.offset(), self.cursor().token(), self.index());
        self.cursor().advance(token.end);
        let node = self.node(start);
        let is_earlier = |&found: &usize| index.definitions[found].value.end <= start;
        let Some(definition) = index.find(&self.text()[token.span()]).filter(is_earlier) else {
            return Ok(node);
        };
        let used = (definition, reading);
        let Walked { record, outcome, .. } = self.walk_once(used)?;
        let node = Node { record: *record, outcome: outcome.clone(), ..node };
        self.state().uses.push((start, used));
        Ok(node)
    }

    pub(super) fn walk_once(&mut self, used: Use) -> Result<&Walked> {
        if !self.state().walked.contains_key(&used) {
            let walked = self.walk_definition(used)?;
            self.state().walked.insert(used, walked);
        }
        Ok(&self.state().walked[&used])
    }

    fn walk_definition(&mut self, (definition, reading): Use) -> Result<Walked> {
        let (span, checkpoint) =
            (self.index().definitions[definition].value.clone(), self.checkpoint());
        let node = match reading {
            Reading::Value { route, context, is_in_some } => {
                self.elsewhere(context, span.start, |walk| {
                    walk.cursor().slot = if is_in_some { Slot::InSome } else { Slot::Item };
                    walk.value(route)
                })
            }
            Reading::Label(label, routes) => {
                self.elsewhere(Context::default(), span.start, |walk| {
                    walk.case_label(label, routes)
                })
            }
            Reading::Verbatim => self.elsewhere(Context::default(), span.start, Self::skip),
        };
        let (problems, uses) = self.take_notes(checkpoint);
        let whole = self.with_comments(span);
        let text = self.state().edits.take(whole);
        node.map(|Node { record, outcome, .. }| Walked { text, record, outcome, problems, uses })
    }

    /// A comment after the last closer may be about the last field.
    fn with_comments(&self, value: Range<usize>) -> Range<usize> {
        value.start..lexer::skip_blanks(self.text(), value.end)
    }

    /// The text from `start` up to the cursor stays as it is, and so must the exemplars in it.
    pub(super) fn verbatim(&mut self, start: usize) -> Node {
        let node = self.node(start);
        let used = self.index().used_in(node.span.clone());
        self.state().uses.extend(used.map(|definition| (start, (definition, Reading::Verbatim))));
        node
    }

    /// The problems and the uses since `checkpoint`, but for those in text that is dropped.
    fn take_notes(&mut self, checkpoint: Checkpoint) -> (Vec<Problem>, Vec<Use>) {
        let state = self.state();
        let mut dropped = state.dropped.split_off(checkpoint.dropped);
        dropped.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        dropped.dedup_by(|inner, outer| inner.end <= outer.end);
        let is_kept = |at: usize| {
            dropped[..dropped.partition_point(|it| it.start <= at)]
                .last()
                .is_none_or(|it| it.end <= at)
        };
        let problems =
            state.problems.drain(checkpoint.problems..).filter(|it| is_kept(it.span.start));
        let uses = state.uses.drain(checkpoint.uses..).filter(|it| is_kept(it.0));
        (problems.collect(), uses.map(|it| it.1).collect())
    }

    /// Whether `()` comes next, or an exemplar that stands for it.
    pub(super) fn at_empty_parentheses(&self) -> bool {
        let (text, index) = (self.text(), self.index());
        let mut token = lexer::token(text, self.offset());
        while let Some(found) = index.find(&text[token.span()]) {
            match index.definitions[found].value.start {
                earlier if earlier < token.start => token = lexer::token(text, earlier),
                _ => return false,
            }
        }
        &text[token.span()] == "(" && lexer::token(text, token.end).kind == lexer::TokenKind::Close
    }

    /// Edits the definitions that are still in use, and the others too if the text `is_shared`.
    pub(super) fn settle_exemplars(&mut self, is_shared: bool) {
        let (text, index) = (self.text(), self.index());
        let (problems, mut pending) = self.take_notes(Checkpoint::default());
        self.state().problems = problems;
        let (mut seen, mut texts) =
            (HashSet::new(), vec![Vec::<String>::new(); index.definitions.len()]);
        // From the last, as one that is not used may use earlier ones.
        let mut others = (0..index.definitions.len()).rev().filter(|_| is_shared);
        loop {
            let Some(used) = pending.pop() else {
                let Some(unused) = others.find(|&it| texts[it].is_empty()) else { break };
                pending = self.readings_of_unused(unused);
                continue;
            };
            if !seen.insert(used) {
                continue;
            }
            let value = index.definitions[used.0].value.clone();
            let new = match self.state().walked.remove(&used) {
                Some(Walked { text, mut problems, mut uses, .. }) => {
                    self.state().problems.append(&mut problems);
                    pending.append(&mut uses);
                    text
                }
                None => {
                    pending.extend(index.used_in(value.clone()).map(|it| (it, Reading::Verbatim)));
                    text[self.with_comments(value)].to_owned()
                }
            };
            if !texts[used.0].contains(&new) {
                texts[used.0].push(new);
            }
        }
        for (definition, texts) in index.definitions.iter().zip(texts) {
            let span = self.with_comments(definition.value.clone());
            match &texts[..] {
                [] => {}
                [new] if *new == text[span.clone()] => {}
                [new] => self.state().edits.replace(span, new),
                _ => {
                    let name = &text[definition.name.clone()];
                    let message = format!(
                        "`{name}` is used in two ways that need different text now; \
                         give each use an exemplar of its own"
                    );
                    self.problem(definition.name.clone(), message);
                }
            }
        }
    }
}
