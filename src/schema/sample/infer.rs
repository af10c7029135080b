//! A schema from sample values alone.

use std::collections::{BTreeMap, HashMap};
use std::mem::discriminant;

use super::parts;
use crate::schema::model::{
    Definition, Enum, Field, Fields, Hiding, Layout, Scalar, Schema, Shape, Tagging, Variant,
};
use crate::schema::names::{self, Register};
use crate::schema::version::Version;
use crate::tree::{Entries, Form, Kind, Node, Tree};

/// The Rust name and the serde name of a type.
type Key = (&'static str, &'static str);

struct Inference<'s> {
    /// Every struct and variant in the samples, wherever it stands.
    records: HashMap<Key, Vec<Node<'s>>>,
    register: Register<Key, Job>,
}

enum Job {
    FromRecords(Key),
    Known(Definition),
}

/// Gives `None` if no sample has a value of the type named `root`.
#[inline]
pub(in crate::schema) fn infer(samples: &[Tree], root: &str) -> Option<Schema> {
    let mut inference = Inference { records: HashMap::new(), register: Register::new() };
    let mut roots = Vec::new();
    let nodes = samples.iter().flat_map(|sample| sample.root().all());
    for node in nodes.filter(|node| !matches!(node.kind(), Kind::Skipped)) {
        roots.extend((node.of_type().name() == root).then_some(node));
        if let Some(name) = node.container() {
            inference.records.entry((node.of_type().name(), name)).or_default().push(node);
        }
    }
    roots.first()?;

    let root = inference.shape(&roots);
    let mut types = BTreeMap::new();
    while let Some((name, job)) = inference.register.next_undefined() {
        let definition = match job {
            Job::FromRecords(key) => inference.definition(key),
            Job::Known(definition) => definition,
        };
        types.insert(name, definition);
    }
    Some(Schema { version: Version::One, root, types })
}

impl<'s> Inference<'s> {
    /// The one shape of all the values seen in one place.
    #[inline]
    fn shape(&mut self, samples: &[Node<'s>]) -> Shape {
        let Some(&first) = samples.first() else { return Shape::Unknown };
        if !samples.iter().all(|&sample| is_alike(first, sample)) {
            return self.opaque(first, Definition::Hidden(Hiding::Untagged));
        }
        let mut every = |step: usize, offset: usize| {
            let parts = samples.iter().flat_map(|&it| parts(it).skip(offset).step_by(step));
            self.shape(&parts.collect::<Vec<_>>())
        };
        let (type_name, count) = (first.of_type().name(), first.children().count());
        match *first.kind() {
            Kind::None | Kind::Some => Shape::Option(every(1, 0).into()),
            Kind::List(..) => Shape::List(every(1, 0).into()),
            Kind::Tuple => Shape::Tuple((0..count).map(|at| every(count, at)).collect()),
            Kind::Map(_, Entries::Flattened) => {
                self.opaque(first, Definition::Flattened(Vec::new(), 0))
            }
            Kind::Map(..) => Shape::Map(every(2, 0).into(), every(2, 1).into()),
            Kind::Struct { name, .. } | Kind::Variant { of: name, .. } => {
                let (key, name) = ((type_name, name), names::of_container(name, type_name));
                self.register.refer(key, &name, Job::FromRecords(key))
            }
            _ => scalar(first)
                .map_or(Shape::Unit, |it| Shape::Scalar(it.refined(&names::short(type_name)))),
        }
    }

    #[inline]
    fn opaque(&mut self, sample: Node, definition: Definition) -> Shape {
        let type_name = sample.of_type().name();
        self.register.refer((type_name, ""), &names::short(type_name), Job::Known(definition))
    }

    #[inline]
    fn definition(&mut self, key: Key) -> Definition {
        let mut groups: BTreeMap<_, Vec<Node>> = BTreeMap::new();
        for record in self.records.remove(&key).unwrap_or_default() {
            let variant = match *record.kind() {
                Kind::Variant { index, name, .. } => Some((index, name)),
                _ if record.tag().is_some() => return Definition::Hidden(Hiding::Tagged),
                _ => None,
            };
            groups.entry(variant).or_default().push(record);
        }
        // The variants of an untagged enum all pass for one struct.
        let is_one_struct = |all: &Vec<Node>| all.iter().all(|&it| has_same_fields(it, all[0]));
        if !groups.values().all(is_one_struct) || (groups.len() > 1 && groups.contains_key(&None)) {
            return Definition::Hidden(Hiding::Untagged);
        }
        let mut variants = Vec::new();
        for (variant, records) in groups {
            let fields = self.fields(&records);
            let Some((_, name)) = variant else { return Definition::Struct(fields) };
            variants.push(Variant::new(vec![name.to_owned()], fields));
        }
        Definition::Enum(Enum { tagging: Tagging::External, variants })
    }

    #[inline]
    fn fields(&mut self, records: &[Node<'s>]) -> Fields {
        let mut list = Vec::new();
        for (index, field) in records[0].children().enumerate() {
            let values = records.iter().filter_map(|record| record.children().nth(index));
            let values = Vec::from_iter(values.filter(|it| !matches!(it.kind(), Kind::Skipped)));
            let shape = self.shape(&values);
            let is_named_option = field.label().is_some() && matches!(shape, Shape::Option(_));
            let is_optional = is_named_option || values.len() < records.len();
            let names = field.label().map(str::to_owned).into_iter().collect();
            list.push(Field { names, shape, is_optional });
        }
        let layout = match records[0].form() {
            Some(Form::Newtype) => Layout::Newtype,
            Some(Form::Tuple) => Layout::Tuple,
            Some(Form::Named) => Layout::Named,
            Some(Form::Unit) | None => Layout::Unit,
        };
        Fields::new(layout, list)
    }
}

fn scalar(node: Node) -> Option<Scalar> {
    use Scalar::{I8, I16, I32, I64, U8, U16, U32, U64};
    let width = |bits: u8| bits.ilog2() as usize - 3;
    Some(match *node.kind() {
        Kind::Bool(_) => Scalar::Bool,
        Kind::Signed(_, bits) => [I8, I16, I32, I64][width(bits)],
        Kind::Unsigned(_, bits) => [U8, U16, U32, U64][width(bits)],
        Kind::I128(_) => Scalar::I128,
        Kind::U128(_) => Scalar::U128,
        Kind::F32(_) => Scalar::F32,
        Kind::F64(_) => Scalar::F64,
        Kind::Char(_) => Scalar::Char,
        Kind::String(_) => Scalar::String,
        Kind::Bytes(_) => Scalar::Bytes,
        _ => return None,
    })
}

fn is_alike(a: Node, b: Node) -> bool {
    match (a.kind(), b.kind()) {
        _ if a.form().is_some() => a.container() == b.container(),
        (Kind::None | Kind::Some, Kind::None | Kind::Some) => true,
        (Kind::Tuple, Kind::Tuple) => a.children().count() == b.children().count(),
        (x, y) => discriminant(x) == discriminant(y) && scalar(a) == scalar(b),
    }
}

fn has_same_fields(a: Node, b: Node) -> bool {
    a.form() == b.form() && a.children().map(Node::label).eq(b.children().map(Node::label))
}
