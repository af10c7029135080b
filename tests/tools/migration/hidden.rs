//! Where the schema cannot see, and what a syntax adds.

use lowertest::schema::{self, Migration, Schema};
use lowertest::{Syntax, Value};

use super::{Typed, between};

versions! {
    old {
        pub struct Size { w: u8, h: u8 }
        #[serde(untagged)] pub enum Loose { Number(u8), Names(Vec<String>), Size(Size) }
        pub struct Item { size: Size, loose: Option<Loose>, extra: Option<Value> }
        #[serde(tag = "op", content = "with")] pub enum Step { Fit(Size), Wait(u8), Go { x: u8 } }
        #[serde(tag = "kind")] pub enum Fill { Plain, Tile { size: Size } }
        pub struct Flat { name: String, size: Size, #[serde(flatten)] rest: Rest }
        pub struct Rest { n: Option<u8> }
    }
    new {
        pub struct Size { h: u8, w: u8 }
        #[serde(untagged)] pub enum Loose { Number(u8), Names(Vec<String>), Size(Size) }
        pub struct Item { size: Size, loose: Option<Loose>, extra: Option<Value> }
        #[serde(tag = "op", content = "with")] pub enum Step { Fit(Size), Pause(u8), Go { x: u8 } }
        #[serde(tag = "kind")] pub enum Fill { Solid, Tile { size: Size } }
        pub struct Flat { title: String, size: Size, #[serde(flatten)] rest: Rest }
        pub struct Rest { n: Option<u8> }
    }
}

/// From a schema of version 1, which has nothing of what serde buffers.
fn from_version_1<Old, New: serde::de::DeserializeOwned>(
    root: &str,
    types: &str,
) -> Typed<Old, New> {
    let size = r#"(struct "Size" (field "w" u8) (field "h" u8))"#;
    let old: Schema =
        lowertest::from_str(&format!("{{version: 1 root: {root} types: [{types} {size}]}}"))
            .unwrap();
    Typed(Migration::between(&old, &schema::of::<New>().unwrap()), Default::default())
}

#[test]
fn in_version_1_an_untagged_enum_is_listed_just_if_a_changed_type_could_be_read_from_it() {
    let items = from_version_1::<old::Item, new::Item>(
        r#""Item""#,
        r#"(struct "Item" (field "size" "Size") (optional "loose" (option "Loose"))
             (optional "extra" (option "$lowertest::Value")))
           (untagged "Loose") (newtype "$lowertest::Value" "Value") (any "Value")"#,
    );
    items.gives(&[
        ("((1 2) 5 [3 4])", "((2 1) 5 [3 4])"),
        ("((1 2) [a b])", "((2 1) [a b])"),
        ("((1 2) {w: 3 h: 4})", "((2 1) {w: 3 h: 4})"),
    ]);
    items.refuses(
        "((1 2) (3 4))",
        "(3 4)",
        r#"may hold a changed `Size`; mend it by hand if need be, and add `.leave("Loose")`"#,
    );
    items.refuses("$s = (1 2) ((1 2) $s)", "(1 2)", "may hold a changed `Size`");
    items.gives(&[("$n = 5 $names = [a] ((1 $n) $names)", "$n = 5 $names = [a] (($n 1) $names)")]);
    let left = items.with(|it| it.leave("Loose"));
    left.gives(&[("((1 2) (4 3))", "((2 1) (4 3))")]);
    left.refuses("$s = (1 2) ($s $s)", "$s", "used in two ways");
}

#[test]
fn in_version_1_tagged_enums_have_their_names_and_what_the_schema_shows() {
    type Both<A, B> = (Vec<A>, Vec<B>, Option<Box<B>>);
    let tagged = from_version_1::<Both<old::Step, old::Fill>, Both<new::Step, new::Fill>>(
        r#"(tuple (list "Step") (list "Fill") (option "Fill"))"#,
        r#"(enum "Step" (tag "op" "with") (newtype "Fit" "Size") (newtype "Wait" u8) (hidden "Go"))
           (enum "Fill" (tag "kind") (hidden "Plain") (hidden "Tile"))"#,
    )
    .with(|it| it.rename("Step::Wait", "Pause").rename("Fill::Plain", "Solid"));
    tagged.gives(&[(
        "[[(fit (1 2)) {op: Wait with: 5} (wait 5) (go (x: 1))] [plain {\"kind\": \"Plain\"} (tile {w: 1 h: 2})] null]",
        "[[(fit (2 1)) {op: Pause with: 5} (Pause 5) (go (x: 1))] [Solid {\"kind\": \"Solid\"} (tile {w: 1 h: 2})] null]",
    )]);
    tagged.refuses("[[] [(tile (1 2))] null]", "(tile (1 2))", "may hold a changed `Size`");
}

#[test]
fn a_struct_with_flatten_has_its_own_fields() {
    between::<old::Flat, new::Flat>()
        .with(|it| it.rename("Flat.name", "title"))
        .gives(&[("(n: 1 name: a size: (1 2))", "(n: 1 title: a size: (2 1))")]);
}

#[test]
fn a_hooks_text_is_listed_just_if_a_changed_type_can_be_inside() {
    let sizes = between::<Vec<old::Size>, Vec<new::Size>>();
    assert_eq!(sizes.0.apply("[(#1 (two 2))]").unwrap(), "[((two 2) #1)]");
    sizes.refuses("[(1 2) #square]", "#square", "does not read as the old `Size`");
    sizes.refuses("[(1 by 2)]", "(1 by 2)", r#".leave("Size")"#);
    sizes.with(|it| it.leave("Size")).keeps(&["[(1 by 2)]"]);
}

#[test]
fn given_the_syntax_its_hooks_say_what_is_theirs() {
    let mut syntax = Syntax::new().on_read::<new::Size>(|input| {
        let text = match input.atom() {
            Ok("#square") => "(1 1)".to_owned(),
            Ok("square") => format!("({0} {0})", input.read::<u8>()?),
            _ => return Ok(None),
        };
        lowertest::from_str(&text).map(Some)
    });
    let sizes = between::<Vec<old::Size>, Vec<new::Size>>().0;
    assert_eq!(sizes.apply_with("[#square (1 2)]", &mut syntax).unwrap(), "[#square (2 1)]");
    let text = "[(square 3) (1 2)]";
    let error = sizes.apply_with(text, &mut syntax).unwrap_err();
    assert!(
        &text[error.span()] == "(square 3)" && error.message().contains("a hook reads"),
        "{error:#}"
    );
}

fixtures! {
    #[derive(Default)]
    pub struct Span(u8, u8);
}

#[test]
fn hidden_and_inline_types_and_empty_fields() {
    versions! {
        old {
            pub struct Expr { span: Span, kind: Kind }
            pub enum Kind { Int(Span, u8), Call { name: String, at: Span, args: Vec<Expr> } }
        }
        new {
            pub struct Expr { kind: Kind, span: Span }
            pub enum Kind { Int(u8, Span), Call { args: Vec<Expr>, name: String, is_pure: bool, end: Span, at: Span } }
        }
    }
    let syntax = || Syntax::new().omit_empty().hide::<Span>(Span::default);
    let (mut old, mut new) = (syntax().inline::<old::Expr>(), syntax().inline::<new::Expr>());
    let migration = between::<old::Expr, new::Expr>().0;
    for (text, expected) in [
        ("(call f [(int 1) (call g)])", "(call [(int 1) (call name: g)] f)"),
        ("(kind: (call f [] at: (1 2)) span: (3 4))", "(kind: (call [] f at: (1 2)) span: (3 4))"),
        ("Int(Span(1, 2), 3)", "Int(3, Span(1, 2))"),
    ] {
        old.from_str::<old::Expr>(text).unwrap();
        assert_eq!(migration.apply_with(text, &mut new).unwrap(), expected);
        new.from_str::<new::Expr>(expected).unwrap();
    }
}

#[test]
fn a_field_that_is_hidden_by_name_has_no_position() {
    versions! {
        old { pub struct Call { id: Option<u8>, name: String, at: Option<Span>, arity: u8 } }
        new { pub struct Call { arity: u8, at: Option<Span>, name: String, id: Option<u8> } }
    }
    let mut syntax = Syntax::new().hide_field("id").hide_type("Span");
    let migration = between::<old::Call, new::Call>().0;
    for (text, expected) in [("(f 2)", "(2 f)"), ("(f 2 id: 7)", "(2 f id: 7)")] {
        syntax.from_str::<old::Call>(text).unwrap();
        assert_eq!(migration.apply_with(text, &mut syntax).unwrap(), expected);
        syntax.from_str::<new::Call>(expected).unwrap();
    }
}

#[test]
fn an_empty_field_that_is_no_longer_last_is_written() {
    versions! {
        old { pub struct Call(String, Vec<u8>); }
        new { pub struct Call(Vec<u8>, String, bool); }
    }
    let mut syntax = Syntax::new().omit_empty();
    let text = between::<old::Call, new::Call>().0.apply_with("(f)", &mut syntax).unwrap();
    assert_eq!(text, "([] f)");
    syntax.from_str::<new::Call>(&text).unwrap();
}

#[test]
fn a_variant_with_flatten_has_its_own_fields_too() {
    fixtures! { pub struct More { n: Option<u8> } }
    fixtures! { enum Old { Fit { size: old::Size, #[serde(flatten)] more: More } } }
    fixtures! { enum New { Fit { size: new::Size, depth: u8, #[serde(flatten)] more: More } } }
    between::<Old, New>().with(|it| it.fill("Fit.depth", "9")).gives(&[
        ("(fit size: (1 2) n: 1)", "(fit size: (2 1) depth: 9 n: 1)"),
        ("{Fit: {size: (1 2)}}", "{Fit: {size: (2 1) depth: 9}}"),
    ]);
}
