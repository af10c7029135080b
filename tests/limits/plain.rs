//! Runaway texts, types and values. These matter most in a debug build, whose frames are largest.

use std::collections::BTreeMap;
use std::hint::black_box;

use lowertest::{Deserializer, Limits, Result, Style, Value, from_str, from_value, to_value};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::common::cases::{on_small_stack, on_stack_of, prose};
use crate::common::model::{Point, point};

const DEPTH: usize = 256;

fixtures! {
    enum Nest {
        End,
        Newtype(Box<Nest>),
        Tuple(u8, Box<Nest>),
        Struct { next: Box<Nest> },
    }

    #[serde(transparent)]
    struct Lists(Vec<Lists>);

    #[serde(transparent)]
    struct Maps(BTreeMap<u8, Maps>);

    struct Chain {
        id: u8,
        next: Option<Box<Chain>>,
    }

    #[serde(untagged)]
    enum Loose {
        Number(u8),
        List(Vec<Loose>),
    }

    struct Ring(Option<Box<Ring>>);
}

fn nested(opener: &str, core: &str, closer: &str, levels: usize) -> String {
    opener.repeat(levels) + core + &closer.repeat(levels)
}

fn read_within<T: DeserializeOwned>(limits: Limits, text: &str) -> Result<T> {
    Deserializer::from_str(text).with_limits(limits).read()
}

#[track_caller]
fn assert_past<T>(limit: &str, result: Result<T>) {
    let Err(error) = result else { panic!("{limit} was not met") };
    assert!(prose(&error).contains(limit) && error.is_syntax(), "{error:#}");
    assert!(format!("{error:#}").len() < 2000, "{error:#}");
}

/// The deepest text that is allowed reads and is written in each style, and one more level is not.
#[track_caller]
fn assert_stops_at_the_limit<T>(opener: &str, core: &str, closer: &str)
where
    T: DeserializeOwned + serde::Serialize + PartialEq,
{
    let levels = DEPTH - usize::from(core.starts_with(['[', '{']));
    let deepest: T = from_str(&nested(opener, core, closer, levels)).unwrap();
    for style in [Style::new(), Style::new().labelled(), Style::new().pretty(80)] {
        assert!(from_str::<T>(&style.to_string(&deepest).unwrap()).unwrap() == deepest);
    }
    assert!(from_value::<T>(to_value(&deepest).unwrap()).unwrap() == deepest);
    assert_past("Limits::depth", from_str::<T>(&nested(opener, core, closer, levels + 1)));
    assert_past("Limits::depth", from_str::<T>(&nested(opener, core, closer, 50_000)));
}

#[test]
fn lists_and_maps_nest_256_levels() {
    on_small_stack(|| {
        assert_stops_at_the_limit::<Lists>("[", "[]", "]");
        assert_stops_at_the_limit::<Maps>("{1: ", "{}", "}");
    });
}

#[test]
fn variants_nest_256_levels() {
    on_small_stack(|| {
        assert_stops_at_the_limit::<Nest>("(newtype ", "end", ")");
        assert_stops_at_the_limit::<Nest>("(tuple 1 ", "end", ")");
        assert_stops_at_the_limit::<Nest>("(struct ", "end", ")");
        assert_stops_at_the_limit::<Nest>("(struct next: ", "end", ")");
        assert_stops_at_the_limit::<Nest>("{Newtype: ", "End", "}");
    });
}

#[test]
fn structs_nest_256_levels() {
    on_small_stack(|| {
        assert_stops_at_the_limit::<Chain>("(1 ", "null", ")");
        assert_stops_at_the_limit::<Chain>("{id: 1 next: ", "null", "}");
    });
}

#[test]
fn untyped_content_nests_256_levels() {
    on_small_stack(|| {
        assert_stops_at_the_limit::<Value>("[", "1", "]");
        assert_stops_at_the_limit::<Value>("{a: ", "1", "}");
        assert_stops_at_the_limit::<Value>("(V ", "1", ")");
        assert_stops_at_the_limit::<Value>("(V 1 ", "1", ")");
        assert_stops_at_the_limit::<Value>("(V a: ", "1", ")");
        assert_stops_at_the_limit::<Value>("(", "1", ")");
        assert_stops_at_the_limit::<Loose>("[", "1", "]");
    });
}

