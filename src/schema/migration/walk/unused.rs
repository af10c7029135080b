//! A definition that its text does not use. Tests may join it to texts of their own, so nothing says
//! what type it has: it is read as each type of the old schema, and those that fit must agree.

use super::{Context, Outcome, Reading, Use, Walk};
use crate::error::{Quote, list_of};
use crate::schema::migration::plan::RouteId;

impl Walk<'_, '_> {
    /// The ways in which the definition is to be read. Without any, it stays as it is.
    pub(super) fn readings_of_unused(&mut self, definition: usize) -> Vec<Use> {
        let (plan, span) = (self.plan(), self.index().definitions[definition].name.clone());
        let name = &self.text()[span.clone()];
        if plan.rules.leaves(name) {
            return Vec::new();
        }
        self.state().place = name;
        let told = plan.rules.type_of(name);
        let context = Context { is_base: told.is_some(), ..Context::default() };
        let fitting = plan
            .routes_of(told)
            .filter_map(|route| Some((route, self.fit(definition, route, context)?)));
        let (routes, uses): (Vec<RouteId>, Vec<Use>) = fitting.unzip();

        let walked = &self.0.extension.walked;
        let result = |used| (&walked[used].text, walked[used].problems.is_empty());
        let types = Vec::from_iter(routes.iter().filter_map(|&it| plan.routes[it].type_name()));
        let why = match (uses.first(), told) {
            (Some(first), _) if uses.iter().all(|it| result(it) == result(first)) => return uses,
            (Some(_), _) if types.is_empty() => "reads as several types".to_owned(),
            (Some(_), _) => {
                format!("reads as several types, such as {}", list_of(&distinct(types.clone())))
            }
            (None, Some(told)) => format!("does not read as the old {}", Quote(told)),
            (None, None) if plan.routes.iter().all(|route| !route.may_change) => return uses,
            (None, None) => "reads as no type of the old schema".to_owned(),
        };
        let message = format!(
            "nothing here uses `{name}`, and it {why}; name its type with `.exemplar({name:?}, {:?})`, \
             or mend it by hand if need be and add `.leave({name:?})`",
            types.first().unwrap_or(&"…")
        );
        self.problem(span, message);
        Vec::new()
    }

    /// Walks the definition along `route`, if all of it reads so.
    fn fit(&mut self, definition: usize, route: RouteId, context: Context) -> Option<Use> {
        let reading = |context| (definition, Reading::Value { route, context, is_in_some: false });
        self.walk_once(reading(Context { must_read: true, ..context })).ok()?;
        let walked = self.walk_once(reading(context)).ok()?;
        (!matches!(walked.outcome, Outcome::Unread(_))).then(|| reading(context))
    }
}

fn distinct(mut names: Vec<&str>) -> Vec<&str> {
    names.sort_unstable();
    names.dedup();
    names
}
