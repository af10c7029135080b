//! `$name = value`, `$name` and `(..$name label: value)`.

use std::collections::BTreeMap;

use lowertest::{Deserializer, Value, from_str};

use crate::common::cases::{all_read, reads, reads_only, refuses};
use crate::common::model::*;

fixtures! {
    struct Booking {
        guest: String,
        place: Place,
        nights: Option<u8>,
    }

    struct Place {
        floor: u8,
        corner: Point,
    }
}

const BOOKING: &str = "$booking = (ann (1 (3 4)))";

fn booking(guest: &str, floor: u8, corner: Point, nights: Option<u8>) -> Booking {
    Booking { guest: guest.into(), place: Place { floor, corner }, nights }
}

#[test]
fn a_name_stands_for_its_value_anywhere_later() {
    all_read(&["$p = (1 2) $p", "$p=(1 2) $p", "$x=1 $y =2 ($x $y)"], point(1, 2));
    reads("$p = (1 2) [$p (3 4) $p]", vec![point(1, 2), point(3, 4), point(1, 2)]);
    reads("$n = 1 $m = 2 (rect $n h: $m)", Shape::Rect { w: 1, h: 2 });
    reads("$n = 1 {$n: $n}", map([(1u8, 1u8)]));
    reads("$s = (disc 2) [$s dot]", vec![Shape::Disc(2.0), Shape::Dot]);
    reads("$none = null $one = 1 [$none $one]", vec![None, Some(1u8)]);
    reads("$unused = [anything (at: all)] 1", 1u8);
    reads("$s = x ['$s' $s]", vec![string("$s"), string("x")]);
}

#[test]
fn it_is_read_as_the_type_wanted_at_each_use() {
    reads("$n = 007 [$n $n $n $n]", (7u8, 7.0f32, string("007"), Newtype(7u8)));
    reads("$p = (1 2) [$p $p]", (point(1, 2), Pair(1, 2)));
    assert_eq!(from_str::<Vec<&str>>("$s = borrowed [$s]").unwrap(), ["borrowed"]);
}

#[test]
fn it_takes_brackets_as_its_text_would() {
    reads("$x = (null) $x", Some(None::<u8>));
    reads("$x = (1 2) ($x)", one(point(1, 2)));
    reads("$x = () [$x]", vec![Marker]);
    refuses::<One<Point>>("$x = (1 2) $x", "");
}

#[test]
fn a_definition_sees_only_earlier_ones() {
    reads("$a = 1 $b = [$a 2] $c = [$b $b] $c", vec![vec![1u8, 2], vec![1, 2]]);
    refuses::<Vec<u8>>("$b = [$a] $a = 1 $b", "`$a`");
    refuses::<Value>("$a = [$a] $a", "`$a`");
    refuses::<u8>("$a = $a $a", "`$a`");
}

#[test]
fn an_undefined_name_gets_the_nearest_as_a_hint() {
    refuses::<Booking>(&format!("{BOOKING} $boking"), "did you mean `$booking`?");
    refuses::<Booking>(&format!("{BOOKING} (..$boking)"), "did you mean `$booking`?");
}

#[test]
fn a_name_is_defined_once() {
    assert_eq!(refuses::<u8>("$a = 1\n$a = 2\n$a", "`$a`").line(), 2);
}

#[test]
fn a_definition_is_whole_and_stands_at_the_top_level() {
    for text in ["$a =", "$a = [1", "$a = [1) []", "$a = ] []", "[$a = 1 $a]", "$a = 1", "$ = 1 []"]
    {
        refuses::<Vec<u8>>(text, "");
    }
}

#[test]
fn definitions_last_through_a_stream() {
    let text = "$a = (1 2) $a $b = (..$a y: 3) $b $a $last = 0";
    let points: Vec<Point> = Deserializer::from_str(text).into_iter().map(Result::unwrap).collect();
    assert_eq!(points, [point(1, 2), point(1, 3), point(1, 2)]);
}

