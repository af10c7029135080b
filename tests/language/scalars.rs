//! Bools, numbers, strings, chars and bytes.

use std::borrow::Cow;

use lowertest::{from_slice, from_str, to_string};
use serde::Deserialize;
use serde_bytes::ByteBuf;

use crate::common::cases::{all_read, reads, refuses, writes};
use crate::common::model::string;

#[test]
fn bools_take_any_letter_case() {
    all_read(&["true", "True", "TRUE", "tRuE"], true);
    all_read(&["false", "False", "FALSE"], false);
    writes(true, "true");
    for text in ["1", "yes", "truest", "null", "\"true\"", "[true]"] {
        refuses::<bool>(text, "bool");
    }
}

#[test]
fn integers_take_signs_separators_and_radixes() {
    all_read(&["31", "+31", "031", "3_1", "0x1F", "0x1f", "0o37", "0b1_1111", "+0x1F"], 31i32);
    all_read(&["-1000", "-1_000", "-0x3e8"], -1000i32);
    all_read(&["0", "-0", "+0", "00"], 0i32);
    reads("-0", 0u8);
}

#[test]
fn each_integer_type_reads_to_its_bounds_and_no_further() {
    macro_rules! check {
        ($($integer:ident $below:literal $above:literal)*) => {$(
            writes($integer::MIN, &$integer::MIN.to_string());
            writes($integer::MAX, &$integer::MAX.to_string());
            reads(&format!("{:#x}", $integer::MAX), $integer::MAX);
            refuses::<$integer>($below, concat!("out of range for ", stringify!($integer)));
            refuses::<$integer>($above, concat!("out of range for ", stringify!($integer)));
        )*};
    }
    check! {
        u8 "-1" "256"
        u16 "-1" "65536"
        u32 "-1" "4294967296"
        u64 "-1" "18446744073709551616"
        u128 "-1" "340282366920938463463374607431768211456"
        i8 "-129" "128"
        i16 "-32769" "32768"
        i32 "-2147483649" "2147483648"
        i64 "-9223372036854775809" "9223372036854775808"
        i128 "-170141183460469231731687303715884105729" "170141183460469231731687303715884105728"
    }
    refuses::<i8>("0xFF", "out of range");
    refuses::<u64>(&"9".repeat(500), "out of range");
}

#[test]
fn an_integer_is_never_a_fraction_or_a_part_of_an_atom() {
    let texts = [
        "1.5", "1.0", "1.", "1e3", "inf", "NaN", "1x", "1-2", "--1", "+-1", "-", "_1", "0x", "0b2",
        "1u8", "١", "\"1\"", "null", "true",
    ];
    for text in texts {
        refuses::<i32>(text, "i32");
    }
}

#[test]
fn floats() {
    all_read(&["1000", "+1000", "1_000", "1000.", "1000.0", "1e3", "1E+3", ".1e4", "1.e3"], 1e3f64);
    all_read(&[".5", "0.5", "+.5", "5e-1"], 0.5f64);
    reads("-.5", -0.5f32);
    reads("340282366920938463463374607431768211456", 2f64.powi(128));
    reads("1e-999", 0.0f64);
    writes(1.0f64, "1.0");
    writes(0.1f32, "0.1");
    for text in [".", "e3", "1e", "1.2.3", "0x10", "infinity", "nan", "1.5f32", "\"1.5\"", "null"] {
        refuses::<f64>(text, "f64");
    }
}

#[test]
fn infinities_nan_and_the_sign_of_zero() {
    writes(f64::INFINITY, "inf");
    writes(f32::NEG_INFINITY, "-inf");
    assert_eq!(to_string(&f64::NAN).unwrap(), "NaN");
    assert_eq!(to_string(&-f32::NAN).unwrap(), "NaN");
    assert!(from_str::<f64>("NaN").unwrap().is_nan());
    assert!(from_str::<f32>("NaN").unwrap().is_nan());
    all_read(&["-0", "-0.0", "-0e0"], -0.0f64);
    reads("-0", -0.0f32);
}

#[test]
fn a_float_that_overflows_its_width_is_an_error() {
    refuses::<f64>("1e309", "out of range");
    refuses::<f64>("-1e309", "out of range");
    refuses::<f32>("1e39", "out of range");
    reads("3.4028235e38", f32::MAX);
}

