//! The second argument of an assertion: a text, or the path of a file that holds one.

use std::env;
use std::path::{Path, PathBuf};

/// Keeps the expectation of [`assert_value!`](crate::assert_value),
/// [`assert_debug!`](crate::assert_debug) or [`assert_text!`](crate::assert_text) in a file. A
/// relative path starts at the folder of the package that is being tested.
///
/// ```no_run
/// use lowertest::{assert_text, file};
///
/// # let help = "";
/// assert_text!(help, file("tests/expected/help.txt"));
/// ```
///
/// While the file is missing, the assertion fails. A run with `LOWERTEST_REWRITE=1` creates it and
/// its folders, and later ones update it.
///
/// The file holds the expectation and nothing else. For a text, its final line break counts. A
/// byte-order mark, CRLF and UTF-16 with its mark do not count, and an update keeps them. A file in
/// another encoding fails the test, and is not written.
#[inline]
pub fn file(path: impl AsRef<Path>) -> ExpectedFile {
    ExpectedFile { path: path.as_ref().to_owned() }
}

/// What [`file()`] gives. Name it to pass one to a helper.
#[derive(Clone, Debug)]
pub struct ExpectedFile {
    path: PathBuf,
}

/// An assertion's argument, whatever its type was.
pub enum Expected<'a> {
    /// The text itself.
    Inline(&'a str),
    /// With the package's folder in front.
    File(PathBuf),
}

/// What Cargo has told the compiler about the crate in which an assertion stands.
pub struct Package {
    /// `CARGO_PKG_NAME`.
    pub name: Option<&'static str>,
    /// `CARGO_MANIFEST_DIR`.
    pub folder: Option<&'static str>,
    /// Whether the crate is the test program, and not a library of helpers.
    pub is_tested: bool,
}

impl Package {
    /// What Cargo says now comes first, since a build may have been moved, or be of a helper. But a
    /// program that another package's has started has that one's variables.
    #[inline]
    fn running_folder(&self) -> PathBuf {
        let running = env::var("CARGO_PKG_NAME").ok();
        let is_foreign = self.is_tested && self.name.is_some() && self.name != running.as_deref();
        let folder = env::var_os("CARGO_MANIFEST_DIR").filter(|_| !is_foreign).map(PathBuf::from);
        let folder = folder.or(self.folder.map(PathBuf::from));
        folder.unwrap_or_else(|| env::current_dir().unwrap_or_default())
    }
}

/// An expression such as `text.as_ref()` has no type until one is asked of it, and so no methods.
pub struct Argument<'a, T: ?Sized>(pub &'a T);

impl<'a> Argument<'a, &str> {
    /// The compiler tries this one first.
    #[inline]
    pub fn inferred(self) -> &'a str {
        self.0
    }
}

/// For an argument of any other type.
pub trait Inferred<'a, T: ?Sized> {
    /// Gives it back.
    fn inferred(self) -> &'a T;
}

impl<'a, T: ?Sized> Inferred<'a, T> for Argument<'a, T> {
    fn inferred(self) -> &'a T {
        self.0
    }
}

/// The compiler dereferences an argument until it finds a type that has this.
pub trait AsExpected {
    /// Its name is one that no type on the way has.
    fn lowertest_expected(&self, package: &Package) -> Expected<'_>;
}

impl AsExpected for str {
    #[inline]
    fn lowertest_expected(&self, _: &Package) -> Expected<'_> {
        Expected::Inline(self)
    }
}

impl AsExpected for ExpectedFile {
    #[inline]
    fn lowertest_expected(&self, package: &Package) -> Expected<'_> {
        Expected::File(package.running_folder().join(&self.path))
    }
}
