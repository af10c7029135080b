//! Writes a tree as the shortest text that a person would type for its reader.

mod fields;

use self::fields::Written;
use super::survey::Request;
use super::text::{Draft, Text};
use super::{Explicitness, SyntaxView, Terse, is_likely_default};
use crate::error::Result;
use crate::limits::Guard;
use crate::ser::{Labelling, escape};
use crate::serde_internals::is_private_protocol;
use crate::tree::{Entries, Form, Kind, Node, Role};

pub(super) struct Writer<'a, 't> {
    terse: &'a Terse,
    syntax: &'a dyn SyntaxView,
    guard: Guard,
    draft: Draft,
    is_labelled: bool,
    is_readable: bool,
    omits_empty: bool,
    /// The fields of all the structs that are open, so that none needs a list of its own.
    fields: Vec<Written<'t>>,
}

/// What the text of a node depends on, of the nodes round it.
#[derive(Clone, Copy, Default)]
struct Place {
    /// A node above it is [`Explicitness::Throughout`].
    is_explicit: bool,
    /// If it is read without a type, that is by serde's buffer, where no hook runs.
    is_buffered: bool,
    /// It is under `flatten`, where a guard may not see positions, and the style has labels for that.
    is_unguarded: bool,
    is_in_some: bool,
    /// It is a field of a variant. There a struct that comes down to a string is just that.
    is_in_variant: bool,
    /// The newtype without parentheses round it, whose name would open Rust's notation.
    newtype: &'static str,
}

/// A node, with how it is to be written.
#[derive(Clone, Copy)]
struct Job<'t> {
    node: Node<'t>,
    request: Request,
    is_terse: bool,
    place: Place,
    /// That of an ordinary child.
    inside: Place,
}

impl<'a, 't> Writer<'a, 't> {
    #[inline]
    pub fn text(node: Node<'t>, terse: &'a Terse, syntax: &'a dyn SyntaxView) -> Result<Text> {
        let mut writer = Writer {
            terse,
            syntax,
            guard: super::guard(syntax),
            draft: Draft::new(node),
            is_labelled: syntax.style().labelling > Labelling::Positional,
            is_readable: syntax.style().is_readable || terse.is_for_pattern,
            omits_empty: syntax.omits_empty(),
            fields: Vec::new(),
        };
        let mut place = Place::default();
        for &outer in node.lineage().iter().take_while(|outer| outer.id != node.id) {
            place = writer.job(outer, place).inside;
        }
        writer.node(node, place)?;
        writer.draft.finish()
    }

    #[inline]
    fn request(&self, node: Node) -> Request {
        self.terse.survey.note(node).request
    }

