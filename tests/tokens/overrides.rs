//! What `override_syntax` is shown, and what becomes of its answer.

use std::collections::BTreeMap;
use std::fmt::Debug;

use expect_test::expect;
use lowertest::compat::{TestDeserializeContext, deserialize};
use proc_macro2::TokenTree;
use serde::de::DeserializeOwned;

use crate::common::model::*;
use crate::tokens::contexts::{Answer, Rest, read, read_first, replace, spelled};

fixtures! {
    #[serde(transparent)]
    pub struct Id(usize);

    #[serde(untagged)]
    pub enum Either {
        Number(u8),
        Text(String),
    }

    /// The reader learns only from a failed attempt that `marker` has to be offered.
    pub struct Marked {
        count: u8,
        marker: Marker,
    }

    pub enum Expr {
        Column(usize),
        Not(Box<Expr>),
        All(Vec<Expr>),
    }
}

/// Each call as `type: first | rest`, of an override that takes everything and then declines.
#[track_caller]
fn calls<T: DeserializeOwned + PartialEq + Debug>(source: &str, expected: T) -> Vec<String> {
    let mut calls = Vec::new();
    let value = read(source, |first, rest, name| {
        calls.push(format!("{name}: {first} | {}", spelled(rest)).trim_end().to_owned());
        Ok(None)
    });
    assert_eq!(value, Ok(expected));
    calls
}

/// `#3` is a `usize`.
fn column(first: String, rest: Rest, name: &str) -> Answer {
    Ok(if name == "usize" && first == "#" { rest.next().map(|n| n.to_string()) } else { None })
}

#[test]
fn a_struct_or_an_enum_is_shown_its_own_tokens() {
    assert_eq!(calls("(line 1, 2)", Shape::Line(1, 2))[0], "Shape: line | 1 , 2");
    assert_eq!(calls("[dot dot]", [Shape::Dot, Shape::Dot])[1], "Shape: dot |");
    assert_eq!(calls("[1 2]", [one(1u8), one(2)])[1], "One<u8>: 1 |");
    assert_eq!(calls("[-.5 2]", [one(-0.5), one(2.0)])[1], "One<f64>: - | . 5");
    assert_eq!(calls("[[1] 2]", (one([1u8]), 2))[1], "One<[u8; 1]>: [1] |");
}

