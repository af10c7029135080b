//! Learns the types that read from serde's buffer, as the content of a tagged enum does.
//!
//! They never meet a deserializer of this crate. But they make their errors with its types, and an
//! error says what was expected. So each place is given made-up content, and its refusals tell what
//! stands there. A derived struct takes an integer key for the position of a field, and names the
//! field that it is given twice.

mod classify;
mod fields;
mod untagged;
mod values;

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use self::untagged::Untagged;
use super::script::Script;
use super::{Found, LAST_KEY, Refusal};
use crate::interned::Names;
use crate::scalar::Scalar;
use crate::serde_internals::{Holder, Style};

pub(crate) type PlaceId = usize;
pub(crate) const ROOT: PlaceId = 0;

/// Past these, a place takes anything, as far as is known.
const MOST_LEVELS: usize = 96;
const MOST_PLACES: usize = 200_000;
/// Two places of one name hold one type if so many probes find no difference.
const COMPARING_PROBES: usize = 160;

/// What stands in one place.
#[derive(Clone)]
pub(crate) enum Form {
    /// It takes several kinds of value, or tells nothing.
    Any,
    Scalar(Scalar),
    Unit,
    Option(PlaceId),
    /// Serde never tells its name.
    Newtype(PlaceId),
    List(PlaceId),
    Map(PlaceId, PlaceId),
    Fields(Arc<Fields>),
    Enum(Arc<Enum>),
    Untagged(&'static str, Vec<PlaceId>),
}

#[derive(Clone)]
pub(crate) struct Fields {
    pub style: Style,
    pub holder: Holder<'static>,
    /// With `flatten`, only the required ones show.
    pub list: Vec<Field>,
    /// A name for each field, and then the aliases.
    pub labels: Names,
    pub is_closed: bool,
    /// Whether each field was reached, and has told its name.
    pub is_whole: bool,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub place: PlaceId,
    /// The label, and the aliases that were asked about.
    pub names: Vec<&'static str>,
    /// Unknown after a field that no value was found for.
    pub is_required: Option<bool>,
}

#[derive(Clone)]
pub(crate) struct Enum {
    /// Empty if serde does not tell it.
    pub name: &'static str,
    pub tagging: Tagging<&'static str>,
    /// With aliases. Beside an `other`, only those with fields that were asked about.
    pub names: Names,
    /// For each name: its fields, or else the content of a newtype.
    pub variants: Vec<PlaceId>,
    pub has_other: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tagging<S> {
    External,
    Internal { tag: S },
    Adjacent { tag: S, content: S },
}

impl<S> Tagging<S> {
    #[inline]
    pub fn map<T>(self, convert: impl Fn(S) -> T) -> Tagging<T> {
        match self {
            Tagging::External => Tagging::External,
            Tagging::Internal { tag } => Tagging::Internal { tag: convert(tag) },
            Tagging::Adjacent { tag, content } => {
                Tagging::Adjacent { tag: convert(tag), content: convert(content) }
            }
        }
    }
}

/// What is known of the root. Only a buffered one can be asked anything.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Buffered,
    Adjacent { name: &'static str, tag: &'static str, content: &'static str },
    Flattened,
}

/// All that has been learnt below one root.
pub(crate) struct Types<'de> {
    start: Start,
    places: Vec<Place<'de>>,
    samples: Vec<Script<'de>>,
    /// By name: the places that stand for a type, and values that such a type has taken.
    namesakes: HashMap<String, (Vec<PlaceId>, Vec<Script<'de>>)>,
    untagged: Untagged,
}

#[derive(Default)]
struct Place<'de> {
    parent: Option<(PlaceId, Step<'de>)>,
    depth: usize,
    form: Option<Form>,
    /// Of a type that may stand in other places too.
    name: String,
    /// The first place of its type, once that is settled.
    first: Option<PlaceId>,
    /// How many samples there were when its fields were last looked for.
    samples_seen: Option<usize>,
    value: Option<Script<'de>>,
    /// The probes that tell its type, with their answers.
    evidence: Vec<(Script<'de>, Option<Refusal>)>,
}

type Entries<'de> = Vec<(Script<'de>, Script<'de>)>;

/// How a place stands in the one round it.
#[derive(Clone)]
enum Step<'de> {
    Some,
    Newtype,
    /// After these items.
    Item(Vec<Script<'de>>),
    Key,
    /// The value of this key, before these entries.
    Value(Script<'de>, Entries<'de>),
    /// Its entries join these, of a tagged enum or, if it is flat, of a struct with `flatten`.
    Joined {
        entries: Entries<'de>,
        is_flat: bool,
    },
    /// It makes the error at this index, of those that an untagged enum makes for poison.
    Variant(usize, Arc<[Refusal]>),
}

pub(crate) struct Learner<'a, 'de> {
    pub types: &'a mut Types<'de>,
    /// Gives content to the root. The refusals end with [`Refusal::Stop`] if it takes all.
    play: &'a mut dyn FnMut(&Script<'de>) -> Vec<Refusal>,
    /// The names of the types for which a value is being sought, or was in vain.
    sought: Vec<String>,
}

/// What only a type refuses that looks at its content. It ends in `null`, as an `Option` that holds
/// itself would pass anything else on for ever.
fn poison<'de>() -> Script<'de> {
    (0..8).fold(Script::Unit, |content, _| Script::Some(Arc::new(content)))
}

impl<'de> Step<'de> {
    fn round(&self, content: Script<'de>) -> Script<'de> {
        match (self, content) {
            (Step::Some, content) => Script::Some(Arc::new(content)),
            (Step::Newtype, content) => Script::Wrapped(Arc::new(content)),
            (Step::Item(before), item) => Script::seq(before.iter().cloned().chain([item])),
            (Step::Key, key) => Script::map([(key, poison())]),
            (Step::Value(key, after), value) => {
                Script::map([(key.clone(), value)].into_iter().chain(after.iter().cloned()))
            }
            (Step::Joined { entries, .. }, Script::Map(own)) => {
                Script::map(entries.iter().chain(&*own).cloned())
            }
            (Step::Joined { entries, .. }, Script::Seq(items)) => {
                Script::seq(entries.iter().map(|entry| &entry.1).chain(&*items).cloned())
            }
            (Step::Joined { .. } | Step::Variant(..), content) => content,
        }
    }
}

impl Form {
    fn parts(&self) -> Vec<PlaceId> {
        match self {
            Form::Any | Form::Scalar(_) | Form::Unit => Vec::new(),
            &(Form::Option(part) | Form::Newtype(part) | Form::List(part)) => vec![part],
            &Form::Map(key, value) => vec![key, value],
            Form::Fields(fields) => fields.list.iter().map(|field| field.place).collect(),
            Form::Enum(of) => of.variants.clone(),
            Form::Untagged(_, variants) => variants.clone(),
        }
    }
}

impl<'de> Types<'de> {
    /// `samples` are tried on the types that validate their input.
    pub fn new(start: Start, samples: Vec<Script<'de>>) -> Self {
        let (places, namesakes) = (vec![Place::default()], HashMap::new());
        Types { start, places, samples, namesakes, untagged: Untagged::default() }
    }

