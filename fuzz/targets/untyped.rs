//! Raw bytes into `Value`. What reads must write and read back, and JSON must read as JSON.

#![no_main]

use libfuzzer_sys::fuzz_target;
use lowertest::{Deserializer, Style, Value};
use lowertest_fuzz::{is_limit, read_and_check};
use serde::de::IgnoredAny;

fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = std::str::from_utf8(bytes) else {
        assert!(lowertest::from_slice::<Value>(bytes).is_err());
        // These may be UTF-16.
        if let Err(error) = lowertest::from_reader::<_, Value>(bytes) {
            assert!(error.line() >= 1, "no place: {error:#}");
        }
        return;
    };
    if let Some(value) = read_and_check::<Value>(text) {
        lowertest::from_str::<IgnoredAny>(text).expect("what can be read can be ignored");
        writes_and_reads_back(&value, text.len() % 100);
    }
    let values = Deserializer::from_str(text).into_iter::<Value>();
    assert!(values.take(text.len() + 1).count() <= text.len(), "the stream does not end");
    agrees_with_serde_json(text);
});

fn writes_and_reads_back(value: &Value, width: usize) {
    for style in [Style::new(), Style::new().labelled(), Style::new().pretty(width)] {
        let read = style.to_string(value).and_then(|text| Ok((text.parse::<Value>()?, text)));
        match read {
            Ok((read, text)) => assert_eq!(read, *value, "{text}"),
            Err(error) => assert!(is_limit(&error), "{value:?}: {error:#}"),
        }
    }
}

fn agrees_with_serde_json(text: &str) {
    let Ok(json) = serde_json::from_str::<serde_json::Value>(text) else { return };
    match lowertest::from_str::<serde_json::Value>(text) {
        Ok(read) => assert_eq!(read, json),
        // serde_json rounds an integer of more than 64 bits to a float, which we refuse to do.
        Err(error) => assert!(text[error.span()].len() >= 20, "{error:#}"),
    }
}
