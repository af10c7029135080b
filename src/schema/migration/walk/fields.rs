//! Brings the fields of one struct or variant into their new order, in whichever brackets.

use std::ops::Range;

use super::source::Index;
use super::visitors::Given;
use super::{Node, Outcome, Walk, with_walk};
use crate::de::Slot;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, Token, TokenKind};
use crate::schema::migration::arrange::{Entry, Form, arrange};
use crate::schema::migration::group::{self, Joints, Piece};
use crate::schema::migration::plan::{Absence, Fate, Record, RecordId, RouteId};
use crate::schema::model::Layout;

/// A struct or a variant in the text.
pub(super) struct Occurrence {
    pub span: Range<usize>,
    pub brackets: Brackets,
    pub given: Vec<Given>,
    pub counts_hidden: bool,
}

/// What stands round the fields. Each has the offset of what it is named for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Brackets {
    Pair(usize),
    /// `(variant …)`, whose name ends here.
    Headed(usize),
    /// A pair after a name, in Rust's notation.
    Rust(usize),
    /// The rest of a variant's parentheses.
    Borrowed,
    /// The text is the first field.
    Bare,
    /// The text, such as `null`, stands for no fields.
    Nothing,
    /// The text is the name of a variant, with any path before it.
    Name(usize),
}

impl Occurrence {
    /// Where the fields are, or would be.
    fn inside(&self) -> Range<usize> {
        let Range { start, end } = self.span;
        match self.brackets {
            Brackets::Pair(opener) | Brackets::Rust(opener) => opener + 1..end - 1,
            Brackets::Headed(name_end) => name_end..end - 1,
            Brackets::Borrowed => start..end - 1,
            Brackets::Bare => start..end,
            Brackets::Nothing | Brackets::Name(_) => end..end,
        }
    }

    fn has(&self, field: usize) -> bool {
        self.given.iter().any(|(given, node)| *given == Some(field) && !node.span.is_empty())
    }

    /// Whether every value is kept, and has a label or stands where its field does now.
    fn keeps_order(&self, record: &Record, entries: &[Entry]) -> bool {
        let has_position = |field: &usize| self.counts_hidden || !record.new[*field].is_hidden;
        let mut positions = (0..record.new.len()).filter(has_position);
        let positional = self.given.len() - entries.iter().filter(|it| it.label.is_some()).count();
        self.given.iter().enumerate().all(|(index, (field, node))| {
            match field.map(|field| record.old[field].fate) {
                Some(Fate::Kept(new)) if node.span.is_empty() && !record.new[new].is_empty => false,
                Some(Fate::Kept(new)) => index >= positional || positions.next() == Some(new),
                fate => fate.is_none(),
            }
        })
    }
}

impl Walk<'_, '_> {
    /// Gives the record that an override of this value would reach.
    pub(super) fn fields(
        &mut self,
        route: RouteId,
        id: RecordId,
        found: Occurrence,
    ) -> Result<Option<RecordId>> {
        let record = &self.plan().records[id];
        // Text without brackets that the first field cannot read may be a hook's, for the whole.
        if let (Brackets::Bare, [(_, Node { outcome: Outcome::Unread(error), .. })]) =
            (found.brackets, &found.given[..])
        {
            return Err(error.clone());
        }
        let (entries, has_rest) = self.entries(&found)?;
        let lacks = |field: usize| !record.old[field].may_be_absent && !found.has(field);
        let may_lack = has_rest || self.context().is_base;
        if let Some(field) = (0..record.old.len()).find(|&field| !may_lack && lacks(field)) {
            return Err(Error::data(format!("missing field {}", Quote(&record.old[field].path))));
        }
        let reached = match record.layouts {
            (Layout::Newtype, Layout::Newtype) => {
                found.given.first().and_then(|only| only.1.record)
            }
            _ => Some(id),
        };
        // The struct round it gives text to one that has none.
        if self.plan().routes[route].new.is_none() || found.span.is_empty() {
            return Ok(reached);
        }
        found.given.iter().for_each(|(_, value)| self.must_stay(value));
        let is_lost = self.relabel(route, record, &entries);

        let mut added = Vec::new();
        for (index, field) in record.new.iter().enumerate() {
            match field.absence {
                // Hidden fields have positions only if all of them are there.
                Absence::Harmless
                    if found.counts_hidden && field.is_hidden && field.source.is_none() =>
                {
                    self.unfilled(found.span.clone(), record, index);
                }
                Absence::Harmless => {}
                _ if has_rest || field.source.is_some_and(|old| found.has(old) || lacks(old)) => {}
                Absence::Filled(text) if self.is_json(&found, &entries) => {
                    match self.plan().json_fills.get(&(text, field.shape)) {
                        Some(json) => added.push((index, json.clone())),
                        None => {
                            let path = record.path_of(&field.label);
                            let message = format!(
                                "this is JSON, so give `.fill({path:?}, …)` its text as JSON"
                            );
                            self.problem(found.span.clone(), message);
                        }
                    }
                }
                Absence::Filled(text) => added.push((index, text.trim().to_owned())),
                Absence::Grown(route) => {
                    added.push((index, self.grown(route, found.span.clone())?))
                }
                Absence::Unfilled if is_lost => {}
                Absence::Unfilled => self.unfilled(found.span.clone(), record, index),
            }
        }
        if is_lost {
            return Ok(reached);
        }
        // A struct that is written as nothing would take the `()` that the next value has become.
        let edits = &self.0.extension.edits;
        let takes_next =
            |pair: &[Given]| pair[0].1.span.is_empty() && edits.is_changed(pair[1].1.span.clone());
        if record.layouts.0 != record.layouts.1
            || !added.is_empty()
            || ((record.changes || found.counts_hidden) && !found.keeps_order(record, &entries))
            || found.given.windows(2).any(takes_next)
            || self.needs_brackets(record, &found)
        {
            self.rearrange(record, &found, &entries, added, has_rest);
        }
        Ok(reached)
    }