    /// The first place of the type at `id` and its form, if that has been learnt.
    pub fn get(&self, id: PlaceId) -> Option<(PlaceId, &Form)> {
        let first = self.places[id].first?;
        Some((first, self.places[first].form.as_ref()?))
    }

    pub fn add_sample(&mut self, sample: Script<'de>) {
        const MOST_SAMPLES: usize = 512;
        if self.samples.len() < MOST_SAMPLES && !self.samples.contains(&sample) {
            self.samples.push(sample);
        }
    }

    fn add(&mut self, parent: PlaceId, step: Step<'de>) -> PlaceId {
        let depth = self.places[parent].depth + 1;
        self.places.push(Place { parent: Some((parent, step)), depth, ..Place::default() });
        self.places.len() - 1
    }

    /// The steps from `id` out to the root.
    fn steps(&self, id: PlaceId) -> impl Iterator<Item = &Step<'de>> {
        let parent = |id: PlaceId| self.places[id].parent.as_ref();
        std::iter::successors(parent(id), move |(id, _)| parent(*id)).map(|(_, step)| step)
    }

    /// For each map that the entries of `id` join, whether it is flat.
    fn joins(&self, id: PlaceId) -> impl Iterator<Item = bool> {
        let steps = self.steps(id).filter(|step| !matches!(step, Step::Variant(..)));
        steps.map_while(
            |step| if let Step::Joined { is_flat, .. } = step { Some(*is_flat) } else { None },
        )
    }

    /// The entry that ends a probe in the struct at `id`. A struct with `flatten` would refuse it
    /// before it has passed the others on.
    fn last_entry(&self, id: PlaceId) -> Entries<'de> {
        let is_flat = self.joins(id).any(|is_flat| is_flat);
        Vec::from_iter((!is_flat).then_some((Script::Float(LAST_KEY), Script::Unit)))
    }
}

impl<'a, 'de> Learner<'a, 'de> {
    pub fn new(
        types: &'a mut Types<'de>,
        play: &'a mut dyn FnMut(&Script<'de>) -> Vec<Refusal>,
    ) -> Self {
        Learner { types, play, sought: Vec::new() }
    }

