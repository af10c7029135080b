//! What makes one item, and how Rust's literals read.

use std::ffi::CString;

use lowertest::{Syntax, Value, from_tokens};
use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::quote;
use serde_bytes::ByteBuf;

use crate::common::model::*;
use crate::tokens::{reads, refuses, tokens};

fn strings<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(string).into()
}

fn invisible(inside: TokenStream) -> Group {
    Group::new(Delimiter::None, inside)
}

#[test]
fn punctuation_belongs_to_the_token_after_it() {
    reads(quote!([-1 - 2 + 3]), vec![-1, -2, 3]);
    reads(tokens("[- inf .5 -.5 1e-3]"), vec![f64::NEG_INFINITY, 0.5, -0.5, 1e-3]);
    reads(tokens("[a-b <= c]"), strings(["a", "-b", "<=c"]));
    refuses::<Vec<i32>>("[1 - - 2]", "found `--2`");
}

#[test]
fn punctuation_with_no_atom_after_it_stands_alone() {
    reads(tokens("[<=, a, *]"), strings(["<=", "a", "*"]));
    reads(tokens(r#"[= "a" ==]"#), strings(["=", "a", "=="]));
    reads(tokens("[<= [1 2]]"), (string("<="), vec![1, 2]));
    reads(tokens("{<=: 1}"), map([(string("<="), 1)]));
    refuses::<Vec<i32>>("[1 -]", "found `-`");
}

#[test]
fn punctuation_opens_no_comment_and_no_quote() {
    reads(tokens("[a / / b c]"), strings(["a", "//b", "c"]));
    reads(tokens("[/ * a * / b]"), strings(["/*a", "*/b"]));
    reads(tokens("['a 'b]"), strings(["'a", "'b"]));
    reads(tokens("[a /, / b]"), strings(["a", "/", "/b"]));
    refuses::<Vec<u8>>("[1 / / 2]", "expected u8");
}

#[test]
fn commas_are_blanks_and_colons_label() {
    reads(tokens(", (orders, limit: 5,)"), query("orders", None, Some(5)));
    reads(quote!({ x: -1, y: 2 }), point(-1, 2));
    reads(tokens(r#"{"Rect":{"w":1,"h":2}}"#), Shape::Rect { w: 1, h: 2 });
    refuses::<Vec<String>>("[12:30]", "found `:`");
}

#[test]
fn interpolated_numbers_lose_their_suffixes() {
    let (small, least, most) = (1u8, i128::MIN, u128::MAX);
    reads(quote!([#small #least #most]), (1u64, i128::MIN, u128::MAX));
    let (whole, tenth, tiny) = (-1f32, 0.1f32, f64::MIN_POSITIVE);
    reads(quote!([#whole #tenth #tiny]), (-1f32, 0.1f32, f64::MIN_POSITIVE));
    reads(quote!([1_000_usize 0xffu8 0x1f32 0b11i8]), vec![1000, 255, 0x1f32, 3]);
    reads(quote!([1e3f64 2.5_f32]), vec![1e3, 2.5]);
}

#[test]
fn a_float_suffix_keeps_a_number_a_float() {
    reads(quote!(1f32), Value::from(1.0));
    refuses::<u8>("1f32", "found `1.0`");
}

#[test]
fn any_other_suffix_is_part_of_the_atom() {
    reads(tokens("[10ms 5xu8 1.5u8]"), strings(["10ms", "5xu8", "1.5u8"]));
    refuses::<u32>("10ms", "found `10ms`");
    refuses::<String>(r#""a"b"#, "quote");
}

#[test]
fn a_negative_literal_may_be_one_token() {
    let literal = TokenTree::from(Literal::i32_suffixed(-7));
    let read = lowertest::compat::deserialize_generic(&mut [literal].into_iter(), "i32");
    assert_eq!(read, Ok(-7));
}

#[test]
fn every_kind_of_quoted_literal_reads() {
    reads(quote!(['a' '\'' '"' '\u{e9}']), vec!['a', '\'', '"', 'é']);
    reads(quote!([b'a' b'\xff' b'\'' b'\\']), vec![97u8, 255, 39, 92]);
    reads(quote!(["a\n" r"\d" r#"a"b"#]), strings(["a\n", "\\d", "a\"b"]));
    reads(quote!([b"a\xff" br"\x"]), [ByteBuf::from(*b"a\xff"), ByteBuf::from(*b"\\x")]);
    reads(tokens(r#"[c"é" cr"\n"]"#), [CString::from(c"é"), CString::from(c"\\n")]);
    let text = "tab\t nul\0 \"quotes' // \u{7f} é";
    reads(quote!(#text), string(text));
    reads(quote!([r "a" b "c"]), strings(["r", "a", "b", "c"]));
}

#[test]
fn a_raw_identifier_is_its_name() {
    reads(quote!({ r#type: r#match }), map([(string("type"), string("match"))]));
}

#[test]
fn invisible_groups_are_seen_through() {
    let (one, empty) = (invisible(quote!(1)), invisible(quote!()));
    let negative = invisible(quote!(-#one));
    reads(quote!((#negative #empty -#one)), point(-1, -1));
    reads(quote!(#empty #negative), -1);
    let line = invisible(quote!((line 1 2)));
    reads(quote!(#line), Shape::Line(1, 2));
}

#[test]
fn doc_comments_are_comments() {
    reads(tokens("//! All.\n/// First.\n[1 /** Second. */ -2 /// Last.\n]"), vec![1, -2]);
    reads(tokens("/// The origin.\n(0 /// Up.\n y: 0)"), point(0, 0));
    refuses::<Vec<u8>>("[#[cfg = 1] 1]", "reserved");
}

#[test]
fn exemplars_are_defined_used_and_overridden() {
    let read = |source| from_tokens::<Vec<One<Point>>>(tokens(source)).unwrap();
    let source = "$x = -1 $y = $x $p = (($x $y)) [$p (..$p only.y: 2) (only.x: 3 ..$p)]";
    assert_eq!(read(source), [one(point(-1, -1)), one(point(-1, 2)), one(point(3, -1))]);
}

#[test]
fn only_a_label_is_joined_at_its_dots() {
    reads(tokens("{a.b.c: [a.b]}"), map([(string("a.b.c"), strings(["a", ".b"]))]));
    reads(tokens("[1 .5]"), vec![1.0, 0.5]);
}

#[test]
fn an_unquoted_date_is_refused() {
    for atom in [
        "2024-02-29",
        "2024-12-31",
        "2024-02",
        "29-02-2024",
        "12/31/2024",
        "2024-12-31T10",
        "1.2.3",
        "10.0.0.1",
    ] {
        let words = format!("`{atom}` is several tokens; quote it");
        refuses::<Vec<String>>(&format!("[a {atom} b]"), &words);
        refuses::<Vec<f64>>(&format!("[7 {atom}]"), &words);
        refuses::<(chrono::NaiveDate,)>(&format!("[{atom}]"), &words);
    }
    reads(quote!("2024-02-29"), chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap());
}

#[test]
fn numbers_that_are_no_date_read() {
    reads(tokens("[2024, -10, -12]"), vec![2024, -10, -12]);
    reads(tokens("[2024 -13 -12]"), vec![2024, -13, -12]);
    reads(tokens("[-2024 -10 -12]"), vec![-2024, -10, -12]);
    reads(tokens("[1 -2 -3 -0 -0.5]"), vec![1.0, -2.0, -3.0, 0.0, -0.5]);
    let numbers = [2024, -10, -12];
    reads(quote!([#(#numbers)*]), numbers);
}

#[test]
fn a_stream_holds_just_one_value() {
    let message = |source| from_tokens::<u8>(tokens(source)).unwrap_err().to_string();
    assert_eq!(message("1 2"), "expected the end of the text, found `2`");
    assert_eq!(message(""), "expected u8, found the end of the text");
    assert_eq!(from_tokens::<Marker>(quote!()).unwrap(), Marker);
}

#[test]
fn hooks_see_the_atoms_of_a_text() {
    let mut syntax = Syntax::with_state(Vec::new()).on_read::<usize>(|input| {
        let atom = input.atom()?;
        input.state().push(atom.to_owned());
        Ok(Some(atom.len()))
    });
    assert_eq!(syntax.from_tokens::<Vec<usize>>(tokens("[# 0 -12 a]")).unwrap(), [2, 3, 1]);
    assert_eq!(syntax.into_state(), ["#0", "-12", "a"]);
}
