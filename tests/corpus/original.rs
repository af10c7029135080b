//! The tests of Materialize's `lowertest` crate. Their expected output fixes these types' names.

#![allow(clippy::disallowed_names)]

use lowertest::Deserializer;

use crate::case_file::cases;
use crate::common::cases::reads;
use crate::corpus;

fixtures! {
    pub struct ZeroArg;

    pub struct SingleUnnamedArg(pub f64);

    pub struct OptionalArg(pub bool, #[serde(default)] pub (f64, u32));

    pub struct MultiUnnamedArg(pub Vec<Triple>, pub String);

    pub struct MultiNamedArg {
        pub fizz: Vec<Option<MultiUnnamedArg>>,
        #[serde(default)]
        pub bizz: Vec<Vec<(SingleUnnamedArg, bool)>>,
    }

    pub struct FirstArgEnum {
        pub test_enum: Box<TestEnum>,
        #[serde(default)]
        pub second_arg: String,
    }

    pub struct SingleNamedOptionArg {
        pub named_field: Option<bool>,
    }

    pub struct SecondLayerOfOption {
        pub named_field: Option<SingleNamedOptionArg>,
    }

    pub enum TestEnum {
        Unit,
        SingleNamedField {
            foo: Vec<usize>,
        },
        MultiNamedFields {
            #[serde(default)]
            bar: Option<String>,
            #[serde(default)]
            baz: bool,
        },
        SingleUnnamedField(SingleUnnamedArg),
        SingleUnnamedField2(Vec<i64>),
        SingleUnnamedField3(MultiNamedArg),
        SingleUnnamedZeroArgField(ZeroArg),
        MultiUnnamedFields(MultiUnnamedArg, Option<Box<TestEnum>>, Box<TestEnum>),
        MultiUnnamedFields2(OptionalArg, FirstArgEnum, #[serde(default)] String),
        MultiUnnamedZeroArgFields(ZeroArg, ZeroArg),
        MultiUnnamedFieldsFirstZeroArg(ZeroArg, OptionalArg, Option<SingleNamedOptionArg>),
        OptionStructNesting(SecondLayerOfOption),
    }
}

pub type Triple = (usize, Vec<(String, usize)>, usize);

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn each_build_case_gives_its_value_and_round_trips() {
    let cases = cases(&corpus("original/build"));
    assert_eq!(cases.len(), 34);
    for case in cases {
        assert_eq!(case.directive, "build");
        let read = Deserializer::from_str(&case.input).read_optional::<TestEnum>().unwrap();
        assert_eq!(format!("{read:?}"), case.expected, "{}", case.input);
        if let Some(value) = read {
            reads(&case.input, value);
        }
    }
}
