//! The `json!` macro.

/// Builds a [`Value`](crate::Value) from JSON with Rust's expressions in it, as serde_json's macro
/// of this name does.
///
/// ```
/// use lowertest::json;
///
/// let (key, a, b) = ("sums", 1, 2);
/// let value = json!({"id": 1, key: [a + b, null]});
/// assert_eq!(value.to_string(), "{id: 1 sums: [3 null]}");
/// ```
///
/// A key is anything that is `Into<String>`. A value is borrowed, and goes through
/// [`to_value`](crate::to_value); the macro panics if that fails.
#[macro_export]
macro_rules! json {
    (null) => { $crate::Value::Null };
    ([$($items:tt)*]) => { $crate::__json_parts!(items [] $($items)*) };
    ({}) => { $crate::Value::Map(::std::vec::Vec::new()) };
    ({$($entries:tt)+}) => { $crate::__json_parts!(entries [] $($entries)+) };
    ($value:expr) => { $crate::to_value(&$value).expect("`json!` cannot serialize a value") };
}

/// Moves the parts of an array or a map, one at a time, into the brackets that come first. Where
/// all that are left are one token each, it takes them at once, which spares the recursion limit.
#[doc(hidden)]
#[macro_export]
macro_rules! __json_parts {
    (items [$($done:expr,)*] $($item:tt),* $(,)?) => {
        $crate::Value::Array(::std::vec![$($done,)* $($crate::json!($item)),*])
    };
    (items [$($done:tt)*] $item:tt, $($rest:tt)*) => {
        $crate::__json_parts!(items [$($done)* $crate::json!($item),] $($rest)*)
    };
    (items [$($done:tt)*] $item:expr $(, $($rest:tt)*)?) => {
        $crate::__json_parts!(items [$($done)* $crate::json!($item),] $($($rest)*)?)
    };

    (entries [$(($key:expr, $value:expr))*]) => {
        <$crate::Value as ::std::iter::FromIterator<(::std::string::String, $crate::Value)>>::from_iter(
            [$((::std::convert::Into::into($key), $value)),*]
        )
    };
    (entries [$($done:tt)*] $($key:tt : $value:tt),+ $(,)?) => {
        $crate::__json_parts!(entries [$($done)* $(($key, $crate::json!($value)))+])
    };
    (entries [$($done:tt)*] $key:tt : $value:tt, $($rest:tt)*) => {
        $crate::__json_parts!(entries [$($done)* ($key, $crate::json!($value))] $($rest)*)
    };
    (entries [$($done:tt)*] $key:tt : $value:expr $(, $($rest:tt)*)?) => {
        $crate::__json_parts!(entries [$($done)* ($key, $crate::json!($value))] $($($rest)*)?)
    };
    (entries $done:tt $first:tt $($rest:tt)*) => {
        $crate::__json_parts!(key $done ($first) $($rest)*)
    };

    // A key of several tokens is put in parentheses.
    (key $done:tt $key:tt : $($rest:tt)+) => {
        $crate::__json_parts!(entries $done $key : $($rest)+)
    };
    (key $done:tt ($($key:tt)+) $next:tt $($rest:tt)*) => {
        $crate::__json_parts!(key $done ($($key)+ $next) $($rest)*)
    };
    (key $done:tt $key:tt) => {
        ::std::compile_error!("in `json!`, each entry of a map is `key: value`")
    };
}