    fn is_json(&self, found: &Occurrence, entries: &[Entry]) -> bool {
        let label = entries.first().and_then(|entry| entry.label.as_ref());
        match found.brackets {
            Brackets::Pair(opener) if &self.text()[opener..=opener] == "(" => false,
            Brackets::Name(name) => self.context().is_json && self.is_quoted(&(name..name)),
            Brackets::Rust(_) | Brackets::Headed(_) | Brackets::Borrowed => false,
            _ => label.map_or(self.context().is_json, |(key, _)| self.is_quoted(key)),
        }
    }

    /// Whether a struct without brackets would take those of its first field.
    fn needs_brackets(&self, record: &Record, found: &Occurrence) -> bool {
        found.brackets == Brackets::Bare
            && matches!(
                (self.0.extension.edits.first_char(found.span.start), record.layouts.1),
                (Some('('), _) | (Some('{'), Layout::Named) | (Some('['), Layout::Tuple)
            )
    }

    /// The entries that have text, and whether a pattern's `..` is among them.
    fn entries(&self, found: &Occurrence) -> Result<(Vec<Entry>, bool)> {
        let inside = found.inside();
        let (mut entries, mut has_rest, mut at) = (Vec::new(), false, inside.start);
        let values = found.given.iter().filter(|(_, node)| !node.span.is_empty());
        for value in values.map(Some).chain([None]) {
            let end = value.map_or(inside.end, |(_, node)| node.span.start);
            let mut before: Vec<Token> = self.tokens(at..end).collect();
            let label = match before[..] {
                [.., label, colon] if colon.kind == TokenKind::Colon => {
                    before.truncate(before.len() - 2);
                    let after = &self.text()[colon.end..end];
                    Some((label.span(), end - after.trim_start().len()))
                }
                _ => None,
            };
            has_rest |= !before.is_empty();
            entries.extend(before.iter().map(|rest| Entry {
                span: rest.span(),
                label: None,
                field: None,
            }));
            let Some((field, node)) = value else { break };
            if has_rest && label.is_none() {
                return Err(Error::data("the fields after `..` have no known position"));
            }
            let start = label.as_ref().map_or(node.span.start, |label| label.0.start);
            entries.push(Entry { span: start..node.span.end, label, field: *field });
            at = node.span.end;
        }
        Ok((entries, has_rest))
    }

    /// Renames labels, and says whether the text has a field that is lost.
    fn relabel(&mut self, route: RouteId, record: &Record, entries: &[Entry]) -> bool {
        let mut is_lost = false;
        for entry in entries.iter().filter(|entry| record.changes || entry.field.is_none()) {
            let label =
                entry.label.as_ref().map(|(token, _)| (token.clone(), self.name_at(token.clone())));
            match (entry.field.map(|field| (field, record.old[field].fate)), label) {
                (Some((field, Fate::Lost | Fate::Unsure(_))), _) => {
                    is_lost = true;
                    self.lost_field(entry.span.clone(), record, field);
                }
                (Some((_, Fate::Discarded)), _) => self.state().dropped.push(entry.span.clone()),
                (Some((field, Fate::Kept(new))), Some((token, label)))
                    if record.layouts.1 == Layout::Named && record.loses_label(field, &label) =>
                {
                    self.replace_name(token, &record.new[new].label);
                }
                (None, Some((token, label)))
                    if record.new.iter().any(|it| it.names.contains(&label)) =>
                {
                    let what = format!("the key {} was not a field, and is one now", Quote(&label));
                    self.by_hand(token, route, &what);
                }
                _ => {}
            }
        }
        is_lost
    }

