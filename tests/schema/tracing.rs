//! Shapes that serde shows.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroU16;
use std::ops::{Bound, Range};
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use lowertest::schema;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::schema::assert_sheet;

#[test]
fn an_alias_a_recursive_first_variant_and_nested_enums_are_whole_in_one_call() {
    #[derive(Deserialize)]
    enum Plan {
        Filter(Box<Plan>, Vec<Expr>),
        #[serde(alias = "scan", alias = "From")]
        GetTable(String),
        TopK {
            input: Box<Plan>,
            limit: Option<u64>,
        },
    }
    #[derive(Deserialize)]
    enum Expr {
        Call(Func, Rc<Expr>),
        Exists(Box<Plan>),
        Column(usize),
    }
    #[derive(Deserialize)]
    enum Func {
        Not,
        Cast(Result<i8, char>),
    }
    assert_sheet::<Plan>(
        "Plan =
           | (filter Plan [Expr ...])
           | (get_table String)  // also from, scan
           | (top_k input: Plan limit?: u64)
         Expr =
           | (call Func Expr)
           | (exists Plan)
           | (column usize)
         Func =
           | not
           | (cast Result<i8, char>)
         Result<i8, char> =
           | (ok i8)
           | (err char)",
    );
}

#[test]
fn fields_after_validating_types_are_traced() {
    #[derive(Deserialize)]
    struct Row(
        Ipv4Addr,
        NonZeroU16,
        chrono::NaiveDate,
        chrono::NaiveTime,
        chrono::NaiveDateTime,
        chrono::DateTime<chrono::Utc>,
        uuid::Uuid,
        url::Url,
        IpAddr,
        SocketAddr,
        Last,
    );
    #[derive(Deserialize)]
    struct Last {
        port: NonZeroU16,
        note: Option<String>,
    }
    assert_sheet::<Row>(
        "Row = (Ipv4Addr NonZeroU16 NaiveDate NaiveTime NaiveDateTime DateTime<Utc> Uuid Url \
                IpAddr SocketAddr Last)
         Ipv4Addr = String  // not every value is valid
         NonZeroU16 = u16  // not every value is valid
         NaiveDate = String  // not every value is valid
         NaiveTime = String  // not every value is valid
         NaiveDateTime = String  // not every value is valid
         DateTime<Utc> = String  // not every value is valid
         Uuid = String  // not every value is valid
         Url = String  // not every value is valid
         IpAddr = String  // not every value is valid
         SocketAddr = String  // not every value is valid
         Last = (port: NonZeroU16 note?: String)",
    );
}

#[test]
fn scalars_and_collections() {
    type Nested = (Option<Option<u8>>, BTreeMap<isize, Vec<Option<f32>>>, [u8; 32], [u8; 0]);
    assert_sheet::<(bool, i128, u128, f64, (), serde_bytes::ByteBuf, Nested)>(
        "[bool i128 u128 f64 () bytes [(u8|null)|null {isize: [f32|null ...] ...} [u8; 32] []]]",
    );
}

#[test]
fn generic_instances_and_namesakes_stay_apart() {
    #[derive(Deserialize)]
    struct Two<T>(T, T);
    mod a {
        #[derive(serde::Deserialize)]
        pub struct Id(u8);
    }
    mod b {
        #[derive(serde::Deserialize)]
        pub struct Id(String);
    }
    #[derive(Deserialize)]
    #[serde(rename = "u8")]
    struct Impostor(bool);
    assert_sheet::<(Two<u8>, Two<a::Id>, Two<b::Id>, Box<Two<u8>>, Impostor)>(
        "[Two<u8> Two<Id> Two<Id>#2 Two<u8> u8#2]
         Two<u8> = (u8 u8)
         Two<Id> = (Id Id)
         Two<Id>#2 = (Id#2 Id#2)
         u8#2 = (bool)
         Id = (u8)
         Id#2 = (String)",
    );
}

