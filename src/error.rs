//! The one error type.

mod from_serde;
mod location;

mod render;

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

pub(crate) use self::location::{LineCounter, Location, Origin};

pub(crate) use self::render::{Quote, list_of};

const OPENED_HERE: &str = "opened here";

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
    location: Option<Location>,
    /// Other places that explain the error, each with its caption.
    related: Vec<(String, Location)>,
    /// Innermost first, as the steps are added on the way out.
    path: Vec<Step>,
    /// The innermost type and field that were being read.
    subject: Option<String>,
    hints: Vec<String>,
    file: Option<PathBuf>,
    /// Whether a list of all errors already holds this one, or the one that it follows from.
    is_reported: bool,
    /// Whether the innermost part that it arose in has been tried in every other way.
    is_settled: bool,
}

/// The kinds of error that [`Error::classify`] tells apart, as in serde_json.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// A reader, a writer or a file failed.
    Io,
    /// The text is malformed, whatever the type, or is past a limit.
    Syntax,
    /// The text is well formed but does not fit the type.
    Data,
    /// The text ended in the middle of a value.
    Eof,
}

/// What the reader has to know about an error in order to explain it or to go on.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Io(Arc<io::Error>),
    /// The text cannot be split into tokens and groups.
    Syntax,
    /// The text ended too soon.
    Eof,
    /// This closing bracket, or the end, stands where a value should. The group round it knows
    /// whether it is the right one.
    Stop(Option<u8>),
    Limit,
    MissingField(&'static str),
    DuplicateField,
    /// A sequence ended after this many items.
    TooFew(usize),
    TooMany,
    /// Only strict reading and a check report it.
    RepeatedKey,
    /// A `&str` has met text that had to be decoded.
    NotBorrowed,
    Data,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Index(usize),
    /// A field or a variant.
    Name(String),
    /// A map key that is no word, as typed.
    Key(String),
}

impl Step {
    /// The step to the value of the key that is typed so.
    pub(crate) fn key(source: &str) -> Self {
        match source.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(source) {
            word if crate::spelling::is_word(word) => Step::Name(word.to_owned()),
            _ => Step::Key(source.to_owned()),
        }
    }
}

impl Error {
    /// The line of the error, from 1. An error that is about no text gives 1.
    ///
    /// For an error in an [included](crate::Syntax::include) text, the line and the column are
    /// those of that text.
    pub fn line(&self) -> usize {
        self.0.location.as_ref().map_or(1, |location| location.line)
    }

    /// The column of the error, from 1, in characters. An error that is about no text gives 1.
    pub fn column(&self) -> usize {
        self.0.location.as_ref().map_or(1, |location| location.column)
    }

    /// The bytes of the text that the error is about, for slicing it. Empty if there is no text.
    /// For an error in an [included](crate::Syntax::include) text, those of a `$name` that leads there.
    pub fn span(&self) -> Range<usize> {
        self.0.location.as_ref().map_or(0..0, |location| location.span.clone())
    }

    /// What went wrong, without the location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The way from the whole value to the faulty part, such as `pets[1].species`. Empty if the
    /// error is about the whole value.
    pub fn path(&self) -> String {
        render::path(&self.0.path)
    }

    /// What kind of error this is.
    pub fn classify(&self) -> Category {
        match self.0.kind {
            Kind::Io(_) => Category::Io,
            Kind::Eof | Kind::Stop(None) => Category::Eof,
            Kind::Syntax | Kind::Stop(Some(_)) | Kind::Limit => Category::Syntax,
            _ => Category::Data,
        }
    }

