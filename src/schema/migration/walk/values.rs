//! One value of any shape, and the shapes that have no names.

use super::Walk;
use super::buffered::Positions;
use crate::error::Quote;
use crate::schema::migration::outline::{Found, Outline};
use crate::schema::migration::plan::Kind;
use crate::schema::model::Hiding;

impl<'a> Walk<'_, 'a> {
    pub(super) fn value(&mut self, node: &Outline<'a>) {
        match node.found {
            Found::Open => {}
            Found::Exemplar(used) => self.note_use(used),
            Found::Plain { fits } => self.plain(node, fits),
            Found::Labels(base, ref labels) => self.labels(node, base, **labels),
            Found::Fields(ref found) => self.record(node, found),
            Found::Tagged(ref variant) => self.tagged(node, **variant),
            Found::Hooked { .. } | Found::Unread(_) => self.passed_over(node),
        }
    }

    /// For a place that cannot do without its value.
    pub(super) fn required(&mut self, node: &Outline<'a>) {
        self.value(node);
        if let Some(variant) = self.exemplars().discarded(node) {
            let path = Quote(&self.plan.records[variant].path);
            let message =
                format!("{path} is discarded, but a value must stand here; replace it by hand");
            self.problem(node.span.clone(), message);
        }
    }

    /// Lists text that the schema has not read, if that may matter.
    fn passed_over(&mut self, node: &Outline) {
        self.verbatim(node.span.clone());
        let pair = &self.plan.routes[node.route];
        // No type can read a reserved atom, so a hook has made all of the value by itself.
        let atom = || self.cst.item(node.span.clone())?.atom();
        let is_reserved = || atom().is_some_and(|atom| atom.starts_with(['#', ';']));
        let (what, hint) = match &node.found {
            _ if !pair.may_change => return,
            Found::Hooked { has_failed: false } if is_reserved() => return,
            Found::Unread(error) => (
                "this does not read as the old",
                Some(format!("the old schema says: {}", error.message())),
            ),
            _ => ("a hook reads this", None),
        };
        let what = format!("{what} `{}`, and a changed type can be inside", pair.old);
        let count = self.problems.len();
        self.by_hand(node.span.clone(), node.route, &what);
        if let Some(problem) = self.problems.get_mut(count) {
            problem.hint = hint;
        }
    }

    fn plain(&mut self, node: &Outline<'a>, fits: bool) {
        let span = node.span.clone();
        match (&self.plan.routes[node.route].kind, &node.parts[..]) {
            (Kind::Scalar(..), _) if !fits => self.retyped(node, ", which cannot hold this"),
            (Kind::OutOfOption(_), []) => self.retyped(node, ", which cannot be `null`"),
            (Kind::Option(_), [content]) => self.option(node, content),
            (Kind::OutOfOption(_) | Kind::OutOfNewtype(_), [content]) => {
                self.value(content);
                if content.span.start != span.start {
                    self.take_off_brackets(span);
                }
            }
            (Kind::List(_), _) => self.drop_discarded(node, 1),
            (Kind::Map(..), _) => self.drop_discarded(node, 2),
            (Kind::Tuple(_) | Kind::ListToTuple(..), items) => {
                items.iter().for_each(|item| self.required(item));
                if !fits {
                    self.retyped(node, ", which has another length");
                }
            }
            (&Kind::Struct(record), [field]) => {
                self.inline(node, &self.plan.records[record], field)
            }
            (Kind::Foreign, _) => self.verbatim(span),
            (Kind::Untagged(of), _) => self.untagged(node, of),
            (&Kind::Hidden(hiding), _) => {
                self.verbatim(span.clone());
                let positions = match hiding {
                    Hiding::Unlearnt => Positions::OfStruct,
                    Hiding::Tagged => Positions::OfVariant,
                    Hiding::Untagged | Hiding::Any => Positions::Several,
                };
                self.list_positions(span.clone(), node.route, positions);
                self.look_for_suspects(node.route, span, &|value| value);
            }
            (Kind::IntoOption(_) | Kind::IntoNewtype(_), [content]) => self.wrapped(node, content),
            (Kind::Incompatible(_), [old]) => {
                self.value(old);
                self.retyped(node, "");
            }
            _ => {}
        }
    }

    fn option(&mut self, node: &Outline, content: &Outline<'a>) {
        if self.exemplars().discarded(content).is_some() {
            return self.replace(node.span.clone(), "null");
        }
        self.value(content);
        if node.is_in_some && content.span.start == node.span.start {
            self.guard_parentheses(node.span.clone());
        }
    }

    /// The new shape has an `Option` or a newtype round the old one.
    fn wrapped(&mut self, node: &Outline, content: &Outline<'a>) {
        let is_option = matches!(self.plan.routes[node.route].kind, Kind::IntoOption(_));
        self.value(content);
        if is_option && matches!(&self.cst.text[node.span.clone()], "null" | "None" | "") {
            self.retyped(node, ", which would take this for `None`");
        } else if (!is_option || node.is_in_some) && !node.span.is_empty() {
            self.guard_parentheses(node.span.clone());
        }
    }

    /// Each entry of the group is `width` of its parts.
    fn drop_discarded(&mut self, node: &Outline<'a>, width: usize) {
        let mut entries = Vec::new();
        for entry in node.parts.chunks_exact(width) {
            let stays = entry.iter().all(|part| self.exemplars().discarded(part).is_none());
            entry.iter().filter(|_| stays).for_each(|part| self.value(part));
            entries.push((entry[0].span.start..entry[width - 1].span.end, stays));
        }
        self.keep_entries(node.span.clone(), entries);
    }
}
