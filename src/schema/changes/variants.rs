//! Changes of the variants of an enum, and of what their spellings mean.

use std::mem;

use super::{Change, Comparison};
use crate::schema::model::{Definition, Enum, Field, Fields, Hiding, Layout, Shape, Tagging};
use crate::schema::names::unnumbered;
use crate::schema::speller::Speller;
use crate::spelling;

impl<'s, Log: Extend<Change>> Comparison<'s, Log> {
    pub(super) fn variants(&mut self, place: &str, old: &'s Enum, new: &'s Enum) {
        if old.tagging != new.tagging {
            let (was, is) = (describe(&old.tagging), describe(&new.tagging));
            return self.breaking(place, format!("had {was} and now has {is}"));
        }
        let enum_name = place;
        let (was, is) = (Speller::new(old), Speller::new(new));
        let successors = old.successors_in(new);

        for (index, variant) in old.variants.iter().enumerate() {
            let Some(successor) = successors[index] else {
                let fate = is.surely(variant.name()).or(new.fallback());
                let fate =
                    fate.map_or(String::new(), |v| format!(", and reads as `{}`", is.name(v)));
                self.breaking(place, format!("variant `{}` was removed{fate}", variant.name()));
                continue;
            };
            let place = format!("{place}::{}", is.name(successor));
            for name in variant.names.iter().filter(|name| is.exactly(name) != Some(successor)) {
                match spellings(name)
                    .find(|s| was.surely(s) == Some(index) && is.surely(s) != Some(successor))
                {
                    Some(lost) => {
                        self.breaking(&place, format!("can no longer be spelled `{lost}`"))
                    }
                    None => self.harmless(&place, format!("`{name}` is gone, but still finds it")),
                }
            }
            let holder = variant.holder.as_ref().and(new.variants[successor].holder.as_ref());
            let (old, new) = (&variant.fields, &new.variants[successor].fields);
            if new.layout == Layout::Hidden && self.hid_its_fields(old, enum_name) {
                continue;
            }
            let gains_labels = is.body.tag().is_some()
                && (old.layout, new.layout) == (Layout::Unit, Layout::Named);
            if is.body.tagging != Tagging::External && old.layout != new.layout && !gains_labels {
                self.breaking(&place, "has another kind of content");
            } else {
                self.fields(holder.unwrap_or(&place), old, new);
            }
        }

        self.new_names(place, &was, &is, &successors);
        match (old.fallback().map(|index| successors[index]), new.fallback()) {
            (Some(was), is) if was != is => self.breaking(place, "`other` was removed or moved"),
            (None, Some(v)) => {
                self.harmless(place, format!("unknown names now read as `{}`", is.name(v)))
            }
            _ => {}
        }
        if !successors.iter().flatten().is_sorted() {
            self.harmless(place, "the variants were reordered");
        }
    }

    /// Release 0.1.0 stored a struct variant of a tagged enum with `#[serde(expecting)]` as a
    /// newtype round any value, which it named after the enum.
    fn hid_its_fields(&self, old: &Fields, enum_name: &str) -> bool {
        let [Field { shape: shape @ Shape::Named(name), .. }] = &old.list[..] else { return false };
        self.old.definition(shape) == Some(&Definition::Hidden(Hiding::Any))
            && unnumbered(name) == unnumbered(enum_name)
    }

    fn new_names(
        &mut self,
        place: &str,
        was: &Speller,
        is: &Speller,
        successors: &[Option<usize>],
    ) {
        for (&name, &variant) in is.names.iter().zip(&is.owners) {
            let is_new = !successors.contains(&Some(variant));
            let is_first = name == is.name(variant);
            if was.exactly(name).is_some() && !(is_new && is_first) {
                continue;
            }
            let what = match is_new && is_first {
                true => format!("new variant `{name}`"),
                false => {
                    let old = successors.iter().position(|&successor| successor == Some(variant));
                    let owner = old.map_or(is.name(variant), |old| was.name(old));
                    format!("new name `{name}` for `{owner}`")
                }
            };
            let taken = spellings(name).find_map(|spelling| {
                let before = was.loosely(&spelling).or(was.body.fallback())?;
                let successor = successors[before]?;
                let now = is.loosely(&spelling);
                // A spelling that has become ambiguous is lost too.
                (now != Some(successor)).then(|| (spelling, was.name(before)))
            });
            match taken {
                Some((spelling, from)) => {
                    self.breaking(place, format!("{what} takes `{spelling}` away from `{from}`"));
                }
                None if is_new && !is_first => {}
                None => self.harmless(place, what),
            }
        }
    }
}

impl Enum {
    /// For each variant, the one of `new` that it has become. No two become the same.
    #[inline]
    pub(crate) fn successors_in(&self, new: &Enum) -> Vec<Option<usize>> {
        let (was, is) = (Speller::new(self), Speller::new(new));
        let mut successors = vec![None; was.body.variants.len()];
        let mut is_taken = vec![false; is.body.variants.len()];
        let mut pair_up = |find: &dyn Fn(&str) -> Option<usize>| {
            for (&name, &old) in was.names.iter().zip(&was.owners) {
                if successors[old].is_none() {
                    successors[old] =
                        find(name).filter(|&new| !mem::replace(&mut is_taken[new], true));
                }
            }
        };
        pair_up(&|name| is.exactly(name).filter(|&variant| is.name(variant) == name));
        pair_up(&|name| is.exactly(name));
        pair_up(&|name| is.surely(name));
        successors
    }
}

/// One of each kind of spelling that `meaning` tells apart: exact, capitalising to the name, and
/// merely like it.
fn spellings(name: &str) -> impl Iterator<Item = String> {
    let snake = spelling::snake_case(name);
    [name.to_owned(), snake, name.to_lowercase(), format!("{name}_"), format!("{name}-")]
        .into_iter()
}

fn describe(tagging: &Tagging<String>) -> String {
    match tagging {
        Tagging::External => "no tag".to_owned(),
        Tagging::Internal { tag } => format!("the tag `{tag}`"),
        Tagging::Adjacent { tag, content } => format!("the tag `{tag}` beside `{content}`"),
    }
}
