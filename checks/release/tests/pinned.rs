//! One example of each correction: the release's wrong result, and the right one.

use serde::{Deserialize, Serialize};

use crate::corrections::is_corrected;
use crate::subjects::Subject;
use crate::{now, suites, then};

/// `text` was `wrong`, is `right` or else an error, and a rule lets that pass.
#[track_caller]
fn pin(subject: &Subject, text: &str, wrong: &str, right: Option<&str>) {
    assert_eq!((subject.then)(text).as_deref(), Ok(wrong));
    assert_eq!((subject.now)(text).ok().as_deref(), right);
    assert!(is_corrected(subject, text));
}

/// Such a struct is a private protocol between a crate's type and its format, as toml's dates are.
#[test]
fn a_struct_whose_name_starts_with_a_dollar_keeps_its_label() {
    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(rename = "$date")]
    struct Date {
        #[serde(rename = "$text")]
        text: String,
    }
    let date = Date { text: "1979-05-27".into() };
    assert_eq!(then::calls::write(&date, 0)[0].1.as_deref(), Ok(r#"("1979-05-27")"#));
    assert_eq!(now::calls::write(&date, 0)[0].1.as_deref(), Ok(r#"{"$text": "1979-05-27"}"#));
}

#[test]
fn a_name_opens_its_group() {
    let names = Subject::named("read<Vec<Name>>");
    pin(&names, r#"[Name("x")]"#, r#"[Name("Name"), Name("x")]"#, Some(r#"[Name("x")]"#));
    let options = Subject::named("read<Vec<Option<Name>>>");
    let wrong = r#"[Some(Name("Some")), Some(Name("x"))]"#;
    pin(&options, r#"[Some("x")]"#, wrong, Some(r#"[Some(Name("x"))]"#));
    let stream = Subject::named("read_stream<Name>");
    pin(&stream, "$a = Name(x) $a", r#"[Name("x"), Name("Name")]"#, Some(r#"[Name("x")]"#));
    let job = |src| format!("Job {{ src: {src:?}, env: {{}}, limit: None }}");
    let (wrong, right) = (format!("[{}, {}]", job("Job"), job("x")), format!("[{}]", job("x")));
    pin(&Subject::named("read<Vec<Job>>"), r#"[Job { src: "x", env: {} }]"#, &wrong, Some(&right));
}

#[test]
fn a_label_is_a_name() {
    let [wrong, right] = ["None", "Some(2)"].map(|inf| {
        format!("[Bounded {{ k: 1, bounds: Some(Bounds {{ inf: {inf}, sup: Some(3) }}) }}]")
    });
    pin(&Subject::named("read<Vec<Bounded>>"), "[(k: 1 inf: 2 sup: 3)]", &wrong, Some(&right));
    let fills = Subject::named("read<Vec<Fill>>");
    pin(&fills, "[{kind: At 0: 1 y: 2}]", "[At(Point { x: 1, y: 2 })]", None);
}

#[test]
fn a_quoted_variant_is_exact() {
    let channels = Subject::named("read<Vec<Option<Channel>>>");
    pin(&channels, r#"["DEV"]"#, "[Some(Dev)]", Some("[Some(Unknown)]"));
}

#[test]
fn a_comment_does_not_cut_a_url() {
    let strings = Subject::named("read<BTreeMap<String, String>>");
    pin(&strings, "{https://example.com\nb}", r#"{"https": "b"}"#, None);
}

#[test]
fn a_case_does_not_both_fail_and_give() {
    for own in ["gives: [(Al 2 20)]", "adds: {price: 30}"] {
        let text = format!("(case it ([] 2) {own} errors: (2 nobody))");
        pin(&suites::subject(Vec::new()), &text, "1 passed", None);
    }
}

#[test]
fn positions_follow_the_list_of_fields_and_not_the_identifier_type() {
    #[derive(Debug)]
    struct Width(#[allow(dead_code)] u8);

    #[derive(Deserialize)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Field {
        H,
        W,
    }

    impl<'de> Deserialize<'de> for Width {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_struct("Size", &["w", "h"], Width(0))
        }
    }

    impl<'de> serde::de::Visitor<'de> for Width {
        type Value = Width;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a size")
        }

        fn visit_map<A: serde::de::MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
            while let Some(field) = map.next_key()? {
                if let (Field::W, width) = (field, map.next_value()?) {
                    self.0 = width;
                }
            }
            Ok(self)
        }
    }

    assert_eq!(then::calls::read::<Width>("(1 2)").as_deref(), Ok("Width(2)"));
    assert_eq!(now::calls::read::<Width>("(1 2)").as_deref(), Ok("Width(1)"));
}

#[test]
fn a_hook_runs_for_its_own_type_and_not_for_a_namesake() {
    macro_rules! read_namesake {
        ($library:ident) => {{
            let mut syntax = {
                #[derive(Serialize, Deserialize)]
                struct Id(u8);
                $library::Syntax::new().on_read(|input| input.atom().map(|_| Some(Id(0))))
            };
            #[derive(Deserialize)]
            struct Id(u8);
            syntax.from_str::<Id>("7").unwrap().0
        }};
    }
    assert_eq!((read_namesake!(released), read_namesake!(lowertest)), (0, 7));
}
