//! Agreement with serde-reflection, for the types that it can trace.

use std::collections::BTreeMap;
use std::time::Duration;

use lowertest::schema;
use serde::Deserialize;
use serde_json::Value;
use serde_reflection::{
    ContainerFormat, Format, Named, Registry, Tracer, TracerConfig, VariantFormat,
};

#[derive(Deserialize)]
struct Scalars(bool, i8, i16, i32, i64, i128, u8, u16, u32, u64, u128, f32, f64, char, String, ());

#[derive(Deserialize)]
struct Marker;

#[derive(Deserialize)]
struct Id(usize);

#[derive(Deserialize)]
#[serde(rename = "Renamed", rename_all = "camelCase")]
struct Table {
    row_ids: Vec<Id>,
    #[serde(skip)]
    cache: u8,
    #[serde(default)]
    index: BTreeMap<(u8, String), Option<Vec<Plan>>>,
    digest: [u8; 4],
    blob: serde_bytes::ByteBuf,
    age: Duration,
}

#[derive(Deserialize)]
enum Plan {
    Empty,
    Get(Box<Table>),
    Join(Vec<Plan>, Kind, #[serde(default)] Option<Marker>),
    Values { rows: Vec<Scalars>, limit: Option<Option<isize>> },
    Nothing {},
    Nought(),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Inner,
    LeftOuter(Box<Plan>),
}

#[test]
fn the_shapes_agree_with_the_registry() {
    let mut tracer = Tracer::new(TracerConfig::default());
    tracer.trace_simple_type::<Kind>().unwrap();
    tracer.trace_simple_type::<Plan>().unwrap();
    let theirs = tracer.registry().unwrap();

    let stored = serde_json::to_value(schema::of::<Plan>().unwrap()).unwrap();
    let ours: Registry = stored["types"].as_array().unwrap().iter().map(container).collect();
    assert_eq!(ours, theirs);
    assert_eq!(ours.len(), 7);
}

/// The head and the items of a stored tree.
fn parts(tree: &Value) -> (&str, &[Value]) {
    match tree.as_object().and_then(|entry| entry.iter().next()) {
        Some((head, Value::Array(items))) => (head, items),
        Some((head, item)) => (head, std::slice::from_ref(item)),
        None => (tree.as_str().unwrap(), &[]),
    }
}

fn container(tree: &Value) -> (String, ContainerFormat) {
    let (head, items) = parts(tree);
    let body = if head == "enum" {
        ContainerFormat::Enum((0..).zip(items[1..].iter().map(variant)).collect())
    } else {
        match variant(tree).value {
            VariantFormat::Unit => ContainerFormat::UnitStruct,
            VariantFormat::NewType(field) => ContainerFormat::NewTypeStruct(field),
            VariantFormat::Tuple(fields) => ContainerFormat::TupleStruct(fields),
            VariantFormat::Struct(fields) => ContainerFormat::Struct(fields),
            VariantFormat::Variable(_) => unreachable!(),
        }
    };
    (parts(&items[0]).0.to_owned(), body)
}

fn variant(tree: &Value) -> Named<VariantFormat> {
    let (head, items) = parts(tree);
    let field = |tree| {
        let (_, items) = parts(tree);
        Named { name: parts(&items[0]).0.to_owned(), value: format(&items[1]) }
    };
    let value = match head {
        "unit" => VariantFormat::Unit,
        "newtype" => VariantFormat::NewType(format(&items[1]).into()),
        "tuple" => VariantFormat::Tuple(items[1..].iter().map(format).collect()),
        _ => {
            VariantFormat::Struct(items[1..].iter().filter(|i| *i != "closed").map(field).collect())
        }
    };
    Named { name: parts(&items[0]).0.to_owned(), value }
}

fn format(tree: &Value) -> Format {
    match parts(tree) {
        ("optional", [field]) => format(field),
        ("option", [inner]) => Format::Option(format(inner).into()),
        ("list", [item]) => Format::Seq(format(item).into()),
        ("map", [key, value]) => {
            Format::Map { key: format(key).into(), value: format(value).into() }
        }
        ("tuple", items @ [first, _, ..]) if items.iter().all(|item| item == first) => {
            Format::TupleArray { content: format(first).into(), size: items.len() }
        }
        ("tuple", items) => Format::Tuple(items.iter().map(format).collect()),
        ("string", []) => Format::Str,
        ("usize", []) => Format::U64,
        ("isize", []) => Format::I64,
        (name, _) if name.starts_with(char::is_uppercase) => Format::TypeName(name.to_owned()),
        (scalar, _) => serde_json::from_value(scalar.to_uppercase().into()).unwrap(),
    }
}
