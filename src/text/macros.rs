//! The macro for tests of text.

/// Asserts that the text of any [`Display`](std::fmt::Display) is as expected.
///
/// ```
/// use lowertest::assert_text;
///
/// let output = "Compiling 3 files\n  a.rs\n  b.rs\n  c.rs\ndone in 17 ms\n";
/// assert_text!(output, "
///     Compiling 3 files
///     ...
///     done in [..] ms
///
///     ");
/// assert_text!(6 * 7, "42", "for the question {}", 1);
/// ```
///
/// If a line break follows the opening quote, the closing quote's line gives the margin, and the
/// first and the last break do not count. So the blank line above is the output's final line break.
/// A long expectation can be kept in a [`file()`](crate::file), which has no margin.
///
/// | In the expectation | Stands for |
/// |---|---|
/// | `[..]` | Any run of characters within a line, or none |
/// | A line of `...` | Any run of lines, or none |
/// | `[#space]`, `[#tab]`, `[#cr]`, `[#esc]`, `[#U+00A0]` | That character |
/// | `[#...]` | The text `...` |
/// | `[#..]`, `[##tab]` and so on | The same text with one `#` less |
///
/// All else is exact, also blanks and backslashes.
///
/// With the environment variable `LOWERTEST_REWRITE` set to `1`, the lines that differ are changed
/// in the source file instead, and wildcards stay. Start with `""` to have all of it written.
///
/// # Panics
/// If the text does not match, with a diff of its lines. A message as for [`assert_eq!`] may follow
/// the expectation.
#[macro_export]
macro_rules! assert_text {
    ($actual:expr, $expected:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(
            "assert_text",
            $crate::__private::Displayed(&$actual),
            [::core::stringify!($actual)],
            $expected,
            $($($message)*)?
        )
    };
}
