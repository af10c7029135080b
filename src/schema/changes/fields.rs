//! Changes of the fields of a struct or a variant.

use super::{Change, Comparison, Context, Pair, Verdict};
use crate::schema::model::{Field, Fields, Layout};
use crate::schema::successors::{self, Successor};

impl<'s, Log: Extend<Change>> Comparison<'s, Log> {
    pub(super) fn struct_fields(&mut self, place: &str, old: &'s Fields, new: &'s Fields) {
        if old.list.is_empty() && !new.list.is_empty() {
            // As a field it could be written as nothing, and now it takes its neighbour's item.
            return self.breaking(place, "had no fields and now has some");
        }
        self.fields(place, old, new);
    }

    pub(super) fn fields(&mut self, place: &str, old: &'s Fields, new: &'s Fields) {
        if old.layout != new.layout {
            let what = format!("had {} and now has {}", describe(old), describe(new));
            // Every other layout has a spelling of its own: labels, or `[a b]`.
            if old.layout != Layout::Unit || new.layout == Layout::Hidden {
                return self.breaking(place, what);
            }
            if new.list.is_empty() {
                self.harmless(place, what);
            }
        } else if old.is_closed != new.is_closed {
            match new.is_closed {
                true => self.breaking(place, "now refuses unknown keys"),
                false => self.harmless(place, "now ignores unknown keys"),
            }
        }

        let mut successors = Vec::new();
        for (index, successor) in self.successors(&old.list, &new.list).into_iter().enumerate() {
            if let Successor::Either(_) = successor {
                self.breaking(place, format!("field `{index}` has moved, or types have changed"));
            }
            successors.push(successor.in_order());
        }
        let mut is_new: Vec<bool> =
            (0..new.list.len()).map(|i| !successors.contains(&Some(i))).collect();
        for (index, field) in old.list.iter().enumerate() {
            let name = label(field, index);
            let successor = match successors[index] {
                Some(successor) => successor,
                None if is_new.get(index) == Some(&true) => {
                    is_new[index] = false;
                    let new_name = label(&new.list[index], index);
                    self.breaking(place, format!("field `{name}` was renamed to `{new_name}`"));
                    continue;
                }
                None => {
                    self.breaking(place, format!("field `{name}` was removed"));
                    continue;
                }
            };
            // A field that merely shifts needs no word: the cause of that is reported.
            let is_overtaken = |(other, to): (usize, &Option<usize>)| {
                to.is_some_and(|to| other != index && other.cmp(&index) != to.cmp(&successor))
            };
            if successor != index && successors.iter().enumerate().any(is_overtaken) {
                let (from, to) = (index + 1, successor + 1);
                self.breaking(place, format!("field `{name}` moved from position {from} to {to}"));
            }
            self.field(place, index, field, &new.list[successor]);
        }

        let last_kept = successors.iter().flatten().max();
        for (index, field) in new.list.iter().enumerate().filter(|&(index, _)| is_new[index]) {
            let name = label(field, index);
            if last_kept.is_some_and(|&last| index < last) {
                self.breaking(place, format!("field `{name}` was inserted before other fields"));
            } else if self.new.may_be_left_out(field) {
                self.harmless(place, format!("new optional field `{name}`"));
            } else {
                self.breaking(place, format!("new required field `{name}`"));
            }
        }
    }

    /// These are given by label only, so their order does not matter.
    pub(super) fn flattened_fields(&mut self, place: &str, old: &'s [Field], new: &'s [Field]) {
        let successors =
            Vec::from_iter(self.successors(old, new).into_iter().map(Successor::in_order));
        for (index, field) in old.iter().enumerate() {
            match successors[index] {
                Some(successor) => self.field(place, index, field, &new[successor]),
                None => self.breaking(
                    place,
                    format!("field `{}` was removed, or serde now hides it", label(field, index)),
                ),
            }
        }
        for (index, field) in new.iter().enumerate().filter(|it| !successors.contains(&Some(it.0)))
        {
            self.breaking(place, format!("new required field `{}`", label(field, index)));
        }
    }

    /// Serde takes the first that fits, so their order matters.
    pub(super) fn untagged_variants(&mut self, place: &str, old: &'s [Field], new: &'s [Field]) {
        let successors = successors::of_variants([self.old, self.new], old, new);
        for (index, (variant, successor)) in old.iter().zip(&successors).enumerate() {
            let Some(at) = *successor else {
                self.breaking(place, format!("variant `{}` was removed", variant.shape));
                continue;
            };
            let (was, is, context) = (&variant.shape, &new[at].shape, Context::Plain);
            self.compare(format!("{place}.{at}"), was, is, context);
            if index + 1 < old.len() {
                self.early_variants.push(Pair {
                    place: place.to_owned(),
                    old: was,
                    new: is,
                    context,
                });
            }
        }
        if !successors.iter().flatten().is_sorted() {
            self.breaking(place, "the variants were reordered");
        }
        let last_kept = successors.iter().flatten().max();
        for (index, variant) in
            new.iter().enumerate().filter(|it| !successors.contains(&Some(it.0)))
        {
            match last_kept.is_some_and(|&last| index < last) {
                true => self.breaking(
                    place,
                    format!("variant `{}` was inserted before others", variant.shape),
                ),
                false => self.harmless(place, format!("new variant `{}`", variant.shape)),
            }
        }
    }

    fn successors(&self, old: &[Field], new: &[Field]) -> Vec<Successor> {
        successors::of_fields([self.old, self.new], &Vec::from_iter(old), &Vec::from_iter(new))
    }

    fn field(&mut self, owner: &str, index: usize, old: &'s Field, new: &'s Field) {
        let place = format!("{owner}.{}", label(new, index));
        for name in old.names.iter().filter(|name| !new.names.contains(name)) {
            self.breaking(&place, format!("can no longer be labelled `{name}`"));
        }
        for name in new.names.iter().filter(|name| !old.names.contains(name)) {
            self.note(Verdict::NewLabel, &place, format!("can now be labelled `{name}`"));
        }
        match (old.is_optional, new.is_optional) {
            (true, false) => self.breaking(&place, "can no longer be left out"),
            (false, true) => self.harmless(&place, "can now be left out"),
            _ => {}
        }
        let context = if old.is_optional { Context::Defaulted } else { Context::Plain };
        self.compare(place, &old.shape, &new.shape, context);
    }
}

fn label(field: &Field, index: usize) -> String {
    field.names.first().cloned().unwrap_or_else(|| index.to_string())
}

fn describe(fields: &Fields) -> String {
    let count = fields.list.len();
    let plural = if count == 1 { "" } else { "s" };
    match fields.layout {
        Layout::Unit => "no fields".to_owned(),
        Layout::Newtype => "the one field of a newtype".to_owned(),
        Layout::Tuple => format!("{count} unnamed field{plural}"),
        Layout::Named => format!("{count} named field{plural}"),
        Layout::Hidden => "fields that serde hides".to_owned(),
    }
}
