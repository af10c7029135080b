//! The macros for tests.

/// Asserts that a value matches a pattern.
///
/// The value needs only `Serialize`, and is borrowed. A pattern is a text of it, in which `_` is any
/// one value, and `..` is the remaining fields, the remaining entries, or a run of items. A field
/// that is left out must hold its default.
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
/// `in syntax` comes first, for hooks, hidden fields or a tolerance. It is any expression that gives
/// a [`Syntax`](crate::Syntax), or a `&mut` to one.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Token<'a> { text: &'a str, span: (u32, u32) }
///
/// let syntax = lowertest::Syntax::new().hide_field("span");
/// lowertest::assert_value!(in syntax, Token { text: "x", span: (4, 5) }, "(x)");
/// ```
///
/// # Panics
/// If the value does not match, with the path of each difference and a diff, or if the pattern is
/// malformed. A message as for [`assert_eq!`] may follow the pattern.
#[macro_export]
macro_rules! assert_value {
    (in $syntax:expr, $actual:expr, $pattern:expr $(, $($message:tt)*)?) => {
        $crate::__assert_value!(
            $crate::__lent!($syntax),
            [::core::stringify!(in $syntax),],
            $actual,
            $pattern,
            $($($message)*)?
        )
    };
    ($actual:expr, $pattern:expr $(, $($message:tt)*)?) => {
        $crate::__assert_value!(&mut $crate::Syntax::new(), [], $actual, $pattern, $($($message)*)?)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __assert_value {
    ($syntax:expr, [$($typed:expr,)?], $actual:expr, $pattern:expr, $($message:tt)*) => {{
        #[allow(unused_imports)]
        use $crate::__private::{
            Borrowed as _, Lent as _, Owned as _, Shared as _, Slice as _, Untyped as _,
        };
        $crate::__assert!(
            "assert_value",
            (&&&&$crate::__private::Actual(&$actual)).lowertest_subject($syntax),
            [$($typed,)? ::core::stringify!($actual)],
            $pattern,
            $($message)*
        )
    }};
}

/// A `&mut Syntax`, where the traits `Lent` and `Shared` are in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __lent {
    ($syntax:expr) => {
        &mut *$syntax.lowertest_lent()
    };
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
/// `in syntax` comes first, as in [`assert_value!`].
///
/// # Panics
/// If the text does not read, or does not use one of the values.
#[macro_export]
macro_rules! value {
    (in $syntax:expr, $text:expr $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Lent as _, Shared as _};
        $crate::__private::read_in(&$text, $crate::__lent!($syntax))
    }};
    (in $syntax:expr, $text:expr, $($name:ident = $value:expr),+ $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Lent as _, Shared as _};
        $crate::__private::read_spliced_in(
            &$text,
            &[$((::core::stringify!($name), $crate::to_value(&$value))),+],
            $crate::__lent!($syntax),
        )
    }};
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
