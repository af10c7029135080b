//! A file of cases: each value of a case has one of three types, and some labels name fields.

use std::ops::Range;

use super::{CaseLabel, CaseRoutes, Context, Node, Reading, Walk};
use crate::de::Slot;
use crate::error::{Quote, Result};
use crate::lexer::exemplar_name;
use crate::schema::migration::plan::{Lookup, RouteId, Scope};
use crate::spelling::{self, Meaning};

impl Walk<'_, '_> {
    /// The suite has the last word on what is malformed here, so this passes over it.
    pub(super) fn cases(&mut self, routes: CaseRoutes) -> Result<()> {
        while self.next_item() {
            if self.cursor().byte != b'(' {
                return Err(self.cursor().unexpected("`(case …)`, `(defaults …)` or `$name = …`"));
            }
            let opener = self.cursor().position();
            self.cursor().open()?;
            let form = self.cursor().name(&"`case` or `defaults`")?;
            if spelling::meaning(&form, &["case"]) == Meaning::One(0) {
                self.cursor().name(&"the name of the case")?;
                self.case_value(routes.input, Context::default())?;
            }
            while !self.cursor().at_stop() {
                match self.take_label()? {
                    Some(label) => self.clause(&self.name_at(label), routes)?,
                    None => drop(self.skip()?),
                }
            }
            self.cursor().close(opener, b')')?;
        }
        Ok(())
    }

    fn clause(&mut self, label: &str, routes: CaseRoutes) -> Result<()> {
        let expectation = Context { has_holes: true, ..Context::default() };
        let pattern = Context { is_pattern: true, ..expectation };
        let label = match label {
            "gives" => return self.case_value(routes.output, expectation),
            "errors" => return self.case_value(routes.error, expectation),
            "matches" => return self.case_value(routes.output, pattern),
            "errors_match" => return self.case_value(routes.error, pattern),
            "adds" => CaseLabel::Adds,
            "retains" => CaseLabel::Retains,
            "echoes" => CaseLabel::Echoes,
            "splits" => CaseLabel::Splits,
            _ => return self.skip().map(drop),
        };
        self.case_label(label, routes).map(drop)
    }

    fn case_value(&mut self, route: RouteId, context: Context) -> Result<()> {
        if context.is_pattern && self.cursor().spelling() == ".." {
            return self.skip().map(drop);
        }
        let node = self.elsewhere(context, self.offset(), |walk| {
            walk.cursor().begin_value(1, Slot::Item);
            walk.value(route)
        })?;
        self.must_stay(&node);
        self.cursor().advance(node.span.end);
        Ok(())
    }

    pub(super) fn case_label(&mut self, label: CaseLabel, routes: CaseRoutes) -> Result<Node> {
        let (start, reading) = (self.offset(), Reading::Label(label, routes));
        if exemplar_name(self.cursor().spelling()).is_some() {
            return self.take_use(reading);
        }
        self.base(reading)?;
        let scope = |route| Scope { route, record: None, enters_lists: true };
        let from = scope(routes.input);
        let to = scope(if label == CaseLabel::Echoes { routes.error } else { routes.output });
        match (self.cursor().byte, label) {
            (b'(' | b'{', CaseLabel::Adds) => {
                let outer = std::mem::replace(&mut self.state().context.has_holes, true);
                let walked = self.labelled_values(to);
                self.state().context.has_holes = outer;
                walked?;
            }
            (b'(' | b'{', _) => self.each_label(&|walk, source| {
                let target = walk.skip()?.span;
                let found = (walk.follow(from, source.clone()), walk.follow(to, target.clone()));
                let is_kept = walk.relabel_as(from.route, source, found.0);
                Ok(walk.relabel_as(to.route, target, found.1) && is_kept)
            })?,
            (b'[', _) => self.listed_fields(from, to)?,
            _ => return self.skip(),
        }
        Ok(self.node(start))
    }

    /// Each name in `[…]` is that of a field of the input, and of one of the outcome.
    fn listed_fields(&mut self, from: Scope, to: Scope) -> Result<()> {
        let (start, opener, mut fields) = (self.offset(), self.cursor().position(), Vec::new());
        self.cursor().open()?;
        while !self.cursor().at_stop() {
            let token = self.skip()?.span;
            fields.push((token.clone(), !self.listed_field(from, to, token)));
        }
        self.cursor().close(opener, b']')?;
        if fields.iter().any(|field| field.1) {
            let group = self.span_from(start);
            self.drop_entries(group, fields);
        }
        Ok(())
    }

    fn listed_field(&mut self, from: Scope, to: Scope, token: Range<usize>) -> bool {
        let found = match (self.follow(from, token.clone()), self.follow(to, token.clone())) {
            (Lookup::Field(a, _), Lookup::Field(b, _)) if a != b => {
                let name = Quote(&self.text()[token.clone()]);
                let what = format!("{name} names two fields that differ now, as in `{{{a}: {b}}}`");
                self.by_hand(token, from.route, &what);
                return true;
            }
            (source, Lookup::Field(..) | Lookup::Unknown) => source,
            (_, target) => target,
        };
        self.relabel_as(from.route, token, found)
    }
}
