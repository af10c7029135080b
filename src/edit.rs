//! Changes users' files: some spans of a text and nothing else, each file in one step, and never
//! in silence.

#[cfg(feature = "tools")]
mod batch;
#[cfg(feature = "tools")]
mod edits;
mod file;
mod group;
mod journal;
mod literal;
mod lock;
mod place;
mod program;
mod revision;
mod rust;
mod spans;

use std::env;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[cfg(feature = "tools")]
pub(crate) use self::batch::Batch;
#[cfg(feature = "tools")]
pub(crate) use self::edits::Edits;
pub(crate) use self::file::{BYTE_ORDER_MARK, TextFile};
#[cfg(feature = "tools")]
pub(crate) use self::group::{Entry, Joints, rearranged};
pub(crate) use self::group::{insert, regroup, wrap};
pub(crate) use self::journal::{Journals, Verdict};
pub(crate) use self::literal::{Literal, escape_invisible, is_invisible};
pub(crate) use self::lock::Lock;
pub use self::place::MacroCall;
pub(crate) use self::place::{CallSite, Callee};
pub(crate) use self::revision::{Change, Revision};
pub(crate) use self::spans::{Replacement, replaced, with_line_ends};

/// The environment variable that lets tests write to the files that they guard.
pub(crate) const REWRITE: &str = "LOWERTEST_REWRITE";

#[inline]
fn is_requested() -> bool {
    env::var_os(REWRITE).is_some_and(|value| value == "1" || value == "all")
}

/// Whether a rewrite may also leave a test checking less.
#[inline]
pub(crate) fn may_weaken() -> bool {
    env::var_os(REWRITE).is_some_and(|value| value == "all")
}

#[inline]
pub(crate) fn may_rewrite() -> bool {
    is_requested() && obstacle().is_none()
}

/// Why nothing is written, though that is requested.
#[inline]
pub(crate) fn obstacle() -> Option<String> {
    if !is_requested() {
        return None;
    }
    // Expectations that mend themselves would make a CI run pass whatever the code does.
    let when = match ci_variable() {
        Some(name) => format!("while {name} is set"),
        None if program::expects_panic() => "in a test that should panic".to_owned(),
        None => return None,
    };
    Some(format!("{REWRITE} changes nothing {when}."))
}

/// The first of these that has a value decides, so `CI=false` turns the others off.
#[inline]
fn ci_variable() -> Option<&'static str> {
    // The services of the others do not set `CI`, or not in every version.
    const NAMES: [&str; 7] = [
        "CI",
        "TF_BUILD",
        "TEAMCITY_VERSION",
        "JENKINS_URL",
        "CODEBUILD_BUILD_ID",
        "GO_PIPELINE_NAME",
        "bamboo_buildKey",
    ];
    let with_value = |name| Some((name, env::var_os(name).filter(|value| !value.is_empty())?));
    let (name, value) = NAMES.into_iter().find_map(with_value)?;
    (value != "0" && !value.eq_ignore_ascii_case("false")).then_some(name)
}

/// The last line of a failure that a rewrite would mend, which would do `task`. `literal` is the
/// text to change, if it came from Rust source. `weakens` says that the test would check less.
#[inline]
pub(crate) fn advice(task: &str, literal: Option<(CallSite, &str)>, weakens: bool) -> String {
    let value = if weakens { "all" } else { "1" };
    match literal.and_then(|(call, text)| call.lasting_refusal(text)) {
        Some(reason) => format!("To {task}, edit by hand: {reason}."),
        None => {
            obstacle().unwrap_or_else(|| format!("To {task}, run the test with {REWRITE}={value}."))
        }
    }
}

#[inline]
pub(crate) fn announcement(what: &str, differences: &str) -> String {
    let lines = differences.lines().map(escape_invisible);
    lines.fold(format!("lowertest: rewrote {what}"), |all, line| all + "\n  " + &line)
}

/// Where a migration that ends with the file `last` keeps its log.
#[inline]
pub(crate) fn log_beside(last: &Path) -> PathBuf {
    let mut log = last.as_os_str().to_owned();
    log.push(".unfinished");
    log.into()
}

/// Tells the user what a passing test has changed, or what it waits for.
///
/// The test harness captures `eprintln!`, but not the stream itself.
#[inline]
pub(crate) fn announce(message: &str) {
    let line = format!("{message}\n");
    let past_nextest = env::var_os("NEXTEST").and_then(|_| runners_output());
    if past_nextest.is_none_or(|mut output| output.write_all(line.as_bytes()).is_err()) {
        // The change is made, so a closed stream must not fail the test.
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

/// Nextest takes a test's streams too, and shows them only if it fails. This is where nextest itself
/// writes to, unless that is a file, in which it would write over the message. Or else the terminal.
#[inline]
fn runners_output() -> Option<File> {
    let open = |path: &str| OpenOptions::new().write(true).open(path).ok();
    #[cfg(target_os = "linux")]
    {
        let stream = format!("/proc/{}/fd/2", std::os::unix::process::parent_id());
        if std::fs::metadata(&stream).is_ok_and(|it| !it.is_file()) {
            return open(&stream).or_else(|| open("/dev/tty"));
        }
    }
    open(if cfg!(windows) { "CONOUT$" } else { "/dev/tty" })
}