#[test]
fn any_other_type_is_shown_the_rest_of_its_group() {
    let value = vec![(-1i8, true), (2, false)];
    expect![[r#"
        Vec<(i8, bool)>: [[- 1 true] [2 , false]] |
        (i8, bool): [- 1 true] | [2 , false]
        i8: - | 1 true
        bool: true |
        (i8, bool): [2 , false] |
        i8: 2 | , false
        bool: false |"#]]
    .assert_eq(&calls("[[-1 true] [2, false]]", value).join("\n"));
}

#[test]
fn box_and_option_are_peeled_off() {
    type Boxes = (Option<Box<Hue>>, Box<Option<u8>>, Option<u8>, Option<Option<u8>>);
    let value: Boxes = (Some(Box::new(Hue::Red)), Box::new(Some(1)), None, Some(Some(2)));
    assert_eq!(
        calls("[red 1 null (2)]", value)[1..],
        ["Hue: red |", "u8: 1 | null (2)", "u8: 2 |"]
    );
    assert_eq!(calls("1", Some(Box::new(1usize))), ["usize: 1 |"]);
    assert_eq!(calls("(1)", Some(Some(1usize))), ["usize: 1 |"]);
    assert!(calls("null", None::<usize>).is_empty());
}

#[test]
fn a_name_has_no_lifetimes_whichever_compiler_made_it() {
    #[derive(serde::Deserialize, PartialEq, Debug)]
    struct Nm<'a, 'b>(std::borrow::Cow<'a, str>, #[serde(skip)] std::borrow::Cow<'b, str>);

    let names = calls("[(x)]", vec![Nm("x".into(), "".into())]);
    assert!(names.iter().all(|name| !name.contains('\'')), "{names:?}");
    assert!(names[0].contains("Vec<Nm>"), "{names:?}");
}

#[test]
fn types_that_serde_hides_are_shown_and_its_own_are_not() {
    assert_eq!(calls("[1]", [Some(Id(1))])[1..], ["Id: 1 |", "usize: 1 |"]);
    assert_eq!(calls("[1]", [Either::Number(1)])[1..], ["Either: 1 |"]);
    assert_eq!(calls("(ink Red)", Paint::Ink { hue: Hue::Red })[0], "Paint: ink | Red");
    assert_eq!(calls("{only: 1}", flat(1u8)).len(), 1);
    let texts = read("[?]", replace("Either", "?", "7"));
    assert_eq!(texts, Ok([Some(Either::Number(7))]));
}

#[test]
fn a_type_in_a_hidden_module_is_not_taken_for_serdes() {
    mod __generated {
        fixtures! { pub struct Code(pub u8); }
    }
    assert_eq!(calls("1", __generated::Code(1)), ["Code: 1 |", "u8: 1 |"]);
}

#[test]
fn the_content_of_an_adjacently_tagged_enum_is_shown() {
    fixtures! {
        #[serde(tag = "t", content = "c")]
        enum Step {
            Stop,
            Again(Box<Step>),
            Skip(usize),
        }
    }
    let again = Step::Again(Box::new(Step::Stop));
    assert_eq!(read("{t: Again c: !}", replace("Step", "!", "{t: Stop}")), Ok(again));
    assert_eq!(read("{t: Skip c: #3}", column), Ok(Step::Skip(3)));
}

#[test]
fn a_second_attempt_does_not_ask_again() {
    let marked = |count| Marked { count, marker: Marker };
    assert_eq!(calls("(1)", marked(1)), ["Marked: 1 |", "u8: 1 |"]);
    let mut asked = 0;
    let value = read("[a b]", |_, _, name| {
        asked += usize::from(name == "Marked");
        Ok((name == "Marked").then(|| format!("({asked})")))
    });
    assert_eq!(value, Ok([Some(marked(1)), Some(marked(2))]));
}

#[test]
fn the_answer_is_json_or_text() {
    for text in ["(rect 1 h: 2)", r#"{"Rect": {"w": 1, "h": 2}}"#] {
        let read = read::<Shape>("box", replace("Shape", "box", text));
        assert_eq!(read, Ok(Shape::Rect { w: 1, h: 2 }), "{text}");
    }
    assert_eq!(read("[o]", replace("Point", "o", "(0 -1)")), Ok(vec![point(0, -1)]));
    let date = chrono::NaiveDate::from_ymd_opt(2024, 2, 29);
    assert_eq!(read("leap", replace("NaiveDate", "leap", "2024-02-29")), Ok(date));
    let most = u128::MAX.to_string();
    assert_eq!(read("most", replace("u128", "most", &most)), Ok(u128::MAX));
}

#[test]
fn the_answer_is_read_without_overrides() {
    let value = read("[both 1]", |first, _, name| {
        Ok(match (name, &*first) {
            ("Pair", _) => Some(string("(1 1)")),
            ("u8", "1") => Some(string("9")),
            _ => None,
        })
    });
    assert_eq!(value, Ok((Pair(1, 1), 9u8)));
}

#[test]
fn null_is_none_unless_the_content_reads_it() {
    assert_eq!(read("[_ 1]", replace("u8", "_", "null")), Ok(vec![None, Some(1u8)]));
    assert_eq!(read("_", replace("u8", "_", "null")), Ok(None::<u8>));
    assert_eq!(read("[_]", replace("Kind", "_", "null")), Ok(vec![Some(Kind::Null)]));
}

#[test]
fn an_answer_that_does_not_fit_is_shown() {
    let error = read::<Vec<Point>>("[(1 2) o]", replace("Point", "o", "(0 x)")).unwrap_err();
    expect![[r#"
        expected i32, found `x`, in the override's text `(0 x)`
        1 | [(1 2) o]
          |        ^
          = reading: field `y` of `Point`
          = path: [1].y"#]]
    .assert_eq(&error);
    assert!(read::<Point>("o", replace("Point", "o", "[0, 0]")).is_err());
    for text in ["", "1 2", "(1", "1)", "\"1"] {
        let error = read::<Pair>("(1 o)", replace("u8", "o", text)).unwrap_err();
        assert!(error.contains(&format!(", in the override's text `{text}`")), "{error}");
    }
}

#[test]
fn what_another_type_leaves_belongs_to_the_next_value() {
    assert_eq!(read("[#3, 4 #5]", column), Ok(vec![3usize, 4, 5]));
    assert_eq!(read("{#3: #4}", column), Ok(map([(3usize, 4usize)])));
    assert_eq!(read("[* * 3 *]", replace("u8", "*", "0")), Ok(vec![0u8, 0, 3, 0]));
    let with_unit = |first: String, rest: Rest, name: &str| {
        Ok((name == "u32" && rest.next().is_some_and(|unit| unit.to_string() == "k"))
            .then(|| format!("{first}000")))
    };
    assert_eq!(read("[1 k 2 3 k]", with_unit), Ok(vec![1000u32, 2, 3000]));
}

#[test]
fn at_the_top_another_type_is_given_the_callers_iterator() {
    assert_eq!(read_first("#3 #4", column), (Ok(3usize), string("# 4")));
    assert_eq!(read_first("* 4", replace("u8", "*", "0")), (Ok(0u8), string("4")));
    let sum = |first: String, rest: Rest, _: &str| {
        Ok(Some(format!("[{first} {}]", spelled(&mut rest.take(2)))))
    };
    assert_eq!(read_first("1 2 3 4", sum), (Ok(vec![1u8, 2, 3]), string("4")));
}

#[test]
fn declining_cannot_lose_a_callers_token_in_silence() {
    let peek = |_, rest: Rest, _: &str| Ok(rest.next().and(None));
    assert_eq!(read_first("-1 2", peek), (Ok(-1), string("2")));
    assert_eq!(read_first("1, 2", peek), (Ok(1), string("2")));
    let error = read_first::<u8>("1 2", peek).0.unwrap_err();
    assert!(error.contains("`2` is past the value, and cannot be put back"), "{error}");
}

#[test]
fn tokens_that_are_left_over_are_an_error() {
    let error = read::<Vec<Hue>>("[(rose, [1 2])]", replace("Hue", "rose", "Red")).unwrap_err();
    expect![[r#"
        `[1 2]` is left over: the override for `Hue` did not take it
        1 | [(rose, [1 2])]
          |         ^^^^^
          = path: [0]"#]]
    .assert_eq(&error);
    let is_left = |error: String, token| error.starts_with(&format!("`{token}` is left over"));
    assert!(is_left(read::<Vec<Hue>>("[#3]", replace("Hue", "#", "Red")).unwrap_err(), "3"));
    assert!(is_left(read::<u8>("#3", replace("u8", "#", "0")).unwrap_err(), "3"));
    assert!(read::<Vec<char>>("['a]", replace("char", "'", "x")).unwrap_err().contains("left"));
    assert_eq!(read("(rose,)", replace("Hue", "rose", "Red")), Ok(Hue::Red));
    assert_eq!(read("{*: 1}", replace("Hue", "*", "Red")), Ok(BTreeMap::from([(Hue::Red, 1)])));
}

#[test]
fn an_overrides_error_comes_back_as_it_is() {
    let refuse =
        |_, _: Rest, name: &str| if name == "u8" { Err(string("no\nway")) } else { Ok(None) };
    assert_eq!(read::<u8>("1", refuse), Err(string("no\nway")));
    assert_eq!(read::<Vec<Option<Pair>>>("[(1 2)]", refuse), Err(string("no\nway")));
}

#[test]
fn an_override_may_take_what_the_default_syntax_refuses() {
    let join = |_, rest: Rest, name: &str| {
        let is_joined = matches!(name, "NaiveDate" | "Newtype<String>");
        Ok(is_joined.then(|| spelled(rest).replace(' ', "")))
    };
    let date = chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap();
    assert_eq!(read("[(on 2024-02-29) (on 2024-02-29)]", join), Ok([date, date]));
    assert_eq!(read("['a :b $c]", join), Ok(["a", "b", "c"].map(|name| Newtype(string(name)))));
    let error = read::<(chrono::NaiveDate, Vec<i32>)>("[(on 2024-02-29) [2024-03-01]]", join);
    assert!(error.unwrap_err().starts_with("`2024-03-01` is several tokens"));
}

/// `#3`, and `(let name value body)` with names that stand for their values.
#[derive(Default)]
struct Scope(Vec<(String, Expr)>);

impl TestDeserializeContext for Scope {
    fn override_syntax<I>(&mut self, first: TokenTree, rest: &mut I, type_name: &str) -> Answer
    where
        I: Iterator<Item = TokenTree>,
    {
        let expr = match (type_name, &*first.to_string()) {
            ("Expr", "#") => Expr::Column(deserialize(rest, "usize", self)?),
            ("Expr", "let") => {
                let name = deserialize(rest, "String", self)?;
                let value = deserialize(rest, "Expr", self)?;
                self.0.push((name, value));
                let body = deserialize(rest, "Expr", self);
                self.0.pop();
                body?
            }
            ("Expr", name) => match self.0.iter().rfind(|(bound, _)| bound == name) {
                Some((_, value)) => value.clone(),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(serde_json::to_string(&expr).unwrap()))
    }
}

#[test]
fn an_override_reads_nested_values_with_its_state() {
    let read = |source| {
        deserialize::<Expr, _, _>(
            &mut crate::tokens::tokens(source).into_iter(),
            "",
            &mut Scope::default(),
        )
    };
    let (first, not) = (|| Expr::Column(0), |expr| Expr::Not(Box::new(expr)));
    let value = read("(let x #0 (all [x (let x (not x) x) x]))");
    assert_eq!(value, Ok(Expr::All(vec![first(), not(first()), first()])));
    assert!(read("(all [(let x #0 x) x])").unwrap_err().starts_with("unknown variant `x`"));
    assert!(read("(let x #0 (not y))").unwrap_err().starts_with("unknown variant `y`"));
    assert!(read("(let x #0)").unwrap_err().contains("found the end of the tokens"));
    assert!(read("(let x #0 x x)").unwrap_err().starts_with("`x` is left over"));
}
