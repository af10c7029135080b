//! Which new field each old one has become.

use super::{Fate, Plan, RecordId, RouteId, Spellings, Typing, is_empty, is_phantom};
use crate::interned::{self, Names};
use crate::schema::migration::notation::{self, Notation};
use crate::schema::migration::rules::Action;
use crate::schema::model::{Field, Fields, Layout, Scalar, Shape};
use crate::schema::successors::{self, Successor};

/// The fields of a struct or a variant, as they were and as they are.
pub(in crate::schema::migration) struct Record<'m> {
    /// Such as `Job::Copy`, in old names.
    pub path: String,
    /// What serde called the struct, and calls it now.
    pub names: (&'static str, &'m str),
    /// Whether it has `flatten`, and so no positions.
    pub is_flattened: bool,
    pub layouts: (Layout, Layout),
    pub old: Vec<OldField<'m>>,
    pub new: Vec<NewField<'m>>,
    /// For the reader: the fields that have a position, and then all other labels.
    pub labels: Names,
    /// The old field of each of `labels`.
    labelled: Vec<usize>,
    /// The one field that stands for the struct, under `Syntax::inline`.
    pub inline: Option<usize>,
    pub stays_inline: bool,
    /// Whether some text of it has to change, whatever its fields hold.
    pub changes: bool,
}

pub(in crate::schema::migration) struct OldField<'m> {
    pub path: String,
    /// Empty if it has none.
    pub names: &'m [String],
    pub route: RouteId,
    pub fate: Fate,
    pub is_hidden: bool,

    pub may_be_absent: bool,
}

pub(in crate::schema::migration) struct NewField<'m> {
    /// Its name, or else its index.
    pub label: String,
    pub names: &'m [String],
    pub shape: &'m Shape,
    pub source: Option<usize>,
    pub absence: Absence<'m>,
    pub is_hidden: bool,
    pub is_empty: bool,
    /// The text that means the same as leaving it out, if that is known.
    pub absent_text: Option<&'static str>,
}

/// What to do where a text has no value for a field.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::schema::migration) enum Absence<'m> {
    Harmless,
    Filled(&'m str),
    /// It needs a value, and only the user has one.
    Unfilled,
    /// It had no fields and so needed no text, and has some now.
    Grown(RouteId),
}

impl<'m> Record<'m> {
    pub fn path_of(&self, label: &str) -> String {
        format!("{}.{label}", self.path)
    }

    /// Whether some text by position has to change.
    pub fn moves_positions(&self) -> bool {
        let old = self.old.iter().filter(|field| !field.is_hidden);
        let mut new = (0..self.new.len()).filter(|&index| !self.new[index].is_hidden);
        old.into_iter().any(|field| Some(field.fate) != new.next().map(Fate::Kept))
    }

    /// Whether `label`, which names the old field `index`, does not name what that has become.
    pub fn loses_label(&self, index: usize, label: &str) -> bool {
        let Fate::Kept(new) = self.old[index].fate else { return true };
        !self.new[new].names.iter().any(|name| name == label)
    }

    pub fn field_called(&self, label: &str) -> Option<usize> {
        self.labels.iter().position(|known| *known == label).map(|index| self.labelled[index])
    }

    pub fn lost_fields(&self) -> impl Iterator<Item = &OldField<'m>> {
        self.old.iter().filter(|field| field.fate == Fate::Lost)
    }

    /// Whether no setting of a syntax bears on its text.
    pub fn is_plain(&self) -> bool {
        self.inline.is_none() && self.old.iter().all(|field| !field.is_hidden)
    }

    pub fn needs_values(&self) -> bool {
        self.new.iter().any(|field| field.absence != Absence::Harmless)
    }

    fn has_changed(&self) -> bool {
        let loses = |(label, &index): (&&str, &usize)| self.loses_label(index, label);
        self.layouts.0 != self.layouts.1
            || self.moves_positions()
            || self.needs_values()
            || self.labels.iter().zip(&self.labelled).any(loses)
    }
}

impl<'m> Plan<'m> {
    /// Without `new`, the fields stay as they are.
    pub(super) fn record(
        &mut self,
        settings: &Notation,
        owner: Spellings,
        old: &'m Fields,
        new: Option<&'m Fields>,
    ) -> RecordId {
        let (layouts, new) = ((old.layout, new.unwrap_or(old).layout), new.map(|it| &it.list[..]));
        self.add_record(owner, layouts, (&old.list, usize::MAX), new, settings)
    }