    /// The kind of the I/O error, if this is one.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        if let Kind::Io(error) = &self.0.kind { Some(error.kind()) } else { None }
    }

    /// Whether a reader, a writer or a file failed.
    pub fn is_io(&self) -> bool {
        self.classify() == Category::Io
    }

    /// Whether the text ended in the middle of a value.
    pub fn is_eof(&self) -> bool {
        self.classify() == Category::Eof
    }

    /// Whether the text is malformed, whatever the type, or is past a limit.
    pub fn is_syntax(&self) -> bool {
        self.classify() == Category::Syntax
    }

    /// Whether the text is well formed but does not fit the type.
    pub fn is_data(&self) -> bool {
        self.classify() == Category::Data
    }
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            location: None,
            related: Vec::new(),
            path: Vec::new(),
            subject: None,
            hints: Vec::new(),
            file: None,
            is_reported: false,
            is_settled: false,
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

    /// Whether a value has fewer fields or items than its type needs.
    pub(crate) fn is_short(&self) -> bool {
        matches!(self.0.kind, Kind::MissingField(_) | Kind::TooFew(_))
    }

    pub(crate) fn with_kind(mut self, kind: Kind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn has_location(&self) -> bool {
        self.0.location.is_some()
    }

    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    /// The same error about another text. A span that has no place there keeps the one it has.
    #[inline]
    pub(crate) fn relocated(mut self, locate: &dyn Fn(Range<usize>) -> Option<Location>) -> Self {
        let related = self.0.related.iter_mut().map(|(_, location)| location);
        for location in self.0.location.iter_mut().chain(related) {
            if let Some(new) = locate(location.span.clone()) {
                *location = new;
            }
        }
        self
    }

    pub(crate) fn at_location_of(mut self, other: &Error) -> Self {
        self.0.location.clone_from(&other.0.location);
        self
    }

    pub(crate) fn related(mut self, caption: String, location: Location) -> Self {
        self.0.related.push((caption, location));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        let hint = hint.into();
        if !self.0.hints.contains(&hint) {
            self.0.hints.push(hint);
        }
        self
    }

    /// Adds a hint that explains the others away.
    pub(crate) fn first_hint(mut self, hint: String) -> Self {
        self.0.hints.retain(|known| *known != hint);
        self.0.hints.insert(0, hint);
        self
    }

    pub(crate) fn hints_of(self, other: &Error) -> Self {
        other.0.hints.iter().fold(self, Error::hint)
    }

    pub(crate) fn settled(mut self) -> Self {
        self.0.is_settled = true;
        self
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.0.is_settled
    }

    pub(crate) fn reworded(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    /// Shows the bracket at `opener` as the one that is never closed.
    pub(crate) fn opened_at(self, opener: Location) -> Self {
        self.related(OPENED_HERE.to_owned(), opener)
    }

    /// The offset that [`Error::opened_at`] was given.
    pub(crate) fn unclosed_opener(&self) -> Option<usize> {
        let opener = self.0.related.iter().find(|(caption, _)| caption == OPENED_HERE);
        opener.map(|(_, location)| location.span.start)
    }

    pub(crate) fn has_related(&self) -> bool {
        !self.0.related.is_empty()
    }

    pub(crate) fn has_hint(&self) -> bool {
        !self.0.hints.is_empty()
    }

    /// Puts `step` in front of the path.
    pub(crate) fn inside(mut self, step: Step) -> Self {
        self.0.path.push(step);
        self
    }

    /// Names what was being read, unless something further in already has.
    pub(crate) fn reading(mut self, subject: impl fmt::Display) -> Self {
        self.0.subject.get_or_insert_with(|| subject.to_string());
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.file = Some(path.to_owned());
        self
    }

    pub(crate) fn reported(mut self) -> Self {
        self.0.is_reported = true;
        self
    }

    pub(crate) fn unreported(mut self) -> Self {
        self.0.is_reported = false;
        self
    }

    pub(crate) fn is_same(&self, other: &Error) -> bool {
        (self.span(), self.message()) == (other.span(), other.message())
    }

    /// Whether the error has a location that is none of `text`.
    pub(crate) fn is_about_another(&self, text: &str) -> bool {
        self.0.location.as_ref().is_some_and(|location| !location.is_in(text))
    }

    pub(crate) fn is_reported(&self) -> bool {
        self.0.is_reported
    }
}

// An error is never changed through a reference. Only the `io::Error` inside keeps these from
// being derived, and without them a test could not catch the panic of a failed `Report`.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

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
            _ if error.is_eof() => io::ErrorKind::UnexpectedEof,
            _ => io::ErrorKind::InvalidData,
        };
        io::Error::new(kind, error)
    }
}
