//! Why an untagged enum has failed, and where in serde's buffer an error lies.

use std::fmt::Debug;

use expect_test::expect_file;
use lowertest::from_str;
use serde::de::DeserializeOwned;

use crate::common::model::*;

fixtures! {
    #[serde(untagged)]
    enum Source {
        File { path: String },
        Socket(Socket),
        Port(u16),
    }

    struct Socket { host: String, port: u16, id: Option<Id> }

    #[serde(untagged)]
    enum Id { Number(u8), Text(String) }

    #[serde(untagged, expecting = "a tree of numbers")]
    enum Tree { Leaf(u8), Branch(Vec<Tree>) }

    #[serde(tag = "t")]
    enum Tagged<T> { Holds { first: u32, item: T } }

    #[serde(deny_unknown_fields)]
    struct Closed { name: Option<String> }
}

fn message<T: DeserializeOwned + Debug>(text: &str) -> String {
    format!("{:?}\n", from_str::<T>(text).expect_err(text))
}

#[test]
fn each_variant_gives_its_reason() {
    let messages = [
        message::<Source>("70000"),
        message::<Source>("{host: h port: 70000}"),
        message::<Source>("{id: x host: h}"),
        message::<Source>("{host: h port: 1 id: [1]}"),
        message::<Vec<Source>>("[1 (h 1 2 3)]"),
        message::<Flat<Vec<Id>>>("{only: [a b true c]}"),
        message::<Tree>("[1 [2 [300]] 4]"),
    ];
    expect_file!["messages/untagged.txt"].assert_eq(&messages.join("\n"));
}

#[track_caller]
fn lies_at<T: DeserializeOwned + Debug>(marked: &str, path: &str) {
    let (start, text) = (marked.find('^').unwrap(), marked.replace('^', ""));
    let error = from_str::<T>(&text).unwrap_err();
    assert_eq!((error.span().start, &*error.path()), (start, path), "{error:?}");
}

#[test]
fn an_error_lies_at_the_faulty_item() {
    lies_at::<Tagged<u8>>("{first: 300 item: ^300 t: Holds}", "item");
    lies_at::<Tagged<u8>>("{item: ^300 first: 300 t: Holds}", "item");
    lies_at::<Tagged<Vec<Point>>>(
        "{t: Holds first: 1 item: [{x: 1 y: 2} ^{x: 1} {x: 1}]}",
        "item[1]",
    );
    lies_at::<Tagged<Vec<Hue>>>("{t: Holds first: 1 item: [Red ^Rde]}", "item[1]");
    lies_at::<Tagged<Closed>>("{t: Holds first: 1 item: {^nmae: x}}", "item.nmae");
    lies_at::<Tagged<(u8, u8)>>("{t: Holds first: 1 item: ^[1 2 3]}", "item");
    lies_at::<Tagged<Tagged<bool>>>(
        "{t: Holds first: 1 item: {item: ^1 first: 1 t: Holds}}",
        "item.item",
    );
    lies_at::<Tagged<u8>>("$n = ^300 {t: Holds first: $n item: $n}", "item");
    lies_at::<Flat<url::Url>>("{only: ^nowhere}", "only");
    lies_at::<Vec<Flat<Point>>>("[{only: {x: 1 y: 2}} {only: {x: 1 y: ^no}}]", "[1].only.y");
}

#[test]
fn also_in_a_long_list() {
    let items = "1 ".repeat(3000);
    lies_at::<Flat<Vec<u8>>>(&format!("{{only: [{items}^300 {items}300]}}"), "only[3000]");
}

fixtures! {
    #[serde(untagged)]
    enum Nest { Leaf(u8), Pair(Box<Nest>, Box<Nest>), List(Vec<Nest>) }

    #[serde(untagged)]
    enum Reply { Done { id: Id, result: bool }, Failed { id: Id, code: i8 }, Lost { id: u8 } }

    #[serde(tag = "type")]
    struct Cat { id: Id, lives: u8 }

    #[serde(tag = "type")]
    struct Dog { id: Id, home: Source }

    #[serde(tag = "type")]
    struct Fox { id: Id }

    #[serde(untagged)]
    enum Pet { Cat(Cat), Dog(Dog), Fox(Fox) }
}

#[test]
fn the_errors_of_inner_enums_are_no_reasons() {
    lies_at::<Nest>("[[1 2] [3 ^x]]", "[1][1]");
    lies_at::<Nest>("[1 2 [3 4 ^x]]", "[2][2]");
    let reasons = |text| {
        let message = from_str::<Reply>(text).unwrap_err().message().to_owned();
        message.replace("data did not match any variant of untagged enum", "no")
    };
    assert_eq!(
        reasons("{id: []}"),
        "no Reply: as `Done`, no Id; as `Failed`, no Id; as `Lost`, invalid type: sequence, expected u8"
    );
    assert_eq!(
        reasons("{id: a code: 300}"),
        "no Reply: as `Done`, missing field `result`; as `Failed`, 300 is out of range for i8; \
         as `Lost`, invalid type: string `a`, expected u8"
    );
}

#[test]
fn a_structs_own_tag_must_name_the_variant_that_reads_it() {
    for (fields, reader) in [("id: a lives: 9", "Cat"), ("id: a home: 80", "Dog"), ("id: a", "Fox")]
    {
        for tag in ["Cat", "Dog", "Fox"] {
            let read = lowertest::from_str_strict::<Pet>(&format!("{{type: {tag} {fields}}}"));
            assert_eq!(read.is_ok(), tag == reader, "{tag} {fields}: {read:?}");
        }
    }
}

#[test]
fn an_own_tag_is_refused_where_it_is_unclear_which_variant_reads_it() {
    fixtures! {
        #[serde(tag = "type")]
        struct Ant { id: u8 }

        #[serde(untagged)]
        enum Animal { Number(u8), Ant(Ant), Fox(Fox) }
    }
    let read = lowertest::from_str_strict::<Animal>;
    assert!(matches!(read("{type: Ant id: 1}"), Ok(Animal::Ant(_))));
    assert!(matches!(read("{id: a}"), Ok(Animal::Fox(_))));
    for text in ["{type: Fox id: 1}", "{type: Ant id: a}"] {
        assert!(read(text).unwrap_err().message().contains("unknown field `type`"), "{text}");
    }
}
