//! Variants, and the ways to spell their names.

use crate::common::cases::{all_read, reads, refuses, writes};
use crate::common::model::*;

fixtures! {
    enum Op {
        AddInt32,
        #[serde(alias = "fetch")]
        HTTPGet,
        #[serde(rename = "3 way")]
        ThreeWay(u8),
        #[serde(rename = "kebab-case")]
        Kebab,
        Größe,
        Scan {
            #[serde(default)]
            from: u8,
            to: Option<u8>,
        },
        Pad(#[serde(default)] u8, #[serde(default)] u8),
    }

    enum Alike {
        Setup,
        SetUp,
        #[serde(rename = "SET_UP")]
        Loud,
    }

    enum Open {
        KnownOne,
        #[serde(other)]
        Other,
    }
}

#[test]
fn a_variant_is_its_name_and_then_its_fields() {
    writes(Shape::Dot, "Dot");
    writes(Shape::Disc(1.0), "(Disc 1.0)");
    writes(Shape::Line(1, 2), "(Line 1 2)");
    writes(Shape::Rect { w: 1, h: 2 }, "(Rect 1 2)");
    all_read(&["dot", "(dot)", "( Dot )"], Shape::Dot);
    all_read(&["(rect 1 h: 2)", "(rect h: 2 w: 1)"], Shape::Rect { w: 1, h: 2 });
}

#[test]
fn result_is_an_enum_like_any_other() {
    writes(Ok::<Point, String>(point(1, 2)), "(Ok (1 2))");
    reads("(err boom)", Err::<Point, String>(string("boom")));
    refuses::<Result<Point, String>>("(ok 1 2)", "");
}

#[test]
fn a_variant_is_bare_only_where_no_field_has_to_be_given() {
    all_read(&["scan", "(scan)"], Op::Scan { from: 0, to: None });
    all_read(&["pad", "(pad)", "(pad 0)"], Op::Pad(0, 0));
    for text in ["disc", "(disc)", "line", "(line 1)", "rect", "(rect 1)"] {
        refuses::<Shape>(text, "missing");
    }
    // A bare variant never takes the items that follow it.
    refuses::<Vec<Shape>>("[disc 1]", "missing");
    reads("[scan pad]", vec![Op::Scan { from: 0, to: None }, Op::Pad(0, 0)]);
}

#[test]
fn an_extra_field_is_an_error_in_each_kind_of_variant() {
    for text in ["(dot 9)", "(disc 1 9)", "(line 1 2 9)", "(rect 1 2 9)"] {
        let error = refuses::<Shape>(text, "too many");
        assert_eq!(&text[error.span()], "9");
    }
    refuses::<Shape>("(dot w: 1)", "");
    refuses::<Shape>("(line 1 b: 2)", "");
}

#[test]
fn a_group_must_open_with_a_name() {
    for text in ["()", "((dot))", "[dot]", "(w: 1)", "(dot: 1)", "0", "null", ""] {
        refuses::<Shape>(text, "");
    }
}

#[test]
fn names_ignore_case_underscores_and_hyphens() {
    all_read(&["AddInt32", "add_int32", "add_int_32", "add-int-32", "ADDINT32"], Op::AddInt32);
    all_read(&["HTTPGet", "http_get", "HttpGet", "fetch", "FETCH"], Op::HTTPGet);
    all_read(&["kebab-case", "kebab_case", "KebabCase"], Op::Kebab);
    all_read(&["größe", "GRÖßE"], Op::Größe);
    refuses::<Op>("add_int", "unknown variant");
    refuses::<Op>("_", "unknown variant");
}

#[test]
fn the_exact_name_wins_then_the_capitalised_one() {
    reads("SET_UP", Alike::Loud);
    all_read(&["SetUp", "set_up"], Alike::SetUp);
    all_read(&["Setup", "setup"], Alike::Setup);
    refuses::<Alike>("SETUP", "`Setup`, `SetUp` and `SET_UP`");
}

#[test]
fn a_variant_that_fits_along_with_its_own_alias_is_not_ambiguous() {
    fixtures! {
        enum Level {
            #[serde(alias = "WARN")]
            Warn,
        }
    }
    all_read(&["warn", "WARN", "Warn"], Level::Warn);
}

#[test]
fn a_name_may_be_quoted_and_is_written_so_if_it_is_no_word() {
    writes(Op::ThreeWay(1), r#"("3 way" 1)"#);
    writes(Op::Kebab, r#""kebab-case""#);
    writes(Op::Größe, "Größe");
    writes(Kind::NaN, r#""NaN""#);
    all_read(&["\"Dot\"", "'dot'", "('dot')", r#""\x44ot""#], Shape::Dot);
    reads("('disc' 1)", Shape::Disc(1.0));
}

#[test]
fn keywords_still_find_variants() {
    reads("true", Kind::True);
    reads("NaN", Kind::NaN);
    reads("null", Kind::Null);
}

#[test]
fn an_option_takes_bare_null_first() {
    reads("null", None::<Kind>);
    all_read(&["Null", "(null)", "'null'"], Some(Kind::Null));
}

#[test]
fn other_takes_unknown_names_only() {
    all_read(&["known_one", "KNOWNONE"], Open::KnownOne);
    all_read(&["novel", "(novel)", "'no word'", "other"], Open::Other);
    refuses::<Open>("#1", "");
}
