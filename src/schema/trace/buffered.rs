//! The definitions of the types that read from serde's buffer, from what can be learnt of them.

use std::collections::{BTreeMap, HashMap, VecDeque};

use super::graph::{Graph, Play};
use super::node::{NodeId, owned};
use super::values::trials;
use crate::probe::script::Script;
use crate::probe::{self, Form, Learner, PlaceId, ROOT, Refusal, Start, Types};
use crate::schema::model::{
    Definition, Enum, Field, Fields, Hiding, Layout, Scalar, Schema, Shape, Tagging, Variant,
};
use crate::schema::names::{self, Draft};
use crate::serde_internals::{Holder, Style};

/// Of the types without a name that are directly inside each other. They may be one that holds itself.
const MOST_UNNAMED: usize = 12;

pub(super) struct Buffered<'a, 'l, 'de> {
    learner: Learner<'l, 'de>,
    /// Those of all roots, under the names of drafts.
    drafts: &'a mut Vec<(String, Definition)>,
    names: HashMap<PlaceId, String>,
    /// Each with the index of its draft.
    undefined: VecDeque<(usize, PlaceId)>,
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    /// Lets `define` learn about the type at `id`, which is called `name`. Under `flatten`, each probe
    /// comes after the struct's `own` entries.
    pub(super) fn buffered<T>(
        &self,
        (id, name): (NodeId, &str),
        (start, own): (Start, &[(Script<'de>, Script<'de>)]),
        drafts: &mut Vec<(String, Definition)>,
        define: impl FnOnce(&mut Buffered<'_, '_, 'de>) -> T,
    ) -> T {
        let mut types =
            Types::new(start, self.samples.iter().map(|it| it.script.clone()).collect());
        let was_out_of_stack = self.is_out_of_stack.get();
        let play = &mut |script: &Script<'de>| {
            let script = match script {
                Script::Map(entries) => Script::map(own.iter().chain(&**entries).cloned()),
                other => other.clone(),
            };
            let mut seen = self.judge(id, script);
            seen.clues.drain(..seen.earlier_clues.min(seen.clues.len()));
            seen.clues.extend(matches!(seen.verdict, Some(Ok(_))).then_some(Refusal::Stop));
            seen.clues
        };
        let (names, undefined) = (HashMap::from([(ROOT, name.to_owned())]), VecDeque::new());
        let mut buffered =
            Buffered { learner: Learner::new(&mut types, play), drafts, names, undefined };
        buffered.learner.learn(ROOT);
        let defined = define(&mut buffered);
        while let Some((draft, place)) = buffered.undefined.pop_front() {
            let name = names::unnumbered(&buffered.drafts[draft].0);
            buffered.drafts[draft].1 = buffered.definition(place, &name);
        }
        self.is_out_of_stack.set(was_out_of_stack);
        defined
    }
}

