//! Raw bytes into typed trees. What reads must write and read back.

#![no_main]

use std::fmt::Debug;

use libfuzzer_sys::fuzz_target;
use lowertest_fuzz::attributed::Attributed;
use lowertest_fuzz::plain::{Plain, Record};
use lowertest_fuzz::{assert_reads_as, assert_well_formed, is_limit};
use serde::de::DeserializeOwned;

fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = std::str::from_utf8(bytes) else {
        return assert!(lowertest::from_slice::<Attributed>(bytes).is_err());
    };
    if let Some(plain) = read::<Plain>(text) {
        match lowertest::to_string(&plain) {
            Ok(written) => assert_reads_as(&written, &plain),
            Err(error) => assert!(is_limit(&error), "{error:#}"),
        }
    }
    read::<Record>(text);
    read::<Attributed>(text);
});

fn read<T: Debug + DeserializeOwned>(text: &str) -> Option<T> {
    let read = lowertest::from_str::<T>(text);
    read.inspect_err(|error| assert_well_formed(error, text)).ok()
}
