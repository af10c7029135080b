//! The wrong results of the release, which are the only ones that may change.
//!
//! Each kind has a rule that tells it from any other difference, and a test with one example.

use crate::subjects::Subject;
use crate::texts::is_balanced;

type Rule = fn(&Subject, &str) -> bool;

const RULES: &[Rule] = &[some_takes_only_parentheses];

pub fn is_corrected(subject: &Subject, text: &str) -> bool {
    RULES.iter().any(|rule| rule(subject, text))
}

/// `Some{1)` was `Some(1)`, and is an error.
fn some_takes_only_parentheses(subject: &Subject, text: &str) -> bool {
    text.contains("Some{") && !is_balanced(text) && (subject.now)(text).is_err()
}

#[test]
fn some_took_a_brace() {
    let (subject, text) = (Subject::named("read<Vec<Option<String>>>"), "[Some{a)]");
    assert_eq!((subject.then)(text).as_deref(), Ok(r#"[Some("a")]"#));
    assert!(is_corrected(&subject, text) && !is_corrected(&subject, "[Some(a)]"));
}

/// Strictly, a decimal with more digits than a float has was rounded, and is an error.
#[test]
fn a_decimal_was_rounded() {
    #[derive(Debug, serde::Deserialize)]
    #[serde(transparent)]
    struct Price(#[serde(deserialize_with = "digits")] String);
    struct Decimal(String);
    impl serde::de::Visitor<'_> for Decimal {
        type Value = Decimal;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a decimal")
        }

        fn visit_f64<E>(self, float: f64) -> Result<Decimal, E> {
            Ok(Decimal(float.to_string()))
        }
    }
    fn digits<'de, D: serde::Deserializer<'de>>(text: D) -> Result<String, D::Error> {
        text.deserialize_any(Decimal(String::new())).map(|decimal| decimal.0)
    }
    let text = "12345678901234567.89";
    assert_eq!(released::from_str_strict::<Price>(text).unwrap().0, "12345678901234568");
    assert!(lowertest::from_str_strict::<Price>(text).is_err());
}

/// Adjacent content went through serde's buffer if it came before its tag, which lost a `Some`.
#[test]
fn the_order_of_tag_and_content_counted() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Patch {
        Set(Option<Option<u8>>),
    }
    let text = "{c: (null) t: Set}";
    assert_eq!(released::from_str::<Patch>(text).unwrap(), Patch::Set(None));
    assert_eq!(lowertest::from_str::<Patch>(text).unwrap(), Patch::Set(Some(None)));
}

/// In a tagged enum, a struct's first field was taken for an unknown label, and dropped.
#[test]
fn a_struct_that_starts_with_a_word_was_dropped() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Author {
        name: Option<String>,
        age: Option<u8>,
    }
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(tag = "t")]
    enum Event {
        Edit { by: Author },
    }
    let (text, by) = ("(edit (ann 7))", |name, age| Event::Edit { by: Author { name, age } });
    assert_eq!(released::from_str::<Event>(text).unwrap(), by(None, None));
    assert_eq!(lowertest::from_str::<Event>(text).unwrap(), by(Some("ann".into()), Some(7)));
}

/// Strictly, a number as a flattened tag was the index of a variant, and is an error.
#[test]
fn a_tag_was_an_index() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(tag = "v")]
    enum Version {
        #[serde(rename = "1")]
        Old,
        #[serde(rename = "2")]
        New,
    }
    #[derive(Debug, serde::Deserialize)]
    struct File {
        #[serde(flatten)]
        version: Version,
    }
    assert_eq!(released::from_str_strict::<File>("{v: 1}").unwrap().version, Version::New);
    assert!(lowertest::from_str_strict::<File>("{v: 1}").is_err());
}
