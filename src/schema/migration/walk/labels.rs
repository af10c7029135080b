//! Labels that stand apart from their struct: overrides, and those of a case that name fields.

use super::Walk;
use super::buffered::Positions;
use crate::cst::Item;
use crate::error::Quote;
use crate::schema::migration::outline::{Labels, Outline, Use};
use crate::schema::migration::plan::{Lookup, RouteId, Scope};

impl<'a> Walk<'_, 'a> {
    pub(super) fn labels(
        &mut self,
        node: &Outline<'a>,
        base: Option<Use>,
        (scope, target): Labels,
    ) {
        let (plan, mut values, mut entries) = (self.plan, node.parts.iter(), Vec::new());
        base.into_iter().for_each(|base| self.note_use(base));
        for (label, value) in self.cst.item(node.span.clone()).into_iter().flat_map(Item::entries) {
            let stays = match (label, target) {
                (Some(label), Some(target)) => {
                    let is_kept = self.relabel_as(scope.route, label, plan.follow(scope, label));
                    self.verbatim(value.span());
                    self.relabel_as(target.route, value, plan.follow(target, value)) && is_kept
                }
                (Some(label), None) => {
                    values.next().is_none_or(|it| self.labelled(scope, label, it))
                }
                (None, Some(target)) if !value.is_base() => self.listed_field(scope, target, value),
                (None, _) => true,
            };
            entries.push((label.unwrap_or(value).through(value).span(), stays));
        }
        self.keep_entries(node.span.clone(), entries);
    }

    /// Gives whether the entry stays.
    fn labelled(&mut self, scope: Scope, label: Item, value: &Outline<'a>) -> bool {
        let found = self.plan.follow(scope, label);
        if found == Lookup::Unknown {
            self.list_positions(value.span.clone(), scope.route, Positions::Several);
            self.look_for_suspects(scope.route, value.span.clone(), &|value| value);
        }
        self.relabel_as(scope.route, label, found).then(|| self.required(value)).is_some()
    }

    /// A name in `[…]` is that of a field of the input, and of one of the outcome.
    fn listed_field(&mut self, from: Scope, to: Scope, name: Item) -> bool {
        self.verbatim(name.span());
        let found = match (self.plan.follow(from, name), self.plan.follow(to, name)) {
            (Lookup::Field(a, _), Lookup::Field(b, _)) if a != b => {
                let typed = Quote(name.text());
                let what =
                    format!("{typed} names two fields that differ now, as in `{{{a}: {b}}}`");
                self.by_hand(name.span(), from.route, &what);
                return true;
            }
            (source, Lookup::Field(..) | Lookup::Unknown) => source,
            (_, target) => target,
        };
        self.relabel_as(from.route, name, found)
    }

    /// Renames `label`, or says why that cannot be done. Gives whether it stays.
    fn relabel_as(&mut self, route: RouteId, label: Item, found: Lookup) -> bool {
        match found {
            Lookup::Field(new, _) if new != label.text() => self.replace(label.span(), &new),
            Lookup::Field(..) | Lookup::Unknown => {}
            Lookup::Discarded(_) => return false,
            Lookup::Lost(record, field) => {
                self.lost_field(label.span(), &self.plan.records[record], field)
            }
            Lookup::Unclear => {
                let what = format!("it is not clear what {} names now", Quote(label.text()));
                self.by_hand(label.span(), route, &what);
            }
        }
        true
    }
}
