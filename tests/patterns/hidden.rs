//! `in syntax`, and fields that are hidden by name.

use lowertest::{Syntax, assert_value, value};

use crate::patterns::{Verdicts, failure};

types! {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    struct Span(u8, u8);
    struct Name { span: Span, text: String }
    enum Kind { Int(u8), Marked(Span, u8), Call { at: Option<Span>, name: Name } }
    struct Node { #[serde(flatten)] kind: Kind, span: Span }
    #[serde(tag = "type")]
    enum Event { Seen { span: Span, count: u8 } }
}

const SPAN: Span = Span(3, 4);

fn all() -> (Name, Vec<Node>, Event) {
    let name = || Name { span: SPAN, text: "x".into() };
    let kinds = [Kind::Int(1), Kind::Marked(SPAN, 2), Kind::Call { at: Some(SPAN), name: name() }];
    (
        name(),
        kinds.map(|kind| Node { kind, span: SPAN }).into(),
        Event::Seen { span: SPAN, count: 5 },
    )
}

/// The `+` side of the failure of a hole.
fn filled(test: impl FnOnce()) -> String {
    let message = failure(test).unwrap();
    let lines = message.lines().filter_map(|line| line.trim_start().strip_prefix('+'));
    Vec::from_iter(lines.map(str::trim)).join(" ")
}

#[test]
fn a_type_is_hidden_by_its_name_under_flatten_and_tags_too() {
    let syntax = Syntax::new().hide_type("Span");
    let written = "[(x) [{Int: 1} {Marked: [2]} {Call: {name: {text: x}}}] {type: Seen count: 5}]";
    assert_eq!(filled(|| assert_value!(in syntax, all(), "?")), written);
    Verdicts {
        matching: &[written, "[(x span: (3 4)) [(int 1) (marked 2) _] (seen 5)]"],
        differing: &[
            "[(x span: (3 9)) ..]",
            "[_ [{Int: 1 span: [9 4]} ..] _]",
            "[(y) ..]",
            "[.. (seen 6)]",
        ],
        ..Verdicts::default()
    }
    .check(&mut |pattern| failure(|| assert_value!(in syntax, all(), pattern)));
}

#[test]
fn a_field_is_hidden_by_its_name_in_any_type() {
    let syntax = || Syntax::new().hide_field("span").hide_field("at");
    assert_value!(in syntax(), all(), "[x [(int 1) (marked (3 4) 2) {Call: {name: {text: x}}}] (seen 5)]");
    assert_value!(in syntax(), serde_json::json!({"span": 9, "items": [{"at": 1, "n": 2}]}), "{items: [{n: 2}]}");
    assert!(
        failure(|| assert_value!(in syntax(), serde_json::json!({"span": 9}), "{span: 8}"))
            .is_some()
    );
    // The keys of a map are data.
    let counts = std::collections::BTreeMap::from([("span", 1)]);
    assert!(failure(|| assert_value!(in syntax(), counts, "{}")).is_some());
}

#[test]
fn a_type_with_a_maker_is_hidden_under_flatten_too() {
    let syntax = Syntax::new().hide(Span::default);
    let node = Node { kind: Kind::Int(1), span: SPAN };
    assert_value!(in syntax, node, "{Int: 1}");
    assert_value!(in syntax, node, "{Int: 1 span: [8 9]}");
    assert_eq!(filled(|| assert_value!(in syntax, node, "?")), "{Int: 1}");
}

#[test]
fn reading_gives_a_hidden_field_its_default_or_says_what_to_do() {
    types! {
        #[derive(Debug, PartialEq)]
        struct Token { #[serde(default)] span: Span, end: Option<Span>, text: String }
    }
    let mut syntax = Syntax::new().hide_type("Span");
    let token = Token { span: SPAN, end: Some(SPAN), text: "x".into() };
    assert_eq!(syntax.to_string(&token).unwrap(), r#"("x")"#);
    assert_eq!(syntax.to_string_terse(&token).unwrap(), "(x)");
    assert_eq!(token, value!(in syntax, "(x span: (3 4) end: (3 4))"));
    assert_eq!(Token { span: Span(0, 0), end: None, ..token }, value!(in syntax, "(x)"));
    for error in [syntax.from_str::<Name>("(x)").err(), syntax.from_str::<Kind>("(marked 2)").err()]
    {
        let message = format!("{:#}", error.unwrap());
        assert!(message.contains("`hide::<T>`"), "{message}");
    }
}

#[test]
fn a_syntax_is_any_expression_that_gives_one_or_lends_one() {
    fn counting() -> Syntax<u32> {
        Syntax::with_state(0).on_read::<u8>(|input| {
            *input.state() += 1;
            Ok(input.eat("one").then_some(1))
        })
    }
    fn lent(syntax: &mut Syntax<u32>) {
        assert_value!(in syntax, 1u8, "one", "with a message of {}", 1);
    }
    let mut syntax = counting();
    assert_value!(in counting(), [1u8, 2], "[one _]");
    assert_value!(in syntax, 1u8, "one");
    assert_value!(in &mut syntax, 1u8, "one");
    lent(&mut syntax);
    let one: u8 = value!(in syntax, "one");
    assert_eq!(one, 1);
    assert_eq!(syntax.into_state(), 4);
}

#[test]
fn hooks_and_settings_do_not_change_a_spliced_value() {
    let syntax = Syntax::new()
        .hide(Span::default)
        .on_read::<u8>(|input| Ok(Some(input.read_default::<u8>()? + 1)));
    let (count, name) = (5u8, Name { span: SPAN, text: "x".into() });
    let read: (Vec<u8>, Name, Name) =
        value!(in syntax, "[[$count 5] $name (..$name text: y)]", count = count, name = name);
    assert_eq!((read.0, read.1.span, read.2.span, &*read.2.text), (vec![5, 6], SPAN, SPAN, "y"));
}

#[test]
fn a_check_of_a_field_that_an_inline_struct_hides_is_not_dropped_unasked() {
    types! { struct Marked { kind: Kind, span: Span } }
    let syntax = Syntax::new().hide_type("Span").inline::<Marked>();
    let marked = Marked { kind: Kind::Call { at: None, name: all().0 }, span: SPAN };
    assert_value!(in syntax, marked, "(kind: (call _) span: (3 4))");
    let message = failure(|| assert_value!(in syntax, marked, "(call _ span: (3 4))")).unwrap();
    assert!(message.ends_with("LOWERTEST_REWRITE=all."), "{message}");
}
