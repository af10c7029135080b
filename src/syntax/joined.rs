//! Puts the included definitions that a text needs after it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::binding::Rust;
use super::included::{self, Definition, Included, IncludedText};
use super::supplied::Values;
use crate::cst::{Cst, Document};
use crate::de::{Appendix, Excerpt};
use crate::error::{Error, Location, Quote, Result};
use crate::interned;

pub(crate) struct Joined<'a> {
    pub whole: Cow<'a, str>,
    pub appendix: Appendix,
    /// For each definition of the appendix.
    rust: Vec<Option<Rust<'a>>>,
    pub included: Included<'a>,
}

/// A definition, and the index of its text.
#[derive(Clone, Copy)]
struct Found<'i> {
    index: usize,
    name: &'i str,
    definition: &'i Definition,
}

const SHADOWED: &str = "--shadowed";

/// The name that each has in the appendix, once it is there.
type Names<'i> = HashMap<(usize, &'i str), Option<String>>;

impl<'a> Included<'a> {
    #[inline]
    pub fn join(&self, text: &'a str) -> Result<Joined<'a>> {
        if let Some(error) = self.texts.iter().find_map(|it| it.definitions.as_ref().err()) {
            return Err(error.clone());
        }
        let appendix = Appendix { start: text.len(), ..Appendix::default() };
        let mut joined =
            Joined { whole: text.into(), appendix, rust: Vec::new(), included: self.clone() };
        let mut names = Names::new();
        if !self.texts.is_empty() && text.contains('$') {
            self.append_needed(&included::split(text)?, &mut joined, &mut names)?;
        }
        let is_used = |at: usize| names.keys().any(|(index, _)| *index == at);
        match (self.texts.len() - self.required..self.texts.len()).find(|&at| !is_used(at)) {
            Some(at) => {
                let name = self.texts[at].text.split(' ').next().unwrap_or_default();
                Err(Error::data(format!("the text does not use `{name}`")))
            }
            None => Ok(joined),
        }
    }

    #[inline]
    fn append_needed<'i>(
        &'i self,
        cst: &Cst,
        joined: &mut Joined<'a>,
        names: &mut Names<'i>,
    ) -> Result<()> {
        let own = Document::of(cst, false).definitions;
        let visible =
            |name: &str| self.find(name, usize::MAX, 0).filter(|_| !own.contains_key(name));
        for site in cst.all_in(0..cst.text.len()) {
            // Without recursion, as a chain of definitions may be long.
            let mut waiting = Vec::from_iter(site.exemplar().and_then(visible));
            while let Some(found @ Found { index, name, definition }) = waiting.pop() {
                let is_entered = match names.get(&(index, name)) {
                    Some(Some(_)) => continue,
                    state => state.is_some(),
                };
                names.insert((index, name), None);
                let text = &*self.texts[index];
                let used = definition.names[1..].iter().map(|span| {
                    let used = self.find(&text.text[span.clone()], index, span.start);
                    let used = used.filter(|it| names.get(&(it.index, it.name)) != Some(&None));
                    used.ok_or_else(|| undefined(text, span.clone(), site.span()))
                });
                let used = used.collect::<Result<Vec<_>>>()?;
                if !is_entered {
                    waiting.extend([found].into_iter().chain(used));
                    continue;
                }
                // One that is shadowed stays what it is to those that were written for it.
                let is_visible = visible(name).is_some_and(|it| it.index == index);
                let new =
                    if is_visible { name.to_owned() } else { format!("{name}-{index}{SHADOWED}") };
                names.insert((index, name), Some(new));
                let all = [found].into_iter().chain(used);
                let all = all.filter_map(|it| names[&(it.index, it.name)].as_deref());
                joined.append(text, definition, &Vec::from_iter(all), site.span());
            }
        }
        Ok(())
    }

    /// What `name` means at `offset` of the text at `index`: the last definition before that, or
    /// else one in a later text.
    #[inline]
    fn find(&self, name: &str, index: usize, offset: usize) -> Option<Found<'_>> {
        let (count, later) = (self.texts.len(), index.saturating_add(1));
        (0..count.min(later)).rev().chain((later..count).rev()).find_map(|at| {
            let (name, definition) =
                self.texts[at].definitions.as_ref().ok()?.get_key_value(name)?;
            let is_before = at != index || definition.value.end <= offset;
            is_before.then_some(Found { index: at, name, definition })
        })
    }
}

#[inline]
fn undefined(text: &IncludedText, name: Range<usize>, site: Range<usize>) -> Error {
    let span = name.start - 1..name.end;
    let message = format!("undefined exemplar {}", Quote(&text.text[span.clone()]));
    Error::data(message).at(text.location(span, site))
}

impl<'a> Joined<'a> {
    /// With `names` in place of those that the definition has.
    #[inline]
    fn append(
        &mut self,
        from: &IncludedText<'a>,
        it: &Definition,
        names: &[&str],
        site: Range<usize>,
    ) {
        let (whole, excerpts) = (self.whole.to_mut(), &mut self.appendix.excerpts);
        whole.push('\n');
        let start = whole.len() + 1;
        let mut excerpt = |start, span| {
            let (text, origin, site) = (from.text.clone(), from.origin(), site.clone());
            excerpts.push(Excerpt { start, text, origin, span, site })
        };
        let mut done = it.names[0].start - 1;
        for (span, name) in it.names.iter().zip(names) {
            excerpt(whole.len(), done..it.value.end);
            whole.extend([&from.text[done..span.start], name]);
            done = span.end;
        }
        excerpt(whole.len(), done..it.value.end);
        whole.push_str(&from.text[done..it.value.end]);
        let name = start..start + names[0].len();
        let value = name.end + (it.value.start - it.names[0].end)..whole.len();
        self.appendix.definitions.push([name, value]);
        self.rust.push(from.rust.clone());
    }

    /// Whether `name` was made for a definition that no text can name.
    #[inline]
    pub fn is_shadowed(name: &str) -> bool {
        name.ends_with(SHADOWED)
    }

    #[inline]
    pub fn split(&self) -> Result<Cst<'_>> {
        let mut cst = included::split(&self.whole)?;
        cst.own_end = self.appendix.start;
        Ok(cst)
    }

    /// Its whole text, for values to borrow from.
    #[inline]
    pub fn lasting(&self) -> &'a str {
        if let Cow::Borrowed(text) = self.whole { text } else { interned::one(&self.whole) }
    }

    #[inline]
    pub fn location(&self, span: Range<usize>) -> Location {
        let included = self.appendix.location(span.clone());
        included.unwrap_or_else(|| Location::of(&self.whole, span))
    }

    /// The Rust value whose definition `offset` is in, with the spans of its name and its text.
    #[inline]
    pub fn rust_at(&self, offset: usize) -> Option<(&Rust<'a>, &[Range<usize>; 2])> {
        let all = &self.appendix.definitions;
        let at = all.partition_point(|[name, _]| name.start <= offset + 1).checked_sub(1)?;
        Some((self.rust[at].as_ref()?, &all[at]))
    }

    /// What keeps hooks and settings from its Rust values, if it has any.
    #[inline]
    pub fn values(&self) -> Option<Values> {
        let mut all = Values::default();
        for (rust, [_, span]) in self.rust.iter().zip(&self.appendix.definitions) {
            all.unhooked.extend(rust.as_ref().map(|_| span.clone()));
            if let Some(Rust::Value(value)) = rust {
                all.values.insert(span.start, value.clone());
            }
        }
        Some(all).filter(|all| !all.unhooked.is_empty())
    }
}