#[test]
fn namesakes_stay_apart_even_with_one_path() {
    fn sheet_of<A: for<'de> Deserialize<'de>>(_: &A) -> String {
        schema::of::<A>().unwrap().to_string()
    }
    let first = {
        #[derive(Deserialize)]
        struct Id(u8);
        Id(1)
    };
    let second = {
        #[derive(Deserialize)]
        struct Id(char);
        Id('a')
    };
    assert_eq!(std::any::type_name_of_val(&first), std::any::type_name_of_val(&second));
    assert_eq!(sheet_of(&(first, second)), "[Id Id#2]\nId = (u8)\nId#2 = (char)\n");
}

fn doubled<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    Ok(Option::<u16>::deserialize(deserializer)?.map(|n| u32::from(n) * 2))
}

fn length<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    Ok(String::deserialize(deserializer)?.len())
}

#[test]
fn only_trailing_fields_are_marked_as_optional() {
    #[derive(Deserialize, Default)]
    struct Marker;
    #[derive(Deserialize)]
    struct Named {
        early: Option<u8>,
        // With a function of its own, an Option has no default.
        #[serde(deserialize_with = "doubled")]
        with: Option<u32>,
        #[serde(default, deserialize_with = "length")]
        length: usize,
        marker: Marker,
        late: Option<u8>,
    }
    #[derive(Deserialize)]
    struct Unnamed(u8, Option<u8>, #[serde(default)] bool, #[serde(default)] Option<i8>);
    #[derive(Deserialize, Default)]
    #[serde(default)]
    struct Whole {
        a: u8,
        b: Vec<u8>,
    }
    assert_sheet::<(Named, Unnamed, Whole, Result<(), u8>)>(
        "[Named Unnamed Whole Result<(), u8>]
         Named = (early: u8|null with: u16|null length?: String marker?: Marker late?: u8)
         Unnamed = (u8 u8|null bool? i8?)
         Whole = (a?: u8 b?: [u8 ...])
         Result<(), u8> =
           | (ok ()?)
           | (err u8)
         Marker = ()",
    );
}

#[test]
fn aliases_and_skips_do_not_shift_positions() {
    #[derive(Deserialize)]
    struct Fields {
        #[serde(skip)]
        cache: f64,
        #[serde(alias = "a", alias = "z")]
        middle: u8,
        #[serde(rename = "the end")]
        last: Kind,
    }
    #[derive(Deserialize)]
    enum Kind {
        #[serde(skip)]
        Internal,
        #[serde(alias = "Couple")]
        Tuple(#[serde(skip)] f64, u8, char),
        #[serde(rename = "<=")]
        Le(Only),
        Null,
        HttpGet,
        HTTPGet,
        #[serde(other)]
        Unknown,
    }
    #[derive(Deserialize)]
    enum Only {
        #[serde(alias = "sole")]
        One {
            #[serde(alias = "b")]
            x: u8,
        },
    }
    assert_sheet::<Fields>(
        r#"Fields = (middle: u8 "the end": Kind)  // middle is also a, z
           Kind =
             | (tuple u8 char)  // also couple
             | ("<=" Only)
             | Null
             | http_get
             | HTTPGet
             | unknown  // and any unknown name
           Only =
             | (one x: u8)  // also sole; x is also b"#,
    );
}

#[test]
fn conversions_have_the_shape_of_their_source() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Meters(f64);
    #[derive(Deserialize)]
    #[serde(from = "(u8, u8)")]
    struct Sum(u16);
    impl From<(u8, u8)> for Sum {
        fn from((a, b): (u8, u8)) -> Self {
            Sum(u16::from(a) + u16::from(b))
        }
    }
    #[derive(Deserialize)]
    struct Bounds {
        low: u8,
        high: u8,
        step: Option<u8>,
    }
    #[derive(Deserialize)]
    #[serde(try_from = "Bounds")]
    struct Ordered;
    impl TryFrom<Bounds> for Ordered {
        type Error = &'static str;
        fn try_from(bounds: Bounds) -> Result<Self, Self::Error> {
            if bounds.low < bounds.high { Ok(Ordered) } else { Err("empty") }
        }
    }
    #[derive(Deserialize)]
    #[serde(from = "String")]
    struct Unwraps(u8);
    impl From<String> for Unwraps {
        fn from(text: String) -> Self {
            Unwraps(text.parse().unwrap())
        }
    }
    assert_sheet::<(Meters, Sum, Ordered, Unwraps, bool)>(
        "[f64 [u8 u8] Bounds Unwraps bool]
         Bounds = (low: u8 high: u8 step?: u8)
         Unwraps = String  // not every value is valid",
    );
}

#[test]
fn hand_written_implementations() {
    assert_sheet::<(Duration, SystemTime, Range<u8>, Range<char>, Bound<u8>)>(
        "[Duration SystemTime Range Range#2 Bound<u8>]
         Duration = (secs: u64 nanos: u32)
         SystemTime = (secs_since_epoch: u64 nanos_since_epoch: u32)
         Range = (start: u8 end: u8)
         Range#2 = (start: char end: char)
         Bound<u8> =
           | unbounded
           | (included u8)
           | (excluded u8)",
    );
}

#[test]
#[cfg(unix)]
fn a_variant_that_is_listed_but_never_read_is_left_out() {
    assert_sheet::<(std::ffi::OsString, u8)>("[OsString u8]\nOsString =\n| (unix [u8 ...])");
}

#[test]
fn a_visitor_that_ignores_its_keys_has_no_aliases() {
    struct InOrder;
    impl<'de> Deserialize<'de> for InOrder {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_struct("InOrder", &["a", "b"], InOrder)
        }
    }
    impl<'de> Visitor<'de> for InOrder {
        type Value = InOrder;
        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("two entries")
        }
        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<InOrder, A::Error> {
            let (a, b) =
                (map.next_entry::<IgnoredAny, u8>()?, map.next_entry::<IgnoredAny, char>()?);
            a.and(b).map(|_| InOrder).ok_or_else(|| serde::de::Error::custom("too few"))
        }
    }
    assert_sheet::<InOrder>("InOrder = (a: u8 b: char)");
}