impl Buffered<'_, '_, '_> {
    #[inline]
    fn draft(&mut self, name: &str, definition: Definition) -> Shape {
        let name = Draft::name(name, self.drafts.len());
        self.drafts.push((name.clone(), definition));
        Shape::Named(name)
    }

    /// A type that does not tell its name goes by that of its `place`.
    #[inline]
    fn shape(&mut self, id: PlaceId, place: &str, unnamed: usize) -> Shape {
        let (first, form) = self.learner.learn(id);
        let mut part = |id| self.shape(id, place, unnamed + 1);
        let name = match form {
            _ if unnamed > MOST_UNNAMED => {
                return self.draft(place, Definition::Hidden(Hiding::Unlearnt));
            }
            Form::Any => {
                let name = if self.learner.takes_anything(id) { "Value" } else { "Any" };
                return self.draft(name, Definition::Hidden(Hiding::Any));
            }
            Form::Scalar(scalar) => return self.scalar(id, scalar),
            Form::Unit => return Shape::Unit,
            Form::Option(content) => return Shape::Option(part(content).into()),
            Form::List(item) => return Shape::List(part(item).into()),
            Form::Map(key, value) => return Shape::Map(part(key).into(), part(value).into()),
            Form::Newtype(content) => {
                let only = Fields::newtype(self.shape(content, &format!("{place}.0"), unnamed + 1));
                return self.draft(place, Definition::Struct(only));
            }
            Form::Fields(fields) => match fields.holder {
                Holder::Unnamed if fields.style == Style::Tuple && fields.is_whole => {
                    return Shape::Tuple(fields.list.iter().map(|it| part(it.place)).collect());
                }
                Holder::Struct(name) => name.to_owned(),
                Holder::Variant(of, name) if !of.is_empty() => format!("{of}::{name}"),
                Holder::Variant(..) | Holder::Unnamed => place.to_owned(),
            },
            Form::Enum(of) => if of.name.is_empty() { place } else { of.name }.to_owned(),
            Form::Untagged(name, _) => if name.is_empty() { place } else { name }.to_owned(),
        };
        if !self.names.contains_key(&first) {
            self.undefined.push_back((self.drafts.len(), first));
            self.names.insert(first, Draft::name(&name, self.drafts.len()));
            self.draft(&name, Definition::Hidden(Hiding::Unlearnt));
        }
        Shape::Named(self.names[&first].clone())
    }

    #[inline]
    fn scalar(&mut self, id: PlaceId, scalar: Scalar) -> Shape {
        match trials(scalar).into_iter().all(|trial| self.learner.accepts(id, trial)) {
            true => Shape::Scalar(scalar),
            false => self.draft(&names::validated(scalar), Definition::Checked(scalar)),
        }
    }

    #[inline]
    pub fn definition(&mut self, id: PlaceId, name: &str) -> Definition {
        match self.learner.learn(id).1 {
            Form::Fields(fields) if fields.style == Style::Flattened => {
                Definition::Flattened(self.list(&fields, name), 0)
            }
            Form::Fields(fields) if fields.is_whole => {
                Definition::Struct(self.fields(&fields, name))
            }
            Form::Enum(_) => self
                .enumeration(id, name)
                .map_or(Definition::Hidden(Hiding::Tagged), Definition::Enum),
            Form::Untagged(_, variants) => {
                let variant = |(at, id)| Field::unnamed(self.shape(id, &format!("{name}.{at}"), 0));
                Definition::Untagged(variants.into_iter().enumerate().map(variant).collect())
            }
            _ => Definition::Hidden(Hiding::Unlearnt),
        }
    }

    #[inline]
    fn list(&mut self, fields: &probe::Fields, owner: &str) -> Vec<Field> {
        let field = |(index, field): (usize, &probe::Field)| {
            let label = field.names.first().map_or(index.to_string(), |name| name.to_string());
            let shape = self.shape(field.place, &format!("{owner}.{label}"), 0);
            let is_optional = field.is_required.map_or(matches!(shape, Shape::Option(_)), |it| !it);
            Field { names: owned(&field.names), shape, is_optional }
        };
        fields.list.iter().enumerate().map(field).collect()
    }

    #[inline]
    fn fields(&mut self, fields: &probe::Fields, owner: &str) -> Fields {
        let layout = match fields.style {
            _ if !fields.is_whole => return Fields::HIDDEN,
            Style::Unit => Layout::Unit,
            Style::Tuple => Layout::Tuple,
            Style::Named | Style::Flattened => Layout::Named,
        };
        Fields { layout, list: self.list(fields, owner), is_closed: fields.is_closed }
    }

    #[inline]
    fn enumeration(&mut self, id: PlaceId, name: &str) -> Option<Enum> {
        self.learner.guess_variants(id);
        let Form::Enum(of) = self.learner.learn(id).1 else { return None };
        let variant = |own: &&str| self.variant(id, name, vec![own.to_string()]);
        let mut variants: Vec<Variant> = of.names.iter().map(variant).collect();
        let other = Variant::new(vec![names::UNKNOWN.to_owned()], Fields::HIDDEN);
        variants.extend(of.has_other.then_some(Variant { is_fallback: true, ..other }));
        Some(Enum { tagging: of.tagging.map(str::to_owned), variants })
    }

    /// The place of the variant `name` of the enum at `id`, and whether that has an internal tag.
    #[inline]
    fn variant_place(&mut self, id: PlaceId, name: &str) -> Option<(PlaceId, bool)> {
        self.learner.learn_variant(id, name);
        let Form::Enum(of) = self.learner.learn(id).1 else { return None };
        let index = of.names.iter().position(|known| *known == name)?;
        Some((of.variants[index], matches!(of.tagging, Tagging::Internal { .. })))
    }

    /// The variant with these `names` of the enum at `id`, which is called `owner`.
    #[inline]
    pub fn variant(&mut self, id: PlaceId, owner: &str, names: Vec<String>) -> Variant {
        let Some((place, is_internal)) = self.variant_place(id, &names[0]) else {
            return Variant::new(names, Fields::HIDDEN);
        };
        let path = format!("{owner}::{}", names[0]);
        let (fields, holder) = match self.learner.learn(place).1 {
            Form::Fields(fields) => match (fields.style, fields.holder) {
                (Style::Flattened, _) => (None, None),
                (Style::Named, Holder::Struct(name)) if is_internal => {
                    (Some(fields), Some(name.to_owned()))
                }
                (Style::Named, Holder::Unnamed) if is_internal => (Some(fields), None),
                (_, holder) => (matches!(holder, Holder::Variant(..)).then_some(fields), None),
            },
            _ => (None, None),
        };
        let fields = match fields {
            Some(fields) => self.fields(&fields, holder.as_deref().unwrap_or(&path)),
            None => Fields::newtype(self.shape(place, &format!("{path}.0"), 0)),
        };
        Variant { names, fields, is_fallback: false, holder }
    }

    /// The fields of an adjacently tagged variant that is known to have named ones.
    #[inline]
    pub fn named_fields(&mut self, owner: &str, variant: &str) -> Fields {
        let (path, place) = (format!("{owner}::{variant}"), self.variant_place(ROOT, variant));
        match place.map(|(place, _)| self.learner.learn(place).1) {
            Some(Form::Fields(fields)) if fields.style == Style::Flattened => {
                let definition = Definition::Flattened(self.list(&fields, &path), 0);
                Fields::newtype(self.draft(&path, definition))
            }
            Some(Form::Fields(fields)) => self.fields(&fields, &path),
            _ => Fields::HIDDEN,
        }
    }
}

