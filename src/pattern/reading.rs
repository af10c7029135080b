//! Has the type read a pattern that may be another spelling of the value: an alias, a default, a
//! conversion.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::complete::{Completion, Draft};
use super::matcher::Read;
use super::walk::Walk;
use crate::de::Strictness;
use crate::panics;
use crate::syntax::Values;
use crate::terse::SyntaxView;
use crate::tree::Node;
use crate::value::Value;

/// What the type has made of a pattern.
pub(super) enum Reading {
    Same,
    /// With the sorted ids of the nodes that it has made something else of. An entry that only the
    /// text has is `usize::MAX`.
    Differs(Vec<usize>),
    Unreadable,
}

impl<'a, S> Walk<'a, S> {
    /// First as it is typed, and then without the parts that match, which the type may not read.
    pub fn reading(&self, read: Read<S>) -> Reading {
        let reading = self.reading_of(read, false).or_else(|| self.reading_of(read, true));
        reading.unwrap_or(Reading::Unreadable)
    }

    pub fn reading_of(&self, read: Read<S>, binds_all: bool) -> Option<Reading> {
        let Completion { draft, bound, is_wrong } = self.completed(binds_all)?;
        let (Draft { text, values, names }, root) = (draft, self.terse.tree.root());
        let values = supplier(values);
        let overlaps = |a: &Node, b: &Node| a.ids().contains(&b.id) || b.ids().contains(&a.id);
        let is_bound = |node: &Option<Node>| {
            node.is_some_and(|node| bound.iter().any(|it| it.ids().contains(&node.id)))
        };
        let differing = |text: &str, strictness| {
            let mut nodes = self.differing(read, text, strictness, &values)?;
            // A bound node may differ only where the type does not read back what it writes.
            if !nodes.is_empty() && nodes.iter().all(is_bound) {
                let whole = supplier(vec![(0, root.to_value())]);
                let lost =
                    self.differing(read, "_", Strictness::Keys, &whole).unwrap_or(vec![Some(root)]);
                nodes.retain(|node| {
                    !lost.iter().flatten().any(|it| overlaps(it, &node.unwrap_or(root)))
                });
            }
            let mut ids =
                Vec::from_iter(nodes.iter().map(|node| node.map_or(usize::MAX, |it| it.id)));
            ids.sort_unstable();
            Some(ids)
        };
        // Strict reading of serde's buffer is slow, and most failures show without it.
        let has_hooks = self.syntax.borrow().has_read_hooks();
        let first = if has_hooks { Strictness::Full } else { Strictness::Keys };
        let ids = differing(&text, first)?;
        if !ids.is_empty() || is_wrong {
            return Some(Reading::Differs(ids));
        }
        let is_same = |text: &str, strictness| differing(text, strictness) == Some(Vec::new());
        // `#[serde(other)]` takes a typo as it takes any word.
        let is_catch_all = |Range { start, end }| {
            is_same(&[&text[..start], &"Q".repeat(end - start), &text[end..]].concat(), first)
        };
        let spellings =
            HashMap::<_, _>::from_iter(names.into_iter().map(|it| (&text[it.clone()], it)));
        let is_strict = || has_hooks || is_same(&text, Strictness::Full);
        (!spellings.into_values().any(is_catch_all) && is_strict()).then_some(Reading::Same)
    }

    /// The nodes that differ from what `text` reads as, if it does.
    fn differing(
        &self,
        read: Read<S>,
        text: &str,
        least: Strictness,
        values: &Rc<Values>,
    ) -> Option<Vec<Option<Node<'a>>>> {
        let mut syntax = self.syntax.borrow_mut();
        let tree = panics::tried(|| read(&mut syntax, text, least, Some(values.clone()))).ok()?;
        let all = self.terse.tree.root().all_differences(tree.root(), self.likeness);
        Some(all.into_iter().map(|difference| difference.ours).collect())
    }
}

#[inline]
fn supplier(values: Vec<(usize, Value)>) -> Rc<Values> {
    Rc::new(Values { values: values.into_iter().collect(), ..Values::default() })
}
