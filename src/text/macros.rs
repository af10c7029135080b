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
/// All else is exact, also blanks and backslashes. A line break after `...` is still expected, so
/// leave that out to match any end.
///
/// With the environment variable `LOWERTEST_REWRITE` set to `1`, the lines that differ are changed
/// in the source file instead, and wildcards stay. Start with `""` to have all of it written.
/// Prefer that to pasting, which would turn the `[..]` of `&v[..]` into a wildcard.
///
/// The rule for the margin goes by the string's value, so it also holds for `"\n…"` and for a
/// string from `format!`. Each line must start with the margin or be blank, and the closing quote
/// must stand on a line of its own. A text that breaks this rule matches nothing.
///
/// A diff shows four lines on each side of a change, at most 40 lines of each side and 200 in all,
/// and of a very long line the part that differs. It spells out what cannot be seen. To see
/// everything, update and read `git diff`.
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
