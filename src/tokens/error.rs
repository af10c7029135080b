//! An error, and the tokens that it is about.

use std::fmt::{self, Debug, Display, Formatter};

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

use super::printed::Printed;
use crate::error::Error;

/// An [`Error`] of [`from_tokens`](crate::from_tokens), with the [`Span`] of the faulty item.
///
/// `{}` prints the message and the path. `{:#}` and `{:?}` add the tokens round it, and any hints.
/// Like a `Span`, it cannot leave its thread; `Error::from` gives one that can.
///
/// ```
/// let error = lowertest::from_tokens::<Vec<u8>>(quote::quote!([1 300])).unwrap_err();
/// assert_eq!(error.to_string(), "`300` is out of range for u8 at [1]");
/// assert!(error.to_compile_error().to_string().contains("compile_error"));
/// ```
#[derive(Clone)]
pub struct TokenError {
    error: Error,
    first: Span,
    last: Span,
}

impl TokenError {
    #[inline]
    pub(super) fn new(error: Error, printed: &Printed) -> Self {
        let (first, last) = printed.spans(error.span());
        TokenError { error, first, last }
    }

    /// Where the faulty item stands. If it is several tokens, as `-1` is, and the compiler cannot
    /// join their spans, this is the first of them.
    #[inline]
    pub fn span(&self) -> Span {
        self.first.join(self.last).unwrap_or(self.first)
    }

    /// The message and the path. Its line, column and span count in a printed copy of the tokens.
    #[inline]
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// A `compile_error!` for a macro to expand to. It marks the whole item, and has the hints.
    ///
    /// ```
    /// use proc_macro2::TokenStream;
    /// use quote::quote;
    ///
    /// fn expand(arguments: TokenStream) -> TokenStream {
    ///     match lowertest::from_tokens::<Vec<u16>>(arguments) {
    ///         Ok(ports) => quote!(&[#(#ports),*]),
    ///         Err(error) => error.to_compile_error(),
    ///     }
    /// }
    ///
    /// assert_eq!(expand(quote!([80 443])).to_string(), "& [80u16 , 443u16]");
    /// assert!(expand(quote!([80 70000])).to_string().contains("`70000` is out of range for u16"));
    /// ```
    #[inline]
    pub fn to_compile_error(&self) -> TokenStream {
        // The compiler shows the source by itself.
        let report = report(&self.error);
        let notes = report.lines().skip(1).filter_map(|line| line.trim_start().strip_prefix("= "));
        let message = notes.fold(self.error.message().to_owned(), |all, note| all + "\n" + note);

        let spanned = |mut token: TokenTree, span| {
            token.set_span(span);
            token
        };
        let path = ["core", "compile_error"].into_iter().flat_map(|name| {
            let colon = |spacing| TokenTree::from(Punct::new(':', spacing));
            [colon(Spacing::Joint), colon(Spacing::Alone), Ident::new(name, self.first).into()]
        });
        let message = spanned(Literal::string(&message).into(), self.last);
        // It marks all from the start of the macro's path to the end of its braces.
        path.chain([Punct::new('!', Spacing::Alone).into()])
            .map(|token| spanned(token, self.first))
            .chain([spanned(Group::new(Delimiter::Brace, message.into()).into(), self.last)])
            .collect()
    }
}

/// The whole report, without a line and a column that nobody could find in their source.
#[inline]
pub(crate) fn report(error: &Error) -> String {
    let full = format!("{error:#}");
    let place = format!(" at line {} column {}\n", error.line(), error.column());
    full.replacen(&place, "\n", 1)
}

impl Display for TokenError {
    #[inline]
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.error.path() {
            _ if f.alternate() => f.write_str(&report(&self.error)),
            path if path.is_empty() => f.write_str(self.error.message()),
            path => write!(f, "{} at {path}", self.error.message()),
        }
    }
}

impl Debug for TokenError {
    #[inline]
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{self:#}")
    }
}

impl std::error::Error for TokenError {}

impl From<TokenError> for Error {
    #[inline]
    fn from(error: TokenError) -> Self {
        error.error
    }
}
