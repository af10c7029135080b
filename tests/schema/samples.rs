//! Tracing with samples, and from samples alone.

use std::collections::BTreeMap;

use lowertest::schema::{self, Tracer};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use crate::schema::assert_lines;

#[derive(Serialize, Deserialize, Debug, PartialEq)]
#[serde(try_from = "String")]
pub struct Sku(String);

impl Sku {
    pub fn valid() -> Sku {
        Sku("SKU-7".into())
    }
}

impl TryFrom<String> for Sku {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Sku, Self::Error> {
        if text.starts_with("SKU-") { Ok(Sku(text)) } else { Err("a SKU starts with `SKU-`") }
    }
}

#[derive(Serialize, Deserialize)]
struct Line {
    sku: Sku,
    count: u32,
    note: Option<String>,
}

#[derive(Serialize, Deserialize)]
enum Order {
    Empty,
    Lines(usize, Vec<Line>),
}

#[test]
fn a_failure_names_the_type_and_says_what_to_do() {
    assert_eq!(
        format!("{:#}", schema::of::<Order>().unwrap_err()),
        "`Sku` refuses every value that was tried; give a valid `Sku` to `Tracer::sample` \
         at Lines[1].sku\n  = hint: its first answer was: a SKU starts with `SKU-`"
    );
}

#[test]
fn a_sample_may_be_the_type_itself_or_contain_it() {
    let line = Line { sku: Sku::valid(), count: 2, note: None };
    let direct = Tracer::new().sample(&Sku::valid()).unwrap().of::<Order>().unwrap();
    let nested = Tracer::new().sample(&[line]).unwrap().of::<Order>().unwrap();
    assert_eq!(direct, nested);
    assert_lines(
        direct,
        "Order =
           | empty
           | (lines usize [Line ...])
         Line = (sku: Sku count: u32 note?: String)
         Sku = String  // not every value is valid",
    );
}

#[test]
fn samples_reach_functions_and_borrowed_fields() {
    fn code<'de, D: Deserializer<'de>>(deserializer: D) -> Result<&'de str, D::Error> {
        let text = <&str>::deserialize(deserializer)?;
        if text.starts_with('@') { Ok(text) } else { Err(D::Error::custom("no @")) }
    }
    #[derive(Serialize, Deserialize)]
    struct Mention<'a>(#[serde(deserialize_with = "code")] &'a str, u8);

    let error = schema::of::<Mention>().unwrap_err();
    assert!(error.message().starts_with("`Mention` refuses"), "{error}");
    let tracer = Tracer::new().sample(&Mention("@x", 0)).unwrap();
    assert_lines(
        tracer.of::<Mention>().unwrap(),
        "Mention = (Checked<String> u8)
         Checked<String> = String  // not every value is valid",
    );
}

#[test]
fn values_alone_give_the_schema_that_tracing_gives() {
    #[derive(Serialize, Deserialize)]
    struct Two<T>(T, T);
    #[derive(Serialize, Deserialize)]
    enum Expr {
        Nil,
        Not(Box<Expr>),
        Call { name: String, sizes: Two<usize>, flags: Two<bool>, limit: Option<(u8, char)> },
        Table(BTreeMap<i16, Vec<Expr>>),
    }
    let call =
        |limit| Expr::Call { name: "f".into(), sizes: Two(1, 2), flags: Two(true, true), limit };
    let tracer = Tracer::new().sample(&Expr::Table([(1, vec![call(None)])].into())).unwrap();
    assert_lines(
        tracer.of_samples::<Expr>().unwrap(),
        "Expr =
           | (call name: String sizes: Two<usize> flags: Two<bool> limit?: _)
           | (table {i16: [Expr ...] ...})
         Two<usize> = (usize usize)
         Two<bool> = (bool bool)",
    );
    let tracer = tracer.sample(&[Expr::Not(Expr::Nil.into()), call(Some((1, 'a')))]).unwrap();
    assert_eq!(tracer.of_samples::<Expr>().unwrap(), schema::of::<Expr>().unwrap());
    assert_eq!(
        tracer.of_samples::<Order>().unwrap_err().message(),
        "there is no sample of `Order`; give one to `Tracer::sample`"
    );
}

#[test]
fn values_alone_say_where_the_shape_is_hidden() {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Loose {
        Number(u8),
        Text(&'static str),
    }
    #[derive(Serialize)]
    #[serde(tag = "kind")]
    enum Internal {
        A { x: u8 },
    }
    #[derive(Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A(u8),
    }
    #[derive(Serialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Serialize)]
    struct Report {
        title: &'static str,
        cells: Vec<Loose>,
        tagged: (Internal, Adjacent, Flat),
        #[serde(skip_serializing_if = "Vec::is_empty")]
        extra: Vec<u8>,
    }
    let report = Report {
        title: "t",
        cells: vec![Loose::Number(1), Loose::Text("a")],
        tagged: (Internal::A { x: 1 }, Adjacent::A(1), Flat { rest: BTreeMap::new() }),
        extra: Vec::new(),
    };
    assert_lines(
        Tracer::new().sample(&report).unwrap().of_samples::<Report>().unwrap(),
        "Report = (title: String cells: [Loose ...] tagged: [Internal Adjacent Flat] extra?: _)
         Loose = ..  // untagged: serde hides the shape
         Internal = ..  // tagged: serde hides the shape
         Adjacent = ..  // tagged: serde hides the shape
         Flat = {..}  // flatten: serde hides the other fields",
    );
}

#[test]
fn an_endless_sample_meets_a_limit() {
    struct Endless;
    impl Serialize for Endless {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_some(self)
        }
    }
    assert!(Tracer::new().sample(&Endless).unwrap_err().message().contains("too deep"));
}
