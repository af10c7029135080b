//! A migration gives the text that it gave at the release.

use crate::common::generate::Source;
use crate::{assert_none, now, seeds, texts, then};

pub mod old {
    fixtures! {
        pub enum Tree {
            Leaf,
            Gone(u8),
            Grown,
            Id(Id),
            Pair(u8, String),
            Node { left: Box<Tree>, marker: Marker, right: Option<Box<Tree>>, note: Option<u8> },
            List(Vec<Tree>),
            Map(std::collections::BTreeMap<u8, Option<Option<Size>>>),
            Wrapped { size: Size, count: Count, maybe: Option<u16> },
        }
        pub struct Id(pub Size);
        pub struct Count(pub u8);
        pub struct Size { pub w: u8, pub h: Option<u8> }
        pub struct Marker;
    }
}

pub mod new {
    fixtures! {
        pub enum Tree {
            Tip,
            Grown { by: Vec<Size> },
            Id(Id),
            Pair(String, u8),
            Node { right: Option<Box<Tree>>, first: Box<Tree>, marker: Marker },
            List(Vec<Tree>),
            Map(std::collections::BTreeMap<u8, Option<Option<Size>>>),
            Wrapped { count: u8, size: Option<Size>, maybe: u8 },
        }
        pub struct Id(pub Size, pub u8);
        pub struct Size { pub h: Option<u8>, pub w: u8 }
        pub struct Marker;
    }
}

const TEXTS: [&str; 9] = [
    r#"{"List": [{"Node": {"left": "Leaf", "marker": null, "note": 1}}, {"Pair": [1, "a"]}]}"#,
    r#"{"List":[{"Id":{"w":1,"h":2}},{"Gone":1},{"Wrapped":{"size":{"w":1},"count":2,"maybe":3}}]}"#,
    r#"List([Node { left: Tree::Leaf, marker: Marker, right: Some(Gone(1)), note: None }, Grown])"#,
    "List([\n    Pair(\n        1, // one\n        \"a\",\n    ),\n    Id(Id(Size { w: 1, h: Some(2) })),\n])",
    "$s = (1 2) $n = (node leaf () (id ($s)) 3)\n(list [(..$n left: (pair 1 a) /* c */ note: 4) $n])",
    "(list [(map {1: ($s) 2: 5 3: (null)}) // d\n       (gone 1) // e\n       (id 3)])",
    "(node (pair 1 // a\r\n            b) // b\r\n  // about it\r\n  right: leaf\r\n  note: 1)\r\n",
    "(list [(/* a */ pair /* b */ 1 /* c */ x) (wrapped (1 2) (3) 4) (wrapped 1 3 maybe: 4)])",
    "$gone = (gone 2) $size = {w: 1 h: 2}\n(list [$gone (wrapped (..$size h: 3) 1 2) (node leaf $gone)])",
];

#[test]
fn text_that_was_migrated_then_comes_out_the_same() {
    let (before, after) = (then::calls::migrator(), now::calls::migrator());
    let (mut differences, mut compared) = (Vec::new(), 0);
    for seed in seeds(3000) {
        let source = &mut Source::new(seed);
        let mut text = source.pick(&TEXTS).to_owned();
        for _ in 0..seed % 3 {
            let donor = source.pick(&TEXTS);
            text = texts::mutate(source, &text, donor, &["Leaf", "Size", "note:", "Tree"]);
        }
        let (was, is) = (before(&text), after(&text));
        // The release left a text of definitions alone as it was.
        let is_compared = was.is_ok() && then::calls::read::<old::Tree>(&text).is_ok();
        compared += u64::from(is_compared);
        if is_compared && was != is {
            differences.push(format!("{text}\nthen: {was:?}\nnow: {is:?}"));
        }
    }
    assert!(compared > 1000, "only {compared} texts were migrated");
    assert_none(differences);
}
