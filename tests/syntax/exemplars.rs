//! `$name` and `..$name` with hooks.

use lowertest::Syntax;

use crate::common::model::*;
use crate::syntax::hooks::Scalar::{Column, Literal};
use crate::syntax::hooks::*;

fixtures! {
    struct Filter {
        table: String,
        test: Scalar,
        #[serde(alias = "at")]
        place: Option<Point>,
    }
}

fn filter(test: Scalar, place: Option<Point>) -> Filter {
    Filter { table: string("t"), test, place }
}

/// `origin` is a point, and `usual` a filter.
fn keywords() -> Syntax {
    scalars()
        .on_read(|input| Ok(input.eat("origin").then(|| point(0, 0))))
        .on_read(|input| Ok(input.eat("usual").then(|| filter(Column(0), Some(point(1, 2))))))
        .on_read(|input| Ok(input.eat("unit").then_some(Shape::Rect { w: 1, h: 1 })))
}

#[test]
fn a_hook_sees_what_a_name_stands_for() {
    let text = "$c = #3 $w = int32 $l = (1 $w) [$c (not $c) $l (2 $w)]";
    let literal = |value| Literal(value, Width::Int32);
    reads(&mut scalars(), text, [Column(3), not(Column(3)), literal(1), literal(2)]);
}

#[test]
fn a_name_is_read_as_the_type_wanted_at_each_use() {
    reads(&mut scalars(), "$n = 5 [$n $n]", (Literal(5, Width::Int64), 5u8));
}

#[test]
fn a_bare_name_is_one_item_and_ends_with_its_exemplar() {
    reads(&mut scalars(), "$n = 5 [$n int32]", (Literal(5, Width::Int64), Width::Int32));
}

#[test]
fn an_exemplar_can_be_set_aside() {
    let mut swapped = always(|input| {
        let (second, first) = (input.set_aside()?, input.read()?);
        Ok(point(first, input.resume(second, |input| input.read())?))
    });
    reads(&mut swapped, "$a = 1 $b = 2 $p = ($a $b) [$p ($b $a)]", [point(2, 1), point(1, 2)]);
}

#[test]
fn replaced_fields_are_read_with_hooks() {
    let text = "$f = (t #0) (..$f test: #1 place: origin)";
    reads(&mut keywords(), text, filter(Column(1), Some(point(0, 0))));
}

#[test]
fn a_value_that_a_hook_made_is_overridden() {
    let mut syntax = keywords();
    reads(
        &mut syntax,
        "$o = origin [(..$o y: 5) (x: 4 ..$o) $o]",
        [point(0, 5), point(4, 0), point(0, 0)],
    );
    reads(&mut syntax, "$u = unit (..$u h: 2)", Shape::Rect { w: 1, h: 2 });
    reads(&mut syntax, "$f = usual (..$f test: #7 at: null)", filter(Column(7), None));
    reads(&mut syntax, "$o = origin (..$o x: 1)", Some(Box::new(Newtype(point(1, 0)))));
}

#[test]
fn dotted_labels_reach_into_what_a_hook_made() {
    let mut syntax = keywords();
    reads(&mut syntax, "$f = usual (..$f place.y: 9)", filter(Column(0), Some(point(1, 9))));
    reads(
        &mut syntax,
        "$f = (t #0 origin) (..$f place.y: 9)",
        filter(Column(0), Some(point(0, 9))),
    );
    let text = "$f = usual (..$f place: origin place.x: 3)";
    reads(&mut syntax, text, filter(Column(0), Some(point(3, 0))));
}

#[test]
fn overrides_chain() {
    let text = "$a = origin $b = (..$a x: 1 y: 1) $c = (..$b y: 2) [$b $c (..$c x: 3)]";
    reads(&mut keywords(), text, [point(1, 1), point(1, 2), point(3, 2)]);
}

#[test]
fn overrides_survive_read_default() {
    let mut syntax = always(|input| input.read_default::<Point>());
    reads(&mut syntax, "$p = (1 2) [(..$p y: 3) $p]", [point(1, 3), point(1, 2)]);
}

#[test]
fn a_hook_can_read_an_overridden_item() {
    let mut syntax = always(|input| Ok(Newtype((input.read::<Point>()?, input.read::<u8>()?))));
    reads(&mut syntax, "$p = (1 2) ((..$p y: 3) 4)", Newtype((point(1, 3), 4u8)));
}

#[test]
fn an_override_is_never_dropped() {
    let mut syntax = keywords();
    refuses::<Point>(&mut syntax, "$o = origin (..$o z: 1)", "z", "unknown field `z`");
    refuses::<Point>(&mut syntax, "$o = origin (..$o x: 1 x: 2)", "x", "duplicate field");
    refuses::<Point>(&mut syntax, "$o = origin (..$o x.y: 1)", "x.y", "no named fields");
    refuses::<Scalar>(&mut syntax, "$c = #1 (..$c x: 1)", "x", "no named fields");
    let error = refuses::<Filter>(&mut syntax, "$f = usual (..$f place.x: no)", "no", "i32");
    assert_eq!(error.path(), "place.x");
}

#[test]
fn a_check_goes_on_past_an_override_of_what_a_hook_made() {
    let text = "$f = usual [(..$f test: #x place.x: no place.y: never) (..$f test: #y)]";
    let errors = keywords().check::<Vec<Filter>>(text);
    let found: Vec<_> = errors.iter().map(|error| (&text[error.span()], error.path())).collect();
    let expected =
        [("#x", "[0].test"), ("no", "[0].place.x"), ("never", "[0].place.y"), ("#y", "[1].test")];
    assert_eq!(found, expected.map(|(source, path)| (source, string(path))));
}

#[test]
fn an_undefined_name_is_an_error_whatever_the_hook_takes() {
    let mut syntax = always(|input| input.atom().map(str::to_owned));
    refuses::<String>(&mut syntax, "$valid = 1 $vaild", "$vaild", "did you mean `$valid`");
    refuses::<Scalar>(&mut scalars(), "$valid = 1 (1 $vaild)", "$vaild", "did you mean `$valid`");
}

#[test]
fn a_tag_that_replaces_a_hooks_is_held_to_its_spelling() {
    fixtures! {
        #[serde(tag = "kind")]
        enum Coat { Dry, Wet, #[serde(other)] Other }
    }
    let mut syntax = Syntax::new().on_read(|input| Ok(input.eat("fresh").then_some(Coat::Wet)));
    let mut like = |tag: &str| syntax.from_str::<Coat>(&format!("$c = fresh (..$c kind: {tag})"));
    assert_eq!(like("Dry").unwrap(), Coat::Dry);
    assert_eq!(like("0").unwrap(), Coat::Other, "a number is a name, not an index");
    assert!(like("dry").unwrap_err().message().ends_with("spelled exactly: `Dry`"));
}

#[test]
fn a_hooked_field_of_no_size_is_overridden_like_any_other() {
    let mut syntax = Syntax::new().on_read(|input| Ok(input.eat("mark").then_some(Marker)));
    let mut like = |change: &str| syntax.from_str::<One<Marker>>(&format!("$m = (mark) {change}"));
    assert_eq!(like("(..$m only: mark)").unwrap(), one(Marker));
    assert_eq!(like("(..$m only: 1)").unwrap_err().path(), "only");
    assert_eq!(like("(..$m only.a: 1)").unwrap_err().path(), "only");
}
