//! Brings the fields of one struct or variant into their new order, in whichever brackets.

use std::ops::Range;

use super::buffered::{Positions, without_labels};
use super::{Problem, Walk, with_value};
use crate::cst::{self, Item};
use crate::de::Slot;
use crate::edit::{Joints, Revision};
use crate::error::Quote;
use crate::schema::migration::arrange::arrange;
use crate::schema::migration::outline::{
    Brackets, Context, Entry, Found, Occurrence, Outline, Reading,
};
use crate::schema::migration::plan::{Absence, Fate, Record, RouteId, Typing};
use crate::schema::model::Layout;

impl<'a> Walk<'_, 'a> {
    /// This nests once for each level, so it leaves all it can to other frames.
    pub(super) fn record(&mut self, node: &Outline<'a>, found: &Occurrence<'a>) {
        let (record, was_json) = (&self.plan.records[found.record], self.is_json);
        if self.exemplars().discarded(node).is_some() {
            return;
        }
        let group = self.cst.item_at(node.span.start);
        self.is_json =
            match (group.and_then(Item::bracket), group.and_then(|it| it.inside().next())) {
                (Some(b'{'), Some(key)) => key.kind() == cst::Kind::Quoted,
                (bracket, _) => was_json && bracket != Some(b'('),
            };
        for part in &node.parts {
            match part.field.map(|field| &record.old[field]) {
                Some(field) if field.fate == Fate::Discarded => {}
                field => self.at_place(field.map_or(self.place, |field| &field.path), part),
            }
        }
        match found.variant {
            Some(variant) => self.variant(node, found, variant),
            None => {
                self.is_json = was_json;
                self.structure(node, found);
            }
        }
        self.is_json = was_json;
    }

    pub(super) fn at_place(&mut self, place: &'a str, node: &Outline<'a>) {
        let outer = std::mem::replace(&mut self.place, place);
        self.required(node);
        self.place = outer;
    }

    fn structure(&mut self, node: &Outline<'a>, found: &Occurrence<'a>) {
        let record = &self.plan.records[found.record];
        match found.brackets {
            _ if record.is_flattened => {
                // Both would write the same brackets.
                let is_whole = |part: &&Outline| {
                    part.span == node.span && self.edits.is_changed(part.span.clone())
                };
                if record.changes && node.parts.iter().any(|part| is_whole(&part)) {
                    let what = "this and its flattened enum have both changed";
                    return self.by_hand(node.span.clone(), node.route, what);
                }
                self.unseen_entries(node, found);
                let variant = node.parts.iter().find(|part| part.span == node.span);
                if let Some(whole @ Outline { found: Found::Fields(variant), .. }) = variant {
                    self.unseen_entries(whole, variant);
                }
            }
            Brackets::Rust(_) | Brackets::Nothing => {
                self.rename_type(node.span.clone(), record.names)
            }
            _ => {}
        }
        // The struct round it gives text to one that has none.
        if self.plan.routes[node.route].new.is_some() && !node.span.is_empty() {
            self.fields(node, found);
        }
    }

    /// Serde shows no optional field under `flatten`, so a key that the schema lacks may name one.
    fn unseen_entries(&mut self, node: &Outline, found: &Occurrence) {
        let mut unseen = Vec::new();
        for (entry, part) in found.entries.iter().filter(|it| it.label.is_some()).zip(&node.parts) {
            if part.field.is_none() && !matches!(part.found, Found::Open) {
                self.list_positions(part.span.clone(), node.route, Positions::Several);
                unseen.extend(
                    entry.label.and_then(|label| label.0.string()).map(|label| (label, part)),
                );
            }
        }
        match found.brackets {
            Brackets::Borrowed => unseen.iter().for_each(|(_, it)| {
                self.look_for_suspects(node.route, it.span.clone(), &|value| value)
            }),
            _ => self.look_for_suspects(node.route, node.span.clone(), &|value| {
                without_labels(value, &|label| unseen.iter().all(|it| it.0 != label))
            }),
        }
    }

    pub(super) fn inline(&mut self, node: &Outline, record: &Record, only: &Outline<'a>) {
        let (span, field) = (node.span.clone(), only.field.unwrap_or_default());
        self.value(only);
        match record.old[field].fate {
            Fate::Lost | Fate::Unsure(_) => self.lost_field(span, record, field),
            Fate::Kept(_) if record.stays_inline => {}
            _ => self.by_hand(span, node.route, "this inline struct has other fields now"),
        }
    }

    pub(super) fn fields(&mut self, node: &Outline, found: &Occurrence) {
        let record = &self.plan.records[found.record];
        let is_lost = self.relabel(node.route, record, found);
        let is_given = |old| found.has(old) || found.lacks(record, old);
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
                _ if found.has_rest || field.source.is_some_and(is_given) => {}
                Absence::Filled(text) if self.is_json(found) => {
                    match self.plan.json_fills.get(&(text, field.shape)) {
                        Some(json) => added.push((index, json.clone())),
                        None => self.needs_json(found.span.clone(), &record.path_of(&field.label)),
                    }
                }
                Absence::Filled(text) => added.push((index, text.trim().to_owned())),
                Absence::Grown(route) => added.push((index, self.grown(route, found.span.clone()))),
                Absence::Unfilled if is_lost => {}
                Absence::Unfilled => self.unfilled(found.span.clone(), record, index),
            }
        }
        // A struct that is written as nothing would take the `()` that the next value has become.
        let takes_next = |pair: &[Outline]| {
            pair[0].span.is_empty() && self.edits.is_changed(pair[1].span.clone())
        };
        // There a struct by position needs all of its fields, and must not start with a word.
        let is_untyped = self.plan.routes[node.route].typing == Typing::Untyped;
        let is_positional = found.entries.first().is_some_and(|first| first.label.is_none());
        let changes = record.layouts.0 != record.layouts.1
            || is_untyped
                && is_positional
                && record.layouts.1 == Layout::Named
                && record.new.len() > record.old.len()
            || !added.is_empty()
            || (record.changes || found.counts_hidden) && !keeps_order(node, found, record)
            || node.parts.windows(2).any(takes_next)
            || self.needs_brackets(record, found);
        if changes && !is_lost {
            // In serde's buffer, `(x)` is `x` and `()` is `null`.
            let is_kept =
                |it: &&Entry| it.field.is_none_or(|at| record.old[at].fate != Fate::Discarded);
            let count = found.entries.iter().filter(is_kept).count() + added.len();
            let is_buffered = self.plan.routes[node.route].typing != Typing::Direct;
            let is_short = is_buffered && found.variant.is_none() && count < 2;
            self.rearrange(record, found, added, is_untyped || is_short, is_short && count == 0);
        }
    }

    fn is_json(&self, found: &Occurrence) -> bool {
        let is_quoted = |token: Item| token.kind() == cst::Kind::Quoted;
        let label = found.entries.first().and_then(|entry| entry.label);
        match found.brackets {
            Brackets::Pair(opener) if &self.cst.text[opener..=opener] == "(" => false,
            Brackets::Name(_) => self.is_json && found.variant.is_some_and(|it| is_quoted(it.name)),
            Brackets::Rust(_) | Brackets::Headed(_) | Brackets::Borrowed => false,
            _ => label.map_or(self.is_json, |(key, _)| is_quoted(key)),
        }
    }

    /// Whether a struct without brackets would take those of its first field.
    fn needs_brackets(&self, record: &Record, found: &Occurrence) -> bool {
        found.brackets == Brackets::Bare
            && matches!(
                (self.edits.first_char(found.span.start), record.layouts.1),
                (Some('('), _) | (Some('{'), Layout::Named) | (Some('['), Layout::Tuple)
            )
    }

    /// Renames labels, and says whether the text has a field that is lost.
    fn relabel(&mut self, route: RouteId, record: &Record, found: &Occurrence) -> bool {
        let mut is_lost = false;
        for entry in found.entries.iter().filter(|entry| record.changes || entry.field.is_none()) {
            let label = entry.label.map(|(token, _)| (token, token.string().unwrap_or_default()));
            match (entry.field.map(|field| (field, record.old[field].fate)), label) {
                (Some((field, Fate::Lost | Fate::Unsure(_))), _) => {
                    is_lost = true;
                    self.lost_field(entry.span.clone(), record, field);
                }
                (Some((field, Fate::Kept(new))), Some((token, label)))
                    if record.layouts.1 == Layout::Named && record.loses_label(field, &label) =>
                {
                    self.replace_name(token, &record.new[new].label);
                }
                (None, Some((token, label)))
                    if record.new.iter().any(|it| it.names.iter().any(|name| *name == label)) =>
                {
                    let what = format!("the key {} was not a field, and is one now", Quote(&label));
                    self.by_hand(token.span(), route, &what);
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
        added: Vec<(usize, String)>,
        is_untyped: bool,
        needs_braces: bool,
    ) {
        let has_tag = found.variant.is_some_and(|variant| variant.is_beside_fields);
        let (text, layout) =
            (self.cst.text, if has_tag { Layout::Named } else { record.layouts.1 });
        let own = match found.brackets {
            Brackets::Pair(opener) | Brackets::Rust(opener) => &text[opener..=opener],
            Brackets::Headed(_) | Brackets::Borrowed | Brackets::Name(_) => "(",
            Brackets::Bare | Brackets::Nothing => "",
        };
        let is_rust = matches!(found.brackets, Brackets::Rust(_));
        let is_json = self.is_json(found);
        let (open, close) = match layout {
            Layout::Named if is_rust || is_json || needs_braces || matches!(own, "{" | "[") => {
                ("{", "}")
            }
            Layout::Tuple if !is_rust && (is_json || matches!(own, "{" | "[")) => ("[", "]"),
            Layout::Newtype if is_json => ("", ""),
            _ => ("(", ")"),
        };
        let needs_labels =
            open == "{" || record.is_flattened || has_tag || is_untyped && layout == Layout::Named;
        let new = match arrange(record, found, added, needs_labels, is_json) {
            Ok(new) => new,
            Err(field) => return self.unfilled(found.span.clone(), record, field),
        };

        let old = Vec::from_iter(found.entries.iter().map(|entry| entry.span.clone()));
        let kept = old.iter().enumerate().map(|(at, span)| (Some(at), Revision::old(span.clone())));
        let is_same = kept.eq(new.iter().cloned());
        let follows_name = matches!(found.brackets, Brackets::Headed(_) | Brackets::Name(_));
        let (span, inside) = (found.span.clone(), found.inside());
        let joints = Joints { has_commas: is_json || is_rust, follows_name, ..Joints::default() };
        let edits = &mut self.edits;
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
                let fields =
                    self.rearranged(inside, &old, new, Joints { follows_name: false, ..joints });
                return self.replace(span, &format!("{{{name}: {open}{fields}{close}}}"));
            }
            Brackets::Name(name) => ["(", &edits.take(name..span.end)].concat(),
            _ if own == open && is_same => return,
            _ if own == open && !own.is_empty() => edits.take(span.start..inside.start),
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
        let was_tight = own == open && old.first().is_some_and(|first| first.start == inside.start);
        let mut fields = self.rearranged(inside, &old, new, joints);
        // `Name { a: 1 }` may be two items without its blanks.
        if is_rust && open == "{" && !was_tight && !fields.starts_with(char::is_whitespace) {
            fields.insert(0, ' ');
            fields.extend((!fields.ends_with(char::is_whitespace)).then_some(' '));
        }
        match own == open && !own.is_empty() {
            true => self.edits.replace(span, &[&head, &fields, close].concat()),
            false => self.replace(span, &[&head, &fields, close].concat()),
        }
    }

    /// The text that a struct needs which had no fields, and was written as nothing.
    fn grown(&mut self, route: RouteId, owner: Range<usize>) -> String {
        let grown = with_value("()", self.plan, |mut outliner| {
            let node = outliner.read(0, Reading::Value(route), Context::default(), Slot::Item)?;
            let mut walk = Walk { is_json: self.is_json, ..Walk::new(outliner) };
            walk.value(&node);
            let problems = walk.problems.into_iter();
            self.problems.extend(problems.map(|it| Problem { span: owner.clone(), ..it }));
            Ok(walk.edits.take(0..2))
        });
        grown.map_err(|error| self.problem(owner, error.to_string())).unwrap_or_default()
    }
}

/// Whether every value is kept, and has a label or stands where its field does now.
fn keeps_order(node: &Outline, found: &Occurrence, record: &Record) -> bool {
    let has_position = |field: &usize| found.counts_hidden || !record.new[*field].is_hidden;
    let mut positions = (0..record.new.len()).filter(has_position);
    let labelled = found.entries.iter().filter(|entry| entry.label.is_some()).count();
    node.parts.iter().enumerate().all(|(index, part)| {
        match part.field.map(|it| record.old[it].fate) {
            Some(Fate::Kept(new)) if part.span.is_empty() && !record.new[new].is_empty => false,
            Some(Fate::Kept(new)) => {
                index + labelled >= node.parts.len() || positions.next() == Some(new)
            }
            fate => fate.is_none(),
        }
    })
}
