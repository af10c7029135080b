//! The macros for tests.

/// Asserts that a value matches a pattern.
///
/// A pattern is a text of the value's type, read strictly. In it, `_` is any one value, and `..` is
/// the remaining fields, the remaining entries, or a run of items. A field that is left out must
/// hold its default.
///
/// ```
/// use lowertest::assert_value;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// enum Plan {
///     Get(String),
///     Limit { input: Box<Plan>, rows: u32, offset: Option<u32> },
/// }
///
/// let plan = Plan::Limit { input: Box::new(Plan::Get("orders".into())), rows: 5, offset: None };
/// assert_value!(plan, "(limit (get orders) 5)");
/// assert_value!(plan, "(limit (get _) ..)");
/// assert_value!(vec![1, 2, 3, 4], "[1 .. 4]", "for a count of {}", 4);
/// ```
///
/// With the environment variable `LOWERTEST_REWRITE` set to `1`, a pattern that does not match is
/// mended in the source file instead. `?` never matches, so it is a hole for that to fill. A long
/// pattern can be kept in a [`file()`](crate::file).
///
/// The value is borrowed. If its type has no `Deserialize`, it is compared as a
/// [`Value`](crate::Value): label its fields, and spell its variants exactly. If its `Deserialize`
/// borrows, pass it through [`to_value`](crate::to_value) for that. For hooks, hidden types or a
/// tolerance, use [`Syntax::assert_value`](crate::Syntax::assert_value).
///
/// # Panics
/// If the value does not match, with the path of each difference and a diff, or if the pattern does
/// not read. A message as for [`assert_eq!`] may follow the pattern.
#[macro_export]
macro_rules! assert_value {
    ($actual:expr, $pattern:expr $(, $($message:tt)*)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Borrowed as _, Owned as _, Slice as _, Untyped as _};
        $crate::__assert!(
            "assert_value",
            &&&&$crate::__private::Actual(&$actual),
            $actual,
            $pattern,
            $($($message)*)?
        )
    }};
}

/// Reads a text strictly, as the type that is wanted, and panics if that fails.
///
/// Each `name = value` after the text defines the exemplar `$name`. The value is borrowed, and needs
/// `Serialize`. It stays one value whatever it holds.
///
/// ```
/// use lowertest::value;
///
/// #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
/// enum Plan {
///     Get(String),
///     Union(Vec<Plan>),
/// }
///
/// let scan: Plan = value!("(get $table)", table = "a) (b");
/// assert_eq!(scan, Plan::Get("a) (b".into()));
/// let plan: Plan = value!("(union [$scan (get orders)])", scan = scan);
/// ```
///
/// # Panics
/// If the text does not read, or does not use one of the values.
#[macro_export]
macro_rules! value {
    ($text:expr $(,)?) => {
        $crate::__private::read(&$text)
    };
    ($text:expr, $($name:ident = $value:expr),+ $(,)?) => {
        $crate::__private::read_spliced(
            &$text,
            &[$((::core::stringify!($name), $crate::__private::spliced(&$value))),+],
        )
    };
}
