//! What the macro of each assertion expands to.

/// Calls the method `assert_matches` of `$subject`. The message is evaluated only for a failure,
/// and once the actual value is no longer borrowed.
#[doc(hidden)]
#[macro_export]
macro_rules! __assert {
    (@message) => { ::core::option::Option::None };
    (@message $($message:tt)+) => { ::core::option::Option::Some(::core::format_args!($($message)+)) };
    ($name:literal, $subject:expr, [$($argument:expr),*], $expected:expr, $($message:tt)*) => {{
        use $crate::__private::{AsExpected as _, Inferred as _};
        let result = $subject.assert_matches(
            $crate::__private::Argument(&$expected).inferred().lowertest_expected(
                &$crate::__private::Package {
                    name: ::core::option_env!("CARGO_PKG_NAME"),
                    folder: ::core::option_env!("CARGO_MANIFEST_DIR"),
                    is_tested: ::core::cfg!(test),
                },
            ),
            &$crate::__private::MacroCall {
                name: $name,
                file: ::core::file!(),
                line: ::core::line!(),
                column: ::core::column!(),
                arguments: &[$($argument,)* ::core::stringify!($expected)],
            },
        );
        if let ::core::result::Result::Err(failure) = result {
            failure.raise($crate::__assert!(@message $($message)*))
        }
    }};
}