#[test]
fn borrowing_types() {
    #[derive(Deserialize)]
    struct View<'a, T> {
        name: &'a str,
        #[serde(borrow)]
        note: Cow<'a, str>,
        data: &'a [u8],
        rest: T,
    }
    assert_sheet::<View<u8>>("View<u8> = (name: String note: String data: bytes rest: u8)");
}

#[test]
fn recursion_through_every_container() {
    #[derive(Deserialize)]
    struct Node(Vec<Node>, Option<Box<Node>>, BTreeMap<String, Node>, Even, Forest);
    #[derive(Deserialize)]
    struct Even(Option<Box<Odd>>);
    #[derive(Deserialize)]
    struct Odd(Even);
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Forest(Vec<Forest>);
    assert_sheet::<Node>(
        "Node = ([Node ...] Node|null {String: Node ...} Even Forest)
         Even = (Odd|null)
         Forest = [Forest ...]
         Odd = (Even)",
    );
}

#[test]
fn types_without_values_hide_only_what_can_never_be_written() {
    #[derive(Deserialize)]
    enum Never {}
    #[derive(Deserialize)]
    struct Endless {
        next: Box<Endless>,
        n: u8,
    }
    #[derive(Deserialize)]
    enum Mostly {
        A(Never, u8),
        B(Endless),
        C(Option<Never>, char),
    }
    assert_sheet::<Mostly>(
        "Mostly =
           | (a Never _)
           | (b Endless)
           | (c Never|null char)
         Never = _  // has no variants
         Endless = (next: Endless n: u8)",
    );
    assert_eq!(schema::examples::<Mostly>().unwrap().len(), 1);
    let error = schema::examples::<Endless>().err().unwrap();
    assert!(error.message().starts_with("`Endless` has no value"), "{error}");
}
