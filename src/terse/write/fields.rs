//! Structs and variants: which of their fields the text needs, and which of those need labels.

use super::{Job, Place, Writer};
use crate::error::Result;
use crate::spelling::is_word;
use crate::terse::plan::Known;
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
                self.fields.extend(
                    fields.entries().map(|(key, value)| Written { label: Some(key.text()), value }),
                );
            }
            _ => self.fields.extend(fields.children().map(|value| Written { label: None, value })),
        }
        self.group(('(', ')'), name.text(), first, job.inside)
    }

    #[inline]
    pub(super) fn typed_struct(&mut self, job: &Job<'t>) -> Result<()> {
        let first = self.fields.len();
        // Its own label tells a struct from its field, whatever that is.
        if job.node.role() == Role::Inline && (job.is_terse || job.node.form() != Some(Form::Named))
        {
            let is_marker =
                |field: &Node| matches!(field.kind(), Kind::Struct { name: "PhantomData", .. });
            let mut shown =
                job.node.children().filter(|field| !field.is_hidden() && !is_marker(field));
            if let (Some(only), None) = (shown.next(), shown.next()) {
                return self
                    .node(only, Place { is_in_variant: job.place.is_in_variant, ..job.inside });
            }
        }
        self.push_typed_fields(job);
        if let ([Written { label: None, value }], true) =
            (&self.fields[first..], job.place.is_in_variant && job.is_terse)
        {
            let (value, name) =
                (*value, if let Kind::Struct { name, .. } = *job.node.kind() { name } else { "" });
            if matches!(value.kind(), Kind::String(_)) && !value.has_hook() {
                self.fields.truncate(first);
                return self.node(value, Place { newtype: name, ..job.inside });
            }
        }
        self.group(('(', ')'), "", first, job.inside)
    }

    #[inline]
    pub(super) fn typed_variant(&mut self, job: &Job<'t>, name: &'static str) -> Result<()> {
        let first = self.fields.len();
        let snake_case = self.plan.known(job.node).and_then(|known| known.snake_case.as_deref());
        let name = snake_case.filter(|_| job.is_terse).unwrap_or(name);
        self.push_typed_fields(job);
        let is_bare = job.is_terse || job.node.form() == Some(Form::Unit);
        if self.fields.len() == first && is_bare {
            self.variant_name(name);
            return Ok(());
        }
        self.draft.open('(');
        self.variant_name(name);
        self.finish_group(')', first, Place { is_in_variant: true, ..job.inside })
    }

    #[inline]
    fn variant_name(&mut self, name: &str) {
        if is_word(name) { self.draft.token().push_str(name) } else { self.draft.string(name) }
    }

    /// Lists the fields that the text needs, for a type that reads them by position or by label.
    #[inline]
    fn push_typed_fields(&mut self, job: &Job<'t>) {
        let (plan, first) = (self.plan, self.fields.len());
        let known = plan.known(job.node);
        let is_default = |index, field, omits_empty| {
            job.is_terse
                && known.is_some_and(|known| plan.is_default(known, index, field, omits_empty))
        };
        self.fields.extend(job.node.children().map(|value| Written { label: None, value }));
        let end = self.fields.len();
        match known.filter(|_| job.node.form() == Some(Form::Named)) {
            Some(Known { positions, .. }) => {
                let tag = job.node.content();
                let is_adjacently_tagged = tag.role() == Role::Name && tag.form().is_some();
                let mut needs_label = self.is_labelled || !job.is_terse || job.place.is_unguarded;
                for position in positions {
                    let given = position
                        .written
                        .and_then(|index| Some((index, self.fields[first..end].get(index)?.value)));
                    match given {
                        Some((_, value))
                            if value.is_hidden()
                                && !(is_adjacently_tagged && value.role() == Role::Hidden) => {}
                        Some((index, value))
                            if !value.is_skipped()
                                && !is_default(index, value, self.omits_empty) =>
                        {
                            let is_mute =
                                matches!(value.kind(), Kind::Bool(_) | Kind::None | Kind::Some);
                            needs_label |= self.is_readable && is_mute;
                            self.fields.push(Written {
                                label: needs_label.then_some(position.label),
                                value,
                            });
                        }
                        _ => needs_label = true,
                    }
                }
                // A pattern also states what the type does not read.
                for index in (0..end - first).filter(|_| plan.is_for_pattern) {
                    let value = self.fields[first + index].value;
                    let is_read = positions.iter().any(|it| it.written == Some(index));
                    if !is_read && !value.is_skipped() && value.role() == Role::Plain {
                        self.fields.push(Written { label: value.label(), value });
                    }
                }
            }
            None => {
                let is_needed = |&index: &usize| {
                    let field = self.fields[first + index].value;
                    !field.is_hidden() && !is_default(index, field, self.omits_empty)
                };
                let needed = (0..end - first).rfind(is_needed).map_or(0, |last| last + 1);
                for index in first..first + needed {
                    if !self.fields[index].value.is_hidden() {
                        self.fields.push(self.fields[index]);
                    }
                }
            }
        }
        self.fields.drain(first..end);
        // `()` and a struct without fields need no text at the end.
        let is_void = |field: &Written| {
            let value = field.value;
            value.is_unit() && plan.note(value).request == Request::Other && !value.has_hook()
        };
        while job.is_terse && self.fields[first..].last().is_some_and(is_void) {
            self.fields.pop();
        }
    }

    /// Lists the fields that the text needs where it has to describe itself. Gives whether that is
    /// all of them.
    #[inline]
    fn push_untyped_fields(&mut self, job: &Job<'t>) -> bool {
        let (known, mut is_all) = (self.plan.known(job.node).filter(|_| job.is_terse), true);
        for (index, value) in job.node.children().enumerate() {
            let is_default = || {
                value.label().is_some()
                    && known.is_some_and(|it| self.plan.is_default(it, index, value, false))
            };
            if value.is_skipped()
                || is_default()
                || self.is_left_out(value, value.label().is_some())
            {
                is_all = false;
            } else {
                self.fields.push(Written { label: value.label(), value });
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
        let name =
            self.plan.known(job.node).and_then(|known| known.snake_case.as_deref()).unwrap_or(tag);
        if self.fields.len() == first {
            self.variant_name(name);
            return Ok(());
        }
        self.fields[first..].iter_mut().for_each(|field| field.label = None);
        self.draft.open('(');
        self.variant_name(name);
        self.finish_group(')', first, job.inside)
    }

    #[inline]
    pub(super) fn untyped_variant(
        &mut self,
        job: &Job<'t>,
        name: &'static str,
        form: Form,
    ) -> Result<()> {
        if form == Form::Unit {
            self.draft.string(name);
            return Ok(());
        }
        let first = self.fields.len();
        self.push_untyped_fields(job);
        let fields = &self.fields[first..];
        let is_clear = match form {
            Form::Newtype => {
                fields.iter().all(|it| self.plan.note(it.value).request == Request::Any)
            }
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