#[test]
fn floats_are_rounded_as_the_standard_library_rounds_them() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut text: String = (0..rng.usize(1..25)).map(|_| rng.digit(10)).collect();
        if rng.bool() {
            text.insert(rng.usize(..=text.len()), '.');
        }
        if rng.bool() {
            text += &format!("e{}", rng.i32(-50..14));
        }
        assert_eq!(from_str::<f64>(&text).unwrap(), text.parse::<f64>().unwrap(), "{text}");
        assert_eq!(from_str::<f32>(&text).unwrap(), text.parse::<f32>().unwrap(), "{text}");
    }
}

#[test]
fn any_bare_atom_but_null_is_a_string() {
    for atom in ["orders", "true", "007", "<=", "1e3", "0x1F", "inf", "Null", "None", "nullable"] {
        reads(atom, string(atom));
    }
    writes(string("null"), "\"null\"");
    refuses::<String>("null", "null");
    refuses::<String>("[a]", "string");
    refuses::<String>("", "string");
}

#[test]
fn four_beginnings_are_reserved() {
    for atom in ["#", "#0", ";note", "$", "$5", "$x", "..$x"] {
        refuses::<String>(atom, "quote");
        refuses::<Vec<String>>(&format!("[a {atom}]"), "quote");
        reads(&format!("'{atom}'"), string(atom));
    }
    refuses::<Vec<String>>("[a # note\n]", "`//`");
    refuses::<Vec<u8>>("[1 ; note\n]", "`//`");
    refuses::<Vec<u8>>("# note\n[1]", "`//`");
    refuses::<Vec<u8>>("[1] # note", "`//`");
}

#[test]
fn text_without_escapes_is_borrowed() {
    let text = r#"[bare "double" 'single' r"\raw"]"#;
    let expected = ["bare", "double", "single", r"\raw"];
    assert_eq!(from_str::<Vec<&str>>(text).unwrap(), expected);
    assert_eq!(from_slice::<Vec<&str>>(text.as_bytes()).unwrap(), expected);
    assert_eq!(from_str::<&[u8]>(r#"b"abc""#).unwrap(), b"abc");
    assert_eq!(from_str::<&[u8]>(r#""abc""#).unwrap(), b"abc");

    #[derive(Deserialize)]
    struct Two<'a>(#[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>);
    let two = from_str(r#"("a" "b\n")"#).unwrap();
    assert!(matches!(two, Two(Cow::Borrowed("a"), Cow::Owned(owned)) if owned == "b\n"));
}

#[test]
fn a_char_is_a_string_of_one() {
    all_read(&["x", "'x'", "\"x\"", r"'\x78'"], 'x');
    reads("7", '7');
    reads("🦀", '🦀');
    writes('x', "\"x\"");
    writes('\n', r#""\n""#);
    writes('"', r#""\"""#);
    for text in ["xy", "''", "'e\u{301}'", "null"] {
        refuses::<char>(text, "char");
    }
    refuses::<char>("#", "quote");
}

#[test]
fn bytes_are_a_literal_quoted_text_or_a_list() {
    all_read(&[r#"b"hi""#, r#""hi""#, "'hi'", "[104 105]", "[0x68, 0x69]"], ByteBuf::from(*b"hi"));
    all_read(&[r#"b"""#, "[]"], ByteBuf::new());
    reads(r#""é""#, ByteBuf::from("é".as_bytes()));
    reads(r#"b"\0\xFF\n\\""#, ByteBuf::from(*b"\0\xff\n\\"));
    writes(ByteBuf::from(*b"a\"\xff"), r#"b"a\"\xff""#);
    refuses::<ByteBuf>("[256]", "out of range");
    refuses::<String>(r#"b"\xff""#, "string");
}

#[test]
fn every_byte_is_written_as_printable_ascii() {
    let bytes = ByteBuf::from((0..=255).collect::<Vec<u8>>());
    let text = to_string(&bytes).unwrap();
    assert!(text.bytes().all(|byte| (b' '..=b'~').contains(&byte)), "{text}");
    reads(&text, bytes);
}
