//! Finds the fields of a struct, a tuple or a variant, and their names.

use std::sync::Arc;

use super::{Entries, Field, Fields, Form, Learner, PlaceId, Step, poison};
use crate::interned;
use crate::probe::script::Script;
use crate::probe::{Found, Refusal, STRANGER};
use crate::serde_internals::{self, Expecting, Holder, Style};

const MOST_FIELDS: usize = 1024;
/// Serde has no longer arrays. What takes more items is a list that must not be empty.
const MOST_ITEMS: usize = 32;

impl Form {
    /// Without any yet.
    pub(super) fn fields(style: Style, holder: Holder) -> Self {
        Form::Fields(Arc::new(Fields::new(style, holder)))
    }
}

impl Fields {
    fn new(style: Style, holder: Holder) -> Self {
        let holder = match holder {
            Holder::Struct(name) => Holder::Struct(interned::one(name)),
            Holder::Variant(of, name) => Holder::Variant(interned::one(of), interned::one(name)),
            Holder::Unnamed => Holder::Unnamed,
        };
        let is_whole = style == Style::Unit;
        Fields { style, holder, list: Vec::new(), labels: &[], is_closed: false, is_whole }
    }

    /// The index of the field that has this name or alias.
    pub fn called(&self, label: &str) -> Option<usize> {
        let at = self.labels.iter().position(|known| *known == label)?;
        self.list.iter().position(|field| field.names.contains(&label)).or(Some(at))
    }
}

impl Field {
    fn at(place: PlaceId) -> Self {
        Field { place, names: Vec::new(), is_required: None }
    }

    fn key<'de>(&self, index: usize) -> Script<'de> {
        self.names.first().map_or(Script::Unsigned(index as u128), |name| Script::Str(name))
    }
}

/// Whether poison in an entry has come to a field.
fn is_met(log: &[Refusal]) -> bool {
    match log.first() {
        Some(Refusal::Type(Found::Option, _) | Refusal::DuplicateField(_)) => true,
        Some(it) if it.is_validation() => !serde_internals::is_past_last_field(&it.to_string()),
        _ => false,
    }
}

