//! The entry points of the original `lowertest`, which Materialize wrote, for suites that use it.
//!
//! Types need only serde's derives. New code is better off with [`from_str`](crate::from_str) and
//! [`Syntax`](crate::Syntax), which are typed.
//!
//! ```
//! use lowertest::compat::{deserialize_generic, serialize_generic, tokenize};
//!
//! #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
//! enum Shape {
//!     Dot,
//!     Line(i32, i32),
//! }
//!
//! let mut tokens = tokenize("(line -1 7) dot")?.into_iter();
//! let line: Shape = deserialize_generic(&mut tokens, "Shape")?;
//! assert_eq!(serialize_generic(&line, "Shape"), "(Line -1 7)");
//! assert_eq!(deserialize_generic(&mut tokens, "Shape"), Ok(Shape::Dot));
//! # Ok::<(), String>(())
//! ```

mod names;
mod nesting;
mod overriding;
mod rest;
mod reversing;
mod taken;

use std::any::type_name;

use proc_macro2::{TokenStream, TokenTree};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::names::Peeled;
use self::nesting::Call;
use self::reversing::Reversing;
use crate::ser::Style;
use crate::tokens;
use crate::value::Value;

/// A suite's own syntax, by the names of types.
///
/// A name has no paths, and `Box` and `Option` are peeled off it: `Expr`, `usize`, `Vec<Expr>`.
///
/// ```
/// use lowertest::compat::{TestDeserializeContext, deserialize, tokenize};
/// use proc_macro2::TokenTree;
///
/// /// Reads `#3` as the `usize` 3.
/// struct Columns;
///
/// impl TestDeserializeContext for Columns {
///     fn override_syntax<I: Iterator<Item = TokenTree>>(
///         &mut self,
///         first: TokenTree,
///         rest: &mut I,
///         type_name: &str,
///     ) -> Result<Option<String>, String> {
///         let is_column = type_name == "usize" && first.to_string() == "#";
///         Ok(if is_column { rest.next().map(|index| index.to_string()) } else { None })
///     }
/// }
///
/// let mut tokens = tokenize("[#3 4]")?.into_iter();
/// assert_eq!(deserialize(&mut tokens, "Vec<usize>", &mut Columns), Ok(vec![3usize, 4]));
/// # Ok::<(), String>(())
/// ```
///
/// # Reading
/// `override_syntax` is called once for each place and type, from the outermost type inward. It is
/// not called for the `null` of an `Option`, nor for the `()` of a struct. `Rc` and `Arc` are
/// peeled off a name too.
///
/// For a struct or an enum, a token of `rest` that is left over is an error, unless it is a comma.
/// For any other type, what is left belongs to the next value, and at the top level `rest` draws on
/// the caller's iterator.
///
/// | The override returns | Then |
/// |---|---|
/// | `Ok(Some(text))` | The text is read as the type, with no overrides. Under an `Option`, `null` is `None` unless the type itself reads it |
/// | `Ok(None)` | What it took is put back for the default syntax. The caller's iterator takes nothing back, so having drawn a later value's token from it is an error |
/// | `Err(message)` | `deserialize` fails with just that message |
///
/// # Limits
/// - An override may call [`deserialize`] or [`serialize`] again, 256 calls deep. To write a part
///   of a `Value`, turn it into its type with `from_value` first, so that `serialize` knows its
///   name.
/// - No override runs inside `flatten`, `untagged` and internally tagged content. The writer cannot
///   see an `untagged` enum, so `reverse_syntax_override` is still shown the fields of its
///   variants, and should decline them.
/// - The content of a `transparent` or converted type is shown to `override_syntax`, but not to
///   `reverse_syntax_override`. Override the outer type.
pub trait TestDeserializeContext {
    /// Gives JSON or this crate's text for the value that starts at `first`. That is read with no
    /// overrides. `Ok(None)` puts back what was taken, and leaves it to the default syntax.
    ///
    /// | Type | The value is written as | `first` | `rest` |
    /// |---|---|---|---|
    /// | Struct or enum | `(…)` | The first token inside | The others inside |
    /// | | Punctuation | Its first mark | The other marks, and the token after them |
    /// | | Anything else | That token | Nothing |
    /// | Any other | Anything | Its first token | The rest of the enclosing group or stream |
    ///
    /// For a struct or an enum, all of `rest` has to be taken. This is called once for each place
    /// and type, and may call [`deserialize`] on `rest`.
    #[expect(unused_variables, reason = "the names document the method")]
    fn override_syntax<I>(
        &mut self,
        first: TokenTree,
        rest: &mut I,
        type_name: &str,
    ) -> Result<Option<String>, String>
    where
        I: Iterator<Item = TokenTree>,
    {
        Ok(None)
    }

