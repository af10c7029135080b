//! `d"…"` and `dr#"…"#`.

use lowertest::{Value, from_str};

use crate::common::cases::{all_read, reads, refuses};
use crate::common::model::*;

#[test]
fn the_closing_quote_gives_the_margin() {
    all_read(
        &[
            "d\"\n    SELECT a\n\n      FROM t\n    \"",
            "d\"\r\n\tSELECT a\r\n\r\n\t  FROM t\r\n\t\"",
            "d\"\n  SELECT a\n \n    FROM t\n  \"",
            "dr\"\nSELECT a\n\n  FROM t\n\"",
            "dr##\"\n SELECT a\n\n   FROM t\n \"##",
        ],
        string("SELECT a\n\n  FROM t"),
    );
    reads("d\"\n  a\n\n  \"", string("a\n"));
    all_read(&["d\"\n\"", "d\"\n  \n  \"", "d\"\""], string(""));
    reads("d\"a\n  b\"", string("a\n  b"));
}

#[test]
fn escapes_count_once_the_margin_is_gone() {
    reads("d\"\n  \\ta\\x20\n  \\\"b\\\n    c\\n\n  \"", string("\ta \n\"bc\n"));
    reads("dr#\"\n  \"a\\n\"\n  \"#", string("\"a\\n\""));
}

#[test]
fn it_stands_wherever_quoted_text_can() {
    let text = "d\"\n  a\n  b\n  \"";
    reads(&format!("(name {text})"), Shape::Name(string("a\nb")));
    reads(
        &format!("{{{text}: [{text} d]}}"),
        map([(string("a\nb"), vec![string("a\nb"), string("d")])]),
    );
    reads(&format!("$t = {text} {{only: $t}}"), flat(Some(string("a\nb"))));
    assert_eq!(from_str::<Value>(text).unwrap(), "a\nb");
    lowertest::assert_value!(["a\nb"], format!("[{text}]"));
    lowertest::assert_debug!(["a\nb"], format!("[{text}]"));
}

#[test]
fn a_line_that_breaks_the_rule_is_an_error() {
    let error =
        refuses::<String>("d\"\n    a\n  b\n    \"", "is not indented as the closing quote is");
    assert_eq!(error.line(), 3);
    refuses::<String>("d\"\n\ta\n  \"", "is not indented");
    refuses::<String>("d\"\n  a\n  b\"", "has text before its quote");
    refuses::<String>("d\" \n  a\n  \"", "has blanks after its quote");
    refuses::<String>("d\"\r  a\r  \"", "LF or CRLF");
    refuses::<String>("d\"\n  a\\\n  \"", "ends in a backslash");
    assert_eq!(refuses::<String>("d\"\n  a\n  \\q\n  \"", "`\\q` is unknown").line(), 3);
    refuses::<String>("d\"\n  a\n", "never closed");
}

#[cfg(feature = "tools")]
#[test]
fn the_formatter_keeps_it() {
    let text = "(name\n  d\"\n        a\n          b\n        \")\n";
    assert_eq!(lowertest::format(&text.replace("(name\n", "( name")).unwrap(), text);
}
