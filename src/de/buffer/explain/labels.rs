//! Finds the labels that a value by position should have had. Serde names one missing field at a
//! time, so each is given one of the value's items to get to the next.

use super::{Data, Group, Node, Replayed, Search};
use crate::error::{Error, Kind};
use crate::probe::Refusal;
use crate::serde_internals::wants_fields;
use crate::spelling::{self, Meaning};

const MOST_FIELDS: usize = 12;

impl<'de> Search<'_, 'de> {
    /// Says what to type, if the error at `target` is that the node at `path` has no labels.
    pub(super) fn with_labels(&mut self, target: usize, path: &[usize]) -> Error {
        let (node, error) = (self.root.node.at(path), self.log[target].error.clone());
        let items = match node.children() {
            // `(word …)` has become a map of one entry, whose key has no place of its own.
            [entry] if entry.key.is_some() && entry.key_position() == node.position => {
                let is_list = entry.is(Group::List) && entry.position == node.position;
                let rest = if is_list { entry.children() } else { std::slice::from_ref(entry) };
                entry.key.as_deref().into_iter().chain(rest).take(MOST_FIELDS).collect()
            }
            _ if node.is(Group::Map) || !wants_fields(error.message()) => return error,
            [] => vec![node],
            items => Vec::from_iter(items.iter().take(MOST_FIELDS)),
        };
        // The same attempt ends after as many others, unless an enum further in has added errors.
        let count = self.log.len();
        let (labels, is_whole) = self.labels(path, &items, &|replayed| match &replayed.error {
            own if target + 1 == count => own.clone(),
            Some(_) if replayed.log.len() == count => Some(replayed.log[target].error.clone()),
            None if replayed.log.len() <= target => None,
            _ => Some(error.clone()),
        });
        // Nothing shows that a lone item or a variant was meant as fields, unless they fit.
        let is_meant = match node.data {
            Data::Group(Group::List, _) => true,
            Data::Group(..) => !labels.is_empty(),
            _ => is_whole,
        };
        if is_meant { error.needs_labels(&labels, is_whole) } else { error }
    }

    /// Each label with its value as shown, and whether they are all that the type needs.
    pub(super) fn labels(
        &mut self,
        path: &[usize],
        items: &[&Node<'de>],
        failure: &dyn Fn(&Replayed) -> Option<Error>,
    ) -> (Vec<String>, bool) {
        let (mut entries, mut shown) = (Vec::<Node<'de>>::new(), Vec::new());
        let mut run = |entries: &[Node<'de>]| {
            let map = Data::Group(Group::Map, entries.to_vec());
            let outcome = self.run(path, &|node| *node = node.with(map.clone()))?;
            Some((failure(&outcome), outcome.log))
        };
        let Some((mut error, _)) = run(&[]) else { return (shown, false) };
        while let Some(&Kind::MissingField(label)) = error.as_ref().map(Error::kind) {
            // Then it is an item that lacks it.
            if entries.len() >= MOST_FIELDS || entries.iter().any(|it| it.label() == Some(label)) {
                break;
            }
            let mut value = "…";
            let mut in_turn = items.iter().cycle().skip(entries.len()).take(items.len());
            let next = in_turn.find_map(|&item| {
                let mut more = [&entries[..], &[item.clone().labelled(label)]].concat();
                let (mut error, log) = run(&more)?;
                if let Some(name) = log.iter().rev().find_map(|it| exact_name(&it.refusal, item)) {
                    (more.last_mut()?.data, value) = (Data::Text(name.into()), name);
                    (error, _) = run(&more)?;
                }
                let goes_on = |error: &Error| matches!(error.kind(), Kind::MissingField(_));
                error.as_ref().is_none_or(goes_on).then_some((more, error))
            });
            shown.push(format!("{}: {}", quoted(label), quoted(value)));
            let Some(next) = next else { break };
            (entries, error) = next;
        }
        (shown, error.is_none())
    }
}

fn exact_name(refusal: &Refusal, item: &Node) -> Option<&'static str> {
    let Refusal::UnknownVariant(word, names) = refusal else { return None };
    let Meaning::One(at) = spelling::meaning(word, names) else { return None };
    let typed = if let Data::Typed { tag, .. } = item.data { tag } else { item.text() };
    (typed == Some(word)).then_some(names[at])
}

fn quoted(name: &str) -> String {
    if name == "…" || spelling::is_word(name) { name.to_owned() } else { format!("{name:?}") }
}
