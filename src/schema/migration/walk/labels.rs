//! Labels that stand apart from their struct: overrides, and those of a case that name fields.

use std::ops::Range;

use super::{Context, Node, Reading, Walk};
use crate::de::Slot;
use crate::error::{Quote, Result};
use crate::schema::migration::arrange::name_text;
use crate::schema::migration::plan::{Lookup, RouteId, Scope};
use crate::{lexer, spelling};

impl Walk<'_, '_> {
    /// `(..$name label: value …)`.
    pub(super) fn spread(&mut self, route: RouteId) -> Result<Node> {
        let (start, is_in_some) = (self.offset(), self.cursor().slot == Slot::InSome);
        let context = Context { is_base: true, is_json: false, ..self.context() };
        let base = self.base(Reading::Value { route, context, is_in_some })?;
        let record = base.as_ref().and_then(|base| base.record);
        self.labelled_values(Scope { route, record, enters_lists: false })?;
        let node = self.node(start);
        Ok(match base {
            Some(base) => Node { span: node.span, ..base },
            None => node,
        })
    }

    /// Walks the `..$name` of the group that comes next, and stays where it is.
    pub(super) fn base(&mut self, reading: Reading) -> Result<Option<Node>> {
        if !self.index().is_spread(self.offset()) {
            return Ok(None);
        }
        self.elsewhere(self.context(), self.offset() + 1, |walk| {
            while !walk.at_spread() {
                if walk.take_label()?.is_none() && !walk.cursor().skip_item() {
                    return Err(walk.cursor().unexpected("`label: value` or `..$name`"));
                }
            }
            walk.take_use(reading).map(Some)
        })
    }

    fn at_spread(&mut self) -> bool {
        let spelling = self.cursor().spelling();
        spelling.starts_with('.') && lexer::exemplar_name(spelling).is_some()
    }

    /// Takes a label and its colon, if they come next.
    pub(super) fn take_label(&mut self) -> Result<Option<Range<usize>>> {
        if !self.cursor().at_label() {
            return Ok(None);
        }
        let token = self.cursor().token();
        self.cursor().advance(token.end);
        self.cursor().colon()?;
        self.cursor().slot = Slot::Item;
        Ok(Some(token.span()))
    }

    /// Calls `entry` after each label of the group that comes next, and drops the entries for which
    /// it gives false.
    pub(super) fn each_label(
        &mut self,
        entry: &dyn Fn(&mut Self, Range<usize>) -> Result<bool>,
    ) -> Result<()> {
        let (start, opener) = (self.offset(), self.cursor().position());
        let (closer, mut entries) = (lexer::closer_of(self.cursor().byte), Vec::new());
        self.cursor().open()?;
        while !self.cursor().at_stop() {
            if self.at_spread() {
                self.cursor().skip_item();
                continue;
            }
            let Some(label) = self.take_label()? else {
                return Err(self.cursor().unexpected("a label"));
            };
            let is_kept = entry(self, label.clone())?;
            entries.push((self.span_from(label.start), !is_kept));
        }
        self.cursor().close(opener, closer)?;
        if entries.iter().any(|entry| entry.1) {
            let group = self.span_from(start);
            self.drop_entries(group, entries);
        }
        Ok(())
    }

    pub(super) fn labelled_values(&mut self, scope: Scope) -> Result<()> {
        self.each_label(&|walk, label| {
            let found = walk.follow(scope, label.clone());
            let value = walk.value(match found {
                Lookup::Field(_, route) | Lookup::Discarded(route) => route,
                _ => walk.plan().foreign,
            })?;
            walk.must_stay(&value);
            if found == Lookup::Unknown {
                walk.look_for_suspects(scope.route, value.span, &|value| value);
            }
            Ok(walk.relabel_as(scope.route, label, found))
        })
    }

    /// Renames the label at `token`, or says why that cannot be done. Gives whether it stays.
    pub(super) fn relabel_as(
        &mut self,
        route: RouteId,
        token: Range<usize>,
        found: Lookup,
    ) -> bool {
        let spelling = &self.text()[token.clone()];
        match found {
            Lookup::Field(label, _) if label != spelling => self.replace(token, &label),
            Lookup::Field(..) | Lookup::Unknown => {}
            Lookup::Discarded(_) => return false,
            Lookup::Lost(record, field) => {
                self.lost_field(token, &self.plan().records[record], field)
            }
            Lookup::Unclear => {
                self.by_hand(
                    token,
                    route,
                    &format!("it is not clear what {} names now", Quote(spelling)),
                );
            }
        }
        true
    }

    /// Dots lead inside, unless the label is quoted.
    pub(super) fn follow(&self, mut scope: Scope, token: Range<usize>) -> Lookup {
        let (name, is_quoted) = (self.name_at(token.clone()), self.is_quoted(&token));
        let old: Vec<&str> = if is_quoted { vec![&name] } else { name.split('.').collect() };
        let mut new = Vec::new();
        for (index, label) in old.iter().enumerate() {
            match self.plan().look_up(scope, label) {
                Lookup::Field(label, route) => {
                    new.push(label);
                    scope = Scope { route, record: None, ..scope };
                }
                Lookup::Unknown if new != old[..index] => return Lookup::Unclear,
                Lookup::Discarded(_) if index + 1 < old.len() => {
                    return Lookup::Discarded(self.plan().foreign);
                }
                other => return other,
            }
        }
        let text = match &new[..] {
            _ if new == old => self.text()[token].to_owned(),
            [only] => name_text(only, is_quoted),
            _ if new.iter().all(|label| spelling::is_word(label)) => new.join("."),
            _ => return Lookup::Unclear,
        };
        Lookup::Field(text, scope.route)
    }
}
