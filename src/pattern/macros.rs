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
/// A list may have several `..`, and `{a b}` is one in any order. `1..5`, `1..=5`, `>0.5` and `<=10`
/// are ranges of numbers. Each `name = value` after the pattern defines `$name`, as a value that has
/// `Serialize`, or as a condition that [`is`](crate::is) makes.
///
/// ```
/// # use lowertest::assert_value;
/// let (id, tags) = (4711, vec!["rush", "gift"]);
/// assert_value!((id, tags, 0.75), "[$id {gift ..} >0.5]", id = id);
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
/// malformed or does not use one of the values. A message as for [`assert_eq!`] may come last.
#[macro_export]
macro_rules! assert_value {
    ($(in $syntax:expr,)? $actual:expr, $pattern:expr $(, $($more:tt)*)?) => {
        $crate::__assert_pattern!(
            ["assert_value" lowertest_subject Bindable $(in $syntax,)? $actual, $pattern]
            [] $($($more)*)?
        )
    };
}

/// Asserts that a value matches a pattern, by what `{:#?}` prints of it.
///
/// The value needs only `Debug`, and your crate no serde. All else is as in [`assert_value!`]. The
/// pattern is in the same language, or in Rust's notation, so a snapshot can be pasted as it is.
///
/// ```
/// use lowertest::{Syntax, assert_debug};
///
/// #[derive(Debug)]
/// enum Expr {
///     Name { id: &'static str, span: std::ops::Range<u32> },
///     Not(Box<Expr>),
/// }
///
/// let expr = Expr::Not(Box::new(Expr::Name { id: "x", span: 4..5 }));
/// assert_debug!(expr, r#"Not(Name { id: "x", span: 4..5 })"#);
/// assert_debug!(expr, "(not (name x _))");
/// assert_debug!(in Syntax::new().hide_field("span"), expr, "(not (name $id))", id = "x");
/// ```
///
/// What a hand-written `Debug` prints, such as `4..5` above, is compared as text. The values after
/// the pattern need `Debug` too. A syntax's hooks do not run.
///
/// # Panics
/// As [`assert_value!`] does.
#[macro_export]
macro_rules! assert_debug {
    ($(in $syntax:expr,)? $actual:expr, $pattern:expr $(, $($more:tt)*)?) => {
        $crate::__assert_pattern!(
            ["assert_debug" printed Printable $(in $syntax,)? $actual, $pattern]
            [] $($($more)*)?
        )
    };
}

/// Takes the bindings off the front of the message, one by one. The call in square brackets has the
/// macro's name, the method that records the value, and the trait for its bindings.
#[doc(hidden)]
#[macro_export]
macro_rules! __assert_pattern {
    ($call:tt [$($bound:tt)*] $name:ident = $value:expr $(, $($more:tt)*)?) => {
        $crate::__assert_pattern!($call [$($bound)* $name = $value,] $($($more)*)?)
    };
    (
        [$macro:literal $record:ident $bound:ident $(in $syntax:expr,)? $actual:expr, $pattern:expr]
        [$($name:ident = $value:expr,)*] $($message:tt)*
    ) => {{
        use $crate::__private::{Borrowed as _, Lent as _, Owned as _, Shared as _, Slice as _, Untyped as _};
        $crate::__assert!(
            $macro,
            (&&&&$crate::__private::Actual(&$actual)).$record($crate::__lent!($($syntax)?))
                $(.with(::core::stringify!($name), $crate::__private::$bound::binding(&$value)))*,
            [$(::core::stringify!(in $syntax),)? ::core::stringify!($actual)],
            $pattern,
            $($message)*
        )
    }};
}

/// A `&mut Syntax`, where the traits `Lent` and `Shared` are in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __lent {
    () => {
        &mut $crate::Syntax::new()
    };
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
/// A Rust value is copied through its `Serialize`. So a `#[serde(skip)]` field gets its default,
/// and one with `skip_deserializing` is an error.
///
/// # Panics
/// If the text does not read, or does not use one of the values.
#[macro_export]
macro_rules! value {
    (in $syntax:expr, $text:expr $(,)?) => {{
        use $crate::__private::{Lent as _, Shared as _};
        $crate::__private::read_in(&$text, $crate::__lent!($syntax))
    }};
    (in $syntax:expr, $text:expr, $($name:ident = $value:expr),+ $(,)?) => {{
        use $crate::__private::{Lent as _, Shared as _};
        $crate::__private::read_spliced_in(
            &$text,
            &[$((::core::stringify!($name), $crate::__private::Bindable::binding(&$value))),+],
            $crate::__lent!($syntax),
        )
    }};
    ($text:expr $(,)?) => {
        $crate::__private::read(&$text)
    };
    ($text:expr, $($name:ident = $value:expr),+ $(,)?) => {
        $crate::__private::read_spliced(
            &$text,
            &[$((::core::stringify!($name), $crate::__private::Binding::text_of(&$value))),+],
        )
    };
}
