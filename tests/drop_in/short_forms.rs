//! Tagged enums in the forms of an externally tagged one.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::time::Duration;

use lowertest::{Error, Syntax, from_str, from_str_strict};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::common::cases::prose;

#[derive(Deserialize, Debug, PartialEq)]
enum Hue {
    Red,
    DarkBlue,
    Grey(u8),
    Mix { parts: u8, with: Box<Hue> },
}

#[derive(Deserialize, Debug, PartialEq)]
struct Id(u32);

#[derive(Deserialize, Debug, PartialEq)]
struct Made {
    id: Id,
    #[serde(alias = "by")]
    maker: String,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Hints {
    name: Option<String>,
    rank: Option<u8>,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Slot<T> {
    item: T,
    count: u8,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Wide {
    w: u8,
    h: u8,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Tall {
    h: u8,
    w: u8,
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(try_from = "String")]
struct Sku(String);

impl TryFrom<String> for Sku {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Sku, Self::Error> {
        if text.starts_with("SKU-") { Ok(Sku(text)) } else { Err("no SKU") }
    }
}

macro_rules! twins {
    ($($module:ident: $($tagging:meta),*;)*) => {$(
        mod $module {
            use super::*;

            #[derive(Deserialize, Debug, PartialEq)]
            #[serde($($tagging,)* rename_all = "snake_case", rename_all_fields = "camelCase")]
            pub enum Pay {
                Cash,
                Card { last4: String, exp_month: u8, exp_year: u8 },
                Invoice { days: u16, #[serde(alias = "memo")] note: Option<String> },
                Refund { id: u32, #[serde(default)] fee: u32 },
                Batch { items: Vec<Pay> },
                Paint { hue: Option<Hue> },
                Hinted { hints: Hints },
                Built(Made),
                Rates(BTreeMap<String, u8>),
                Slots { wide: Slot<Slot<Wide>>, tall: Slot<Slot<Tall>> },
                Stock { first: Sku, second: Sku, shelf: BTreeMap<u8, (char, f32)> },
                Timed { limit: Duration, twice: Option<Option<u8>>, of: PhantomData<u8> },
            }

            #[derive(Deserialize, Debug, PartialEq)]
            pub struct Request {
                pub payment: Pay,
                pub tries: u8,
            }
        }
    )*};
}

twins! {
    external: ;
    internal: tag = "type";
    adjacent: tag = "t", content = "c";
}

/// What each reader makes of `text`. They have to agree.
#[track_caller]
fn read<T: DeserializeOwned + Debug>(text: &str) -> Result<String, Error> {
    let shown = |read: Result<T, Error>| read.map(|value| format!("{value:?}"));
    let plain = shown(from_str(text));
    let checked = lowertest::check::<T>(text).first().map(Error::to_string);
    assert_eq!(checked, plain.as_ref().err().map(Error::to_string), "{text}");
    let others = [from_str_strict(text), Syntax::new().from_str(text)];
    for other in others.map(shown) {
        assert_eq!(
            other.map_err(|it| it.to_string()),
            plain.clone().map_err(|it| it.to_string()),
            "{text}"
        );
    }
    plain
}

#[track_caller]
fn outcomes(text: &str) -> [Result<String, Error>; 3] {
    [
        read::<external::Request>(text),
        read::<internal::Request>(text),
        read::<adjacent::Request>(text),
    ]
}

#[track_caller]
fn all_read_alike(payments: &[&str]) {
    payments.iter().for_each(|payment| reads_alike(&format!("({payment} 1)")));
}

#[track_caller]
fn reads_alike(text: &str) {
    let [twin, others @ ..] =
        outcomes(text).map(|it| it.unwrap_or_else(|error| panic!("{error:#}")));
    assert_eq!(others, [twin.as_str(); 2], "{text}");
}

#[track_caller]
fn fails_alike(payment: &str, words: &str) {
    let text = format!("({payment} 1)");
    let [twin, others @ ..] = outcomes(&text).map(|it| it.expect_err(&text));
    for error in others {
        assert_eq!((error.span(), error.path()), (twin.span(), twin.path()), "{error:#}\n{twin:#}");
        assert!(prose(&error).contains(words) && prose(&twin).contains(words), "{error:#}");
    }
}

#[test]
fn positions_and_labels_mix() {
    all_read_alike(&[
        "(card last4: \"4242\" expMonth: 12 expYear: 30)",
        "(card \"4242\" expYear: 30 expMonth: 12)",
        "(refund 1 fee: 2)",
        "(refund 1 2)",
        "(invoice 30 memo: soon)",
    ]);
}

#[test]
fn optional_and_default_fields_are_left_out() {
    all_read_alike(&["(invoice 30)", "(refund id: 1)", "paint", "(paint)", "(timed (1 2))"]);
}

#[test]
fn the_short_forms_nest() {
    all_read_alike(&[
        "(batch [(refund 1 2) cash (batch [(invoice days: 3)])])",
        "(paint dark_blue)",
        "(paint (mix 2 with: (grey 7)))",
        "(card 0042 12 30)",
        "(built (7 al))",
        "(batch [(built (7 by: al)) (rates {eu: 1})])",
        "(timed (secs: 1 nanos: 2) (null))",
    ]);
}

#[test]
fn a_group_that_serde_would_drop_is_a_value() {
    all_read_alike(&["(hinted (alice 5))", "(paint (grey 7))"]);
}

#[test]
fn the_instances_of_a_generic_type_keep_their_own_order() {
    all_read_alike(&["(slots (((1 2) 0) 0) tall: (((1 2) 0) 0))"]);
}

#[test]
fn a_type_that_validates_takes_its_sample_from_the_text() {
    all_read_alike(&["(stock second: SKU-2 shelf: {1: [x 0.1]} first: SKU-1)"]);
    fails_alike("(stock SKU-1 second: B shelf: {})", "no SKU");
}

#[test]
fn overrides_reach_the_fields() {
    for text in [
        "$card = (card 4242 12 30) ((..$card expMonth: 1) 1)",
        "$req = ((card 4242 12 30) 1) (..$req payment.expMonth: 1)",
        "$req = ((paint (mix 1 red)) 1) (..$req payment.hue.parts: 9)",
        "$built = (built (7 al)) ((..$built maker: bo) 1)",
        "$due = (invoice 30) ((batch [$due (..$due note: late)]) 1)",
    ] {
        reads_alike(text);
    }
    let card = "Card { last4: \"1\", exp_month: 9, exp_year: 3 }";
    let text = "$c = {t: card c: {last4: '1' expMonth: 2 expYear: 3}} (..$c expMonth: 9)";
    assert_eq!(read::<adjacent::Pay>(text).unwrap(), card);
}

#[test]
fn pasted_debug_output_has_the_names_of_rust() {
    for payment in [
        "(card 4242 12 30)",
        "(batch [cash (invoice 3 soon) (built (7 al)) (paint (mix 1 (grey 2)))])",
        "(hinted ())",
        "(rates {eu: 1})",
    ] {
        let value: external::Request = from_str(&format!("({payment} 1)")).unwrap();
        reads_alike(&format!("{value:?}"));
        reads_alike(&format!("{value:#?}"));
    }
    all_read_alike(&["Pay::Timed { limit: (1 2), twice: Some(None), of: PhantomData<u8> }"]);
}

#[test]
fn an_error_has_its_place_its_path_and_its_hint() {
    fails_alike("(card 4242 expMonht: 12 expYear: 30)", "did you mean `expMonth`?");
    fails_alike("(batch [cash (refnd 1)])", "did you mean `refund`?");
    fails_alike("(batch [cash (card 4242 12 300)])", "out of range for u8");
    fails_alike("(paint (mix 1 with: dark_blu))", "did you mean `DarkBlue`?");
    fails_alike("(card 4242 12)", "missing field `expYear`");
    fails_alike("(refund 1 2 3)", "too many fields");
    fails_alike("(refund 1 id: 2)", "duplicate field `id`");
    fails_alike("(built (x al))", "expected u32");
    let error = from_str::<internal::Pay>("(card x 12 y)").unwrap_err();
    assert!(!prose(&error).contains("to_string"), "{error:#}");
}

#[test]
fn strict_reading_refuses_the_same_slips() {
    for (text, words) in [
        ("(invoice 30 None)", "`None` would be read as the text"),
        ("(invoice 30 note=x)", "not as a label"),
        ("(stock SKU-1 SKU-2 shelf: {1: [x 1] 0x1: [y 2]})", "duplicate key"),
        ("(hinted hints: {name: a rnk: 1})", "did you mean `rank`?"),
    ] {
        assert!(from_str::<internal::Pay>(text).is_ok() && from_str::<adjacent::Pay>(text).is_ok());
        let errors = [
            from_str_strict::<internal::Pay>(text).unwrap_err(),
            from_str_strict::<adjacent::Pay>(text).unwrap_err(),
        ];
        errors.iter().for_each(|error| assert!(prose(error).contains(words), "{error:#}"));
    }
}

#[test]
fn the_entries_of_a_variant_take_the_short_forms_too() {
    let paint = "Paint { hue: Some(Mix { parts: 1, with: Red }) }";
    for text in ["{type: paint hue: (mix 1 red)}", "(hue: (mix 1 red) type: Paint)"] {
        assert_eq!(read::<internal::Pay>(text).unwrap(), paint);
    }
    for text in ["{t: paint c: ((mix 1 red))}", "{c: {hue: (mix 1 red)} t: paint}"] {
        assert_eq!(read::<adjacent::Pay>(text).unwrap(), paint);
    }
}

#[test]
fn a_struct_in_an_internally_tagged_variant_lends_it_its_fields() {
    let built = "Batch { items: [Built(Made { id: Id(7), maker: \"al\" })] }";
    for text in [
        "(batch [(built 7 al)])",
        "(batch [(built 7 by: al)])",
        "(batch [{type: built id: 7 maker: al}])",
    ] {
        assert_eq!(read::<internal::Pay>(text).unwrap(), built);
    }
}

#[test]
fn the_order_of_a_tag_and_its_content_does_not_count() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(tag = "t", content = "c")]
    enum Step {
        Oo(Option<Option<u8>>),
        Lv(Hue),
        At(Wide),
        Two(u8, Hue),
    }
    for (tag, content, value) in [
        ("oo", "(null)", "Oo(Some(None))"),
        ("lv", "dark_blue", "Lv(DarkBlue)"),
        ("at", "(1 h: 2)", "At(Wide { w: 1, h: 2 })"),
        ("two", "[1 red]", "Two(1, Red)"),
    ] {
        for text in [format!("{{t: {tag} c: {content}}}"), format!("(c: {content} t: {tag})")] {
            assert_eq!(read::<Step>(&text).unwrap(), value);
        }
    }
    // As in serde_json.
    assert_eq!(read::<Step>(r#"{"c": [1, 2], "t": "At"}"#).unwrap(), "At(Wide { w: 1, h: 2 })");
    assert_eq!(read::<Step>("(two 1 red)").unwrap(), "Two(1, Red)");
}

#[test]
fn hooks_run_in_the_short_form_of_an_adjacently_tagged_variant() {
    let mut syntax = Syntax::new().on_read(|input| Ok(Some(input.read_default::<u32>()? + 1)));
    let refund = adjacent::Pay::Refund { id: 2, fee: 3 };
    assert_eq!(syntax.from_str::<adjacent::Pay>("(refund 1 fee: 2)").unwrap(), refund);
}

#[test]
fn beside_other_a_name_never_falls_to_it_for_its_case() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(tag = "type")]
    enum Event {
        KeyUp,
        KeyDown {
            key: String,
            times: Option<u8>,
        },
        Both {
            first: Box<Event>,
            mode: Option<Mode>,
        },
        #[serde(other)]
        Unknown,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    enum Mode {
        FastTrack,
        #[serde(other)]
        Other,
    }
    let both = |first, mode| Event::Both { first: Box::new(first), mode };
    let key_down = Event::KeyDown { key: "1".into(), times: None };
    assert_eq!(from_str::<Event>("(both (key_down 1))").unwrap(), both(key_down, None));
    assert_eq!(
        from_str::<Event>("(both key_up FastTrack)").unwrap(),
        both(Event::KeyUp, Some(Mode::FastTrack))
    );
    assert_eq!(from_str::<Event>("(both novel)").unwrap(), both(Event::Unknown, None));
    let error = from_str::<Event>("(both key_up fast_track)").unwrap_err();
    assert!(error.message().contains("`fast_track` must be spelled exactly"), "{error:#}");
}

#[test]
fn a_type_that_swallows_errors_gets_the_value() {
    #[derive(Deserialize, Debug)]
    struct Lenient(#[serde(deserialize_with = "or_none")] Option<internal::Pay>);
    fn or_none<'de, D: serde::Deserializer<'de>>(
        input: D,
    ) -> Result<Option<internal::Pay>, D::Error> {
        Ok(internal::Pay::deserialize(input).ok())
    }
    let paint = internal::Pay::Paint { hue: Some(Hue::Grey(7)) };
    assert_eq!(from_str::<Lenient>("((paint (Grey 7)))").unwrap().0, Some(paint));
}

#[test]
fn the_label_of_a_tag_names_no_field() {
    fails_alike("(paint type: red)", "unknown field `type`");
}

#[test]
fn pasted_debug_output_is_a_base_as_any_other() {
    reads_alike("$a = Card { last4: \"1\", exp_month: 2, exp_year: 3 } ((..$a last4: 7) 1)");
}

#[test]
fn an_adjacently_tagged_variant_with_flatten_takes_labels() {
    #[derive(Deserialize, Debug)]
    #[serde(tag = "t", content = "c")]
    #[allow(dead_code)]
    enum Step {
        Go {
            n: u8,
            #[serde(flatten)]
            size: Wide,
        },
    }
    for text in ["(go n: 1 w: 2 h: 3)", "(go {n: 1 w: 2 h: 3})"] {
        assert_eq!(read::<Step>(text).unwrap(), "Go { n: 1, size: Wide { w: 2, h: 3 } }");
    }
}
