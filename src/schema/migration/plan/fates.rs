//! What the user's rules say has become of a field or a variant.

use super::Plan;
use crate::error::{Error, Quote};
use crate::schema::migration::rules::Action;
use crate::schema::names::is_unnamed;

/// What has become of a field or a variant.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::schema::migration) enum Fate {
    /// It has this index now.
    Kept(usize),
    Discarded,
    /// It is gone, and nobody has said where to.
    Lost,
    /// It has one of these indexes, or is gone. Only the user knows which.
    Unsure([Option<usize>; 2]),
}

/// The ways to spell a struct or a variant in a rule's path, the old one first.
pub(super) type Spellings = Vec<String>;

impl<'m> Plan<'m> {
    /// A change report has the new name of a type, and a rule may too.
    pub(super) fn type_spellings(&self, old: &str, new: &str) -> Spellings {
        let new = Some(new).filter(|&new| !self.old.types.contains_key(new));
        [old].into_iter().chain(new).map(str::to_owned).collect()
    }

    /// The first of the rules for one of `members` of an owner that `pick` takes.
    pub(super) fn rule<T>(
        &mut self,
        (owners, separator): (&Spellings, &str),
        members: &[String],
        pick: impl Fn(&'m Action) -> Option<T>,
    ) -> Option<T> {
        self.paths
            .extend(members.first().map(|member| format!("{}{separator}{member}", owners[0])));
        let old = self.old;
        let is_named = |path: &'m str| {
            // A type whose name serde has not told goes by any that no other type has.
            let told = path.split([':', '.']).next().filter(|name| !old.types.contains_key(*name));
            let member = |owner: &String| {
                let variant =
                    owner.rsplit('.').next().and_then(|last| last.find("::").map(|at| &last[at..]));
                let guessed = told
                    .filter(|_| is_unnamed(owner))
                    .map(|name| [name, variant.unwrap_or("")].concat());
                let rest = path.strip_prefix(&**owner).or_else(|| path.strip_prefix(&*guessed?));
                rest?.strip_prefix(separator)
            };
            owners.iter().filter_map(member).any(|member| members.iter().any(|it| it == member))
        };
        let rules = self.rules.list.iter().enumerate().filter(|(_, rule)| is_named(&rule.path));
        let mut picked = rules.filter_map(|(index, rule)| Some((index, pick(&rule.action)?)));
        let (index, found) = picked.next()?;
        if let Some((again, _)) = picked.next() {
            let path = Quote(&self.rules.list[again].path);
            self.faults.push(Error::data(format!("two calls say what becomes of {path}")));
        }
        self.is_used[index] = true;
        Some(found)
    }

    /// What the rules say of an old field or variant. `targets` has the names of each new one.
    pub(super) fn ruled_fate(
        &mut self,
        owner: (&Spellings, &str),
        names: &[String],
        targets: Option<&[Vec<String>]>,
        is_taken: &mut [bool],
    ) -> Option<Fate> {
        let pick = |it| matches!(it, &Action::Rename(_) | &Action::Discard).then_some(it);
        let (action, targets) = self.rule(owner, names, pick).zip(targets)?;
        let Action::Rename(name) = action else { return Some(Fate::Discarded) };
        let path = format!("{}{}{}", owner.0[0], owner.1, names[0]);
        let refusal =
            |why| Error::data(format!("cannot rename {} to {}: {why}", Quote(&path), Quote(name)));
        let error = match targets.iter().position(|names| names.contains(name)) {
            // Several variants may become one, but two fields cannot.
            Some(index) if owner.1 == "." && is_taken[index] => refusal("another field becomes it"),
            Some(index) => {
                is_taken[index] = true;
                return Some(Fate::Kept(index));
            }
            None => {
                let known: Vec<&str> = targets.iter().map(|names| &*names[0]).collect();
                refusal("the new type has no such name").choices("names", name, &known)
            }
        };
        self.faults.push(error);
        Some(Fate::Lost)
    }
}
