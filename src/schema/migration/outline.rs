//! What the reader makes of a text when it reads that as the old schema.
//!
//! The cursor here knows no exemplars: each definition is read by itself, once for each way in which
//! it is used.

mod fields;
mod reader;
mod tagged;
mod visitor;

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

pub(super) use self::fields::{Brackets, Entry, Occurrence, Variant};
pub(super) use self::reader::{Input, Outliner};
use super::plan::{Fate, Kind, Plan, RecordId, RouteId, Scope};
use crate::cst::{Cst, Item};
use crate::error::Error;
use crate::schema::model::Layout;

/// One value of the text.
pub(super) struct Outline<'a> {
    pub route: RouteId,
    /// Empty for a struct without fields that is written as nothing.
    pub span: Range<usize>,
    /// The old field that it is for. A key that the type ignores has none.
    pub field: Option<usize>,
    pub is_in_some: bool,
    pub found: Found<'a>,
    pub parts: Box<[Outline<'a>]>,
}

pub(super) enum Found<'a> {
    /// What the kind of its route says, and whether the new shape can hold that.
    Plain {
        fits: bool,
    },
    /// A wildcard, a range, a hole, or a `$name` that is a Rust value.
    Open,
    Exemplar(Use),
    /// Labels that stand apart from their struct, after any `..$name`.
    Labels(Option<Use>, Box<Labels>),
    Hooked {
        has_failed: bool,
    },
    /// The old schema does not fit it.
    Unread(Error),
    Fields(Box<Occurrence<'a>>),
    Tagged(Box<Variant<'a>>),
}

/// The index of what a definition is when it is read in one way.
pub(super) type Use = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    Value(RouteId),
    Labels(Labels),
}

/// Where labels are looked for. With a second scope their values name fields there, and otherwise
/// those are parts.
pub(super) type Labels = (Scope, Option<Scope>);

/// What surrounds the value in hand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub is_pattern: bool,
    /// `?` stands for a result that a rewrite has yet to fill in.
    pub has_holes: bool,
    /// Overrides may supply the fields that it lacks.
    pub is_base: bool,
    /// The user has written it for the new schema, so it has to read.
    pub must_read: bool,
}

/// What the definitions of a text have been read as.
pub(super) struct Exemplars<'a> {
    plan: &'a Plan<'a>,
    /// Each with the value that it is of. They refer to each other by index, so that dropping a long
    /// chain of them takes no stack.
    pub read: Vec<(Item<'a>, Rc<Outline<'a>>)>,
    /// By the offset of a value, the way to read it, and whether it is in a `Some`.
    known: HashMap<(usize, Reading, Context, bool), Use>,
}

impl<'a> Exemplars<'a> {
    /// `node`, and then each value inside it that it only passes on.
    fn layers<'o>(&'o self, node: &'o Outline<'a>) -> impl Iterator<Item = &'o Outline<'a>> {
        std::iter::successors(Some(node), |node| {
            match (&node.found, &self.plan.routes[node.route].kind) {
                (&(Found::Exemplar(used) | Found::Labels(Some(used), _)), _) => {
                    Some(&*self.read[used].1)
                }
                (_, Kind::List(_) | Kind::Tuple(_) | Kind::ListToTuple(..) | Kind::Map(..)) => None,
                (Found::Plain { .. }, _) => node.parts.first(),
                _ => None,
            }
        })
    }

    /// The innermost layer, unless one on the way can make up for whatever is wrong with it.
    fn core<'o>(&'o self, node: &'o Outline<'a>) -> &'o Found<'a> {
        let absorbs = |node: &&Outline| match self.plan.routes[node.route].kind {
            Kind::Option(_) | Kind::Incompatible(_) => matches!(node.found, Found::Plain { .. }),
            _ => false,
        };
        &self.layers(node).find(absorbs).or_else(|| self.layers(node).last()).unwrap_or(node).found
    }

    /// Why the old schema does not fit `node`.
    pub fn error<'o>(&'o self, node: &'o Outline<'a>) -> Option<&'o Error> {
        if let Found::Unread(error) = self.core(node) { Some(error) } else { None }
    }

    /// The variant that `node` is, if the value round it has to drop that.
    pub fn discarded(&self, node: &Outline<'a>) -> Option<RecordId> {
        let variant = match self.core(node) {
            Found::Fields(found) => found.variant?,
            Found::Tagged(variant) => **variant,
            _ => return None,
        };
        (variant.fate == Some(Fate::Discarded)).then_some(variant.record)
    }

    /// The record whose fields an override of `node` names.
    fn record<'o>(&'o self, mut node: &'o Outline<'a>) -> Option<RecordId> {
        loop {
            node = self.layers(node).last()?;
            let Found::Fields(found) = &node.found else { return None };
            if self.plan.records[found.record].layouts != (Layout::Newtype, Layout::Newtype) {
                return Some(found.record);
            }
            node = node.parts.first()?;
        }
    }
}

/// With the same offsets. The reader then sees just the fields that a pattern gives, and a list for
/// items in any order.
pub(super) fn without_rests(cst: &Cst) -> String {
    let mut blanked = cst.text.to_owned();
    let rests = cst.tokens_in(0..cst.text.len()).filter(|token| token.text() == "..");
    rests.for_each(|rest| blanked.replace_range(rest.span(), "  "));
    let braces = cst.tokens_in(0..cst.text.len()).filter(|token| token.text() == "{");
    for list in
        braces.filter_map(|it| cst.item_at(it.span().start)).filter(|it| it.is_list_in_braces())
    {
        let Range { start, end } = list.span();
        blanked.replace_range(start..start + 1, "[");
        blanked.replace_range(end - 1..end, "]");
    }
    blanked
}
