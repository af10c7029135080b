//! A schema from sample values alone.

use std::collections::{BTreeMap, HashMap};

use super::{Data, Record, Sample};
use crate::schema::model::Schema;
use crate::schema::model::{
    Definition, Enum, Field, Fields, Hiding, Layout, Shape, Tagging, Variant,
};
use crate::schema::names::{self, Register};
use crate::serde_internals;

/// The Rust name and the serde name of a type.
type Key = (&'static str, &'static str);

struct Inference<'s> {
    /// Every struct and variant in the samples, wherever it stands.
    records: HashMap<Key, Vec<&'s Record>>,
    register: Register<Key, Job>,
}

enum Job {
    FromRecords(Key),
    Known(Definition),
}

impl Sample {
    /// Gives `None` if no sample has a value of the type named `root`.
    #[inline]
    pub fn infer(samples: &[Sample], root: &str) -> Option<Schema> {
        let mut inference = Inference { records: HashMap::new(), register: Register::new() };
        let mut roots = Vec::new();
        let mut pending: Vec<&Sample> = samples.iter().rev().collect();
        while let Some(sample) = pending.pop() {
            if sample.type_name == root {
                roots.push(sample);
            }
            if let Data::Record(record) = &sample.data {
                inference.records.entry((sample.type_name, record.name)).or_default().push(record);
            }
            pending.extend(sample.parts().into_iter().rev());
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
        Some(Schema { root, types })
    }
}

impl<'s> Inference<'s> {
    /// The one shape of all the values seen in one place.
    #[inline]
    fn shape(&mut self, samples: &[&'s Sample]) -> Shape {
        let Some(first) = samples.first() else { return Shape::Unknown };
        if !samples.iter().all(|sample| is_alike(&first.data, &sample.data)) {
            return self.opaque(first, Definition::Hidden(Hiding::Untagged));
        }
        let mut every = |step: usize, offset: usize| {
            let parts =
                samples.iter().flat_map(|s| s.parts().into_iter().skip(offset).step_by(step));
            self.shape(&parts.collect::<Vec<_>>())
        };
        match &first.data {
            Data::Scalar(scalar, _) => {
                Shape::Scalar(scalar.refined(&names::short(first.type_name)))
            }
            Data::Unit => Shape::Unit,
            Data::Option(_) => Shape::Option(every(1, 0).into()),
            Data::List(_) => Shape::List(every(1, 0).into()),
            Data::Tuple(items) => {
                Shape::Tuple((0..items.len()).map(|i| every(items.len(), i)).collect())
            }
            Data::Map { has_length: true, .. } => {
                Shape::Map(every(2, 0).into(), every(2, 1).into())
            }
            Data::Map { .. } => self.opaque(first, Definition::Flattened(Vec::new())),
            Data::Record(record) => {
                let key = (first.type_name, record.name);
                let name = names::of_container(record.name, first.type_name);
                self.register.refer(key, &name, Job::FromRecords(key))
            }
        }
    }

    #[inline]
    fn opaque(&mut self, sample: &Sample, definition: Definition) -> Shape {
        let name = names::short(sample.type_name);
        self.register.refer((sample.type_name, ""), &name, Job::Known(definition))
    }

    #[inline]
    fn definition(&mut self, key: Key) -> Definition {
        let mut groups: BTreeMap<_, Vec<&Record>> = BTreeMap::new();
        for record in self.records.remove(&key).unwrap_or_default() {
            if is_tagged(record) {
                return Definition::Hidden(Hiding::Tagged);
            }
            groups.entry(record.variant).or_default().push(record);
        }
        // The variants of an untagged enum all pass for one struct.
        let is_one_struct =
            |group: &Vec<&Record>| group.iter().all(|r| has_same_fields(r, group[0]));
        if !groups.values().all(is_one_struct) || (groups.len() > 1 && groups.contains_key(&None)) {
            return Definition::Hidden(Hiding::Untagged);
        }
        let mut variants = Vec::new();
        for (variant, records) in groups {
            let fields = self.fields(&records);
            let Some((_, name)) = variant else { return Definition::Struct(fields) };
            variants.push(Variant { names: vec![name.to_owned()], fields, is_fallback: false });
        }
        Definition::Enum(Enum { tagging: Tagging::External, variants })
    }

    #[inline]
    fn fields(&mut self, records: &[&'s Record]) -> Fields {
        let mut list = Vec::new();
        for (index, entry) in records[0].fields.iter().enumerate() {
            let values: Vec<_> = records.iter().flat_map(|r| &r.fields[index].value).collect();
            let shape = self.shape(&values);
            let is_named_option = entry.label.is_some() && matches!(shape, Shape::Option(_));
            let is_optional = is_named_option || values.len() < records.len();
            let names = entry.label.map(str::to_owned).into_iter().collect();
            list.push(Field { names, shape, is_optional });
        }
        Fields::new(records[0].layout, list)
    }
}

fn is_alike(a: &Data, b: &Data) -> bool {
    match (a, b) {
        (Data::Scalar(a, _), Data::Scalar(b, _)) => a == b,
        (Data::Tuple(a), Data::Tuple(b)) => a.len() == b.len(),
        (Data::Record(a), Data::Record(b)) => a.name == b.name,
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}

fn has_same_fields(a: &Record, b: &Record) -> bool {
    a.layout == b.layout && a.fields.iter().map(|f| f.label).eq(b.fields.iter().map(|f| f.label))
}

/// Whether the first field of what passes for a struct is the tag of an enum.
fn is_tagged(record: &Record) -> bool {
    let Some(first) = record.fields.first().and_then(|field| field.value.as_ref()) else {
        return false;
    };
    record.variant.is_none()
        && record.layout == Layout::Named
        && match &first.data {
            Data::Record(tag) => {
                tag.name == record.name && serde_internals::is_serdes_own(first.type_name)
            }
            _ => first.is_bare_str,
        }
}