#[test]
fn brackets_that_are_never_closed_get_a_quick_error() {
    on_small_stack(|| {
        for opener in ["(", "[", "{", "(V ", "(V 1 ", "(a: ", "{a: ", "([{"] {
            let text = opener.repeat(50_000);
            assert!(from_str::<Value>(&text).is_err());
            assert!(from_str::<serde_json::Value>(&text).is_err());
            assert!(from_str::<IgnoredAny>(&text).is_err());
            assert!(from_str::<Point>(&format!("{{x: 1 y: 2 ignored: {text}}}")).is_err());
            assert!(from_str::<u8>(&format!("$unused = {text} 1")).is_err());
        }
    });
}

#[test]
fn the_depth_can_be_lowered_and_raised() {
    let shallow = Limits::new().depth(2);
    let lists: Lists = from_str("[[[]]]").unwrap();
    assert_eq!(read_within::<Lists>(shallow, "[[] [] []]").unwrap().0.len(), 3);
    assert_past("Limits::depth", read_within::<Lists>(shallow, "[[[]]]"));
    assert_eq!(Style::new().with_limits(shallow).to_string(&lists.0[0]).unwrap(), "[[]]");
    assert_past("Limits::depth", Style::new().with_limits(shallow).to_string(&lists));

    on_stack_of(64 << 20, || {
        let roomy = Limits::new().depth(2000).stack(60 << 20);
        let text = nested("[", "", "]", 2000);
        let lists: Lists = read_within(roomy, &text).unwrap();
        assert_eq!(Style::new().with_limits(roomy).to_string(&lists).unwrap(), text);
        assert_eq!(Style::new().with_limits(roomy).to_string_checked(&lists).unwrap(), text);
    });
}

#[test]
fn raising_the_depth_alone_cannot_overflow_the_stack() {
    on_small_stack(|| {
        let text = nested("[", "", "]", 500_000);
        assert_past("Limits::stack", read_within::<Value>(Limits::new().depth(usize::MAX), &text));
    });
}

#[test]
fn huge_frames_meet_the_stack_limit() {
    struct Heavy;
    impl<'de> Deserialize<'de> for Heavy {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let ballast = [0u8; 64 << 10];
            black_box(&ballast);
            let inner = Vec::<Heavy>::deserialize(deserializer);
            black_box(&ballast);
            inner.map(|_| Heavy)
        }
    }
    on_small_stack(|| {
        let text = nested("[", "", "]", 200);
        assert_past("Limits::stack", from_str::<Heavy>(&text));
        assert_past("Limits::stack", from_value::<Heavy>(from_str(&text).unwrap()));
    });
}

#[test]
fn a_wide_enum_cannot_overflow_the_stack() {
    macro_rules! wide {
        ($($variant:ident)*) => {
            #[derive(Deserialize)]
            #[allow(dead_code)]
            enum Wide { End, Next(Box<Wide>), $($variant([u128; 32]),)* }
        };
    }
    wide!(A B C D E F G H I J K L M N O P Q R S T U V W X Y Z);
    let text = || nested("(next ", "end", ")", DEPTH);
    on_small_stack(move || match from_str::<Wide>(&text()) {
        // An optimised build shares one slot between the variants.
        Ok(_) if !cfg!(debug_assertions) => {}
        read => assert_past("Limits::stack", read),
    });
    on_stack_of(64 << 20, move || {
        assert!(matches!(read_within(Limits::new().stack(60 << 20), &text()), Ok(Wide::Next(_))));
    });
}