/// Gives each draft its last name, unless it is like a type that has one.
#[inline]
pub(super) fn settle(
    root: Shape,
    mut types: BTreeMap<String, Definition>,
    drafts: Vec<(String, Definition)>,
) -> Schema {
    let kept = Vec::from_iter(types.keys().cloned());
    let mut order = Vec::from_iter(drafts.iter().map(|it| it.0.clone()));
    order.sort_by_key(|name| names::is_unnamed(name));
    types.extend(drafts);
    let mut schema = Schema::new(root, types);
    let mut namesakes = HashMap::<String, Vec<String>>::new();
    let kin = |name: &str, schema: &Schema| match &schema.types[name] {
        // Serde may not tell the name of an enum.
        Definition::Enum(of) => Vec::from_iter(of.variants.iter().map(Variant::name)).join(" "),
        _ => names::unnumbered(name),
    };
    kept.into_iter().for_each(|name| namesakes.entry(kin(&name, &schema)).or_default().push(name));
    let mut renamed = HashMap::new();
    for draft in order {
        let known = namesakes.entry(kin(&draft, &schema)).or_default();
        let is_like = |name: &&String| {
            (names::is_unnamed(&draft) || names::unnumbered(name) == names::unnumbered(&draft))
                && schema.are_alike(name, &draft)
        };
        match known.iter().find(is_like) {
            Some(name) => drop(renamed.insert(draft, name.clone())),
            None => known.push(draft),
        }
    }
    schema.rename(&renamed);
    let reached =
        Vec::from_iter(schema.reachable(&schema.root).into_iter().map(|it| it.0.to_owned()));
    let last_names = Draft::last_names(&reached);
    schema.types.retain(|name, _| !Draft::is(name) || last_names.contains_key(name));
    schema.rename(&last_names);
    schema
}