    #[inline]
    fn job(&self, node: Node<'t>, place: Place) -> Job<'t> {
        let (request, level) = (self.request(node), self.terse.explicitness[node.id]);
        let is_explicit = place.is_explicit || level == Explicitness::Throughout;
        let is_buffered = !request.is_typed() || node.is_flattened();
        let is_unguarded = place.is_unguarded || node.is_flattened() && self.is_readable;
        let is_terse = !is_explicit && (level == Explicitness::Terse || node.has_hook());
        let inside = Place { is_explicit, is_buffered, is_unguarded, ..Place::default() };
        Job { node, request, is_terse, place, inside }
    }

    #[inline]
    fn node(&mut self, node: Node<'t>, place: Place) -> Result<()> {
        if !self.guard.allows(0) {
            return Err(node.annotate(self.guard.refusal(0)));
        }
        let (job, start) = (self.job(node, place), self.draft.start());
        if self.terse.is_for_pattern && node.is_hidden() && node.id != self.draft.first_id {
            self.draft.item("_");
        } else if !(node.has_hook() && tri!(self.hook(&job))) {
            let newtypes = self.terse.survey.note(node).newtypes.into();
            self.draft.wrap(newtypes);
            tri!(self.value(&job));
            self.draft.unwrap(newtypes, start);
        }
        self.draft.mark(node, start);
        Ok(())
    }

    #[inline]
    fn hook(&mut self, job: &Job) -> Result<bool> {
        let is_seen = job.request.is_typed() || !job.place.is_buffered;
        if !is_seen || !job.is_terse || self.terse.explicitness[job.node.id] > Explicitness::Terse {
            return Ok(false);
        }
        let text = self.syntax.run_hook(job.node).map_err(|error| job.node.annotate(error))?;
        Ok(text.inspect(|text| self.draft.item(text)).is_some())
    }

    #[inline]
    fn value(&mut self, job: &Job<'t>) -> Result<()> {
        let (node, request) = (job.node, job.request);
        let is_typed = || match node.form() {
            Some(Form::Tuple) if job.place.is_unguarded => false,
            _ if matches!(node.kind(), Kind::Variant { .. }) => request == Request::Enum,
            Some(Form::Tuple) => request == Request::TupleStruct,
            _ => request == Request::Struct && !node.container().is_some_and(is_private_protocol),
        };
        match *node.kind() {
            Kind::Some => self.some(job),
            Kind::List(..) | Kind::Tuple if is_typed() => self.items(job, '(', ')'),
            Kind::List(..) | Kind::Tuple => self.items(job, '[', ']'),
            Kind::Map(_, Entries::Variant(payload)) => self.value_variant(job, payload),
            Kind::Map(..) => self.map(job),
            Kind::Struct { name, form: Form::Newtype } => self.newtype(job, name),
            Kind::Struct { form: Form::Tuple | Form::Named, .. } if is_typed() => {
                self.typed_struct(job)
            }
            Kind::Struct { form: Form::Tuple, .. } => self.items(job, '[', ']'),
            Kind::Struct { form: Form::Named, .. } => self.untyped_struct(job),
            Kind::Variant { name, .. } if is_typed() => self.typed_variant(job, name),
            Kind::Variant { name, form, .. } => self.untyped_variant(job, name, form),
            _ => {
                self.scalar(job);
                Ok(())
            }
        }
    }

    #[inline]
    fn scalar(&mut self, job: &Job) {
        let (draft, text) = (&mut self.draft, job.node.text());
        let is_asked_for = job.request.is_typed() && job.request != Request::Option;
        match *job.node.kind() {
            Kind::Bool(value) => draft.token().push_str(if value { "true" } else { "false" }),
            Kind::Signed(value, _) => draft.token().push_signed(value),
            Kind::Unsigned(value, _) => draft.token().push_unsigned(value),
            Kind::I128(bytes) => draft.item(&i128::from_ne_bytes(bytes).to_string()),
            Kind::U128(bytes) => draft.item(&u128::from_ne_bytes(bytes).to_string()),
            // Serde's buffer rounds by way of an `f64`.
            Kind::F32(value) if !job.is_terse => draft.token().push_float(value.into()),
            Kind::F32(value) => draft.item(zmij::Buffer::new().format(value)),
            Kind::F64(value) => draft.token().push_float(value),
            Kind::Char(_) | Kind::String(_) if job.is_terse && text != job.place.newtype => {
                draft.string(text)
            }
            Kind::Char(_) | Kind::String(_) => escape::quote(draft.token(), text),
            Kind::Bytes(_) => escape::quote_bytes(draft.token(), job.node.bytes()),
            Kind::Unit | Kind::Struct { .. } if is_asked_for => draft.item("()"),
            _ => draft.item("null"),
        }
    }

    #[inline]
    fn some(&mut self, job: &Job<'t>) -> Result<()> {
        let content = job.node.content();
        if !matches!(job.request, Request::Option | Request::Unknown) {
            return self.node(content, job.inside);
        }
        // An Option directly inside another reads as a newtype does.
        let (start, wrappers) = (self.draft.start(), job.place.is_in_some.into());
        let place = Place { is_in_some: true, newtype: job.place.newtype, ..job.inside };
        self.draft.wrap(wrappers);
        tri!(self.node(content, place));
        if self.draft.is_null(start) {
            self.draft.undo(start);
            self.draft.wrap(wrappers);
            tri!(self.parenthesised(content, place));
        }
        self.draft.unwrap(wrappers, start);
        Ok(())
    }

    #[inline]
    fn newtype(&mut self, job: &Job<'t>, name: &'static str) -> Result<()> {
        let (content, start) = (job.node.content(), self.draft.start());
        let Place { is_explicit, is_buffered, .. } = job.inside;
        match job.request {
            Request::Newtype if content.is_hidden() => self.typed_struct(job),
            Request::Newtype if job.node.role() == Role::Inline => self.node(content, job.inside),
            Request::Newtype if job.is_terse => {
                self.draft.wrap(1);
                tri!(self.node(content, Place { newtype: name, ..job.inside }));
                self.draft.unwrap(1, start);
                Ok(())
            }
            Request::Newtype | Request::Unknown => self.parenthesised(content, job.inside),
            _ => self.node(content, Place { is_explicit, is_buffered, ..job.place }),
        }
    }

    /// Whether the text may leave out the `field` at `index`.
    #[inline]
    fn is_default(&self, owner: &Job, index: usize, field: Node, omits_empty: bool) -> bool {
        let Terse { survey, explicitness, is_for_pattern, .. } = self.terse;
        let Some(signature) = survey.signature(owner.node).filter(|_| owner.is_terse) else {
            return false;
        };
        let is_likely = || signature.is_assumed && is_likely_default(field, omits_empty);
        let holds = || survey.holds_default(owner.node, (index, field), omits_empty);
        *is_for_pattern && field.is_hidden()
            || explicitness[field.id] == Explicitness::Terse && holds().unwrap_or_else(is_likely)
    }

    /// Where serde gives no type, a text has to hold the fields of a hidden type, but a pattern
    /// needs only their positions.
    #[inline]
    fn is_left_out(&self, field: Node, has_label: bool) -> bool {
        field.role() == Role::Unlisted
            || self.terse.is_for_pattern && has_label && field.is_hidden()
    }

    #[inline]
    fn parenthesised(&mut self, node: Node<'t>, place: Place) -> Result<()> {
        self.draft.open('(');
        tri!(self.node(node, place));
        self.draft.out.push(')');
        Ok(())
    }

    #[inline]
    fn items(&mut self, job: &Job<'t>, opener: char, closer: char) -> Result<()> {
        self.draft.open(opener);
        for item in job.node.ordered().filter(|item| item.role() != Role::Unlisted) {
            self.draft.space();
            tri!(self.node(item, job.inside));
        }
        self.draft.out.push(closer);
        Ok(())
    }

    #[inline]
    fn map(&mut self, job: &Job<'t>) -> Result<()> {
        self.draft.open('{');
        let (mut parts, mut named) = (job.node.ordered(), 0);
        while let Some((key, value)) = parts.next().zip(parts.next()) {
            named += usize::from(key.role() == Role::Name);
            if key.role() == Role::Name && self.is_default(job, named - 1, value, false)
                || self.is_left_out(value, true)
            {
                continue;
            }
            self.draft.space();
            tri!(self.node(key, job.inside));
            self.draft.out.push_str(": ");
            tri!(self.node(value, job.inside));
        }
        self.draft.out.push('}');
        Ok(())
    }
}
