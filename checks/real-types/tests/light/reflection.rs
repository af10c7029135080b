//! Agreement with serde-reflection, for the types that it can trace.

// The types exist only to be traced.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::num::NonZeroU8;
use std::time::Duration;

use lowertest::schema;
use serde::Deserialize;
use serde_reflection::{ContainerFormat, Format, Registry, Tracer, TracerConfig};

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

fn registry_of<'de, T: Deserialize<'de>>() -> Registry {
    let ours = schema::of::<T>().unwrap().to_registry().unwrap();
    serde_json::from_value(serde_json::to_value(ours).unwrap()).unwrap()
}

#[test]
fn the_registry_is_serde_reflections() {
    let mut tracer = Tracer::new(TracerConfig::default());
    tracer.trace_simple_type::<Kind>().unwrap();
    tracer.trace_simple_type::<Plan>().unwrap();
    let ours = registry_of::<Plan>();
    assert_eq!(ours, tracer.registry().unwrap());
    assert_eq!(ours.len(), 7);
}

#[derive(Deserialize)]
struct Slot<T> {
    item: T,
}

#[derive(Deserialize)]
struct Key<T>(u32, PhantomData<T>);

#[test]
fn instances_of_one_form_keep_the_name_of_their_generic_type() {
    type All = (Slot<Key<Id>>, Slot<Key<Marker>>, Result<NonZeroU8, [u8; 1]>, [u8; 0]);
    let mut tracer = Tracer::new(TracerConfig::default().default_u8_value(1));
    tracer.trace_simple_type::<Result<NonZeroU8, [u8; 1]>>().unwrap();
    tracer.trace_simple_type::<All>().unwrap();
    assert_eq!(registry_of::<All>(), tracer.registry().unwrap());
}

#[test]
fn instances_that_differ_get_names_of_their_own() {
    #[derive(Deserialize)]
    struct SlotU8;
    #[derive(Deserialize)]
    struct Pair<T>(Slot<T>, bool);
    mod other {
        #[derive(serde::Deserialize)]
        pub struct Id(String);
    }
    let registry = registry_of::<(Pair<u8>, Pair<Vec<String>>, SlotU8, Id, other::Id)>();
    assert_eq!(
        Vec::from_iter(registry.keys()),
        ["Id", "Id2", "PairU8", "PairVecString", "SlotU8", "SlotU8_2", "SlotVecString"]
    );
    let fields = vec![Format::TypeName("SlotU8_2".into()), Format::Bool];
    assert_eq!(registry["PairU8"], ContainerFormat::TupleStruct(fields));
}

#[test]
fn every_type_that_a_registry_cannot_express_is_named() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Loose {
        A(u8),
    }
    #[derive(Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Beside {
        A(u8),
    }
    #[derive(Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: Slot<u8>,
    }
    let schema = schema::of::<(Loose, Beside, Flat, serde_json::Value, Id)>().unwrap();
    assert_eq!(
        schema.to_registry().unwrap_err().message(),
        "a registry has no form for: `Beside` is a tagged enum; `Flat` has a flattened field; \
         `Loose` is an untagged enum; `Value` reads any value"
    );
}
