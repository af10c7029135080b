//! Raw bytes into typed trees. What reads must write and read back, and `check` and hooks that
//! decline must agree with `from_str`.

#![no_main]

use libfuzzer_sys::fuzz_target;
use lowertest::{Input, Syntax};
use lowertest_fuzz::attributed::Attributed;
use lowertest_fuzz::plain::{Plain, Record};
use lowertest_fuzz::{assert_reads_as, assert_well_formed, is_limit, is_same, read_and_check};

fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = std::str::from_utf8(bytes) else {
        return assert!(lowertest::from_slice::<Attributed>(bytes).is_err());
    };
    read_and_check::<Record>(text);
    read_and_check::<Attributed>(text);
    let plain = read_and_check::<Plain>(text);
    if let Some(plain) = &plain {
        match lowertest::to_string(plain) {
            Ok(written) => assert_reads_as(&written, plain),
            Err(error) => assert!(is_limit(&error), "{error:#}"),
        }
    }

    let mut syntax =
        Syntax::new().on_read::<Plain>(decline).on_read::<Record>(decline).on_read::<u8>(decline);
    match syntax.from_str::<Plain>(text) {
        Ok(hooked) => assert!(is_same(&Some(&hooked), &plain.as_ref()), "hooks give {hooked:?}"),
        Err(error) => {
            assert_well_formed(&error, text);
            assert!(plain.is_none() || is_limit(&error), "only with hooks: {error:#}");
        }
    }
});

/// Takes an atom if there is one, which declining must put back.
fn decline<T>(input: &mut Input<()>) -> lowertest::Result<Option<T>> {
    let _ = input.atom();
    Ok(None)
}