    /// As [`Types::get`]. It looks again for what new samples may show.
    pub fn learn(&mut self, id: PlaceId) -> (PlaceId, Form) {
        let first = self.types.places[id].first.unwrap_or_else(|| self.first_of(id));
        self.types.places[id].first = Some(first);
        (first, self.complete(first))
    }

    /// Also learns the parts, so many levels down. A text has only some of the variants of an enum.
    pub fn learn_ahead(&mut self, id: PlaceId, levels: usize) {
        let (_, form) = self.learn(id);
        if levels > 0 && !matches!(form, Form::Enum(_) | Form::Untagged(..)) {
            form.parts().into_iter().for_each(|part| self.learn_ahead(part, levels - 1));
        }
    }

    fn first_of(&mut self, id: PlaceId) -> PlaceId {
        self.classify(id);
        let name = self.types.places[id].name.clone();
        if name.is_empty() {
            return id;
        }
        let namesakes = self.types.namesakes.entry(name.clone()).or_default().0.clone();
        namesakes.into_iter().find(|&first| self.is_same(first, id)).unwrap_or_else(|| {
            self.types.namesakes.entry(name).or_default().0.push(id);
            id
        })
    }

    /// A name does not tell the instances of a generic type apart, nor two types of two modules.
    fn is_same(&mut self, first: PlaceId, other: PlaceId) -> bool {
        let (mut pending, mut seen) = (VecDeque::from([(first, other, None)]), HashSet::new());
        let mut probes = 0;
        while let Some((known, parent, step)) = pending.pop_front() {
            let other = step.map_or(parent, |step| self.types.add(parent, step));
            let known = self.types.places[known].first.unwrap_or(known);
            let parts = self.complete(known).parts();
            for (probe, answer) in self.types.places[known].evidence.clone() {
                probes += 1;
                if gist(&self.play(other, probe)) != answer {
                    return false;
                }
            }
            if probes > COMPARING_PROBES {
                break;
            }
            let step = |part: PlaceId| self.types.steps(part).next().cloned();
            let is_new = seen.insert(known);
            pending.extend(parts.into_iter().filter(|_| is_new).map(|it| (it, other, step(it))));
        }
        true
    }

    /// Gives `content` to the type at `id`.
    pub fn play(&mut self, id: PlaceId, content: Script<'de>) -> Vec<Refusal> {
        let types = &*self.types;
        if types.places[id].depth > MOST_LEVELS || types.places.len() > MOST_PLACES {
            return Vec::new();
        }
        let steps = Vec::from_iter(types.steps(id));
        let mut log = (self.play)(&steps.iter().fold(content, |content, it| it.round(content)));
        for step in steps.into_iter().rev() {
            if let Step::Variant(index, all) = step {
                log = types.untagged.of_variant(&log, *index, all).to_vec();
            }
        }
        log.truncate(log.iter().position(|it| *it == Refusal::Stop).map_or(log.len(), |at| at + 1));
        log
    }

    /// The same, for a probe whose answer tells the type.
    fn ask(&mut self, id: PlaceId, probe: Script<'de>) -> Vec<Refusal> {
        let log = self.play(id, probe.clone());
        self.types.places[id].evidence.push((probe, gist(&log)));
        log
    }

    /// As a `Value` does.
    #[inline]
    pub fn takes_anything(&mut self, id: PlaceId) -> bool {
        let log = self.play(id, poison());
        log.len() == 1 && gist(&log).is_none()
    }

    /// Whether the type at `id` takes `value`, which lacks no field.
    pub fn accepts(&mut self, id: PlaceId, value: Script<'de>) -> bool {
        let log = self.play(id, value);
        let is_key = self.types.steps(id).any(|step| matches!(step, Step::Key));
        // A later variant of an untagged enum may have taken what a scalar has refused.
        if !is_key && matches!(self.types.places[id].form, Some(Form::Scalar(_))) {
            return !log.is_empty() && gist(&log).is_none();
        }
        // What stands round it may lack its other parts.
        matches!(
            log.last(),
            Some(Refusal::Stop | Refusal::MissingField(_) | Refusal::Length(1.., _))
        ) || is_key && matches!(log.first(), Some(Refusal::Type(Found::Option, _)))
    }
}

/// What of an answer does not depend on the types round the place.
fn gist(log: &[Refusal]) -> Option<Refusal> {
    match log.first()? {
        Refusal::Stop | Refusal::MissingField(_) | Refusal::Length(..) => None,
        refusal => Some(refusal.clone()),
    }
}
