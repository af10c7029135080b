//! Any text into `format`. Only white space changes, only once, and no value does.

#![no_main]

use libfuzzer_sys::fuzz_target;
use lowertest::{Style, Value};

fuzz_target!(|text: &str| {
    let style = Style::new().pretty(text.len() % 60);
    let read = lowertest::from_str::<Value>(text).ok();
    let formatted = match style.format(text) {
        Ok(formatted) => formatted,
        // Reading decodes no text of an exemplar that is unused or overridden.
        Err(error) if text.contains('$') && error.message().contains("escape") => return,
        Err(error) => return assert!(read.is_none(), "a text that reads is refused: {error:#}"),
    };
    let ink = |text: &str| text.replace(|c: char| c.is_whitespace() || c == '\u{feff}', "");
    assert_eq!(ink(&formatted), ink(text));
    assert_eq!(style.format(&formatted).expect("it is still well formed"), formatted);
    if read.is_some() {
        assert_eq!(lowertest::from_str::<Value>(&formatted).ok(), read, "{formatted}");
    }
});