#[test]
fn recursion_that_takes_no_tokens_meets_a_limit() {
    fixtures! {
        struct Named { next: Option<Box<Named>> }

        struct Tuple(Option<Box<Tuple>>, #[serde(default)] u8);

        #[serde(transparent)]
        struct Clear(Option<Box<Clear>>);

        struct Endless(Box<Endless>);
    }
    on_small_stack(|| {
        assert_past("Limits::", from_str::<Ring>("1"));
        assert_past("Limits::", from_str::<Named>("1"));
        assert_past("Limits::", from_str::<Tuple>("1"));
        assert_past("Limits::", from_str::<Clear>("1"));
        assert_past("Limits::", from_str::<Endless>(""));
        assert_past("Limits::", from_value::<Ring>(Value::Bool(true)));
        assert_past("Limits::", from_value::<Clear>(Value::Bool(true)));
        assert_eq!(from_str::<Ring>("((null))").unwrap(), Ring(Some(Box::new(Ring(None)))));
    });
}

#[test]
fn a_value_that_holds_itself_is_not_written_for_ever() {
    struct Itself;
    impl serde::Serialize for Itself {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_some(self)
        }
    }
    on_small_stack(|| {
        assert_past("Limits::", lowertest::to_string(&Itself));
        assert_past("Limits::", lowertest::to_string_pretty(&Itself));
        assert_past("Limits::", to_value(Itself));
    });
}

#[test]
fn a_value_that_is_too_deep_is_neither_written_nor_read() {
    let wrappers: [fn(Value) -> Value; 4] = [
        |inner| Value::Array(vec![inner]),
        |inner| Value::Map(vec![(inner, Value::Null)]),
        |inner| Value::Variant("V".into(), vec![inner]),
        |inner| Value::StructVariant("V".into(), vec![("a".into(), inner)]),
    ];
    on_small_stack(move || {
        for wrap in wrappers {
            let deep = (0..2000).fold(Value::Null, |inner, _| wrap(inner));
            assert_past("Limits::depth", lowertest::to_string(&deep));
            assert_past("Limits::depth", lowertest::to_string_pretty(&deep));
            assert_past("Limits::depth", to_value(&deep));
            // `to_string` panics where `Display` fails.
            assert!(!deep.to_string().is_empty());
            assert_past("Limits::depth", from_value::<Value>(deep));
        }
    });
}

fn doubling(definitions: usize) -> String {
    let doubles = (1..=definitions).map(|n| format!("$e{n} = [$e{0} $e{0}]\n", n - 1));
    format!("$e0 = []\n{}$e{definitions}", doubles.collect::<String>())
}

#[test]
fn exemplars_that_double_get_a_quick_refusal() {
    on_small_stack(|| {
        assert_past("Limits::expansion", from_str::<Lists>(&doubling(60)));
        assert_past("Limits::expansion", from_str::<Value>(&doubling(60)));
    });
}

#[test]
fn the_expansion_can_be_lowered_and_raised() {
    let within = |bytes| read_within::<Lists>(Limits::new().expansion(bytes), &doubling(10));
    assert_past("Limits::expansion", within(1000));
    assert_eq!(within(100_000).unwrap().0.len(), 2);
}

#[test]
fn long_chains_of_exemplars_cannot_overflow_the_stack() {
    on_small_stack(|| {
        for link in ["$_", "(..$_ x: 1)"] {
            let links = (1..=20_000)
                .map(|n| format!("$e{n} = {}\n", link.replace('_', &format!("e{}", n - 1))));
            match from_str::<Point>(&format!("$e0 = (1 2)\n{}$e20000", links.collect::<String>())) {
                Ok(read) => assert_eq!(read, point(1, 2)),
                refused => assert_past("Limits::", refused),
            }
        }
        let dotted = format!("$c = (1) (..$c {}id: 1)", "next.".repeat(50_000));
        assert!(from_str::<Chain>(&dotted).is_err());
    });
}

#[test]
fn long_tokens_cannot_overflow_the_stack() {
    on_small_stack(|| {
        const LENGTH: usize = 200_000;
        for atom in ["é", "*", "a/"].map(|piece| piece.repeat(LENGTH)) {
            assert!(from_str::<String>(&atom).unwrap() == atom);
        }
        let blanks = [
            "\u{a0}".repeat(LENGTH),
            "//\n".repeat(LENGTH),
            nested("/*", "", "*/", LENGTH),
            format!("/*{}/", "*".repeat(LENGTH)),
        ];
        for blank in blanks {
            assert_eq!(from_str::<u8>(&(blank + "1")).unwrap(), 1);
        }
    });
}
