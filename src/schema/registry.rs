//! A schema as serde-reflection's registry, from which serde-generate makes types for other
//! languages.

mod format;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Debug;

use serde::Serialize;

use self::format::{Container, Format, Named, Record};
use super::model::{Definition, Fields, Hiding, Layout, Scalar, Schema, Shape, Tagging};
use super::names;
use crate::error::{Error, Quote, Result};

impl Schema {
    /// The structs and enums of this schema. The result serializes as `serde_reflection::Registry`
    /// does, so serde-generate can read it. This needs the feature `tools`.
    ///
    /// Instances of a generic type that differ get names of their own, such as `SlotU8`.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Id(u32);
    ///
    /// let registry = lowertest::schema::of::<Id>()?.to_registry()?;
    /// assert_eq!(serde_json::to_string(&registry).unwrap(), r#"{"Id":{"NEWTYPESTRUCT":"U32"}}"#);
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    ///
    /// A schema describes text, as serde-reflection does with `is_human_readable(true)`. A type
    /// that has another form in binary formats, such as `Ipv4Addr` or `Uuid`, is a string here. Do
    /// not read bincode that holds one with the generated code.
    ///
    /// # Errors
    /// If a registry cannot express some types, such as tagged and untagged enums and structs with
    /// `flatten`. The error names them all.
    pub fn to_registry(&self) -> Result<impl Serialize + Debug + use<>> {
        // What is inside such a type is not to blame.
        let shallow = self.version_1();
        let types = shallow.types.iter();
        let faults = types.filter_map(|(name, it)| Some(format!("{} {}", Quote(name), fault(it)?)));
        let faults: Vec<String> = faults.collect();
        if !faults.is_empty() {
            return Err(Error::data(format!("a registry has no form for: {}", faults.join("; "))));
        }
        let mut export = Export { schema: self, names: HashMap::new() };
        export.name_types();
        let containers = export.names.iter().filter_map(|(own, name)| {
            Some((name.clone(), export.container(self.types.get(*own)?)?))
        });
        Ok(containers.collect::<BTreeMap<_, _>>())
    }
}

fn fault(definition: &Definition) -> Option<&'static str> {
    Some(match definition {
        Definition::Enum(body) if body.tagging != Tagging::External => "is a tagged enum",
        Definition::Hidden(Hiding::Tagged) => "is a tagged enum",
        Definition::Hidden(Hiding::Untagged) => "is an untagged enum",
        Definition::Hidden(Hiding::Any) => "reads any value",
        Definition::Flattened(..) => "has a flattened field",
        Definition::Transparent(_) => "is transparent and contains itself",
        _ if definition.leaves().contains(&&Shape::Unknown) => "has a field of no known type",
        _ => return None,
    })
}

struct Export<'s> {
    schema: &'s Schema,
    /// For each struct and enum, its name in the registry.
    names: HashMap<&'s str, String>,
}

impl<'s> Export<'s> {
    /// Types that serde calls alike share that name as long as they have the same form. Setting
    /// two apart may set apart those that hold them.
    fn name_types(&mut self) {
        let mut namesakes: BTreeMap<&str, Vec<&'s str>> = BTreeMap::new();
        for (name, definition) in &self.schema.types {
            if let Definition::Struct(_) | Definition::Enum(_) = definition {
                namesakes.entry(names::serde_name(name)).or_default().push(name);
                self.names.insert(name, names::serde_name(name).to_owned());
            }
        }
        let mut taken: HashSet<String> = self.names.values().cloned().collect();
        let mut groups: Vec<Vec<&str>> =
            namesakes.into_values().filter(|it| it.len() > 1).collect();
        loop {
            let count = groups.len();
            for group in std::mem::take(&mut groups) {
                let parts = self.by_form(group);
                if let [first, _, ..] = &parts[..] {
                    taken.remove(&self.names[first[0]]);
                    for part in &parts {
                        let name = free_name(part[0], &mut taken);
                        self.names.extend(part.iter().map(|&own| (own, name.clone())));
                    }
                }
                groups.extend(parts);
            }
            if groups.len() == count {
                return;
            }
        }
    }

    fn by_form(&self, group: Vec<&'s str>) -> Vec<Vec<&'s str>> {
        let (mut parts, mut index_of) = (Vec::<Vec<_>>::new(), HashMap::new());
        for own in group {
            let form = self.container(&self.schema.types[own]);
            let index = *index_of.entry(form).or_insert(parts.len());
            parts.resize_with(parts.len().max(index + 1), Vec::new);
            parts[index].push(own);
        }
        parts
    }

    fn container(&self, definition: &Definition) -> Option<Container> {
        match definition {
            Definition::Struct(fields) => Some(Container::Struct(self.record(fields))),
            Definition::Enum(body) => {
                let variants = body.variants.iter();
                let variants = variants.map(|it| Named(it.name().into(), self.record(&it.fields)));
                Some(Container::Enum((0..).zip(variants).collect()))
            }
            _ => None,
        }
    }

    fn record(&self, fields: &Fields) -> Record {
        let formats = fields.list.iter().map(|field| self.format(&field.shape));
        match (fields.layout, &fields.list[..]) {
            (Layout::Newtype, [only]) => Record::Newtype(self.format(&only.shape)),
            (Layout::Newtype | Layout::Tuple, _) => Record::Tuple(formats.collect()),
            (Layout::Named, list) => {
                let labels = list.iter().flat_map(|field| field.names.first().cloned());
                Record::Struct(labels.zip(formats).map(|(label, it)| Named(label, it)).collect())
            }
            (Layout::Unit | Layout::Hidden, _) => Record::Unit,
        }
    }

    fn format(&self, shape: &Shape) -> Format {
        let mut shape = shape.clone();
        for leaf in shape.leaves_mut() {
            *leaf = match (self.schema.scalar(leaf), leaf.name().and_then(|it| self.names.get(it)))
            {
                (Some(Scalar::Isize), _) => Shape::Scalar(Scalar::I64),
                (Some(Scalar::Usize), _) => Shape::Scalar(Scalar::U64),
                (Some(scalar), _) => Shape::Scalar(scalar),
                (_, Some(name)) => Shape::Named(name.clone()),
                _ => continue,
            };
        }
        Format(shape)
    }
}

/// `Slot<Vec<u8>>` as `SlotVecU8`, which any language takes for a name.
fn free_name(own: &str, taken: &mut HashSet<String>) -> String {
    let mut stem = String::new();
    for word in own.split(|c: char| !c.is_alphanumeric() && c != '_') {
        stem.extend(word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)));
    }
    let (mut name, mut count) = (stem.clone(), 1);
    while !taken.insert(name.clone()) {
        count += 1;
        name = format!("{stem}_{count}");
    }
    name
}
