//! Writes text that is sure to read back.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::de::Deserializer;
use crate::error::{Error, Result};
use crate::limits::Guard;
use crate::panics;
use crate::ser::{Labelling, Style};
use crate::tree::to_value_within;

/// As [`to_string`](crate::to_string), but reads the text back. If that gives another value, it
/// moves to labels and then to braces throughout, and it fails rather than give a text that lies.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize, PartialEq)]
/// struct Login {
///     #[serde(default, skip_serializing)]
///     password: String,
///     user: String,
/// }
///
/// let login = Login { password: String::new(), user: "ann".into() };
/// assert_eq!(lowertest::to_string_checked(&login)?, r#"{user: "ann"}"#);
/// # Ok::<(), lowertest::Error>(())
/// ```
pub fn to_string_checked<T: Serialize + DeserializeOwned + PartialEq>(value: &T) -> Result<String> {
    Style::new().to_string_checked(value)
}

impl Style {
    /// As [`to_string_checked`], starting from this style. It also drops snake_case if it must.
    pub fn to_string_checked<T: Serialize + DeserializeOwned + PartialEq>(
        &self,
        value: &T,
    ) -> Result<String> {
        let guard = Guard::new(self.limits);
        self.first_that_reads_back(&mut |style| {
            let text = tri!(style.to_string(value));
            let verdict = panics::tried(|| {
                let read = tri!(Deserializer::from_str(&text).with_limits(self.limits).read_all());
                is_equal(&read, value, &guard)
            });
            Ok((text, verdict))
        })
    }

    /// `attempt` writes a value in a style, and says whether the text reads as that value.
    #[inline]
    pub(crate) fn first_that_reads_back(
        &self,
        attempt: &mut dyn FnMut(Style) -> Result<(String, Result<bool>)>,
    ) -> Result<String> {
        let labellings =
            [Labelling::Positional, Labelling::Labelled, Labelling::Braces, Labelling::Quoted];
        let cases: &[bool] = if self.is_snake_case { &[true, false] } else { &[false] };
        let mut reason = String::new();
        for labelling in labellings.into_iter().filter(|&labelling| labelling >= self.labelling) {
            for &is_snake_case in cases {
                match attempt(Style { labelling, is_snake_case, ..*self })? {
                    (text, Ok(true)) => return Ok(text),
                    (_, Ok(false)) => reason = "it reads back as a different value".to_owned(),
                    (_, Err(error)) => reason = error.message().to_owned(),
                }
            }
        }
        Err(Error::data(format!("no style of this value's text reads back: {reason}")))
    }
}

/// A value that holds `NaN` is not equal to itself, so then its tree is compared.
#[expect(clippy::eq_op)]
pub(crate) fn is_equal<T: Serialize + PartialEq>(
    read: &T,
    value: &T,
    guard: &Guard,
) -> Result<bool> {
    if value == value {
        return Ok(read == value);
    }
    Ok(to_value_within(read, guard)? == to_value_within(value, guard)?)
}
