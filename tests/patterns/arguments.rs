//! What both assertions take: an expectation of any type or in a file, and a message.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;

use lowertest::{ExpectedFile, assert_text, assert_value, file};

use crate::patterns::failure;

fn stored(name: &str, bytes: &[u8]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("expected");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

fn failures(actual: u8, expected: &ExpectedFile) -> [Option<String>; 2] {
    [failure(|| assert_text!(actual, expected)), failure(|| assert_value!(actual, expected))]
}

#[test]
fn an_expectation_may_be_all_that_leads_to_a_str() {
    static SHARED: LazyLock<String> = LazyLock::new(|| "1".into());
    let (owned, cow, rc) = (String::from("1"), Cow::from("1"), Rc::<str>::from("1"));
    macro_rules! both {
        ($($expected:expr),*) => {$(
            assert_text!(1, $expected);
            assert_value!(1, $expected,);
        )*};
    }
    both!(owned, &owned, owned[..], owned.as_ref(), cow, cow.as_ref(), rc, SHARED, 1.to_string());
}

#[test]
fn a_message_stands_above_the_failure_and_is_made_only_for_one() {
    let (name, mut made) = ("x", Vec::new());
    let mut count = || {
        made.push(());
        made.len()
    };
    assert_text!(1, "1", "{}", count());
    assert_value!(1, "1", "{}", count(),);
    let text = failure(|| assert_text!(1, "2", "for {name}, {n}", n = count())).unwrap();
    let value = failure(|| assert_value!(1, "2", "for {name}, {}", count())).unwrap();
    assert!(text.starts_with("for x, 1\nthe text does not match"), "{text}");
    assert!(value.starts_with("for x, 2\nthe value does not match"), "{value}");
    assert!(failure(|| assert_value!(1, "(", "why")).unwrap().starts_with("why\n"));
}

#[test]
fn a_relative_path_starts_at_the_package() {
    assert_text!(include_str!("../../rustfmt.toml").replace('\r', ""), file("rustfmt.toml"));
}

#[test]
fn a_file_may_have_a_byte_order_mark_and_crlf() {
    for (name, bytes) in [("mark", &b"\xEF\xBB\xBF7"[..]), ("utf16", b"\xFF\xFE7\0")] {
        let expected = file(stored(name, bytes));
        assert_eq!(failures(7, &expected), [None, None]);
        assert!(
            failures(8, &expected).iter().all(|it| it.as_ref().unwrap().contains("- 7\n  + 8"))
        );
    }
    let crlf = file(stored("crlf", b"\r\n  [1\r\n  2]\r\n"));
    assert_text!("\n  [1\n  2]\n", crlf);
    assert_value!([1, 2], crlf);
    assert!(failure(|| assert_text!("\r\n  [1\r\n  2]\r\n", crlf)).unwrap().contains("[1[#cr]"));
}

#[test]
fn a_missing_file_is_a_hole() {
    let missing = file("tests/no/such.txt");
    for message in failures(7, &missing).map(Option::unwrap) {
        assert!(message.contains("such.txt does not exist, and the "), "{message}");
        assert!(message.contains(" is:\n  + 7\n"), "{message}");
    }
    assert!(failure(|| assert_text!("", missing)).is_some());
    let empty = file(stored("empty", b""));
    assert_text!("", empty);
    assert!(failures(7, &empty).iter().all(|it| it.as_ref().unwrap().contains(")\n  + 7\n")));
}

#[test]
fn what_is_no_text_gives_an_error_that_names_it() {
    let latin = stored("latin", b"7\n\xE9");
    for (path, words) in [
        (latin.as_path(), "latin: the byte 0xE9 is not UTF-8 at line 2"),
        (latin.parent().unwrap(), "expected: it is a folder"),
    ] {
        for message in failures(7, &file(path)).map(Option::unwrap) {
            assert!(message.contains(words) && !message.contains("REWRITE"), "{message}");
        }
    }
    let message = failure(|| assert_value!(7, file(stored("typo", b"\n[7")))).unwrap();
    assert!(message.contains("typo: ") && message.contains("line 2"), "{message}");
}
