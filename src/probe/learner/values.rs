//! Finds a value that a type takes, which is needed to get past it, or to give it twice.

use super::classify::variant_step;
use super::{Enum, Fields, Form, Learner, PlaceId};
use crate::probe::script::{Script, scalars};
use crate::probe::{Refusal, STRANGER};
use crate::scalar::Scalar;
use crate::serde_internals::Style;

/// One search enters the types of one name only so often. That ends it where a type holds itself,
/// and still lets one instance of a generic type hold another.
const MOST_ENTRIES: usize = 3;

impl<'de> Learner<'_, 'de> {
    pub(super) fn value(&mut self, id: PlaceId) -> Option<Script<'de>> {
        if let value @ Some(_) = &self.types.places[id].value {
            return value.clone();
        }
        let (form, name) = (self.classify(id), self.types.places[id].name.clone());
        let shared = self.types.namesakes.get(&name).map_or(Vec::new(), |known| known.1.clone());
        let value =
            shared.into_iter().find(|it| self.play(id, it.clone()).last() == Some(&Refusal::Stop));
        let value = value.or_else(|| {
            let value = self.made_value(id, &form, &name);
            let value = value.or_else(|| self.first_taken(id, self.types.samples.clone()))?;
            if !name.is_empty() {
                self.types.namesakes.entry(name).or_default().1.push(value.clone());
            }
            Some(value)
        });
        self.types.places[id].value.clone_from(&value);
        value
    }

    fn first_taken(&mut self, id: PlaceId, values: Vec<Script<'de>>) -> Option<Script<'de>> {
        values.into_iter().find(|value| self.accepts(id, value.clone()))
    }

    fn taken(&mut self, id: PlaceId, value: Script<'de>) -> Option<Script<'de>> {
        self.first_taken(id, vec![value])
    }

    fn made_value(&mut self, id: PlaceId, form: &Form, name: &str) -> Option<Script<'de>> {
        if self.sought.iter().filter(|sought| *sought == name).count() >= MOST_ENTRIES {
            return None;
        }
        let at = self.sought.len();
        self.sought.extend((!name.is_empty()).then(|| name.to_owned()));
        let value = match *form {
            Form::Scalar(scalar) => self.first_taken(id, scalars(scalar)),
            Form::Unit => self.first_taken(id, vec![Script::map([]), Script::Unit]),
            Form::Option(content) => self.taken(id, Script::None).or_else(|| self.value(content)),
            Form::Newtype(content) => self.value(content),
            Form::List(item) => self
                .taken(id, Script::seq([]))
                .or_else(|| self.value(item).and_then(|item| self.taken(id, Script::seq([item])))),
            Form::Map(key, value) => self.taken(id, Script::map([])).or_else(|| {
                self.value(key)
                    .zip(self.value(value))
                    .and_then(|it| self.taken(id, Script::map([it])))
            }),
            Form::Fields(ref fields) => self.of_fields(id, fields),
            Form::Enum(ref of) => self.of_enum(id, of),
            Form::Untagged(_, ref variants) => {
                variants.iter().find_map(|&it| self.value(it).and_then(|it| self.taken(id, it)))
            }
            Form::Any => {
                let mut kinds = vec![Script::Unit, Script::map([]), Script::seq([])];
                kinds.extend(
                    [Scalar::I64, Scalar::Bool, Scalar::String].into_iter().flat_map(scalars),
                );
                kinds
                    .into_iter()
                    .find(|it| self.play(id, it.clone()).last() == Some(&Refusal::Stop))
            }
        };
        if value.is_some() && !name.is_empty() {
            self.sought.remove(at);
        }
        value
    }

    fn of_fields(&mut self, id: PlaceId, fields: &Fields) -> Option<Script<'de>> {
        match fields.style {
            Style::Unit => return self.first_taken(id, vec![Script::map([]), Script::Unit]),
            Style::Named => fields.list.iter().for_each(|field| drop(self.value(field.place))),
            Style::Tuple | Style::Flattened => self.reach_fields(id),
        }
        let fields = match self.classify(id) {
            Form::Fields(fields) => fields,
            list => return self.made_value(id, &list, ""),
        };
        let entries = self.entries(&fields, None);
        let value = match fields.style {
            Style::Tuple => Script::seq(entries.into_iter().map(|entry| entry.1)),
            _ => Script::map(entries),
        };
        match fields.list.iter().all(|field| self.types.places[field.place].value.is_some()) {
            true => self.taken(id, value),
            false => (self.play(id, value.clone()).last() == Some(&Refusal::Stop)).then_some(value),
        }
    }

    fn of_enum(&mut self, id: PlaceId, of: &Enum) -> Option<Script<'de>> {
        if of.has_other {
            let other = variant_step(of.tagging, STRANGER);
            return self
                .first_taken(id, vec![other.round(Script::map([])), other.round(Script::Unit)]);
        }
        of.names.iter().zip(&of.variants).find_map(|(name, &variant)| {
            Some(variant_step(of.tagging, name).round(self.value(variant)?))
        })
    }
}
