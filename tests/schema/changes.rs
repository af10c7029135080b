//! What each kind of change is called. A breaking one comes with a text that it breaks.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::num::{NonZeroU8, NonZeroU16};

use serde::{Deserialize, Serialize};

use crate::schema::verdicts::{Subject, confirm};

/// `name: { old items } => { new items }, texts, changes`. Each side defines a type `T`.
macro_rules! cases {
    ($($name:ident: { $($old:item)* } => { $($new:item)* }, $texts:expr, $changes:expr;)*) => {$(
        #[test]
        fn $name() {
            let old = {
                $(cases!(@derive $old);)*
                Subject::of::<T>()
            };
            let new = {
                $(cases!(@derive $new);)*
                Subject::of::<T>()
            };
            confirm(&old, &new, &$texts, &$changes);
        }
    )*};
    (@derive $item:item) => {
        #[derive(Serialize, Deserialize)]
        $item
    };
}

cases! {
    fields_swapped:
        { struct T { w: u8, h: u8, d: u8 } } => { struct T { h: u8, w: u8, d: u8 } },
        ["(1 2 3)"],
        [
            "breaking: T: field `w` moved from position 1 to 2",
            "breaking: T: field `h` moved from position 2 to 1",
        ];
    field_removed:
        { struct T { a: u8, b: u8, c: u8 } } => { struct T { b: u8, c: u8 } },
        ["(1 2 3)"], ["breaking: T: field `a` was removed"];
    optional_field_inserted:
        { struct T { a: u8, c: Option<u8> } }
            => { struct T { a: u8, b: Option<u8>, c: Option<u8> } },
        ["(1 2)"], ["breaking: T: field `b` was inserted before other fields"];
    required_field_added:
        { struct T { a: u8 } } => { struct T { a: u8, b: u8 } },
        ["(1)"], ["breaking: T: new required field `b`"];
    optional_field_added:
        { struct T { a: u8 } } => { struct T { a: u8, b: Option<u8>, #[serde(default)] c: u8 } },
        ["1", "(1)", "(a: 1)", "{a: 1}"],
        ["harmless: T: new optional field `b`", "harmless: T: new optional field `c`"];
    optional_unnamed_field_added:
        { struct T(u8, u8); } => { struct T(u8, u8, #[serde(default)] u8); },
        ["(1 2)", "[1 2]"], ["harmless: T: new optional field `2`"];
    field_renamed:
        { struct T { a: u8 } } => { struct T { b: u8 } },
        ["(a: 1)"], ["breaking: T: field `a` was renamed to `b`"];
    field_renamed_behind_an_alias:
        { struct T { a: u8 } }
            => { struct T { #[serde(alias = "a", rename(serialize = "a"))] b: u8 } },
        ["(a: 1)", "{a: 1}"], ["harmless: T.b: can now be labelled `b`"];
    field_alias_removed:
        { struct T { #[serde(alias = "x")] a: u8 } } => { struct T { a: u8 } },
        ["(x: 1)"], ["breaking: T.a: can no longer be labelled `x`"];
    field_stops_being_optional:
        { struct T(u8, #[serde(default)] u8); } => { struct T(u8, u8); },
        ["(1)"], ["breaking: T.1: can no longer be left out"];
    field_becomes_an_option:
        { struct T { a: u8, b: String } } => { struct T { a: u8, b: Option<String> } },
        ["(1 x)", r#"(1 "null")"#],
        ["harmless: T.b: can now be left out", "harmless: T.b: `String` became `String|null`"];
    default_becomes_none:
        { struct T { a: u8, #[serde(default)] b: u8 } } => { struct T { a: u8, b: Option<u8> } },
        ["(1)"], ["breaking: T.b: `u8` became `u8|null`"];
    option_takes_a_variants_null:
        { struct T(u8, K); enum K { Null } } => { struct T(u8, Option<K>); enum K { Null } },
        ["(1 null)"], ["breaking: T.1: `K` became `K|null`"];
    unknown_keys_refused:
        { struct T { a: u8 } } => { #[serde(deny_unknown_fields)] struct T { a: u8 } },
        ["{a: 1 z: 2}"], ["breaking: T: now refuses unknown keys"];
    newtype_gains_a_field:
        { struct T(Vec<u8>); } => { struct T(Vec<u8>, #[serde(default)] u8); },
        ["[1 2]"], ["breaking: T: had the one field of a newtype and now has 2 unnamed fields"];
    fields_gain_names:
        { struct T(u8, u8); } => { struct T { a: u8, b: u8 } },
        ["[1 2]"], ["breaking: T: had 2 unnamed fields and now has 2 named fields"];
    fields_lose_names:
        { enum T { V { a: u8, b: u8 } } } => { enum T { V(u8, u8) } },
        ["(v a: 1 b: 2)"], ["breaking: T::V: had 2 named fields and now has 2 unnamed fields"];
    struct_gains_its_first_field:
        { struct T(M, u8); struct M {} } => { struct T(M, u8); struct M { a: Option<u8> } },
        ["(1)"], ["breaking: M: had no fields and now has some"];
    unit_variant_gains_an_optional_field:
        { enum T { V } } => { enum T { V { a: Option<u8> } } },
        ["v", "(v)", r#""V""#], ["harmless: T::V: new optional field `a`"];
    unit_variant_gains_a_field:
        { enum T { V } } => { enum T { V(Option<u8>) } },
        ["v"], ["breaking: T::V: new required field `0`"];
    scalar_gains_a_newtype:
        { struct T(u8, u8); } => { struct T(Id, u8); struct Id(u16); },
        ["(1 2)"], ["harmless: T.0: `u8` became `u16`", "harmless: T.0: `u8` became `Id`"];
    variant_gains_a_newtype:
        { struct T(K, u8); enum K { V(u8) } } => { struct T(W, u8); struct W(K); enum K { V(u8) } },
        ["((v 1) 2)"], ["breaking: T.0: `K` became `W`"];
    integers_widened:
        { struct T(u8, u32, usize, NonZeroU8, NonZeroU8, char); }
            => { struct T(u16, i64, u64, NonZeroU16, u8, String); },
        ["(0xFF 4294967295 1 1 1 x)"],
        [
            "harmless: T.0: `u8` became `u16`",
            "harmless: T.1: `u32` became `i64`",
            "harmless: T.2: `usize` became `u64`",
            "harmless: T.3: `NonZeroU8` became `NonZeroU16`",
            "harmless: T.4: `NonZeroU8` became `u8`",
            "harmless: T.5: `char` became `String`",
        ];
    integer_narrowed:
        { struct T(BTreeMap<u8, Vec<u8>>); } => { struct T(BTreeMap<u8, Vec<i8>>); },
        ["{1: [200]}"], ["breaking: T.0{value}[..]: `u8` became `i8`"];
    integer_becomes_a_float:
        { struct T(u8); } => { struct T(f64); },
        ["0x1F"], ["breaking: T.0: `u8` became `f64`"];
    float_widened:
        { struct T(f32); } => { struct T(f64); },
        ["16777217"], ["breaking: T.0: `f32` became `f64`"];
    string_becomes_checked:
        { struct T(String, u8); } => { struct T(Ipv4Addr, u8); },
        ["(x 1)"], ["breaking: T.0: `String` became `Ipv4Addr`"];
    check_replaced:
        { struct T(Ipv4Addr, u8); } => { struct T(Ipv6Addr, u8); },
        ["(10.0.0.1 1)"], ["breaking: T.0: `Ipv4Addr` became `Ipv6Addr`"];
    variants_added_and_reordered:
        { enum T { A, B(u8) } } => { enum T { C, B(u8), #[serde(alias = "z")] A } },
        ["a", "(b 1)"],
        [
            "harmless: T: new variant `C`",
            "harmless: T: new name `z` for `A`",
            "harmless: T: the variants were reordered",
        ];
    variant_removed:
        { enum T { A, B } } => { enum T { A } },
        ["b"], ["breaking: T: variant `B` was removed"];
    variant_merged:
        { enum T { Or, Either } } => { enum T { #[serde(alias = "Or")] Either } },
        ["or"], ["breaking: T: variant `Or` was removed, and reads as `Either`"];
    variant_alias_removed:
        { enum T { #[serde(alias = "plus")] Add } } => { enum T { Add } },
        ["plus"], ["breaking: T::Add: can no longer be spelled `plus`"];
    variant_respelled:
        { enum T { TopK } } => { #[serde(rename_all(deserialize = "snake_case"))] enum T { TopK } },
        ["TopK", "top_k", "topk"],
        [
            "harmless: T::top_k: `TopK` is gone, but still finds it",
            "harmless: T: new name `top_k` for `TopK`",
        ];
    variant_takes_over_a_spelling:
        { enum T { HTTPGet } } => { enum T { HTTPGet, HttpGet } },
        ["http_get"], ["breaking: T: new variant `HttpGet` takes `HttpGet` away from `HTTPGet`"];
    variant_takes_over_from_other:
        { enum T { A, #[serde(other)] Rest } } => { enum T { A, B, #[serde(other)] Rest } },
        ["b"], ["breaking: T: new variant `B` takes `B` away from `Rest`"];
    other_removed:
        { enum T { #[serde(other)] Rest } } => { enum T { Rest } },
        ["b"], ["breaking: T: `other` was removed or moved"];
    tag_renamed:
        { #[serde(tag = "kind")] enum T { A } } => { #[serde(tag = "type")] enum T { A } },
        ["{kind: A}"], ["breaking: T: had the tag `kind` and now has the tag `type`"];
    tagged_variant_respelled:
        { #[serde(tag = "k")] enum T { A } }
            => { #[serde(tag = "k", rename_all = "lowercase")] enum T { A } },
        ["{k: A}"], ["breaking: T: variant `A` was removed", "harmless: T: new variant `a`"];
    adjacent_content_widened:
        { #[serde(tag = "t", content = "c")] enum T { A(u8) } }
            => { #[serde(tag = "t", content = "c")] enum T { B, A(u16) } },
        ["{t: A c: 1}", "(a 1)"],
        ["harmless: T: new variant `B`", "harmless: T::A.0: `u8` became `u16`"];
    flattened_struct_gains_a_field:
        { struct T { a: u8, #[serde(flatten)] rest: BTreeMap<String, u8> } }
            => { struct T { b: u8, a: u8, #[serde(flatten)] rest: BTreeMap<String, u8> } },
        ["{a: 1}"], ["breaking: T: new required field `b`"];
    types_renamed_split_and_boxed:
        { struct T(Tree, Tree); enum Tree { Leaf, Fork(Vec<Tree>) } }
            => {
                struct T(Box<Even>, Odd);
                enum Even { Leaf, Fork(Vec<Odd>) }
                enum Odd { Leaf, Fork(Vec<Even>) }
            },
        ["((fork [(fork [leaf])]) leaf)"], [];
    change_inside_a_recursion_is_reported_once:
        { enum T { Leaf(u16), Fork(Box<T>, Box<T>) } }
            => { enum T { Leaf(u8), Fork(Box<T>, Box<T>) } },
        ["(leaf 300)"], ["breaking: T::Leaf.0: `u16` became `u8`"];
    wrappers_without_end:
        { struct T(u8, u8); } => { struct T(Ring, u8); struct Ring(Option<Box<Ring>>); },
        ["(1 2)"], ["breaking: T.0: `u8` became `Ring`"];
}
