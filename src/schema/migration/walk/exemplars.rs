//! `$name`: its definition must come out the same for every use.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::Walk;
use crate::cst::Item;
use crate::schema::migration::outline::Use;

/// A use of the definition whose value this is.
#[derive(Clone, Copy)]
pub(super) struct Pending<'a> {
    pub value: Item<'a>,
    /// `None` inside text that stays as it is.
    pub used: Option<Use>,
    pub place: &'a str,
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn note_use(&mut self, used: Use) {
        let value = self.exemplars().read[used].0;
        self.uses.push(Pending { value, used: Some(used), place: self.place });
    }

    /// This text stays as it is, and so must the exemplars in it.
    pub(super) fn verbatim(&mut self, span: Range<usize>) {
        for token in self.cst.tokens_in(span) {
            let value = token.definition(self.outliner.state().input.definitions);
            self.uses.extend(value.map(|value| Pending { value, used: None, place: "" }));
        }
    }

    /// The text that one use needs the definition to have.
    pub(super) fn text_for(&mut self, Pending { value, used, place }: Pending<'a>) -> String {
        (self.place, self.is_json) = (place, false);
        match used.map(|used| Rc::clone(&self.exemplars().read[used].1)) {
            Some(outline) => self.value(&outline),
            None => self.verbatim(value.span()),
        }
        self.edits.take(with_comments(value))
    }

    /// Notes the type that an included definition is used as.
    fn note_included(&mut self, Pending { value, used, .. }: Pending<'a>) {
        let mut all = self.outliner.state().input.definitions.iter();
        let name =
            all.find(|(_, (_, it))| it.span() == value.span()).map(|(name, _)| format!("${name}"));
        let route = used.map(|used| &self.plan.routes[self.exemplars().read[used].1.route]);
        self.included.extend(name.zip(route.and_then(|it| it.type_name().map(str::to_owned))));
    }

    /// Edits the definitions that are still in use, and the others too if the text `is_shared`.
    pub(super) fn settle_exemplars(&mut self, is_shared: bool) {
        let mut all = Vec::from_iter(self.outliner.state().input.definitions.values().copied());
        // An included text is migrated by itself.
        all.retain(|(whole, _)| whole.is_own());
        all.sort_unstable_by_key(|(whole, _)| whole.span().start);
        let (mut seen, mut texts) = (HashSet::new(), HashMap::<_, Vec<_>>::new());
        // From the last, as one that is not used may use earlier ones.
        let mut others = all.iter().rev().filter(|_| is_shared);
        loop {
            match self.uses.pop() {
                Some(next) if !seen.insert((next.value.span(), next.used)) => {}
                Some(next) if !next.value.is_own() => self.note_included(next),
                Some(next) => texts.entry(next.value.span()).or_default().push(self.text_for(next)),
                None => match others.find(|(_, value)| !texts.contains_key(&value.span())) {
                    Some(&(whole, value)) => self.use_unused(name_of(whole), value),
                    None => break,
                },
            }
        }
        for (whole, value) in all {
            match &texts.remove(&value.span()).unwrap_or_default()[..] {
                [] => {}
                [new, others @ ..] if others.iter().all(|it| it == new) => {
                    self.edits.replace(with_comments(value), new)
                }
                _ => {
                    let message = format!(
                        "`{}` is used in two ways that need different text now; \
                         give each use an exemplar of its own",
                        name_of(whole).text()
                    );
                    self.problem(name_of(whole).span(), message);
                }
            }
        }
    }
}

fn name_of(definition: Item) -> Item {
    definition.atoms().next().unwrap_or(definition)
}

/// A comment after the last closer may be about the last field.
fn with_comments(value: Item) -> Range<usize> {
    let next = value.cst.item_at(value.span().end);
    value.span().start..next.map_or(usize::MAX, |next| next.span().start).min(value.cst.own_end)
}
