//! What a migration cannot do by itself, and what to tell the user.

use std::collections::HashSet;
use std::ops::Range;

use super::{Problem, Walk};
use crate::error::{Error, LineCounter, Result};
use crate::schema::migration::outline::Outline;
use crate::schema::migration::plan::{EnumRoute, Fate, Record, RouteId};
use crate::schema::model::Layout;

impl Walk<'_, '_> {
    pub(super) fn problem(&mut self, span: Range<usize>, message: String) {
        self.problems.push(Problem { span, message, hint: None });
    }

    /// Lists a place for a person, unless the user has said to leave it.
    pub(super) fn by_hand(&mut self, span: Range<usize>, route: RouteId, what: &str) {
        let (rules, place) = (self.plan.rules, self.place);
        let path = self.plan.routes[route].type_name().unwrap_or(place);
        if !rules.leaves(place) && !rules.leaves(path) {
            let advice = format!("mend it by hand if need be, and add `.leave({path:?})`");
            self.problem(span, format!("{what}; {advice}"));
        }
    }

    pub(super) fn retyped(&mut self, node: &Outline, why: &str) {
        let pair = &self.plan.routes[node.route];
        let what = format!("`{}` became `{}`{why}", pair.old, pair.new.unwrap_or(pair.old));
        self.by_hand(node.span.clone(), node.route, &what);
    }

    pub(super) fn lost_field(&mut self, span: Range<usize>, record: &Record, field: usize) {
        let path = &record.old[field].path;
        if let Fate::Unsure(both) = record.old[field].fate {
            let [in_order, by_type] = both.map(|at| match at {
                Some(at) => format!("`.rename({path:?}, {:?})`", record.new[at].label),
                None => format!("`.discard({path:?})`"),
            });
            let message = format!(
                "the field `{path}` may have moved; add {in_order} if the fields have kept their \
                 order, or {by_type} if they have kept their types"
            );
            return self.problem(span, message);
        }
        let mut newcomers = record.new.iter().enumerate().filter(|it| it.1.source.is_none());
        let in_its_place = newcomers.clone().find(|&(index, _)| index == field);
        let new_name = in_its_place.or_else(|| newcomers.next()).map(|it| &*it.1.label);
        let hint = (record.layouts.0 == Layout::Tuple)
            .then(|| "if it is another of its fields that is gone, discard that one".to_owned());
        self.problems.push(Problem { span, message: lost("field", path, new_name), hint });
    }

    pub(super) fn lost_variant(&mut self, span: Range<usize>, route: &EnumRoute, record: &Record) {
        let newcomers: Vec<&str> = route.newcomers().collect();
        let new_name = if let [only] = newcomers[..] { only } else { "…" };
        self.problem(span, lost("variant", &record.path, Some(new_name)));
    }

    pub(super) fn unfilled(&mut self, span: Range<usize>, record: &Record, field: usize) {
        let (path, label) = (record.path_of(&record.new[field].label), &record.new[field].label);
        let mut message =
            format!("the field `{path}` needs a value here; add `.fill({path:?}, \"…\")`");
        if let Some(old) =
            record.lost_fields().next().filter(|_| record.new[field].source.is_none())
        {
            message += &format!(" or `.rename({:?}, {label:?})`", old.path);
        }
        self.problem(span, message);
    }

    pub(super) fn needs_json(&mut self, span: Range<usize>, path: &str) {
        self.problem(span, format!("this is JSON, so give `.fill({path:?}, …)` its text as JSON"));
    }

    pub(super) fn finish(&mut self) -> Result<String> {
        report(std::mem::take(&mut self.problems), self.cst.text)?;
        self.edits.apply().ok_or_else(|| Error::data("the changes to this text overlap"))
    }
}

fn lost(what: &str, path: &str, new_name: Option<&str>) -> String {
    let rename =
        new_name.map_or(String::new(), |name| format!("`.rename({path:?}, {name:?})` or "));
    format!("the {what} `{path}` is gone; add {rename}`.discard({path:?})`")
}

/// The first problem, with the others as its related places. Every message is shown at least once.
fn report(mut problems: Vec<Problem>, text: &str) -> Result<()> {
    const MOST_SHOWN: usize = 50;
    problems.sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
    problems.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    let (mut said, mut lines) = (HashSet::new(), LineCounter::default());
    let (mut error, mut shown) = (None::<Error>, 0);
    for problem in &problems {
        if !said.insert(&problem.message) && shown >= MOST_SHOWN {
            continue;
        }
        let (location, message) =
            (lines.location(text, problem.span.clone()), problem.message.clone());
        let so_far = match error {
            None => Error::data(message).at(location),
            Some(error) => error.related(message, location),
        };
        error = Some(problem.hint.iter().fold(so_far, |error, hint| error.hint(hint)));
        shown += 1;
    }
    match (error, problems.len() - shown) {
        (Some(error), more @ 1..) => Err(error.hint(format!("{more} more places are like these"))),
        (error, _) => error.map_or(Ok(()), Err),
    }
}
