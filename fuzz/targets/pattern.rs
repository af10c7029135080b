//! A value, and after a `|` a pattern. Whatever the pattern, an assertion passes or fails with a
//! report of its own. One without wildcards that reads has the verdict of its value.

#![no_main]

use std::panic::{self, AssertUnwindSafe};

use libfuzzer_sys::fuzz_target;
use lowertest::{Syntax, Value};
use lowertest_fuzz::attributed::Attributed;
use lowertest_fuzz::plain::Plain;
use serde::Serialize;
use serde::de::DeserializeOwned;

fuzz_target!(|text: &str| {
    let Some((value, pattern)) = text.split_once('|') else { return };
    check::<Plain>(value, pattern);
    check::<Attributed>(value, pattern);
    check::<Value>(value, pattern);
});

fn check<T: Serialize + DeserializeOwned>(value: &str, pattern: &str) {
    let Ok(value) = lowertest::from_str::<T>(value) else { return };
    let Some(failure) = failure(&value, pattern) else { return check_pass(&value, pattern) };
    let starts = ["the value does not match", "the pattern does not read", "the value cannot be"];
    assert!(starts.iter().any(|start| failure.starts_with(start)), "{failure}");
    assert!(!failure.contains("no text matches") || failure.contains("limit"), "{failure}");
}

/// As JSON, since a pattern does not tell the variants of an untagged enum by more than content.
fn check_pass<T: Serialize + DeserializeOwned>(value: &T, pattern: &str) {
    let Ok(read) = lowertest::from_str_strict::<T>(pattern) else { return };
    let json = |value: &T| serde_json::to_value(value).ok();
    // The type may not read back what it writes.
    let again = lowertest::to_string_checked(&lowertest::to_value(value).unwrap_or_default());
    let is_faithful =
        again.is_ok_and(|it| lowertest::from_str(&it).is_ok_and(|it| json(&it) == json(value)));
    let is_any_order = |inside: &str| !inside.split('}').next().unwrap_or_default().contains(':');
    let is_open = pattern.contains(['_', '?', '<', '>']) || pattern.contains("..");
    if is_faithful && !is_open && !pattern.split('{').skip(1).any(is_any_order) {
        assert_eq!(json(&read), json(value), "a wrong value passes");
    }
}

fn failure<T: Serialize + DeserializeOwned>(value: &T, pattern: &str) -> Option<String> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome =
        panic::catch_unwind(AssertUnwindSafe(|| Syntax::new().assert_value(value, pattern)));
    panic::set_hook(hook);
    outcome.err().map(|panic| panic.downcast::<String>().map_or_else(|_| String::new(), |it| *it))
}
