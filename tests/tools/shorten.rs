//! `shorten`.

use std::collections::{BTreeMap, HashMap};

use expect_test::expect;
use lowertest::{Style, Syntax, Value, from_str_strict, shorten};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Job {
    #[serde(alias = "source")]
    src: String,
    limit: Option<u32>,
    #[serde(default)]
    steps: Vec<Step>,
    #[serde(default)]
    env: HashMap<String, u8>,
    #[serde(default, skip_serializing)]
    password: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    owner: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Step {
    Stop,
    Wait(u8),
    CopyTo { dest: String, verify: bool },
    Check(Check),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Check {
    Size {
        #[serde(alias = "max")]
        most: u32,
        #[serde(default, skip_serializing)]
        token: String,
    },
    Meta {
        id: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    },
}

/// Also checks that the value is kept, and that the result is as short as it gets.
#[track_caller]
fn short(text: &str) -> String {
    let short = shorten::<Job>(text).unwrap();
    assert_eq!(from_str_strict::<Job>(&short).unwrap(), from_str_strict(text).unwrap());
    assert_eq!(shorten::<Job>(&short).unwrap(), short);
    short
}

const JSON: &str = r#"// The nightly job.

{
  "src": "orders", // the largest table
  "limit": null,
  "steps": [
    "Stop",
    // Long enough for the lock.
    {"Wait": 5},
    {"CopyTo": {"dest": "cold storage", "verify": false /* too slow */}},
    {"Check": {"kind": "Size", "most": 100}} // in megabytes
  ],
  "env": {
    // Sorted last.
    "z": 1,
    "a": 2 // sorted first
  }
}
// The end.
"#;

#[test]
fn json_keeps_its_comments_beside_their_parts() {
    expect![[r#"
        // The nightly job.

        (orders // the largest table
          steps: [stop
                  // Long enough for the lock.
                  (wait 5)
                  (copy_to "cold storage" false /* too slow */)
                  (check (size 100))] // in megabytes
          env: {a: 2 // sorted first
                // Sorted last.
                z: 1})
        // The end.
    "#]]
    .assert_eq(&short(JSON));
}

#[test]
fn debug_output_becomes_terse() {
    let steps = vec![Step::Wait(1), Step::CopyTo { dest: "a".into(), verify: true }];
    let (env, password) = (HashMap::new(), String::new());
    let job = Job { src: "x".into(), limit: Some(2), steps, env, password, owner: None };
    for text in [format!("{job:?}"), format!("{job:#?}")] {
        // Nothing shows that this is the field's default.
        assert_eq!(&text[shorten::<Job>(&text).unwrap_err().span()], "\"\"");
        let text = text.replace("password: \"\",", "");
        assert_eq!(short(&text), "(x 2 [(wait 1) (copy_to a true)])");
    }
}

#[test]
fn a_default_stays_if_it_has_a_comment() {
    assert_eq!(short(r#"{"src": "x", "limit": null, "steps": []}"#), "(x)");
    let text = "{src: x limit: null steps: [] /* none yet */}";
    assert_eq!(short(text), "(x steps: [] /* none yet */)");
    let text = "{src: x steps: [\n// none yet\n]}";
    assert_eq!(short(text), "(x\n  // none yet\n  steps: [])");
}

#[test]
fn a_comment_at_the_end_of_a_group_stays_there() {
    let text = "{CopyTo: {verify: true dest: a\n// more to come\n} /* all */}";
    assert_eq!(shorten::<Step>(text).unwrap(), "(copy_to a true\n  // more to come\n  ) /* all */");
}

#[test]
fn a_stale_key_is_an_error_at_its_place() {
    let error = shorten::<Job>("{\"src\": \"x\",\n \"limt\": 5}").unwrap_err();
    assert_eq!((error.line(), error.column()), (2, 2));
    assert!(format!("{error:?}").contains("did you mean `limit`?"), "{error:?}");
    let buffered = r#"{"src": "x", "steps": [{"Check": {"kind": "Size", "most": 1, "old": 2}}]}"#;
    assert_eq!(&buffered[shorten::<Job>(buffered).unwrap_err().span()], "\"old\"");
}

#[test]
fn a_field_that_is_not_serialized_is_not_dropped() {
    for text in [
        "{src: x password: secret}",
        "(x null [] {} secret)",
        "{src: x steps: [(check {kind: Size token: secret most: 1})]}",
    ] {
        let error = shorten::<Job>(text).unwrap_err();
        assert_eq!(error.message(), "this field is read but not serialized, so it would be lost");
        assert_eq!(&text[error.span()], "secret");
    }
    let aliases = "{source: x owner: null steps: [(check {kind: Size max: 1})]}";
    assert_eq!(short(aliases), "(x steps: [(check (size 1))])");
}

#[test]
fn an_empty_value_that_is_not_serialized_is_not_dropped() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Upload {
        #[serde(default = "yes", skip_serializing)]
        #[expect(dead_code)]
        verify: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        owner: Option<u8>,
        size: u8,
    }
    #[derive(Debug, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        upload: Upload,
    }
    fn yes() -> bool {
        true
    }
    let text = "{verify: false size: 1}";
    for error in [shorten::<Upload>(text), shorten::<Flat>(text)].map(Result::unwrap_err) {
        assert_eq!(error.message(), "this field is read but not serialized, so it would be lost");
        assert_eq!(&text[error.span()], "false");
    }
    assert_eq!(shorten::<Upload>("{owner: null size: 1}").unwrap(), "(size: 1)");
    assert_eq!(shorten::<Flat>("{owner: null size: 1}").unwrap(), "{size: 1}");
}

#[test]
fn exemplars_are_written_out() {
    let text = "// Short.\n$w = (wait 1)\n(x 1 [$w /* first */ $w])";
    assert_eq!(short(text), "// Short.\n(x 1 [(wait 1) /* first */ (wait 1)])");
}

#[test]
fn line_ends_are_kept() {
    let crlf = JSON.replace('\n', "\r\n");
    assert_eq!(short(&crlf), short(JSON).replace('\n', "\r\n"));
    assert_eq!(short("\u{feff}{src: x}\n"), "(x)\n");
}

#[test]
fn a_style_and_a_syntax_apply() {
    let text = r#"{"src": "x", "limit": 2, "steps": ["Stop"]}"#;
    let narrow = Style::new().labelled().pretty(20).shorten::<Job>(text).unwrap();
    assert_eq!(narrow, "(src: x\n limit: 2\n steps: [stop])");
    let mut syntax = Syntax::new().omit_empty();
    let text = r#"[{"CopyTo": {"dest": "a", "verify": false}}] // all"#;
    assert_eq!(syntax.shorten::<Vec<Step>>(text).unwrap(), "[(copy_to a)] // all");
}

#[test]
fn a_comment_between_any_two_tokens_is_kept_once() {
    let json = r#"{"src":"x","limit":null,"owner":null,"env":{"b":1,"a":2},"steps":["Stop",{"Wait":1},
        {"Check":{"kind":"Size","most":1}},{"Check":{"id":1,"kind":"Meta","k":2}},
        {"CopyTo":{"dest":"a","verify":true}}]}"#;
    let rust = r#"Job{src:"x",limit:Some(1),steps:[Wait(1),CopyTo{dest:"a",verify:true}],env:{}}"#;
    let mut random = fastrand::Rng::with_seed(14);
    for text in [json, rust].repeat(100) {
        let (mut commented, mut comments) = (String::new(), Vec::new());
        for piece in text.split_inclusive(['{', '}', '[', ']', '(', ')', ':', ',']) {
            commented.push_str(piece);
            if random.u8(..4) == 0 {
                let name = format!("<{}>", comments.len());
                let forms = [" /* _ */ ", " // _\n", "\n// _\n", "\n/* _\n*/ ", "\n// _\n\n"];
                commented.push_str(&forms[random.usize(..forms.len())].replace('_', &name));
                comments.push(name);
            }
        }
        let short = shorten::<Job>(&commented).unwrap();
        assert_eq!(from_str_strict::<Job>(&short).unwrap(), from_str_strict(text).unwrap());
        for name in comments {
            assert_eq!(short.matches(&name).count(), 1, "{commented}\n{short}");
        }
    }
    assert_eq!(shorten::<Value>(r#"{"a": ["b" /* c */]}"#).unwrap(), "{a: [b /* c */]}");
}