    /// Gives the text to write for `value`, or `None` for the default syntax.
    ///
    /// To write a part of it, turn that into its type with [`from_value`](crate::from_value), and
    /// call [`serialize`].
    #[expect(unused_variables, reason = "the names document the method")]
    fn reverse_syntax_override(&mut self, value: &Value, type_name: &str) -> Option<String> {
        None
    }
}

/// The context that overrides nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct GenericTestDeserializeContext;

impl TestDeserializeContext for GenericTestDeserializeContext {}

/// Splits `text` into Rust's tokens.
pub fn tokenize(text: &str) -> Result<TokenStream, String> {
    text.parse().map_err(|error| {
        format!("{error}: a bracket or a quote is unmatched, or a token is not one of Rust's")
    })
}

/// Strips the outer quotes of a literal's text, and turns each `\"` in it into `"`. Other escapes
/// stay, and so does a text that is not in quotes.
///
/// ```
/// use lowertest::compat::unquote;
///
/// assert_eq!(unquote(r#""a \"b\" \n""#), r#"a "b" \n"#);
/// assert_eq!([unquote("a"), unquote("\""), unquote(r#"a\"b"#)], ["a", "\"", r#"a\"b"#]);
/// ```
pub fn unquote(text: &str) -> String {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or_else(|| text.to_owned(), |inside| inside.replace("\\\"", "\""))
}

/// Takes the tokens of one value from `tokens`, and reads them. A struct without fields takes none.
///
/// The name of the type is not needed, since `D` has one.
///
/// The tokens are taken even if they fail to read.
pub fn deserialize<D, I, C>(
    tokens: &mut I,
    type_name: &'static str,
    context: &mut C,
) -> Result<D, String>
where
    D: DeserializeOwned,
    I: Iterator<Item = TokenTree>,
    C: TestDeserializeContext,
{
    if let Some(value) = without_fields() {
        return Ok(value);
    }
    deserialize_optional(tokens, type_name, context)?.ok_or_else(|| {
        let name = Peeled::of(std::any::type_name::<D>()).short();
        format!("expected a value of the type `{name}`, found the end of the tokens")
    })
}

/// As [`deserialize`], but gives `None` if no token is left.
///
/// A struct without fields takes a `()` here, so that a loop ends.
pub fn deserialize_optional<D, I, C>(
    tokens: &mut I,
    _type_name: &'static str,
    context: &mut C,
) -> Result<Option<D>, String>
where
    D: DeserializeOwned,
    I: Iterator<Item = TokenTree>,
    C: TestDeserializeContext,
{
    // An override that calls this again would otherwise need a new instance for each level.
    overriding::read(tokens, &mut |first, mut rest, name| {
        context.override_syntax(first, &mut rest, name)
    })
}

/// As [`deserialize`], with no overrides.
pub fn deserialize_generic<D, I>(tokens: &mut I, type_name: &'static str) -> Result<D, String>
where
    D: DeserializeOwned,
    I: Iterator<Item = TokenTree>,
{
    deserialize(tokens, type_name, &mut GenericTestDeserializeContext)
}

/// As [`deserialize_optional`], with no overrides.
pub fn deserialize_optional_generic<D, I>(
    tokens: &mut I,
    type_name: &'static str,
) -> Result<Option<D>, String>
where
    D: DeserializeOwned,
    I: Iterator<Item = TokenTree>,
{
    deserialize_optional(tokens, type_name, &mut GenericTestDeserializeContext)
}

/// Writes `value` as [`to_string`](crate::to_string) does, with the context's overrides.
///
/// A value that fails, or is past the default [`Limits`](crate::Limits), comes out as
/// `#error "…"`, which the default syntax reads as no type.
pub fn serialize<C: TestDeserializeContext>(
    value: &(impl Serialize + ?Sized),
    _type_name: &str,
    context: &mut C,
) -> String {
    let mut reverse = |value: &Value, name: &str| context.reverse_syntax_override(value, name);
    written(Call::enter().and_then(|call| {
        Style::new().write_with(Reversing { reverse: &mut reverse, guard: call.guard }, value)
    }))
}

/// As [`serialize`], with no overrides.
pub fn serialize_generic(value: &(impl Serialize + ?Sized), _type_name: &str) -> String {
    written(crate::to_string(value))
}

fn written(result: crate::Result<String>) -> String {
    match result {
        Ok(text) => tokens::part_date_like_numbers(&text),
        Err(error) => format!("#error {:?}", error.to_string()),
    }
}

/// The one value of a struct without fields. An iterator cannot be asked whether `()` comes next.
fn without_fields<D: DeserializeOwned>() -> Option<D> {
    let is_candidate = size_of::<D>() == 0 && Peeled::of(type_name::<D>()).is_struct_or_enum();
    is_candidate.then(|| crate::from_str("").ok())?
}