    pub(super) fn struct_record(
        &mut self,
        [was, is]: [&'m str; 2],
        old: &'m Fields,
        new: Option<&'m Fields>,
    ) -> RecordId {
        let settings = self.settings();
        let id = self.record(settings, self.type_spellings(was, is), old, new);
        let record = &mut self.records[id];
        record.names = super::serde_names(was, is);
        if settings.is_inline(was) || settings.is_inline(is) {
            let is_written =
                |&at: &usize| !record.old[at].is_hidden && !is_phantom(&old.list[at].shape);
            let mut written = (0..old.list.len()).filter(is_written);
            record.inline = written.next().filter(|_| written.next().is_none());
            record.stays_inline =
                record.new.iter().filter(|it| !it.is_hidden && !is_phantom(it.shape)).count() == 1;
        }
        id
    }

    /// No setting of a syntax reaches these fields.
    pub(super) fn flattened_record(
        &mut self,
        owner: Spellings,
        old: (&'m [Field], usize),
        new: Option<&'m [Field]>,
    ) -> RecordId {
        let id = self.add_record(owner, (Layout::Named, Layout::Named), old, new, &notation::NONE);
        self.records[id].is_flattened = true;
        id
    }

    pub(super) fn unwrapping_record(
        &mut self,
        name: &'m str,
        old: &'m Fields,
        new: &'m Shape,
    ) -> RecordId {
        let id = self.struct_record([name, name], old, None);
        self.records[id].old[0].route = self.route(&old.list[0].shape, Some(new));
        id
    }

    /// The fields after the `own` ones are flattened.
    fn add_record(
        &mut self,
        owner: Spellings,
        layouts: (Layout, Layout),
        (old, own): (&'m [Field], usize),
        new: Option<&'m [Field]>,
        notation: &Notation,
    ) -> RecordId {
        let fates = self.fates(&owner, layouts, old, new);
        let (is_live, new_list) = (new.is_some(), new.unwrap_or(old));
        let new_schema = if is_live { self.new } else { self.old };
        let empty_text = |field: &Field, layout: Layout| match field.shape {
            _ if !notation.omits_empty || layout == Layout::Newtype || field.is_optional => None,
            Shape::List(_) => Some("[]"),
            Shape::Map(..) => Some("{}"),
            Shape::Scalar(Scalar::Bool) => Some("false"),
            _ => None,
        };
        let is_optional =
            |field: &Field, layout| field.is_optional || empty_text(field, layout).is_some();

        let mut sources = vec![None; new_list.len()];
        let mut old_fields = Vec::new();
        for (index, (field, &fate)) in old.iter().zip(&fates).enumerate() {
            let (mut successor, mut names) = (None, &field.names);
            if let Fate::Kept(kept) = fate {
                (sources[kept], successor) = (Some(index), Some(&new_list[kept].shape));
                names = &new_list[kept].names;
            }
            // A syntax knows a type and a field by its new name.
            let is_renamed =
                matches!(&field.shape, Shape::Named(it) if !self.new.types.contains_key(it));
            let is_hidden =
                notation.hides(names, successor.filter(|_| is_renamed).unwrap_or(&field.shape));
            let typing = if index < own { Typing::Direct } else { Typing::Untyped };
            old_fields.push(OldField {
                path: format!("{}.{}", owner[0], labels_of(field, index)[0]),
                names: &field.names,
                route: self
                    .within(typing, |it| it.route(&field.shape, successor.filter(|_| is_live))),
                fate,
                is_hidden,

                may_be_absent: is_hidden
                    || is_optional(field, layouts.0)
                    || is_empty(self.old, &field.shape),
            });
        }

        let mut new_fields = Vec::new();
        for (index, (field, source)) in new_list.iter().zip(sources).enumerate() {
            let mut labels = labels_of(field, index);
            let label = labels[0].clone();
            let is_spare = |name: &&String| !new_list.iter().any(|it| it.names.contains(name));
            labels.extend(source.iter().flat_map(|&it| &old[it].names).filter(is_spare).cloned());
            let (is_hidden, is_empty) =
                (notation.hides(&field.names, &field.shape), is_empty(new_schema, &field.shape));
            let is_option = |field: &Field| matches!(field.shape, Shape::Option(_));
            let absence = match (self.fill(&owner, &labels).filter(|_| is_live), source) {
                (Some(text), _) => Absence::Filled(text),
                _ if is_hidden || is_empty => Absence::Harmless,
                (_, None) if is_optional(field, layouts.1) => Absence::Harmless,
                (_, None) => Absence::Unfilled,
                (_, Some(source)) if !old_fields[source].may_be_absent => Absence::Harmless,
                // `None` is another value than a default.
                (_, Some(it))
                    if is_optional(field, layouts.1) && is_option(field) == is_option(&old[it]) =>
                {
                    Absence::Harmless
                }
                (_, Some(it)) if self.routes[old_fields[it].route].is_empty => {
                    Absence::Grown(old_fields[it].route)
                }
                _ => Absence::Unfilled,
            };
            let (names, shape) = (&field.names[..], &field.shape);
            let absent_text = empty_text(field, layouts.1).or(is_option(field).then_some("null"));
            new_fields.push(NewField {
                label,
                names,
                shape,
                source,
                absence,
                is_hidden,
                is_empty,
                absent_text,
            });
        }

        let visible = || (0..old.len()).filter(|&index| !old_fields[index].is_hidden);
        let positional = visible().filter_map(|index| Some((&**old[index].names.first()?, index)));
        let others = old_fields.iter().enumerate().flat_map(|(index, field)| {
            field.names.iter().skip(usize::from(!field.is_hidden)).map(move |name| (&**name, index))
        });
        let (labels, labelled): (Vec<_>, Vec<_>) = positional.chain(others).unzip();
        let mut record = Record {
            path: owner[0].clone(),
            names: ("", ""),
            is_flattened: false,
            layouts,
            labels: interned::list(&labels),
            labelled,
            inline: None,
            stays_inline: false,
            old: old_fields,
            new: new_fields,
            changes: false,
        };
        record.changes = record.has_changed();
        self.records.push(record);
        self.records.len() - 1
    }

    fn fill(&mut self, owner: &Spellings, labels: &[String]) -> Option<&'m str> {
        self.rule((owner, "."), labels, |it| {
            if let Action::Fill(text) = it { Some(&**text) } else { None }
        })
    }

    fn fates(
        &mut self,
        owner: &Spellings,
        layouts: (Layout, Layout),
        old: &[Field],
        new: Option<&[Field]>,
    ) -> Vec<Fate> {
        let labels =
            |list: &[Field]| Vec::from_iter(list.iter().enumerate().map(|(i, f)| labels_of(f, i)));
        let targets = new.map(labels);
        let mut is_taken = vec![false; new.map_or(0, <[Field]>::len)];
        let ruled = labels(old).into_iter();
        let mut fates: Vec<Option<Fate>> = ruled
            .map(|names| self.ruled_fate((owner, "."), &names, targets.as_deref(), &mut is_taken))
            .collect();
        let (Some(new), Some(targets)) = (new, targets) else {
            return (0..old.len()).map(Fate::Kept).collect();
        };

        let olds: Vec<usize> = (0..old.len()).filter(|&index| fates[index].is_none()).collect();
        let mut news: Vec<usize> = (0..new.len()).filter(|&index| !is_taken[index]).collect();
        if layouts != (Layout::Named, Layout::Named) {
            // Without names, `fill` says which fields are new.
            let mut spare = news.len().saturating_sub(olds.len());
            news.retain(|&index| {
                let is_new = spare > 0 && self.fill(owner, &targets[index]).is_some();
                spare -= usize::from(is_new);
                !is_new
            });
        }
        let [was, is] = [(old, &olds), (new, &news)]
            .map(|(all, open)| Vec::from_iter(open.iter().map(|&at| &all[at])));
        for (&index, successor) in
            olds.iter().zip(successors::of_fields([self.old, self.new], &was, &is))
        {
            fates[index] = match successor {
                Successor::Sure(at) => at.map(|at| Fate::Kept(news[at])),
                Successor::Either(both) => Some(Fate::Unsure(both.map(|at| Some(news[at?])))),
            };
        }
        fates.into_iter().map(|fate| fate.unwrap_or(Fate::Lost)).collect()
    }
}

/// How a rule names a field.
fn labels_of(field: &Field, index: usize) -> Vec<String> {
    if field.names.is_empty() { vec![index.to_string()] } else { field.names.clone() }
}
