//! Structs and variants: which of their fields the text needs, and which of those need labels.

use std::ops::Range;

use super::{Job, Place, Writer};
use crate::error::Result;
use crate::spelling::is_word;
use crate::terse::signature::Position;
use crate::terse::survey::Request;
use crate::tree::{Form, Kind, Node, Role};
use crate::value::Payload;

#[derive(Clone, Copy)]
pub(super) struct Written<'t> {
    label: Option<&'t str>,
    value: Node<'t>,
}

impl<'t> Writer<'_, 't> {
    #[inline]
    pub(super) fn value_variant(&mut self, job: &Job<'t>, payload: Payload) -> Result<()> {
        let Some((name, fields)) = job.node.entries().next() else { return self.map(job) };
        let first = self.fields.len();
        match (payload, fields.kind()) {
            (Payload::Only, _) => self.fields.push(Written { label: None, value: fields }),
            (_, Kind::Map(..)) => {
                let labelled =
                    |(key, value): (Node<'t>, _)| Written { label: Some(key.text()), value };
                self.fields.extend(fields.entries().map(labelled));
            }
            _ => self.fields.extend(fields.children().map(|value| Written { label: None, value })),
        }
        self.group(('(', ')'), name.text(), first, job.inside)
    }

    #[inline]
    pub(super) fn typed_struct(&mut self, job: &Job<'t>) -> Result<()> {
        let first = self.fields.len();
        // Its own label tells a struct from its field, whatever that is.
        let is_inline = job.is_terse || job.node.form() != Some(Form::Named);
        if let Some(only) = job.node.inline_field().filter(|_| is_inline) {
            return self.node(only, Place { is_in_variant: job.place.is_in_variant, ..job.inside });
        }
        self.push_typed_fields(job);
        if let [Written { label: None, value }] = self.fields[first..] {
            let is_string = matches!(value.kind(), Kind::String(_)) && !value.has_hook();
            if is_string && job.place.is_in_variant && job.is_terse {
                self.fields.truncate(first);
                let newtype = job.node.container().unwrap_or_default();
                return self.node(value, Place { newtype, ..job.inside });
            }
        }
        self.group(('(', ')'), "", first, job.inside)
    }

    #[inline]
    pub(super) fn typed_variant(&mut self, job: &Job<'t>, name: &'static str) -> Result<()> {
        let first = self.fields.len();
        self.push_typed_fields(job);
        self.variant(job, name, first, Place { is_in_variant: true, ..job.inside })
    }

    /// Writes the name and the fields from `first` on.
    #[inline]
    fn variant(&mut self, job: &Job, name: &str, first: usize, place: Place) -> Result<()> {
        let signature = self.terse.survey.signature(job.node).filter(|_| job.is_terse);
        let name = signature.and_then(|it| it.snake_case.as_deref()).unwrap_or(name);
        let is_bare =
            self.fields.len() == first && (job.is_terse || job.node.form() == Some(Form::Unit));
        if !is_bare {
            self.draft.open('(');
        }
        match is_word(name) {
            true => self.draft.token().push_str(name),
            false => self.draft.string(name),
        }
        if is_bare { Ok(()) } else { self.finish_group(')', first, place) }
    }

    /// Lists the fields that the text needs, for a type that reads them by position or by label.
    #[inline]
    fn push_typed_fields(&mut self, job: &Job<'t>) {
        let first = self.fields.len();
        self.fields.extend(job.node.children().map(|value| Written { label: None, value }));
        let end = self.fields.len();
        match self.terse.survey.signature(job.node) {
            Some(signature) if job.node.form() == Some(Form::Named) => {
                self.push_named_fields(job, first..end, &signature.positions)
            }
            _ => {
                let is_needed = |&index: &usize| {
                    let field = self.fields[first + index].value;
                    !field.is_hidden() && !self.is_default(job, index, field, self.omits_empty)
                };
                let needed = (0..end - first).rfind(is_needed).map_or(0, |last| last + 1);
                let shown = job.node.children().take(needed).filter(|it| !it.is_hidden());
                self.fields.extend(shown.map(|value| Written { label: None, value }));
            }
        }
        self.fields.drain(first..end);
        // `()` and a struct without fields need no text at the end.
        let is_void =
            |it: Node| it.is_unit() && self.request(it) == Request::Other && !it.has_hook();
        let needed =
            self.fields[first..].iter().rposition(|it| !job.is_terse || !is_void(it.value));
        self.fields.truncate(first + needed.map_or(0, |last| last + 1));
    }

    /// `all` is where the list has each field of the node.
    #[inline]
    fn push_named_fields(&mut self, job: &Job<'t>, all: Range<usize>, positions: &[Position]) {
        let tag = job.node.content();
        let is_adjacently_tagged = tag.role() == Role::Name && tag.form().is_some();
        let mut needs_label = self.is_labelled || !job.is_terse || job.place.is_unguarded;
        for Position { label, written, .. } in positions {
            let given = written.and_then(|at| Some((at, self.fields[all.clone()].get(at)?.value)));
            match given {
                Some((_, value)) if value.role() == Role::Unlisted => {}
                Some((_, value)) if value.role() == Role::Hidden && !is_adjacently_tagged => {}
                Some((_, value)) if value.is_skipped() => needs_label = true,
                Some((index, value)) if !self.is_default(job, index, value, self.omits_empty) => {
                    let is_mute = matches!(value.kind(), Kind::Bool(_) | Kind::None | Kind::Some);
                    needs_label |= self.is_readable && is_mute;
                    self.fields.push(Written { label: needs_label.then_some(label), value });
                }
                _ => needs_label = true,
            }
        }
        // A pattern also states what the type does not read.
        if self.terse.is_for_pattern {
            for (index, value) in job.node.children().enumerate() {
                let is_read = positions.iter().any(|it| it.written == Some(index));
                if !is_read && !value.is_skipped() && value.role() == Role::Plain {
                    self.fields.push(Written { label: value.label(), value });
                }
            }
        }
    }

    /// Lists the fields that the text needs where it has to describe itself. Gives whether that is
    /// all of them.
    #[inline]
    fn push_untyped_fields(&mut self, job: &Job<'t>) -> bool {
        let mut is_all = true;
        for (index, value) in job.node.children().enumerate() {
            let label = value.label();
            let is_default = || label.is_some() && self.is_default(job, index, value, false);
            if value.is_skipped() || is_default() || self.is_left_out(value, label.is_some()) {
                is_all = false;
            } else {
                self.fields.push(Written { label, value });
            }
        }
        is_all
    }

    #[inline]
    pub(super) fn untyped_struct(&mut self, job: &Job<'t>) -> Result<()> {
        if let Some(digits) = job.node.json_digits() {
            self.draft.item(digits);
            return Ok(());
        }
        let (first, is_all) = (self.fields.len(), self.push_untyped_fields(job));
        let tags = self.fields[first..].iter().filter(|it| it.value.role() == Role::Name).count();
        let has_shorthand = job.request == Request::Tagged
            && tags == 1
            && is_all
            && job.is_terse
            && !self.is_labelled
            // A guard may not have learnt these positions.
            && (!self.is_readable || self.fields.len() == first + 1);
        if !has_shorthand {
            return self.group(('{', '}'), "", first, job.inside);
        }
        let tag = self.fields.remove(first).value.text();
        self.fields[first..].iter_mut().for_each(|field| field.label = None);
        self.variant(job, tag, first, job.inside)
    }

    #[inline]
    pub(super) fn untyped_variant(&mut self, job: &Job<'t>, name: &str, form: Form) -> Result<()> {
        if form == Form::Unit {
            self.draft.string(name);
            return Ok(());
        }
        let first = self.fields.len();
        self.push_untyped_fields(job);
        let fields = &self.fields[first..];
        let is_clear = match form {
            Form::Newtype => fields.iter().all(|it| self.request(it.value) == Request::Any),
            Form::Tuple => fields.len() > 1 && !job.place.is_unguarded,
            Form::Unit | Form::Named => !fields.is_empty(),
        };
        if is_clear && is_word(name) && job.is_terse && job.request == Request::Any {
            return self.group(('(', ')'), name, first, job.inside);
        }
        self.draft.open('{');
        self.draft.label(name);
        tri!(match form {
            Form::Tuple => self.group(('[', ']'), "", first, job.inside),
            Form::Named => self.group(('{', '}'), "", first, job.inside),
            Form::Unit | Form::Newtype => {
                self.fields.truncate(first);
                self.node(job.node.content(), job.inside)
            }
        });
        self.draft.out.push('}');
        Ok(())
    }

    /// Writes `head` and the fields from `first` on, in brackets.
    #[inline]
    fn group(
        &mut self,
        (opener, closer): (char, char),
        head: &str,
        first: usize,
        place: Place,
    ) -> Result<()> {
        self.draft.open(opener);
        self.draft.out.push_str(head);
        self.finish_group(closer, first, place)
    }

    #[inline]
    fn finish_group(&mut self, closer: char, first: usize, place: Place) -> Result<()> {
        for index in first..self.fields.len() {
            let Written { label, value } = self.fields[index];
            self.draft.space();
            if let Some(label) = label {
                self.draft.label(label);
            }
            tri!(self.node(value, place));
        }
        self.fields.truncate(first);
        self.draft.out.push(closer);
        Ok(())
    }
}
