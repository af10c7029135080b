//! How the reader has taken a pattern apart.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::diff::Unsettled;
use super::source::{Rest, Wildcard};
use crate::de::{Names, Position};
use crate::value::Value;

/// For the item, the key or the hook's item at a position, the index of its counterpart. Parts
/// without brackets share their position, so their depth counts too.
pub(super) type Plan = HashMap<(Position, usize), Option<usize>>;

pub(super) struct Trace {
    pub whole: Part,
    /// The choices that the reading has made.
    pub plan: Plan,
    /// The ids of the actual nodes that wildcards stand for.
    pub covered: HashSet<usize>,
    /// The ids of the actual nodes that cannot match.
    pub unsettled: Vec<(usize, Unsettled)>,
}

/// A piece of the text that was read as one value.
pub(super) struct Part {
    pub step: Step,
    pub position: Position,
    /// Where its text is, and then each `$name` that stands for just that text.
    pub sites: Vec<Site>,
    pub wildcard: Option<Wildcard>,
    /// The `..` in its own brackets.
    pub rest: Option<Rest>,
    /// How many of the children stand before that.
    pub before_rest: usize,
    /// What a read hook has made of it.
    pub hooked: Option<Rc<Value>>,
    /// In the order of reading. Keys and values come by turns.
    pub children: Vec<Part>,
    /// The id of its counterpart in this reading, and which one that is if there was a choice.
    pub node: Option<usize>,
    pub choice: Option<Option<usize>>,
    /// The ids of the nodes that it stands for, or its `..` does.
    pub covered: Vec<usize>,
    /// Why it did not read with what the actual value has for its wildcards, if the type has said.
    pub misfit: Option<String>,
    /// It has more items or entries than its counterpart, which a set or a map might hide.
    pub is_crowded: bool,
    /// Whether there is a wildcard in it, at any depth.
    pub is_open: bool,
    /// Whether something in it cannot match, whatever value has come of it.
    pub is_unsettled: bool,
}

#[derive(Clone)]
pub(super) struct Site {
    /// Tells one use of an exemplar from another. Zero outside them.
    pub scope: usize,
    pub span: Range<usize>,
}

/// The way from a part to one inside it.
#[derive(Clone)]
pub(super) enum Step {
    /// The whole pattern, or a hook's own value.
    Same,
    InSome,
    InNewtype,
    /// The fields of `(Name …)`, where serde gives no type.
    Payload(String),
    Item,
    Unnamed(usize),
    /// A named field, and the offset of its label if it has one.
    Named(Field, Option<usize>),
    Key,
    Value,
    /// An item that a hook reads as the type of this name, or as an atom.
    Read(Option<&'static str>),
}

#[derive(Clone)]
pub(super) struct Field {
    pub index: usize,
    /// Its name and its aliases.
    pub names: Vec<&'static str>,
    /// Those of all the struct's fields.
    pub all: &'static [&'static str],
}

impl Field {
    #[inline]
    pub fn new(names: Names, index: usize) -> Self {
        Field { index, names: names.all_at(index).collect(), all: names.all }
    }
}

impl Trace {
    #[inline]
    pub fn of(whole: Part) -> Self {
        let (mut plan, mut covered, mut unsettled) = (Plan::new(), HashSet::new(), Vec::new());
        let mut waiting = vec![(&whole, 0, false)];
        while let Some((part, depth, is_in_hook)) = waiting.pop() {
            plan.extend(part.choice.map(|choice| ((part.position, depth), choice)));
            // Where a hook puts its items is a guess.
            covered.extend(part.covered.iter().filter(|_| !is_in_hook));
            let why = match &part.misfit {
                Some(reason) => Some(Unsettled::Misfit(reason.clone())),
                None if part.is_crowded => {
                    Some(Unsettled::Misfit("it has too many items".to_owned()))
                }
                None => (part.wildcard == Some(Wildcard::Hole)).then_some(Unsettled::Hole),
            };
            unsettled.extend(part.node.zip(why));
            let inside = part.children.iter().rev();
            waiting.extend(
                inside.map(|child| (child, depth + 1, is_in_hook || part.hooked.is_some())),
            );
        }
        Trace { whole, plan, covered, unsettled }
    }
}

impl Part {
    #[inline]
    pub fn new(step: Step, position: Position, sites: Vec<Site>) -> Self {
        Part {
            step,
            position,
            sites,
            wildcard: None,
            rest: None,
            before_rest: 0,
            hooked: None,
            children: Vec::new(),
            node: None,
            choice: None,
            covered: Vec::new(),
            misfit: None,
            is_crowded: false,
            is_open: false,
            is_unsettled: false,
        }
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.sites[0].span.clone()
    }

    /// Where it stands in the text of `scope`.
    #[inline]
    pub fn site(&self, scope: usize) -> Option<Range<usize>> {
        self.sites.iter().find(|site| site.scope == scope).map(|site| site.span.clone())
    }
}
