//! Listing the errors of a deep text.

use crate::common::cases::on_small_stack;

fixtures! {
    enum Nest {
        End(u8),
        Tuple(u8, Box<Nest>),
        Struct { id: u8, next: Box<Nest> },
    }
}

#[test]
fn the_deepest_text_is_checked_on_a_test_s_stack() {
    on_small_stack(|| {
        for opener in ["(tuple 1 ", "(struct 1 "] {
            let nested = |levels: usize| opener.repeat(levels - 1) + "(end x" + &")".repeat(levels);
            let errors = lowertest::check::<Nest>(&nested(256));
            assert_eq!(
                errors.iter().map(|e| e.message()).collect::<Vec<_>>(),
                ["expected u8, found `x`"]
            );
            let errors = lowertest::check::<Nest>(&nested(50_000));
            assert!(errors.len() == 1 && errors[0].message().contains("depth limit"), "{errors:?}");
        }
    });
}