#[test]
fn a_spread_replaces_some_fields_however_the_exemplar_gives_them() {
    for exemplar in ["(1 2)", "(1 y: 2)", "(y: 2 x: 1)", "{x: 1 y: 2}", r#"{"x": 1, "y": 2}"#] {
        reads(&format!("$p = {exemplar} (..$p)"), point(1, 2));
        reads(&format!("$p = {exemplar} (..$p x: 9)"), point(9, 2));
        reads(&format!("$p = {exemplar} (y: 9 ..$p)"), point(1, 9));
        reads(&format!("$p = {exemplar} (..$p y: 8 x: 9)"), point(9, 8));
    }
}

#[test]
fn a_spread_may_add_what_the_exemplar_leaves_out() {
    all_read(&["$q = (t) (..$q limit: 5)", "$q = t (..$q limit: 5)"], query("t", None, Some(5)));
    reads("$q = (t f) (..$q filter: null)", query("t", None, Some(10)));
    reads("$half = (1) (..$half y: 2)", point(1, 2));
}

#[test]
fn a_spread_keeps_the_variant() {
    all_read(
        &["$r = (rect 1 2) (..$r h: 5)", "$r = (rect w: 1 h: 2) (h: 5 ..$r)"],
        Shape::Rect { w: 1, h: 5 },
    );
}

#[test]
fn spreads_chain_and_the_last_word_wins() {
    let text = "$a = (1 2) $b = (..$a x: 3) $c = (..$b y: 4) $d = $c [$a $b $c (..$d x: 5)]";
    reads(text, vec![point(1, 2), point(3, 2), point(3, 4), point(5, 4)]);
}

#[test]
fn a_spread_is_a_value_like_any_other() {
    reads("$p = (1 2) (..$p x: 3)", Some(point(3, 2)));
    reads("$p = (1 2) (ok (..$p x: 3))", Ok::<Point, String>(point(3, 2)));
    reads("$p = (1 2) ((..$p x: 3))", one(point(3, 2)));
    reads(
        &format!("{BOOKING} $p = (7 8) (..$booking place: (2 (..$p y: 9)))"),
        booking("ann", 2, point(7, 9), None),
    );
}

#[test]
fn a_dotted_label_reaches_inside() {
    let like = |changes: &str| format!("{BOOKING} (..$booking {changes})");
    reads(&like("place.floor: 2"), booking("ann", 2, point(3, 4), None));
    reads(&like("place.corner.y: 9"), booking("ann", 1, point(3, 9), None));
    reads(
        &like("place.corner.x: 8 nights: 2 place.floor: 5 guest: bo"),
        booking("bo", 5, point(8, 4), Some(2)),
    );
}

#[test]
fn a_dotted_label_reaches_through_names_chains_options_and_variants() {
    reads(
        "$at = (1 (3 4)) $a = (ann $at) $b = (..$a place.floor: 2) (..$b place.corner.x: 9)",
        booking("ann", 2, point(9, 4), None),
    );
    reads(
        &format!("{BOOKING} $b = (..$booking place.floor: 2) (..$b place: (6 (7 8)))"),
        booking("ann", 6, point(7, 8), None),
    );
    reads("$a = ((1 2)) (..$a only.x: 9)", one(Some(point(9, 2))));
    reads("$a = ((rect 1 2)) (..$a only.h: 9)", one(Shape::Rect { w: 1, h: 9 }));
}

