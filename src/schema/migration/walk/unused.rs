//! A definition that its text does not use. Tests may join it to texts of their own, so nothing says
//! what type it has: it is read as each type of the old schema, and those that fit must agree.

use std::collections::BTreeSet;

use super::Walk;
use super::exemplars::Pending;
use crate::cst::Item;
use crate::error::{Quote, list_of};
use crate::schema::migration::outline::{Context, Reading, Use};
use crate::schema::migration::plan::RouteId;

impl<'a> Walk<'_, 'a> {
    /// Notes the ways in which the definition is to be read. Without any, it stays as it is.
    pub(super) fn use_unused(&mut self, name: Item<'a>, value: Item<'a>) {
        let (plan, span, name) = (self.plan, name.span(), name.text());
        if plan.rules.leaves(name) {
            return;
        }
        let told = plan.rules.type_of(name);
        let context = Context { is_base: told.is_some(), ..Context::default() };
        let (mut uses, mut results, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for route in plan.routes_of(told) {
            let Some(used) = self.fit(value, route, context) else { continue };
            let (pending, count) =
                (Pending { value, used: Some(used), place: name }, self.problems.len());
            results.push((self.text_for(pending), self.problems.drain(count..).count() > 0));
            uses.push(pending);
            types.extend(plan.routes[route].type_name());
        }
        self.uses.clear();
        let why = match (results.first(), told) {
            (Some(first), _) if results.iter().all(|it| it == first) => return self.uses = uses,
            (Some(_), _) if types.is_empty() => "reads as several types".to_owned(),
            (Some(_), _) => {
                let names = Vec::from_iter(BTreeSet::from_iter(types.iter().copied()));
                format!("reads as several types, such as {}", list_of(&names))
            }
            (None, Some(told)) => format!("does not read as the old {}", Quote(told)),
            (None, None) if plan.routes.iter().all(|route| !route.may_change) => return,
            (None, None) => "reads as no type of the old schema".to_owned(),
        };
        let message = format!(
            "nothing here uses `{name}`, and it {why}; name its type with `.exemplar({name:?}, {:?})`, \
             or mend it by hand if need be and add `.leave({name:?})`",
            types.first().unwrap_or(&"…")
        );
        self.problem(span, message);
    }

    /// Reads the definition along `route`, if all of it reads so.
    fn fit(&mut self, value: Item<'a>, route: RouteId, context: Context) -> Option<Use> {
        let mut read = |context| self.outliner.unused(value, Reading::Value(route), context).ok();
        let used = read(Context { must_read: true, ..context }).and_then(|_| read(context))?;
        let outline = &self.exemplars().read[used].1;
        // A string would take just the name of `Point { x: 1 }`.
        (outline.span.end == value.span().end && self.exemplars().error(outline).is_none())
            .then_some(used)
    }
}
