//! All the errors of a text at once.

use serde::Deserialize;

use super::recovery::{self, MOST_ERRORS, is_repeated_key};
use super::{Hooked, HookedReader, Syntax};
use crate::de::part::Attempt;
use crate::de::{PathSegment, Supply};
use crate::error::{Error, Kind};

/// Lists every independent error of `text` as a `T`, in text order. Repeated map keys are listed
/// too. The list is empty just if the text reads and has no such key.
///
/// ```
/// let errors = lowertest::check::<Vec<(u8, bool)>>("[[1 yes] [2 true] [300 false]]");
/// let paths: Vec<String> = errors.iter().map(|error| error.path()).collect();
/// assert_eq!(paths, ["[0][1]", "[2][0]"]);
/// ```
///
/// After 100 errors, one more says that the list is cut.
///
/// | Fault | What the check does |
/// |---|---|
/// | A wrong scalar, an unknown variant, or a value that its type refuses | Lists it and goes on after it |
/// | A missing field, an unknown or a repeated label | Lists each one |
/// | Extra fields | Lists the first of them |
/// | A repeated map key, which reading accepts | Lists it, and shows where the key was first given |
/// | A fault in an exemplar | Lists it once, with its first use |
/// | A malformed token, a bracket that does not match, or a limit | Lists it and stops, as the rest has no sure meaning |
///
/// An error that only follows from another is left out, such as the field that a misspelled label
/// leaves missing. Some errors show only once an earlier one is fixed:
///
/// - Serde reports one error for each value under `flatten`, or of an untagged or an internally
///   tagged enum.
/// - A hook that passes an error on does not read its remaining items.
/// - To go on, the check hands serde a placeholder for the faulty value. It tries common samples,
///   then the items of the text. If the type refuses them all, or is read through a seed, the rest
///   of a tuple goes unchecked, and a struct's missing fields may go unlisted.
///
/// Keys are compared by what they mean: `1` and `0x1` are one integer but two strings, and
/// `dark_red` is `DarkRed`. It misses keys that become equal only inside their own `Deserialize`,
/// and a key that is given once in a hook's form and once in the default syntax.
#[must_use]
pub fn check<'a, T: Deserialize<'a>>(text: &'a str) -> Vec<Error> {
    Syntax::new().check::<T>(text)
}

impl<S> Syntax<S> {
    /// As [`check`], with the hooks. Each still runs at most once for each place.
    #[must_use]
    pub fn check<'a, T: Deserialize<'a>>(&mut self, text: &'a str) -> Vec<Error> {
        // Reading at full speed is all that a valid text needs.
        if self.reads_plainly() {
            let mut deserializer = self.plain_deserializer(text);
            deserializer.reader.find_duplicates();
            if deserializer.read_all::<T>().is_ok() {
                return Vec::new();
            }
        }
        let mut deserializer = self.deserializer(text);

        let read = |reader: &mut _| Hooked::typed::<T>(reader, &PathSegment::Whole).map(drop);
        match deserializer.begin_only() {
            Ok(_) => in_order(gather(&mut deserializer.reader, read)),
            Err(error) => vec![error],
        }
    }
}

#[inline]
fn gather<'a, 'de>(
    reader: &mut HookedReader<'a, 'de>,
    read: Attempt<'de, Hooked<'a, 'de>>,
) -> Vec<Error> {
    let start = reader.bookmark();
    let pass = |reader: &mut HookedReader<'a, 'de>| {
        reader.start_over(&start);
        read(reader).err()
    };

    reader.find_duplicates();
    reader.extension.memory.recovery = Some(Box::default());
    let fatal = pass(reader).filter(|error| !error.is_reported());
    let trailing = reader.end().err().filter(|error| {
        fatal.is_none() && !recovery::explains_leftover(reader, error.span().start)
    });
    let recovery = reader.extension.memory.recovery.take().unwrap_or_default();
    let (keys, mut errors): (Vec<_>, Vec<_>) =
        recovery.errors.into_iter().partition(is_repeated_key);

    reader.duplicates = None;
    // A type may deal with an error of its own part, and then the text reads after all.
    if !errors.is_empty() && pass(reader).is_none() {
        errors.clear();
    }
    // A forgotten closer makes the rest of its group look like extra fields.
    if let Some(opener) = fatal.as_ref().and_then(Error::unclosed_opener) {
        errors
            .retain(|error| !matches!(error.kind(), Kind::TooMany) || error.span().start < opener);
    }
    let holds_key = |error: &Error| keys.iter().any(|key| error.span().contains(&key.span().start));
    errors.retain(|error| !(matches!(error.kind(), Kind::DuplicateField) && holds_key(error)));
    errors.into_iter().chain(keys).chain(fatal).chain(trailing).collect()
}

#[inline]
fn in_order(mut errors: Vec<Error>) -> Vec<Error> {
    errors.sort_by_key(|error| error.span().start);
    if errors.len() > MOST_ERRORS {
        let first_unlisted = errors.split_off(MOST_ERRORS).swap_remove(0);
        let message =
            format!("too many errors: the list is cut after {MOST_ERRORS}, and more follow");
        errors.push(Error::new(Kind::Limit, message).at_location_of(&first_unlisted));
    }
    errors
}
