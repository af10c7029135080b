//! Exemplars and their overrides.

use super::{Typed, between};

versions! {
    old {
        pub struct Size { w: u8, h: u8 }
        pub struct Point { x: u8, y: u8 }
        pub enum Shape { Rect { at: Point, size: Size, note: Option<String> }, Text { size: u8 } }
    }
    new {
        pub struct Size { h: u8, width: u8 }
        pub struct Point { x: u8, y: u8 }
        pub enum Shape { Rect { extent: Size, at: Point, layer: u8 }, Text { size: u8 } }
    }
}

fn shapes() -> Typed<Vec<old::Shape>, Vec<new::Shape>> {
    between().with(|it| {
        it.rename("Size.w", "width")
            .rename("Shape::Rect.size", "extent")
            .fill("Shape::Rect.layer", "0")
            .discard("Shape::Rect.note")
    })
}

#[test]
fn a_definition_changes_once_for_all_its_uses() {
    shapes().gives(&[(
        "$s = (1 2) $t = $s $r = (rect (3 4) $t) [$r $r (rect (5 6) $s)]",
        "$s = (2 1) $t = $s $r = (rect $t (3 4) 0) [$r $r (rect $s (5 6) 0)]",
    )]);
}

#[test]
fn overrides_follow_the_variant_of_their_exemplar() {
    shapes().gives(&[
        (
            "$r = (rect (3 4) (1 2)) $t = (text 1) [(..$r size: (5 6)) (size: 7 ..$t) (..$r size.w: 8 note: a)]",
            "$r = (rect (2 1) (3 4) 0) $t = (text 1) [(..$r extent: (6 5)) (size: 7 ..$t) (..$r extent.width: 8)]",
        ),
        (
            "$r = (rect (3 4)) $q = (..$r note: a) [(..$q size: (1 2))]",
            "$r = (rect at: (3 4) layer: 0) $q = (..$r) [(..$q extent: (2 1))]",
        ),
    ]);
}

#[test]
fn a_field_that_every_use_overrides_is_migrated_too() {
    shapes().gives(&[(
        "$r = (rect (3 4) (1 2)) [(..$r size: (5 6))]",
        "$r = (rect (2 1) (3 4) 0) [(..$r extent: (6 5))]",
    )]);
}

#[test]
fn an_exemplar_of_two_types_is_listed_if_they_part() {
    shapes().refuses("$p = (1 2) [(rect $p $p)]", "$p", "give each use an exemplar of its own");
    shapes().gives(&[(
        "$n = 1 [(text $n) (rect ($n $n) ($n 2))]",
        "$n = 1 [(text $n) (rect (2 $n) ($n $n) 0)]",
    )]);
}

#[test]
fn what_is_unused_or_spliced_from_rust_stays() {
    shapes().keeps(&["$unused = (1 2) [$input]"]);
}

#[test]
fn exemplars_are_not_written_out() {
    let levels = (1..12).map(|n| format!("$e{n} = [$e{0} $e{0}] ", n - 1));
    let tail = String::from_iter(levels) + "[$e11]";
    versions! {
        old { #[serde(transparent)] pub struct Tree(Vec<Tree>); }
        new { #[serde(transparent)] pub struct Tree(Vec<Tree>); }
    }
    between::<old::Tree, new::Tree>().keeps(&[&format!("$e0 = [] {tail}")]);
}

mod alone {
    use super::*;

    versions! {
        old {
            pub struct Address { street: String, city: String }
            pub struct Name { first: String, last: String }
            pub struct Person { age: u8, home: Address, others: Vec<Address>, note: Option<u8> }
        }
        new {
            pub struct Address { city: String, street: String }
            pub struct Name { first: String, last: String }
            pub struct Person { home: Address, age: u8, others: Vec<Address>, note: Option<u8> }
        }
    }

    const HOME: &str = "$home = ('1 Main St' Oslo)";

    #[test]
    fn a_definition_is_migrated_as_the_type_that_it_reads_as() {
        let people = between::<old::Person, new::Person>();
        for (text, migrated) in [
            (HOME, "$home = (Oslo '1 Main St')"),
            ("$age = 7 $all = [(a b)] // two", "$age = 7 $all = [(b a)] // two"),
            (
                "$h = (a b) $p = (7 $h [] None) $q = (..$p home: (c d))",
                "$h = (b a) $p = ($h 7 [] None) $q = (..$p home: (d c))",
            ),
        ] {
            assert_eq!(people.0.apply(text).unwrap(), migrated);
        }
        people.refuses("$pair = [(a b) 1]", "$pair", "reads as no type of the old schema");
        between::<old::Person, old::Person>().keeps(&["$pair = [(a b) 1]"]);
    }

    #[test]
    fn where_several_fit_and_differ_it_asks() {
        let both = between::<(old::Person, old::Name), (new::Person, new::Name)>;
        both().refuses(
            HOME,
            "$home",
            r#"`Address` and `Name`; name its type with `.exemplar("$home", "#,
        );
        for path in ["Address", "Person.home"] {
            let told = both().with(|it| it.exemplar("$home", path));
            assert_eq!(told.0.apply(HOME).unwrap(), "$home = (Oslo '1 Main St')");
            told.refuses("$home = [1]", "$home", "does not read as the old");
        }
        both().with(|it| it.exemplar("home", "Name")).keeps(&[HOME]);
        both().with(|it| it.leave("$home")).keeps(&[HOME]);
        both().with(|it| it.exemplar("$home", "Adress")).refuses(
            HOME,
            "",
            "the old schema lacks it",
        );

        let text = format!("{HOME} $ann = (7 $home [])");
        assert_eq!(
            both().0.apply(&text).unwrap(),
            "$home = (Oslo '1 Main St') $ann = ($home 7 [])"
        );
    }
}
