//! Which new variant each old one has become.

use super::{Fate, Plan, RecordId, RouteId, Typing};
use crate::interned::{self, Names};
use crate::schema::migration::notation;
use crate::schema::model::{Enum, Field, Layout, Tagging, Variant};
use crate::schema::speller::Speller;
use crate::schema::successors;
use crate::schema::version::Version;
use crate::spelling::{self, Meaning};

pub(in crate::schema::migration) struct EnumRoute<'m> {
    /// What serde called the enum, and calls it now.
    pub names: (&'static str, &'m str),
    pub old: &'m Enum,
    pub new: &'m Enum,
    /// For the reader: every old name and alias.
    pub spellings: Names,
    was: Speller<'m>,
    is: Speller<'m>,
    /// For each old variant.
    pub variants: Vec<(Fate, RecordId)>,
    /// Whether every spelling finds what it did.
    keeps_names: bool,
    /// Whether the schema has what it can of the fields of tagged variants.
    pub is_learnt: bool,
}

pub(in crate::schema::migration) struct UntaggedRoute<'m> {
    pub old: &'m [Field],
    pub new: &'m [Field],
    /// For each old variant, its new index and its route.
    pub variants: Vec<(Option<usize>, RouteId)>,
}

impl EnumRoute<'_> {
    /// The old variant that the reader takes `spelling` for.
    pub fn find(&self, spelling: &str) -> Option<usize> {
        self.was.loosely(spelling).or(self.old.fallback())
    }

    /// The old name or alias that `spelling` stands for. A catch-all variant takes it as it is.
    pub fn exact<'s>(&self, spelling: &'s str) -> &'s str {
        let Meaning::One(at) = spelling::meaning(spelling, self.spellings) else { return spelling };
        self.spellings[at]
    }

    /// The name that `spelling` needs now to find the new variant `index`, unless it still does.
    /// Only an exact one is sure to work in quotes, or as a tag.
    pub fn respelled(&self, spelling: &str, index: usize, is_quoted: bool) -> Option<String> {
        let is_unknown = |it: &str| spelling::meaning(it, &self.is.names) == Meaning::Unknown;
        let meaning =
            |it: &str| self.is.loosely(it).or(self.new.fallback().filter(|_| is_unknown(it)));
        let is_loose = self.new.tagging == Tagging::External && !is_quoted;
        let was_exact = self.spellings.contains(&spelling);
        let is_exact = self.new.variants[index].names.iter().any(|name| name == spelling);
        if self.keeps_names
            || is_exact
            || (meaning(spelling) == Some(index) && (is_loose || !was_exact))
        {
            return None;
        }
        let name = self.new.variants[index].name();
        let snake = spelling::snake_case(name);
        let fits =
            is_loose && !was_exact && spelling::is_word(&snake) && meaning(&snake) == Some(index);
        Some(if fits { snake } else { name.to_owned() })
    }

    /// The new variants that no old one has become.
    pub fn newcomers(&self) -> impl Iterator<Item = &str> {
        let is_new = |&index: &usize| self.variants.iter().all(|it| it.0 != Fate::Kept(index));
        (0..self.new.variants.len()).filter(is_new).map(|index| self.new.variants[index].name())
    }

    /// Whether the old variant `index` cannot be spelled as it was.
    pub fn loses_name(&self, index: usize) -> bool {
        let Fate::Kept(new) = self.variants[index].0 else { return true };
        self.old.variants[index]
            .names
            .iter()
            .any(|name| !self.new.variants[new].names.contains(name))
    }
}

impl<'m> Plan<'m> {
    pub(super) fn enum_route(
        &mut self,
        (old_name, old): (&str, &'m Enum),
        (new_name, new): (&'m str, &'m Enum),
        is_live: bool,
    ) -> EnumRoute<'m> {
        let owner = self.type_spellings(old_name, new_name);
        let targets = Vec::from_iter(new.variants.iter().map(|variant| variant.names.clone()));
        let targets = Some(&targets[..]).filter(|_| is_live);
        let mut is_taken = vec![false; new.variants.len()];
        let ruled: Vec<Option<Fate>> = (old.variants.iter())
            .map(|it| self.ruled_fate((&owner, "::"), &it.names, targets, &mut is_taken))
            .collect();

        let (was, is) = (Speller::new(old), Speller::new(new));
        let mut variants = Vec::new();
        for (index, successor) in old.successors_in(new).into_iter().enumerate() {
            let fate = ruled[index].or(successor.map(Fate::Kept)).unwrap_or(Fate::Lost);
            let kept = match fate {
                Fate::Kept(kept) if is_live => Some(&new.variants[kept]),
                _ => None,
            };
            let new_names =
                kept.iter().flat_map(|it| &it.names).filter(|it| was.exactly(it).is_none());
            let own_names = old.variants[index].names.iter().chain(new_names);
            let paths =
                own_names.flat_map(|name| owner.iter().map(move |it| format!("{it}::{name}")));
            let Variant { fields, holder, .. } = &old.variants[index];
            let holders = [holder.as_ref(), kept.and_then(|it| it.holder.as_ref())];
            let first = holders[0].or(holders[1]).cloned();
            let paths = first.into_iter().chain(paths).chain(holders[1].cloned());
            let (paths, new_fields) = (paths.collect(), kept.map(|it| &it.fields));
            // Serde's buffer keeps the settings from these fields.
            let is_buffered = old.tagging != Tagging::External && fields.layout == Layout::Named;
            let typing = if old.tag().is_some() { Typing::Learnt } else { Typing::Direct };
            let record = self.within(typing, |plan| {
                let settings = if is_buffered { &notation::NONE } else { plan.settings() };
                plan.record(settings, paths, fields, new_fields)
            });
            if let Some(holder) = holder {
                self.records[record].names =
                    super::serde_names(holder, holders[1].unwrap_or(holder));
            }
            variants.push((fate, record));
        }

        let keeps_names = (&was.names, &was.owners) == (&is.names, &is.owners)
            && old.fallback() == new.fallback()
            && variants.iter().enumerate().all(|(index, it)| it.0 == Fate::Kept(index));
        EnumRoute {
            names: super::serde_names(old_name, new_name),
            old,
            new,
            spellings: interned::list(&was.names),
            was,
            is,
            variants,
            keeps_names,
            is_learnt: self.old.version > Version::One,
        }
    }

    pub(super) fn untagged_route(
        &mut self,
        old: &'m [Field],
        new: Option<&'m [Field]>,
    ) -> UntaggedRoute<'m> {
        let successors = successors::of_variants(self.schemas(), old, new.unwrap_or(old));
        let route = |(variant, successor): (&'m Field, Option<usize>)| {
            let is = new.zip(successor).map(|(new, at)| &new[at].shape);
            (successor, self.route(&variant.shape, is))
        };
        let variants = old.iter().zip(successors).map(route).collect();
        UntaggedRoute { old, new: new.unwrap_or(old), variants }
    }
}