    fn rearrange(
        &mut self,
        record: &Record,
        found: &Occurrence,
        entries: &[Entry],
        added: Vec<(usize, String)>,
        has_rest: bool,
    ) {
        let (text, layout) = (self.text(), record.layouts.1);
        let own = match found.brackets {
            Brackets::Pair(opener) | Brackets::Rust(opener) => &text[opener..=opener],
            Brackets::Headed(_) | Brackets::Borrowed | Brackets::Name(_) => "(",
            Brackets::Bare | Brackets::Nothing => "",
        };
        let is_rust = matches!(found.brackets, Brackets::Rust(_));
        let is_json = self.is_json(found, entries);
        let (open, close) = match layout {
            Layout::Named if is_rust || is_json || matches!(own, "{" | "[") => ("{", "}"),
            Layout::Tuple if !is_rust && (is_json || matches!(own, "{" | "[")) => ("[", "]"),
            Layout::Newtype if is_json => ("", ""),
            _ => ("(", ")"),
        };
        let needs_labels = open == "{" || record.is_flattened;
        let form = Form { needs_labels, counts_hidden: found.counts_hidden, is_json, has_rest };
        let pieces = match arrange(record, entries, added, form) {
            Ok(pieces) => pieces,
            Err(field) => return self.unfilled(found.span.clone(), record, field),
        };

        let spans: Vec<Range<usize>> = entries.iter().map(|entry| entry.span.clone()).collect();
        let is_same = pieces.len() == spans.len()
            && pieces.iter().enumerate().all(|(index, it)| *it == Piece::kept(&spans, index));
        let follows_name = matches!(found.brackets, Brackets::Headed(_) | Brackets::Name(_));
        let (span, inside) = (found.span.clone(), found.inside());
        let was_tight =
            own == open && entries.first().is_some_and(|it| it.span.start == inside.start);
        let is_padded = is_rust && open == "{" && !was_tight;
        let joints = Joints { has_commas: is_json || is_rust, follows_name, is_padded };
        let edits = &mut self.0.extension.edits;
        let head = match found.brackets {
            Brackets::Rust(opener) if layout == Layout::Unit => {
                let name = edits.take(span.start..opener);
                return self.replace(span, name.trim_end());
            }
            Brackets::Pair(_) if layout == Layout::Unit && own != "(" => {
                return self.replace(span, if is_json { "null" } else { "()" });
            }
            Brackets::Name(_) if is_same => return,
            Brackets::Nothing if is_same && record.new.is_empty() => return,
            Brackets::Name(name) if is_json => {
                let name = edits.take(name..span.end);
                let joints = Joints { follows_name: false, ..joints };
                let fields = group::rearranged(edits, inside, &spans, &pieces, joints);
                return self.replace(span, &format!("{{{name}: {open}{fields}{close}}}"));
            }
            Brackets::Name(name) => ["(", &edits.take(name..span.end)].concat(),
            _ if own == open && is_same => return,
            _ if own == open && !own.is_empty() => {
                return self.rewrite_inside(inside, &spans, &pieces, joints);
            }
            Brackets::Rust(opener) => {
                let blank = if layout == Layout::Named { " " } else { "" };
                [edits.take(span.start..opener).trim_end(), blank, open].concat()
            }
            // JSON has no struct without its brackets.
            Brackets::Bare
                if is_same
                    && !self.needs_brackets(record, found)
                    && (!is_json || open.is_empty()) =>
            {
                return;
            }
            _ => open.to_owned(),
        };
        let fields = group::rearranged(&mut self.state().edits, inside, &spans, &pieces, joints);
        self.replace(span, &[&head, &fields, close].concat());
    }

    /// The text that a struct needs which had no fields, and was written as nothing.
    fn grown(&mut self, route: RouteId, owner: Range<usize>) -> Result<String> {
        let (plan, context, index) = (self.plan(), self.context(), Index::default());
        let (text, problems) =
            with_walk("()", None, plan, (&mut *self.state().source, &index), |walk| {
                (walk.cursor().slot, walk.state().context.is_json) = (Slot::Item, context.is_json);
                walk.by_kind(route)?;
                Ok((walk.state().edits.take(0..2), std::mem::take(&mut walk.state().problems)))
            })?;
        problems.into_iter().for_each(|problem| self.problem(owner.clone(), problem.message));
        Ok(text)
    }

    /// The payload of `{variant: payload}`, which ends at `closer`.
    pub(super) fn payload(
        &self,
        name: Range<usize>,
        given: &[Given],
        closer: usize,
    ) -> Range<usize> {
        let start = lexer::skip_blanks(self.text(), lexer::token(self.text(), name.end).end);
        let after = given.last().map_or(start, |last| last.1.span.end);
        start..self.tokens(after..closer).last().map_or(after, |last| last.end)
    }
}
