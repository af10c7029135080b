//! The one error type.

mod from_serde;
mod place;
mod render;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

pub(crate) use self::place::{LineCounter, Place};
pub(crate) use self::render::{Quote, list_of};

/// A `Result` whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where in the text, and where in the value.
///
/// `{}` prints one line. `{:#}` and `{:?}`, which is what `unwrap` shows, add the source line, the
/// field that was being read, and a hint where there is one.
///
/// ```
/// let error = lowertest::from_str::<Vec<u8>>("[1 2 300]").unwrap_err();
/// assert_eq!(error.to_string(), "`300` is out of range for u8 at line 1 column 6");
/// assert_eq!((error.span(), error.path().as_str()), (5..8, "[2]"));
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: Kind,
    message: String,
    place: Option<Place>,
    /// Other places that explain the error, each with its caption.
    related: Vec<(String, Place)>,
    /// Innermost first, as the steps are added on the way out.
    path: Vec<Step>,
    /// The innermost type and field that were being read.
    subject: Option<String>,
    hints: Vec<String>,
    file: Option<PathBuf>,
    /// Independent errors of the same value, which travel outwards with this one.
    siblings: Vec<Error>,
}

/// What the reader has to know about an error in order to explain it or to go on.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Io(Arc<io::Error>),
    /// The text cannot be split into tokens and groups.
    Syntax,
    /// The text ended too soon.
    Eof,
    /// A closing bracket came too soon, or is of the wrong kind.
    Closer,
    Limit,
    MissingField(&'static str),
    DuplicateField(&'static str),
    /// A sequence ended after this many items.
    TooFew(usize),
    Data,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Index(usize),
    /// A field or a variant.
    Name(String),
    /// A map key that is no word, as typed.
    Key(String),
}

impl Error {
    /// The line of the error, from 1. An error that is about no text gives 1.
    pub fn line(&self) -> usize {
        self.0.place.as_ref().map_or(1, |place| place.line)
    }

    /// The column of the error, from 1, in characters. An error that is about no text gives 1.
    pub fn column(&self) -> usize {
        self.0.place.as_ref().map_or(1, |place| place.column)
    }

    /// The bytes of the text that the error is about, for slicing it. Empty if there is no text.
    pub fn span(&self) -> Range<usize> {
        self.0.place.as_ref().map_or(0..0, |place| place.span.clone())
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The way from the whole value to the faulty part, such as `pets[1].species`. Empty if the
    /// error is about the whole value.
    pub fn path(&self) -> String {
        render::path(&self.0.path)
    }

    /// Whether a reader, a writer or a file failed.
    pub fn is_io(&self) -> bool {
        matches!(self.0.kind, Kind::Io(_))
    }

    /// Whether the text ended in the middle of a value.
    pub fn is_eof(&self) -> bool {
        matches!(self.0.kind, Kind::Eof)
    }

    /// Whether the text is malformed, whatever the type, or is past a limit.
    pub fn is_syntax(&self) -> bool {
        matches!(self.0.kind, Kind::Syntax | Kind::Closer | Kind::Limit)
    }

    /// Whether the text is well formed but does not fit the type.
    pub fn is_data(&self) -> bool {
        !(self.is_io() || self.is_eof() || self.is_syntax())
    }
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            place: None,
            related: Vec::new(),
            path: Vec::new(),
            subject: None,
            hints: Vec::new(),
            file: None,
            siblings: Vec::new(),
        }))
    }

    #[cold]
    pub(crate) fn data(message: impl Into<String>) -> Self {
        Error::new(Kind::Data, message)
    }

    #[cold]
    pub(crate) fn io(error: io::Error) -> Self {
        let message = error.to_string();
        Error::new(Kind::Io(Arc::new(error)), message)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn with_kind(mut self, kind: Kind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.0.place.is_some()
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    pub(crate) fn related(mut self, caption: String, place: Place) -> Self {
        self.0.related.push((caption, place));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    pub(crate) fn has_hint(&self) -> bool {
        !self.0.hints.is_empty()
    }

    /// Puts `step` in front of the path.
    pub(crate) fn inside(self, step: Step) -> Self {
        self.change_all(|details| details.path.push(step.clone()))
    }

    /// Names what was being read, unless something further in already has.
    pub(crate) fn reading(self, subject: impl fmt::Display) -> Self {
        self.change_all(|details| {
            details.subject.get_or_insert_with(|| subject.to_string());
        })
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        self.change_all(|details| details.file = Some(path.to_owned()))
    }

    pub(crate) fn with_siblings(mut self, siblings: impl IntoIterator<Item = Error>) -> Self {
        self.0.siblings.extend(siblings);
        self
    }

    /// This error, then each of its siblings.
    pub(crate) fn unbundle(mut self) -> impl Iterator<Item = Error> {
        let siblings = std::mem::take(&mut self.0.siblings);
        std::iter::once(self).chain(siblings)
    }

    fn change_all(mut self, change: impl Fn(&mut Details)) -> Self {
        change(&mut self.0);
        self.0.siblings.iter_mut().for_each(|sibling| change(&mut sibling.0));
        self
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.kind {
            // The message already is the I/O error's own.
            Kind::Io(error) => error.source(),
            _ => None,
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            Kind::Io(error) => error.kind(),
            Kind::Eof => io::ErrorKind::UnexpectedEof,
            _ => io::ErrorKind::InvalidData,
        };
        io::Error::new(kind, error)
    }
}
