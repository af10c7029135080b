//! What a migration does by itself.

use std::collections::{BTreeMap, BTreeSet};

use lowertest::{Limits, Syntax};

use super::between;

versions! {
    old {
        pub struct Size { w: u8, h: u8 }
        pub struct Query { table: String, #[serde(alias = "max")] limit: Option<u8> }
        pub enum Job { Rest, Copy { src: String, dst: String }, Scale(Size), Ask(Query) }
        pub struct Holder { only: Query }
        pub struct Id(u32);
        pub struct Pair(u8, String);
        pub struct Marker;
        pub struct Marked { marker: Marker, a: u8, b: u8 }
    }
    new {
        pub struct Size { h: u8, w: u8 }
        pub struct Query { schema: Option<String>, table: String, #[serde(alias = "max")] limit: Option<u8> }
        pub enum Job { Copy { dst: String, src: String }, Rest, Scale(Size), Ask(Query), Added }
        pub struct Holder { only: Query }
        pub struct Id(u32, #[serde(default)] u8);
        pub struct Pair(String, u8);
        pub struct Marker;
        pub struct Marked { b: u8, marker: Marker, a: u8 }
    }
}

#[test]
fn fields_move_in_every_spelling() {
    between::<Vec<old::Job>, Vec<new::Job>>().gives(&[
        ("[(copy a b) rest (scale (1 0x2))]", "[(copy b a) rest (scale (0x2 1))]"),
        ("[(copy a dst: b)]", "[(copy src: a dst: b)]"),
        ("[(copy dst: b src: a)]", "[(copy dst: b src: a)]"),
        ("[(scale(1 2))]", "[(scale(2 1))]"),
        (r#"[{"Scale": {"w": 1, "h": 2}}]"#, r#"[{"Scale": {"w": 1, "h": 2}}]"#),
        ("[{copy: (a b)} {scale: (1 2)}]", "[{copy: (b a)} {scale: (2 1)}]"),
        (
            "[Job::Scale((1 2)), Scale(Size { w: 1, h: 2 })]",
            "[Job::Scale((2 1)), Scale(Size { w: 1, h: 2 })]",
        ),
    ]);
}

#[test]
fn at_any_depth() {
    type Deep<T> = BTreeMap<String, (u8, Vec<Option<T>>, BTreeSet<u8>)>;
    between::<Deep<old::Size>, Deep<new::Size>>().gives(&[
        ("{a: [1 [null (1 2)] []]}", "{a: [1 [null (2 1)] []]}"),
        ("{a: (1, [None, Some((1 2))], {1, 2})}", "{a: (1, [None, Some((2 1))], {1, 2})}"),
    ]);
}

#[test]
fn as_deep_as_the_limits_allow() {
    versions! {
        old { pub enum Chain { End, Link { n: u8, next: Box<Chain> } } }
        new { pub enum Chain { End, Link { next: Box<Chain>, n: u8 } } }
    }
    let old = |depth| format!("{}end{}", "(link 1 ".repeat(depth), ")".repeat(depth));
    let new = |depth| format!("{}end{}", "(link ".repeat(depth), " 1)".repeat(depth));
    let migration = between::<old::Chain, new::Chain>();
    migration.gives(&[(&old(128), &new(128))]);
    let roomy = || Syntax::new().with_limits(Limits::new().stack(6 << 20));
    std::thread::scope(|scope| {
        let deepest =
            || assert_eq!(migration.0.apply_with(&old(255), &mut roomy()).unwrap(), new(255));
        std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, deepest).unwrap();
    });
    assert!(format!("{:#}", migration.0.apply(&old(100_000)).unwrap_err()).contains("Limits"));
}

#[test]
fn fields_after_an_inserted_optional_one_get_labels() {
    between::<old::Query, new::Query>().gives(&[
        ("(orders 5)", "(table: orders limit: 5)"),
        ("(orders max: 5)", "(table: orders max: 5)"),
        ("orders", "(table: orders)"),
    ]);
}

#[test]
fn an_owner_without_parentheses_gets_them_when_its_field_does() {
    between::<old::Holder, new::Holder>().gives(&[("orders", "((table: orders))")]);
    between::<old::Job, new::Job>().gives(&[("(ask orders)", "(ask (table: orders))")]);
    type Twice<T> = Option<Option<T>>;
    between::<Twice<old::Query>, Twice<new::Query>>()
        .gives(&[("orders", "((table: orders))"), ("(null)", "(null)")]);
}

#[test]
fn a_newtype_gains_a_field() {
    between::<Vec<old::Id>, Vec<new::Id>>().gives(&[("[7 (7) Id(7)]", "[7 (7) Id(7)]")]);
}

#[test]
fn one_that_holds_a_list_or_is_a_variant_too() {
    versions! {
        old { pub struct Ids(Vec<u8>); pub enum Op { Push(u8), Pop } }
        new {
            pub struct Ids(Vec<u8>, #[serde(default)] u8);
            pub enum Op { Push { note: Option<String>, value: u8 }, Pop { count: Option<u8> } }
        }
    }
    between::<old::Ids, new::Ids>().gives(&[("[1 2]", "([1 2])"), ("([1 2])", "([1 2])")]);
    between::<Vec<old::Op>, Vec<new::Op>>().gives(&[
        ("[(push 1) pop (pop)]", "[(push value: 1) pop (pop)]"),
        (r#"[{"Push": 1}, {"Pop": null}]"#, r#"[{"Push": {"value": 1}}, {"Pop": {}}]"#),
        ("[Push(1), Pop]", "[Push { value: 1 }, Pop]"),
    ]);
}

#[test]
fn unnamed_fields_follow_their_types() {
    between::<old::Pair, new::Pair>().gives(&[
        ("(1 a)", "(a 1)"),
        (r#"[1, "a"]"#, r#"["a", 1]"#),
        (r#"Pair(1, "a")"#, r#"Pair("a", 1)"#),
    ]);
}

#[test]
fn a_struct_that_is_written_as_nothing() {
    between::<old::Marked, new::Marked>().gives(&[("(1 2)", "(2 () 1)"), ("(() 1 2)", "(2 () 1)")]);
}

#[test]
fn and_then_gains_a_field() {
    versions! {
        old { pub struct Empty; pub struct Outer { empty: Empty, n: u8 } }
        new { pub struct Empty { flag: Option<bool> } pub struct Outer { empty: Empty, n: u8 } }
    }
    between::<old::Outer, new::Outer>().gives(&[
        ("(5)", "(() 5)"),
        ("(n: 5)", "(n: 5 empty: ())"),
        ("(empty: null n: 5)", "(empty: () n: 5)"),
    ]);
}

#[test]
fn options_and_newtypes_come_and_go() {
    versions! {
        old { pub struct Point(u8, u8); pub struct Id(u8); pub struct All(Point, Id, u8, Option<u8>); }
        new { pub struct Point(u8, u8); pub struct At(Point); pub struct All(At, u8, Option<u8>, u8); }
    }
    let migration = between::<old::All, new::All>().with(|it| {
        (0..4).fold(it, |it, index| it.rename(&format!("All.{index}"), &index.to_string()))
    });
    migration.gives(&[("((1 2) (3) 4 Some(5))", "(((1 2)) 3 4 5)")]);
    migration.refuses("((1 2) 3 4 null)", "null", "cannot be `null`");
}

#[test]
fn a_number_must_fit_its_new_type() {
    let narrower = between::<Vec<u32>, Vec<u8>>();
    narrower.keeps(&["[1 0xFF]"]);
    narrower.refuses("[1 256]", "256", "`u32` became `u8`, which cannot hold this");
    between::<u32, f32>().refuses("16777217", "16777217", "cannot hold this");
    between::<u32, String>().refuses("7", "7", "`u32` became `String`");
}

#[test]
fn each_value_of_a_stream() {
    let migration = between::<old::Size, new::Size>().0;
    assert_eq!(
        migration.apply("(1 2)\n$s = (3 4)\n$s (5 6)").unwrap(),
        "(2 1)\n$s = (4 3)\n$s (6 5)"
    );
    assert_eq!(migration.apply(" // none\n").unwrap(), " // none\n");
}

#[test]
fn rusts_notation_gets_the_new_names_of_types() {
    fixtures! {
        struct Area { w: u8, h: u8 }
        enum Task { Rest, Copy { src: String, dst: String }, Scale(Area), Ask(old::Query) }
    }
    between::<old::Job, Task>()
        .gives(&[("Job::Scale(Size { w: 1, h: 2 })", "Task::Scale(Area { w: 1, h: 2 })")]);
}

#[test]
fn malformed_text_is_an_error() {
    for text in ["(1 2", "(1 2))", "(1 \"2)", "$a = (1 2) $a = (1 2) $a", ":"] {
        assert!(between::<old::Size, new::Size>().0.apply(text).is_err(), "{text}");
    }
}
