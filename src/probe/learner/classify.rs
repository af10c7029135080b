//! From what a place refuses to the kind of type that stands there.

use std::sync::Arc;

use super::{Enum, Form, Learner, PlaceId, ROOT, Start, Step, Tagging, gist, poison};
use crate::probe::script::Script;
use crate::probe::{Found, Refusal, STRANGER};
use crate::scalar::Scalar;
use crate::serde_internals::{self, Expecting, Holder, Style};
use crate::{interned, spelling};

/// Of `Option`s and newtypes directly inside each other.
const MOST_LAYERS: usize = 6;
/// Of tagged enums that are the content of each other's variants.
const MOST_JOINS: usize = 3;

/// Of the variants, for the name of their enum.
const MOST_ASKED: usize = 32;

fn in_newtypes(count: usize, content: Script) -> Script {
    (0..count).fold(content, |content, _| Script::Wrapped(Arc::new(content)))
}

impl Enum {
    fn identity(&self) -> String {
        format!("{} {:?} {:?}", self.name, self.tagging, self.names)
    }
}

impl<'de> Learner<'_, 'de> {
    pub(super) fn classify(&mut self, id: PlaceId) -> Form {
        if let Some(form) = &self.types.places[id].form {
            return form.clone();
        }
        let form = match (id, self.types.start, self.types.joins(id).count()) {
            (ROOT, Start::Adjacent { name, tag, content }, _) => {
                let form = self.enumeration(id, name, Tagging::Adjacent { tag, content });
                if let Some(Form::Enum(of)) = &form {
                    self.types.places[id].name = of.identity();
                }
                form
            }
            (ROOT, Start::Flattened, _) => Some(Form::fields(Style::Flattened, Holder::Unnamed)),
            (.., 0) => self.any_form(id),
            (.., 1..=MOST_JOINS) => self.joined(id),
            _ => None,
        };
        self.types.places[id].form.insert(form.unwrap_or(Form::Any)).clone()
    }

    fn any_form(&mut self, id: PlaceId) -> Option<Form> {
        let log = self.ask(id, poison());
        let is_untagged = matches!(log[..], [_, .., Refusal::Other(_)]);
        // An untagged enum whose last variant takes anything has dropped the errors of the others.
        let is_in_variant = self.types.steps(id).any(|step| matches!(step, Step::Variant(..)));
        let is_taken = log.last() == Some(&Refusal::Stop) || log.len() > 1 && !is_in_variant;
        if !is_untagged && (is_taken || !matches!(log.first()?, Refusal::Type(Found::Option, _))) {
            return None;
        }
        if let Some(wrapper) = self.wrapper(id, is_untagged) {
            return Some(wrapper);
        }
        let (form, name) = match &log[..] {
            [.., Refusal::Other(message)] if is_untagged => (self.untagged(id, &log)?, message),
            [Refusal::Type(_, expected), ..] => (self.expected(id, expected)?, expected),
            _ => return None,
        };
        self.types.places[id].name = match &form {
            Form::Enum(of) => of.identity(),
            Form::Fields(it) if matches!(it.holder, Holder::Variant(..)) => String::new(),
            Form::Fields(it) if it.holder == Holder::Unnamed && it.style == Style::Tuple => {
                String::new()
            }
            Form::Fields(_) | Form::Untagged(..) => name.clone(),
            _ => String::new(),
        };
        Some(form)
    }

    /// An `Option` takes a `Some` off its content and a newtype a newtype. Each passes the other on.
    fn wrapper(&mut self, id: PlaceId, is_untagged: bool) -> Option<Form> {
        let mut is_left = |probe, layer: Found| {
            let log = self.ask(id, probe);
            let mut about_it = log.iter().take(if is_untagged { usize::MAX } else { 1 });
            about_it.any(|it| matches!(it, Refusal::Type(found, _) if *found == layer))
        };
        let some = |content| Script::Some(Arc::new(content));
        let has_option = !is_left(some(in_newtypes(MOST_LAYERS, Script::Unit)), Found::Option);
        let layers =
            (1..=MOST_LAYERS).find(|&it| is_left(in_newtypes(it, poison()), Found::Newtype));
        let Some(newtypes) = layers.map(|it| it - 1) else { return Some(Form::Any) };
        let is_outermost = |probe| newtypes == 0 || !is_left(probe, Found::Newtype);
        match has_option && Some(some(in_newtypes(newtypes, poison()))).is_some_and(is_outermost) {
            true => Some(Form::Option(self.types.add(id, Step::Some))),
            false => (newtypes > 0).then(|| Form::Newtype(self.types.add(id, Step::Newtype))),
        }
    }

    fn untagged(&mut self, id: PlaceId, log: &[Refusal]) -> Option<Form> {
        let [variants @ .., Refusal::Other(message)] = log else { return None };
        self.types.untagged.add(log);
        // The variants of an untagged enum that is itself a variant count as these.
        let is_variant = |index: &usize| match &log[*index] {
            Refusal::Other(message) => serde_internals::untagged_name(message).is_none(),
            _ => true,
        };
        let (all, indices) = (Arc::<[_]>::from(log), (0..variants.len()).filter(is_variant));
        let places = indices.map(|index| self.types.add(id, Step::Variant(index, all.clone())));
        let name = serde_internals::untagged_name(message).unwrap_or_default();
        Some(Form::Untagged(interned::one(name), places.collect()))
    }

    fn takes(&mut self, id: PlaceId, value: Script<'de>) -> bool {
        !matches!(self.ask(id, value).first(), None | Some(Refusal::Type(Found::Other(_), _)))
    }

    fn expected(&mut self, id: PlaceId, expected: &str) -> Option<Form> {
        Some(match Expecting::of(expected) {
            Expecting::Scalar(scalar) | Expecting::Borrowed(scalar) => Form::Scalar(scalar),
            Expecting::Unit => self.unit(id),
            Expecting::List => Form::List(self.types.add(id, Step::Item(Vec::new()))),
            Expecting::Enum => self.enumeration(id, "", Tagging::External)?,
            Expecting::Internal(name) => self.internal(id, name)?,
            Expecting::Adjacent(name) => {
                let log = self.play(id, Script::map([]));
                let Some(&Refusal::MissingField(tag)) = log.first() else { return None };
                let content = self.label_of(id, Script::Unsigned(1), Script::Unit)?;
                self.enumeration(id, name, Tagging::Adjacent { tag, content })?
            }
            Expecting::Fields(Style::Named, holder) => self.map_like(id, holder)?,
            Expecting::Fields(style, holder) => Form::fields(style, holder),
            _ => self.by_trial(id)?,
        })
    }

    /// `()`, `PhantomData` and a unit variant say the same.
    fn unit(&mut self, id: PlaceId) -> Form {
        let variant = match self.types.places[id].parent.clone() {
            Some((of, Step::Value(name, after))) if after.is_empty() => Some((of, name)),
            _ => None,
        };
        let is_enum =
            |it: &(PlaceId, _)| matches!(self.types.places[it.0].form, Some(Form::Enum(_)));
        if variant.filter(is_enum).is_some_and(|(of, name)| self.accepts(of, name)) {
            return Form::fields(Style::Unit, Holder::Variant("", ""));
        }
        match self.takes(id, Script::seq([])) {
            true => Form::fields(Style::Unit, Holder::Struct("PhantomData")),
            false => Form::Unit,
        }
    }

    /// For a visitor with words of its own.
    fn by_trial(&mut self, id: PlaceId) -> Option<Form> {
        if self.takes(id, Script::Unsigned(1)) || self.takes(id, Script::Bool(true)) {
            return None;
        }
        let kinds = [Script::Str("a"), Script::seq([]), Script::map([])];
        match kinds.map(|kind| self.takes(id, kind)) {
            [true, false, false] => Some(Form::Scalar(Scalar::String)),
            [false, true, false] if self.play(id, Script::seq([])) == [Refusal::Stop] => {
                Some(Form::List(self.types.add(id, Step::Item(Vec::new()))))
            }
            [false, true, false] => Some(Form::fields(Style::Tuple, Holder::Unnamed)),
            [false, _, true] => self.map_like(id, Holder::Unnamed),
            _ => None,
        }
    }

    /// The content of an internally tagged variant, which is always entries or items.
    fn joined(&mut self, id: PlaceId) -> Option<Form> {
        let no_items = self.play(id, Script::seq([]));
        let holder = match no_items.first() {
            Some(Refusal::Length(_, expected) | Refusal::Type(_, expected)) => {
                match Expecting::of(expected) {
                    Expecting::Fields(_, holder) => holder,
                    _ => Holder::Unnamed,
                }
            }
            _ => Holder::Unnamed,
        };
        if self.types.joins(id).any(|is_flat| is_flat) {
            return Some(self.named_fields(id, Holder::Unnamed));
        }
        let log = self.ask(id, Script::map([(poison(), poison())]));
        match &log[..] {
            [_, .., Refusal::Other(_)] => self.untagged(id, &log),
            [Refusal::Type(Found::Other(_), it), ..]
                if matches!(
                    Expecting::of(it),
                    Expecting::Unit | Expecting::Fields(Style::Unit, _)
                ) =>
            {
                Some(Form::Unit)
            }
            [Refusal::Type(Found::Other(_), _), ..] if matches!(holder, Holder::Struct(_)) => None,
            _ if gist(&log).is_none()
                && self.play(id, Script::map([])) == log
                && no_items == log =>
            {
                self.internal(id, "").or(Some(Form::fields(Style::Unit, Holder::Variant("", ""))))
            }
            _ => self.map_like(id, holder),
        }
    }

    /// A struct, a map, or an enum that is given as one.
    fn map_like(&mut self, id: PlaceId, holder: Holder) -> Option<Form> {
        let log = self.ask(id, Script::map([(poison(), poison())]));
        let expected = match log.first()? {
            Refusal::MissingField(_) => return self.internal(id, ""),
            Refusal::Type(Found::Option, expected) => Expecting::of(expected),
            _ => return None,
        };
        let stranger = self.play(id, Script::labelled([(STRANGER, poison())]));
        match (expected, stranger.first()) {
            (Expecting::Tag, _) => self.enumeration(id, "", Tagging::External),
            (Expecting::Label, _) => Some(self.named_fields(id, holder)),
            // A hand-written visitor, which lists its labels.
            (_, Some(Refusal::UnknownField(_, labels))) => {
                Some(self.listed_fields(id, holder, labels))
            }
            _ if holder != Holder::Unnamed => None,
            _ => {
                let key = self.types.add(id, Step::Key);
                let value = Step::Value(self.value(key)?, Vec::new());
                Some(Form::Map(key, self.types.add(id, value)))
            }
        }
    }

    fn internal(&mut self, id: PlaceId, name: &str) -> Option<Form> {
        let Refusal::MissingField(tag) = *self.play(id, Script::map([])).first()? else {
            return None;
        };
        self.tagged_by(id, name, tag)
    }

    /// The internally tagged enum at `id`, if `tag` is the label of one's tag.
    pub(super) fn tagged_by(&mut self, id: PlaceId, name: &str, tag: &'static str) -> Option<Form> {
        match self.ask(id, Script::labelled([(tag, poison())])).first()? {
            Refusal::Type(_, expected) if Expecting::of(expected) == Expecting::Tag => {
                self.enumeration(id, name, Tagging::Internal { tag })
            }
            _ => None,
        }
    }

    fn enumeration(
        &mut self,
        id: PlaceId,
        name: &str,
        tagging: Tagging<&'static str>,
    ) -> Option<Form> {
        let stranger = variant_step(tagging, STRANGER).round(Script::map([]));
        let (names, has_other) = match *self.ask(id, stranger).first()? {
            Refusal::UnknownVariant(_, names) => (names, false),
            _ => (&[][..], true),
        };
        let variants =
            Vec::from_iter(names.iter().map(|it| self.types.add(id, variant_step(tagging, it))));
        // A variant that lacks its fields tells the name of its enum.
        let mut told =
            variants.iter().take(if name.is_empty() { MOST_ASKED } else { 0 }).filter_map(|&it| {
                let Refusal::Length(_, expected) = self.play(it, Script::seq([])).pop()? else {
                    return None;
                };
                let Expecting::Fields(_, Holder::Variant(of, _)) = Expecting::of(&expected) else {
                    return None;
                };
                Some(interned::one(of))
            });
        let name = told.next().unwrap_or_else(|| interned::one(name));
        Some(Form::Enum(Arc::new(Enum { name, tagging, names, variants, has_other })))
    }

    /// Beside an `other`, serde lists no names. One of a variant with fields shows by its errors.
    pub fn learn_variant(&mut self, id: PlaceId, spelling: &str) {
        let Form::Enum(mut of) = self.classify(id) else { return };
        if !of.has_other {
            return;
        }
        let tagging = of.tagging;
        let mut answer = |name: &str| {
            let name = Script::Text(name.into());
            self.play(id, step_to(tagging, name).round(Script::map([(poison(), poison())])))
        };
        let (stranger, names) = (answer(STRANGER), spelling::respellings(spelling));
        let mut names = [spelling].into_iter().chain(names.iter().map(String::as_str));
        let Some(name) = names.find(|name| answer(name) != stranger) else { return };
        if !of.names.contains(&name) {
            let known = Arc::make_mut(&mut of);
            known.names = interned::list(&[known.names, &[name]].concat());
            known.variants.push(self.types.add(id, variant_step(tagging, interned::one(name))));
            self.types.places[id].form = Some(Form::Enum(of));
        }
    }

    /// Finds the variants beside an `other` whose errors tell their names in Rust.
    #[inline]
    pub fn guess_variants(&mut self, id: PlaceId) {
        const MOST_VARIANTS: u128 = 256;
        let Form::Enum(of) = self.classify(id) else { return };
        if !of.has_other || !matches!(of.tagging, Tagging::Internal { .. }) {
            return;
        }
        for index in 0..MOST_VARIANTS {
            let log = self.play(id, Script::seq([Script::Unsigned(index)]));
            let Some(Refusal::Length(_, expected)) = log.first() else { continue };
            if let Some(name) = Expecting::of(expected).name() {
                self.learn_variant(id, name);
            }
        }
    }
}

pub(super) fn variant_step<'de>(tagging: Tagging<&'static str>, name: &'static str) -> Step<'de> {
    step_to(tagging, Script::Str(name))
}

/// Content that comes before its tag goes into the buffer, wherever the enum stands.
fn step_to<'de>(tagging: Tagging<&'static str>, name: Script<'de>) -> Step<'de> {
    match tagging {
        Tagging::External => Step::Value(name, Vec::new()),
        Tagging::Internal { tag } => {
            Step::Joined { entries: vec![(Script::Str(tag), name)], is_flat: false }
        }
        Tagging::Adjacent { tag, content } => {
            Step::Value(Script::Str(content), vec![(Script::Str(tag), name)])
        }
    }
}
