//! Reads Rust's tokens, by printing them as text for the one reader.

mod error;
mod flat;
mod printed;
mod split_atoms;

use proc_macro2::TokenStream;
use serde::de::DeserializeOwned;

pub use self::error::TokenError;
pub(crate) use self::error::report;
pub(crate) use self::flat::{FlatKind, is_doc_comment};
pub(crate) use self::printed::Printed;
pub(crate) use self::split_atoms::{SplitAtom, part_date_like_numbers};
use crate::syntax::Syntax;

/// Reads the one value of `tokens`, such as a macro's arguments or the output of `quote!`.
///
/// ```
/// #[derive(serde::Deserialize, Debug, PartialEq)]
/// enum Shape {
///     Dot,
///     Line(i32, i32),
/// }
///
/// let length = 7;
/// let shapes: Vec<Shape> = lowertest::from_tokens(quote::quote!([dot (line -1 #length)]))?;
/// assert_eq!(shapes, [Shape::Dot, Shape::Line(-1, 7)]);
/// # Ok::<(), lowertest::TokenError>(())
/// ```
///
/// Tokens do not record what touches what. So an item is one group, identifier or literal with any
/// punctuation before it, and text such as `2024-02-29` or `a-b` has to be quoted.
///
/// Exemplars may come before the value. The invisible groups that `macro_rules!` puts around a
/// captured `$expr` are seen through. Inside `quote!`, `#name` interpolates, while `#0` stays as it
/// is.
pub fn from_tokens<T: DeserializeOwned>(tokens: TokenStream) -> Result<T, TokenError> {
    Syntax::new().from_tokens(tokens)
}

impl<S> Syntax<S> {
    /// As [`from_tokens`], with the hooks. Punctuation joins the token after it, so they see `#3`
    /// and `-1` as one atom, but also the `+ x` of `(+ x y)`. Write `(+, x y)`.
    pub fn from_tokens<T: DeserializeOwned>(
        &mut self,
        tokens: TokenStream,
    ) -> Result<T, TokenError> {
        let printed = Printed::new(tokens);
        let result = match SplitAtom::all_in(&printed).next() {
            Some(atom) => Err(atom.refusal(&printed.text)),
            None => self.from_str(&printed.text),
        };
        result.map_err(|error| TokenError::new(error, &printed))
    }
}