impl<'de> Learner<'_, 'de> {
    /// Gives `key` twice, which a field that takes anything still refuses.
    fn twice(&mut self, id: PlaceId, key: Script<'de>, value: Script<'de>) -> Script<'de> {
        let entry = (key, value);
        Script::map([entry.clone(), entry].into_iter().chain(self.types.last_entry(id)))
    }

    pub(super) fn label_of(
        &mut self,
        id: PlaceId,
        key: Script<'de>,
        value: Script<'de>,
    ) -> Option<&'static str> {
        let probe = self.twice(id, key, value);
        self.ask(id, probe).into_iter().find_map(|refusal| match refusal {
            Refusal::DuplicateField(label) => Some(label),
            _ => None,
        })
    }

    fn has_key(&mut self, id: PlaceId, key: Script<'de>) -> bool {
        let probe = self.twice(id, key, poison());
        is_met(&self.play(id, probe))
    }

    pub(super) fn named_fields(&mut self, id: PlaceId, holder: Holder) -> Form {
        let index = |index: usize| Script::Unsigned(index as u128);
        let count = match self.has_key(id, index(MOST_FIELDS)) {
            true => 0,
            false => (0..MOST_FIELDS).take_while(|&at| self.has_key(id, index(at))).count(),
        };
        let past_last = self.twice(id, index(count), poison());
        self.ask(id, past_last);
        let is_flat = self.types.joins(id).any(|is_flat| is_flat);
        if count == 0
            && (is_flat || matches!(self.play(id, Script::seq([]))[..], [Refusal::Type(..), ..]))
        {
            return Form::fields(Style::Flattened, holder);
        }
        let after = self.types.last_entry(id);
        let field = |at| Field::at(self.types.add(id, Step::Value(index(at), after.clone())));
        let list = (0..count).map(field).collect();
        Form::Fields(Arc::new(Fields { list, ..Fields::new(Style::Named, holder) }))
    }

    pub(super) fn listed_fields(
        &mut self,
        id: PlaceId,
        holder: Holder,
        labels: &[&'static str],
    ) -> Form {
        let after = self.types.last_entry(id);
        let field = |&label: &&'static str| {
            let place = self.types.add(id, Step::Value(Script::Str(label), after.clone()));
            Field { names: vec![label], ..Field::at(place) }
        };
        let list = labels.iter().map(field).collect();
        Form::Fields(Arc::new(Fields { list, ..Fields::new(Style::Named, holder) }))
    }

    /// The form at `id`, with all that it takes values to find out.
    pub(super) fn complete(&mut self, id: PlaceId) -> Form {
        let (form, samples) = (self.classify(id), Some(self.types.samples.len()));
        let Form::Fields(fields) = &form else { return form };
        let is_sure = fields.is_whole && fields.list.iter().all(|it| it.is_required.is_some());
        if is_sure || std::mem::replace(&mut self.types.places[id].samples_seen, samples) == samples
        {
            return form;
        }
        self.sought.clear();
        match fields.style {
            Style::Named => self.name_fields(id, Fields::clone(fields)),
            _ => self.reach_fields(id),
        }
        self.classify(id)
    }

    fn store(&mut self, id: PlaceId, mut fields: Fields) {
        let first = |(at, it): (usize, &Field)| {
            it.names.first().map_or(format!("#{at}"), |it| it.to_string())
        };
        let aliases = fields.list.iter().flat_map(|field| field.names.iter().skip(1));
        let labels =
            fields.list.iter().enumerate().map(first).chain(aliases.map(|it| it.to_string()));
        if fields.style != Style::Tuple {
            let labels = Vec::from_iter(labels);
            fields.labels = interned::list(&Vec::from_iter(labels.iter().map(String::as_str)));
        }
        self.types.places[id].form = Some(Form::Fields(Arc::new(fields)));
    }

    /// An entry for each field that has a value, but for one.
    pub(super) fn entries(&self, fields: &Fields, except: Option<usize>) -> Entries<'de> {
        let others = fields.list.iter().enumerate().filter(|&(at, _)| Some(at) != except);
        let entries = |(at, field): (usize, &Field)| {
            let place = &self.types.places[field.place];
            match (&place.parent, &place.value) {
                (Some((_, Step::Joined { .. })), Some(Script::Map(entries))) => entries.to_vec(),
                (_, value) => Vec::from_iter(value.clone().map(|value| (field.key(at), value))),
            }
        };
        others.flat_map(entries).collect()
    }

    fn name_fields(&mut self, id: PlaceId, mut fields: Fields) {
        for (index, field) in fields.list.iter_mut().enumerate() {
            self.sought.clear();
            let label =
                self.value(field.place).and_then(|it| self.label_of(id, field.key(index), it));
            if let Some(label) = label.filter(|label| field.names.first() != Some(label)) {
                field.names.insert(0, label);
            }
        }
        // Serde misses fields in their order.
        for index in 0..fields.list.len() {
            let log = self.play(id, Script::map(self.entries(&fields, Some(index))));
            let missed = log.iter().find_map(|refusal| match refusal {
                Refusal::MissingField(label) => Some(*label),
                _ => None,
            });
            let has = |field: &Field| missed.is_some_and(|label| field.names.contains(&label));
            let lacks_name = |field: &Field| field.names.is_empty();
            let is_only = || fields.list.iter().filter(|it| lacks_name(it)).count() == 1;
            let (missed_at, field) = (fields.list.iter().position(has), &fields.list[index]);
            // Without a value, another one may have been missed in its place.
            let is_named = missed_at.is_none()
                && lacks_name(field)
                && (is_only()
                    || missed.is_some_and(|it| self.is_like(id, it, field.place, &fields)));
            let field = &mut fields.list[index];
            field.names.extend(missed.filter(|_| is_named));
            field.is_required = match missed_at {
                Some(at) => (at >= index).then_some(at == index),
                None if field.names.is_empty() => None,
                None => Some(is_named),
            };
        }
        fields.is_whole = fields.list.iter().all(|field| !field.names.is_empty());
        let stranger = self.ask(id, Script::labelled([(STRANGER, Script::Unit)]));
        let listed = match stranger.first() {
            Some(&Refusal::UnknownField(_, labels)) => Some(labels),
            _ => None,
        };
        fields.is_closed = listed.is_some();
        self.store(id, fields);
        listed.into_iter().flatten().for_each(|label| self.learn_label(id, label));
    }

    /// Whether `place` is the first field without a name that refuses poison as `label` does.
    fn is_like(&mut self, id: PlaceId, label: &str, place: PlaceId, fields: &Fields) -> bool {
        let answer = self.play(id, Script::map([(Script::Text(label.into()), poison())]));
        let mut nameless = fields.list.iter().filter(|field| field.names.is_empty());
        let first = nameless.find(|it| self.play(it.place, poison()).first() == answer.first());
        first.is_some_and(|first| first.place == place)
    }

    /// Serde lists no aliases, but tells whether `label` is one.
    pub fn learn_label(&mut self, id: PlaceId, label: &str) {
        let Form::Fields(fields) = self.classify(id) else { return };
        let key = Script::Text(label.into());
        let is_tag = matches!(self.types.steps(id).next(), Some(Step::Joined { entries, .. })
            if entries.iter().any(|entry| entry.0.is_one_of(&[label])));
        if is_tag || fields.labels.contains(&label) || !self.has_key(id, key.clone()) {
            return;
        }
        let is_its =
            |(index, field): (usize, &Field)| match self.types.places[field.place].value.clone() {
                Some(value) => {
                    let probe = Script::map([(field.key(index), value), (key.clone(), poison())]);
                    self.play(id, probe).iter().any(|it| matches!(it, Refusal::DuplicateField(_)))
                }
                None => self.is_like(id, label, field.place, &fields),
            };
        if let Some(index) = fields.list.iter().enumerate().position(is_its) {
            let mut fields = Fields::clone(&fields);
            fields.list[index].names.push(interned::one(label));
            self.store(id, fields);
        }
    }

    /// A field of a tuple or under `flatten` shows only once those before it have values.
    pub(super) fn reach_fields(&mut self, id: PlaceId) {
        let Form::Fields(fields) = self.classify(id) else { return };
        let mut fields = Fields::clone(&fields);
        while !fields.is_whole && fields.list.last().is_none_or(|it| self.value(it.place).is_some())
        {
            let next = match fields.style {
                Style::Tuple if fields.list.len() > MOST_ITEMS => {
                    self.types.places[id].form = Some(Form::List(fields.list[0].place));
                    return;
                }
                Style::Tuple => self.next_item(id, &fields),
                _ => self.next_missed(id, &fields),
            };
            fields.is_whole = next.is_none();
            fields.list.extend(next);
        }
        for (index, field) in fields.list.iter().enumerate() {
            let others = self.entries(&fields, Some(index));
            let step = self.types.places[field.place].parent.as_mut().map(|it| &mut it.1);
            if let Some(Step::Value(_, entries) | Step::Joined { entries, .. }) = step {
                *entries = others;
            }
        }
        self.store(id, fields);
    }

    fn next_item(&mut self, id: PlaceId, fields: &Fields) -> Option<Field> {
        let items = fields.list.iter().filter_map(|it| self.types.places[it.place].value.clone());
        let items = Vec::from_iter(items);
        let ends_with = |log: Vec<Refusal>, length| match log.last() {
            Some(Refusal::Length(found, expected)) => (*found == length).then(|| expected.clone()),
            _ => None,
        };
        let step = Step::Item(items.clone());
        let more = ends_with(self.ask(id, step.round(poison())), items.len() + 1);
        if more.is_some_and(|expected| matches!(Expecting::of(&expected), Expecting::Fewer(_))) {
            return None;
        }
        let is_required =
            ends_with(self.play(id, Script::seq(items.clone())), items.len()).is_some();
        Some(Field { is_required: Some(is_required), ..Field::at(self.types.add(id, step)) })
    }

    /// A flattened enum is a field that has the label of its tag.
    fn next_missed(&mut self, id: PlaceId, fields: &Fields) -> Option<Field> {
        let entries = self.entries(fields, None);
        let Refusal::MissingField(label) = *self.play(id, Script::map(entries.clone())).last()?
        else {
            return None;
        };
        let step = Step::Value(Script::Str(label), entries.clone());
        // It may be one that a struct further out lacks.
        let is_missed = |log: Vec<Refusal>| log.last() == Some(&Refusal::MissingField(label));
        if is_missed(self.ask(id, step.round(poison()))) || fields.list.len() >= MOST_FIELDS {
            return None;
        }
        let joined = self.types.add(id, Step::Joined { entries, is_flat: true });
        let place = match self.tagged_by(joined, "", label) {
            None => self.types.add(id, step),
            form => {
                self.types.places[joined].form = form;
                joined
            }
        };
        Some(Field { place, names: vec![label], is_required: Some(true) })
    }
}
