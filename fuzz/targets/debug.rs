//! What a `Debug` prints, and after a `|` a pattern. Any text has a verdict, matches itself, and
//! matches the pattern that is written for it.

#![no_main]

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use libfuzzer_sys::fuzz_target;

struct Prints<'a>(&'a str);

impl fmt::Debug for Prints<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }
}

fuzz_target!(|text: &str| {
    let (printed, pattern) = text.split_once('|').unwrap_or((text, "?"));
    for value in [&Prints(printed) as &dyn fmt::Debug, &Some([(Prints(printed), 1)])] {
        assert_eq!(failure(value, &format!("{value:#?}")), None);
        assert_eq!(failure(value, "_"), None);
        for pattern in [pattern, &format!("{value:#?} // pasted")] {
            let Some(failure) = failure(value, pattern) else { continue };
            let starts = ["the value does not match", "the pattern does not read"];
            assert!(starts.iter().any(|start| failure.starts_with(start)), "{failure}");
            assert!(!failure.contains("no text matches"), "{failure}");
        }
    }
});

fn failure(value: &dyn fmt::Debug, pattern: &str) -> Option<String> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome =
        panic::catch_unwind(AssertUnwindSafe(|| lowertest::assert_debug!(value, pattern)));
    panic::set_hook(hook);
    outcome.err().map(|panic| panic.downcast::<String>().map_or_else(|_| String::new(), |it| *it))
}
