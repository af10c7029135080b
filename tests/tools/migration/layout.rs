//! Blanks and commas stay, and a comment moves with its field.

use super::between;

versions! {
    old { pub enum Job { Copy { src: String, dst: String, verify: Option<bool> } } }
    new { pub enum Job { Copy { dst: String, src: String, tries: u8 } } }
}

#[track_caller]
fn gives(texts: &[(&str, &str)]) {
    let migration = between::<old::Job, new::Job>();
    migration.with(|it| it.discard("Job::Copy.verify").fill("Job::Copy.tries", "3")).gives(texts);
}

#[test]
fn blanks_and_commas() {
    gives(&[
        ("\u{feff}( copy   a\tb )\r\n", "\u{feff}( copy   b\ta 3 )\r\n"),
        ("(copy a, b, true,)", "(copy b, a, 3,)"),
        ("(copy\r\n  a\r\n  b\r\n)", "(copy\r\n  b\r\n  a\r\n  3\r\n)"),
        (
            "Copy { src: \"a\", dst: \"b\", verify: None }",
            "Copy { src: \"a\", dst: \"b\", tries: 3 }",
        ),
        (
            "Copy {\n    verify: None,\n    src: \"a\",\n    dst: \"b\",\n}",
            "Copy {\n    src: \"a\",\n    dst: \"b\",\n    tries: 3,\n}",
        ),
    ]);
}

#[test]
fn json_stays_json() {
    gives(&[
        (
            r#"{"Copy":{"src":"a","dst":"b","verify":true}}"#,
            r#"{"Copy":{"src":"a","dst":"b","tries":3}}"#,
        ),
        (
            "{\"Copy\": {\n  \"src\": \"a\",\n  \"dst\": \"b\"\n}}",
            "{\"Copy\": {\n  \"src\": \"a\",\n  \"dst\": \"b\",\n  \"tries\": 3\n}}",
        ),
    ]);
}

#[test]
fn comments_on_lines() {
    gives(&[
        (
            "(copy // all\n  a // from\n  // to\n  b\n  true // sure\n)",
            "(copy // all\n  // to\n  b\n  a // from\n  3\n)",
        ),
        ("(copy a // from\n      b) // to", "(copy b // to\n      a // from\n      3)"),
        ("(copy a b) // all", "(copy b a 3) // all"),
        ("(copy a b // to\n)", "(copy b // to\n a 3\n)"),
    ]);
}

#[test]
fn a_last_comment_does_not_swallow_the_closer() {
    versions! {
        old { pub struct Size { w: u8, h: u8 } }
        new { pub struct Size { h: u8, w: u8 } }
    }
    between::<Vec<old::Size>, Vec<new::Size>>().gives(&[
        ("[(1 // w\n  2)]", "[(2\n  1 // w\n  )]"),
        ("[(1 // w\n  2)] // h", "[(2 // h\n  1)] // w"),
    ]);
}

#[test]
fn comments_within_a_line() {
    gives(&[
        ("(copy a /* from */ b /* to /* é */ */)", "(copy b /* to /* é */ */ a /* from */ 3)"),
        ("(copy /* from */ a /* to */ b)", "(copy /* to */ b /* from */ a 3)"),
        ("(copy a, /* to */ b)", "(copy /* to */ b, a, 3)"),
    ]);
}
