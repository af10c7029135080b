//! Migrates the cases of Materialize's `lowertest` crate to types whose fields are in other places.

#![allow(clippy::disallowed_names)]

use lowertest::Deserializer;
use lowertest::schema::{self, Migration};
use serde_json::{Value, json};

use crate::case_file::cases;
use crate::corpus;
use crate::original::{self, Triple, ZeroArg};

fixtures! {
    struct SingleUnnamedArg(f64, u8);

    struct OptionalArg(u8, bool, #[serde(default)] (f64, u32));

    struct MultiUnnamedArg(String, Vec<Triple>);

    struct MultiNamedArg {
        #[serde(default)]
        bizz: Vec<Vec<(SingleUnnamedArg, bool)>>,
        new: Option<u8>,
        fizz: Vec<Option<MultiUnnamedArg>>,
    }

    struct FirstArgEnum {
        #[serde(default)]
        second_arg: String,
        test_enum: Box<TestEnum>,
    }

    struct SingleNamedOptionArg {
        new: Option<u8>,
        named_field: Option<bool>,
    }

    struct SecondLayerOfOption {
        named_field: Option<SingleNamedOptionArg>,
        new: Option<u8>,
    }

    enum TestEnum {
        OptionStructNesting(SecondLayerOfOption),
        Unit,
        SingleNamedField {
            new: Option<u8>,
            foo: Vec<usize>,
        },
        MultiNamedFields {
            #[serde(default)]
            baz: bool,
            #[serde(default)]
            bar: Option<String>,
        },
        SingleUnnamedField(SingleUnnamedArg),
        SingleUnnamedField2(Vec<i64>),
        SingleUnnamedField3(MultiNamedArg),
        SingleUnnamedZeroArgField(ZeroArg),
        MultiUnnamedFields(Box<TestEnum>, Option<Box<TestEnum>>, MultiUnnamedArg),
        MultiUnnamedFields2(FirstArgEnum, OptionalArg, #[serde(default)] String),
        MultiUnnamedZeroArgFields(ZeroArg, ZeroArg),
        MultiUnnamedFieldsFirstZeroArg(OptionalArg, ZeroArg, Option<SingleNamedOptionArg>),
    }
}

/// The old value as the new types have it, by hand.
fn converted(old: &original::TestEnum) -> Value {
    use original::TestEnum::*;
    let single = |it: &original::SingleUnnamedArg| json!([it.0, 7]);
    let optional = |it: &original::OptionalArg| json!([8, it.0, it.1]);
    let multi = |it: &original::MultiUnnamedArg| json!([it.1, it.0]);
    match old {
        SingleUnnamedField(it) => json!({"SingleUnnamedField": single(it)}),
        SingleUnnamedField3(it) => {
            let fizz = Vec::from_iter(it.fizz.iter().map(|it| it.as_ref().map(multi)));
            let row = |row: &Vec<_>| {
                Vec::from_iter(row.iter().map(|(it, flag)| json!([single(it), flag])))
            };
            json!({"SingleUnnamedField3": {"fizz": fizz, "bizz": Vec::from_iter(it.bizz.iter().map(row))}})
        }
        MultiUnnamedFields(a, b, c) => {
            json!({"MultiUnnamedFields": [converted(c), b.as_deref().map(converted), multi(a)]})
        }
        MultiUnnamedFields2(a, b, c) => {
            let b = json!({"test_enum": converted(&b.test_enum), "second_arg": b.second_arg});
            json!({"MultiUnnamedFields2": [b, optional(a), c]})
        }
        MultiUnnamedFieldsFirstZeroArg(a, b, c) => {
            json!({"MultiUnnamedFieldsFirstZeroArg": [optional(b), a, c]})
        }
        by_name => json!(by_name),
    }
}

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn each_build_case_keeps_its_value() {
    let (old, new) =
        (schema::of::<original::TestEnum>().unwrap(), schema::of::<TestEnum>().unwrap());
    let migration =
        Migration::between(&old, &new).fill("SingleUnnamedArg.1", "7").fill("OptionalArg.0", "8");
    let cases = cases(&corpus("original/build"));
    let mut changed = 0;
    for case in &cases {
        let before =
            Deserializer::from_str(&case.input).read_optional::<original::TestEnum>().unwrap();
        let text = migration.apply(&case.input).unwrap_or_else(|error| panic!("{error:#}"));
        let after = Deserializer::from_str(&text).strict().read_optional::<TestEnum>();
        let expected = before.map(|it| serde_json::from_value(converted(&it)).unwrap());
        assert_eq!(after.unwrap(), expected, "{}\n{text}", case.input);
        changed += usize::from(text != case.input);
    }
    assert_eq!((cases.len(), changed), (34, 23));
}