#[test]
fn a_change_that_changes_nothing_is_an_error() {
    let refused = |changes: &str, words: &str| {
        refuses::<Booking>(&format!("{BOOKING} $other = (bo) (..$booking {changes})"), words);
    };
    refused("night: 2", "did you mean `nights`?");
    refused("place.flor: 2", "did you mean `floor`?");
    refused("plaice.floor: 2", "did you mean `place`?");
    refused("nights: 1 nights: 2", "`nights`");
    refused("place.floor: 1 place.floor: 2", "floor`");
    refused("guest.first: bo", "");
    refused("nights.count: 2", "");
    refused("bo", "");
    refused("..$other", "");
    refuses::<Point>("$p = (1 2) (x: 3 ..$p y: 4)", "");
    refuses::<Point>("$p = (1 2 3) (..$p x: 3)", "too many");
    refuses::<Shape>("$s = (line 1 2) (..$s w: 3)", "");
    refuses::<Shape>("$s = dot (..$s w: 3)", "");
    refuses::<Pair>("$p = (1 2) (..$p x: 3)", "");
    refuses::<Vec<u8>>("$l = [1] [..$l 2]", "");
}

#[test]
fn exemplars_work_where_serde_gives_no_types() {
    let value = |text| from_str::<Value>(text).unwrap();
    reads_only("$a = (Disc 1) [$a {k: $a}]", &value("[(Disc 1) {k: (Disc 1)}]"));
    reads("$p = {x: 1 y: 2} {only: $p}", flat(point(1, 2)));
    reads("$f = {only: {x: 1 y: 2}} (..$f only.y: 9)", flat(point(1, 9)));
    reads("$i = {kind: Ink hue: Red} (..$i hue: DarkRed)", Paint::Ink { hue: Hue::DarkRed });
    reads("$i = (ink Red) [$i]", vec![Paint::Ink { hue: Hue::Red }]);
    reads_only("$r = (Rect w: 1 h: 2) (..$r h: 3)", &value("(Rect w: 1 h: 3)"));
}

#[test]
fn an_error_inside_an_exemplar_shows_its_definition_and_its_use() {
    let error = refuses::<BTreeMap<u8, Point>>("$p = (1 oops)\n\n{7: $p}", "`oops`");
    let shown = format!("{error:#}");
    assert!(shown.contains("1 | $p = (1 oops)") && shown.contains("3 | {7: $p}"), "{shown}");
    assert_eq!((error.line(), error.column(), error.path().as_str()), (1, 9, "[7].y"));
}

#[test]
fn a_replaced_field_may_be_an_exemplar_though_the_base_has_no_brackets() {
    let query = Query { table: "orders".into(), filter: None, limit: Some(5) };
    reads("$q = orders $n = 5 (..$q limit: $n)", query);
}

#[test]
fn a_replaced_field_of_no_size_is_still_read() {
    fixtures! {
        enum Version { First }
        struct Header { marker: Marker, version: Version, inner: One<Version>, length: u8 }
    }
    let (version, inner) = (Version::First, one(Version::First));
    let header = Header { marker: Marker, version, inner, length: 2 };
    for exemplar in ["(first (first) 1)", "(() first first 1)"] {
        let like = |changes: &str| format!("$h = {exemplar} (..$h length: 2 {changes})");
        for changes in ["marker: ()", "marker: null", "version: First", "inner.only: first"] {
            reads_only(&like(changes), &header);
        }
        refuses::<Header>(&like("marker: 1"), "expected `()`");
        refuses::<Header>(&like("marker.a: 1"), "cannot replace");
        assert_eq!(refuses::<Header>(&like("version: second"), "`second`").path(), "version");
        refuses::<Header>(&like("inner.only: second"), "`second`");
        refuses::<Header>(&like("inner.olny: first"), "did you mean `only`?");
    }
}

#[test]
fn a_spread_of_null_is_not_a_some() {
    refuses::<Option<One<Option<u8>>>>("$n = null (..$n)", "no fields to spread");
    refuses::<Option<Option<Point>>>("$n = null (..$n)", "no fields to spread");
}

#[test]
fn a_repeated_key_does_not_undo_its_replacement() {
    refuses::<BTreeMap<String, u8>>("$m = {a: 1 a: 2} (..$m a: 3)", "duplicate key `a`");
    reads("$m = {a: 1 a: 2} (..$m b: 3)", map([(string("a"), 2u8), (string("b"), 3)]));
}
