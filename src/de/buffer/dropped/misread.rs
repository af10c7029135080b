//! Finds the scalars that serde's buffer takes for something else: a number as the index of a
//! variant, and a variant's name in another spelling as text.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::{Data, Group, Node, Replay, Replayed, Root, Search};
use crate::cache::digest;
use crate::error::{Error, Quote};
use crate::lexer::number::Number;
use crate::probe::Refusal;
use crate::probe::log::Logged;
use crate::serde_internals::Expecting;
use crate::spelling::{self, Meaning};

/// By what serde calls them, each with the name that it may be a spelling of.
pub(super) type Suspects = HashMap<String, Option<&'static str>>;

/// The word, if it stands in `text` without quotes.
fn bare<'de>(node: &Node<'de>, text: &str) -> Option<&'de str> {
    let Data::Text(Cow::Borrowed(word)) = node.data else { return None };
    let end = (word.as_ptr() as usize + word.len()).checked_sub(text.as_ptr() as usize)?;
    (!text.get(end..)?.starts_with(['"', '\''])).then_some(word)
}

fn index(node: &Node) -> Option<u32> {
    if let Data::Number(Number::Integer(integer)) = node.data { integer.narrowed() } else { None }
}

fn variants(log: &[Logged]) -> impl Iterator<Item = &'static [&'static str]> {
    log.iter().filter_map(|it| match it.refusal {
        Refusal::UnknownVariant(_, all) => Some(all),
        _ => None,
    })
}

fn refused_tag(logged: &Logged) -> Option<String> {
    let (found, expected) = logged.mismatch()?;
    (Expecting::of(expected) == Expecting::Tag).then_some(found)
}

fn has_word_or_tag(node: &Node, text: &str) -> bool {
    bare(node, text).is_some()
        || node.is(Group::List) && node.children().first().and_then(index).is_some()
        || node.children().iter().any(|child| has_word_or_tag(child, text))
}

/// Whether a root without entries is worth a replay. Most are one word, for which the names that
/// the type has shown in the same place tell.
pub(super) fn is_possible<'de>(
    root: &Root<'de>,
    text: &str,
    names: &mut Option<Vec<&'static str>>,
    replay: Replay<'_, 'de>,
) -> bool {
    let Some(word) = bare(&root.node, text) else { return has_word_or_tag(&root.node, text) };
    let names = names.get_or_insert_with(|| {
        let unknown = replay(root.with(root.node.with(Data::Text("\0".into()))));
        variants(&unknown.log).flatten().copied().collect()
    });
    spelling::meaning(word, names) != Meaning::Unknown
}

/// Replays the root as it is. Every type takes a `u32` as it takes a `u64`, but for a tag, so the
/// same replay shows whether a number is one.
pub(super) fn survey<'de>(root: &Root<'de>, replay: Replay<'_, 'de>) -> (Replayed, Suspects) {
    fn narrow(node: &mut Node) {
        index(node).into_iter().for_each(|index| node.data = Data::Key(index));
        node.children_mut().into_iter().flatten().for_each(narrow);
    }
    let mut narrowed = root.clone();
    narrow(&mut narrowed.node);
    let mut base = replay(narrowed);
    let mut suspects: Suspects =
        base.log.iter().filter_map(refused_tag).map(|found| (found, None)).collect();
    if !suspects.is_empty() {
        let narrowed = std::mem::replace(&mut base, replay(root.clone()));
        suspects.retain(|_, _| narrowed.is_worse_than(&base));
    }
    for logged in &base.log {
        let Refusal::UnknownVariant(word, names) = &logged.refusal else { continue };
        if let Meaning::One(at) = spelling::meaning(word, names) {
            suspects.insert(serde::de::Unexpected::Str(word).to_string(), Some(names[at]));
        }
    }
    (base, suspects)
}

impl<'de> Search<'_, 'de> {
    /// An attempt that fails anyway may misread what it likes.
    pub(super) fn visit_suspect(&mut self, node: &Node<'de>, context: u64) -> Option<()> {
        let found = node.unexpected().to_string();
        let (meant, word) = (*self.suspects.get(&found)?, bare(node, self.text?));
        let signature = digest((context, &found, word.is_some()));
        if self.verified.signatures.contains(&signature) {
            return None;
        }
        let error = match meant {
            Some(name) => self.misspelt(word?, name),
            None => self.taken_as_index(index(node)?),
        };
        match error {
            Some(error) => self.faults.push(self.root.fault(error, &self.path, node.position)),
            None => _ = self.verified.signatures.insert(signature),
        }
        Some(())
    }

    fn misspelt(&mut self, word: &str, name: &'static str) -> Option<Error> {
        let exact = self.replaced(Data::Text(name.into()))?;
        let known: HashSet<&str> = self.base.log.iter().map(|it| it.error.message()).collect();
        let is_variant = self.base.is_worse_than(&exact)
            && exact.error.is_none()
            && exact.log.iter().all(|it| known.contains(it.error.message()));
        // Another enum may have a variant that is spelled just so.
        let other = self.replaced(Data::Text(format!("{word}q").into()))?;
        (is_variant && !other.is_worse_than(&self.base)).then(|| {
            let (word, name) = (Quote(word), Quote(name));
            Error::data(format!("{word} would be read as text; spell it {name}, or quote it"))
        })
    }

    fn taken_as_index(&mut self, index: u32) -> Option<Error> {
        let refused = self.replaced(Data::Key(index)).filter(|it| it.is_worse_than(&self.base))?;
        // Variants that are named by their indexes come out right.
        let unknown = self.replaced(Data::Text("\0".into()))?;
        let is_right = variants(&unknown.log).any(|names| {
            (0..=index as usize).all(|at| names.get(at).is_some_and(|it| *it == at.to_string()))
        });
        let refusal = refused.log.into_iter().rfind(|it| refused_tag(it).is_some());
        refusal.filter(|_| !is_right).map(|it| it.error)
    }

    /// Replays the whole, with `data` at the end of the way.
    fn replaced(&mut self, data: Data<'de>) -> Option<Replayed> {
        let mut root = self.root.clone();
        let mut way = self.path.iter();
        way.try_fold(&mut root.node, |node, &at| node.children_mut()?.get_mut(at))?.data = data;
        Some((self.replay)(root))
    }
}
