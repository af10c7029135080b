//! `_`, `..` and `?` in structs and variants.

use lowertest::assert_value;

use crate::patterns::Verdicts;

types! {
    enum Plan {
        Empty,
        Get(String),
        Range(u8, u8, u8),
        Limit { input: Box<Plan>, #[serde(alias = "count")] rows: u32, offset: Option<u32> },
    }
    struct Id(u32);
    struct Query { table: String, id: Option<Id>, #[serde(default)] depth: Option<Option<u8>> }
}

#[test]
fn a_pattern_is_any_spelling_with_parts_left_open() {
    Verdicts {
        matching: &[
            "_",
            "(limit (get orders) 5 2)",
            "(limit _ 0x5 _) // any input",
            "(limit (get _) ..)",
            "(limit (get ..) offset: 2 ..)",
            "(limit .. count: _ offset: 2)",
            "(limit ..)",
            r#"{"Limit": {"input": {"Get": _}, "rows": 5, ..}}"#,
            r#"Limit { input: Get("orders"), offset: Some(_), .. }"#,
            "$any = (limit _ 9 _) (..$any rows: 5)",
            "$open = (limit _ ..) (..$open rows: 5)",
            "$base = (limit _ 5) (..$base ..)",
        ],
        differing: &[
            "",
            "?",
            "(limit ? 5 2)",
            "(limit _ 5)",
            "(limit _ 6 ..)",
            "(limit (get \"_\") ..)",
            "(limit (get '..') ..)",
            "(limit (range ..) ..)",
            "(limit (limit _ _ _) ..)",
            "(get _)",
            "$a = (limit _ 5 2) (..$a: rows 5 ?)",
            "$a = (get _) (limit ..$a 5 2)",
            "(empty ..)",
        ],
        explained: &[
            ("(limit _ rws: 5 ..)", "did you mean `rows`?"),
            ("(limit (limit _ rws: 5) ..)", "expected limit, found get"),
            ("{Limit: {rws: 5 ..}}", "`rws` is missing"),
            ("(limt ..)", "did you mean `Limit`?"),
            ("(limit _)", "`Limit.rows`: expected nothing, found 5"),
            ("(limit _ _ _ _)", "expected _, found nothing"),
            ("(limit _ x ..)", "`Limit.rows`: expected x, found 5"),
            ("(limit .. 2)", "`2` is not in the position of `offset`"),
        ],
        unreadable: &[
            ("(limit rows: .. )", "one value is `_`"),
            ("..", "one value is `_`"),
            ("(limit .. ..)", "twice"),
            ("(limit ..", "never closed"),
            ("_ _", ""),
        ],
    }
    .of::<Plan>("(limit (get orders) 5 2)");
}

#[test]
fn unnamed_fields_may_follow_the_rest() {
    Verdicts {
        matching: &[
            "(range ..)",
            "(range 1 ..)",
            "(range .. 3)",
            "(range 1 .. 3)",
            "(range 1 2 3 ..)",
            "Range(_, 2, ..)",
        ],
        differing: &["(range .. 1)", "(range 2 ..)", "(range 1 .. 2)"],
        explained: &[
            ("(range 1 _)", "expected nothing, found 3"),
            ("(range 1 2 3 .. 4)", "expected 4, found nothing"),
        ],
        ..Verdicts::default()
    }
    .of::<Plan>("(range 1 2 3)");
}

#[test]
fn options_and_newtypes_keep_their_levels() {
    Verdicts {
        matching: &[
            "(t _ _)",
            "(t 7 (null))",
            "(t (_) (_))",
            "(_ Some(Id(_)) Some(_))",
            "(t (..) ..)",
            "(..)",
        ],
        differing: &["(t 7)", "(t null _)", "(t _ null)", "(t _ Some(Some(_)))", "t"],
        ..Verdicts::default()
    }
    .of::<Query>("(t 7 (null))");
    Verdicts {
        matching: &["t", "(t _ _)"],
        differing: &["(t (_))", "(t (..))", "(t Some(_))"],
        ..Verdicts::default()
    }
    .of::<Query>("t");
}

#[test]
fn outside_patterns_the_marks_are_text() {
    let marks: Vec<String> = lowertest::value!("[_ .. ?]");
    assert_value!(marks, r#"["_" '..' r"?"]"#);
}

#[test]
fn the_value_is_borrowed_in_any_form() {
    let (mut plan, plans) = (Plan::Get("t".into()), [Plan::Empty]);
    assert_value!(plan, "(get t)");
    assert_value!(&plan, String::from("(get t)"));
    assert_value!(&mut plan, "(get _)",);
    assert_value!(plans[..], "[empty]");
    assert_value!(plans.as_slice(), "[empty]");
    assert_value!("two words", "'two words'");
    assert_value!(f64::NAN, "NaN");
}
