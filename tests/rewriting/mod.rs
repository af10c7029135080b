//! `LOWERTEST_REWRITE=1 cargo test` in scratch workspaces. Each test runs Cargo several times, so
//! they are ignored: `cargo test --test rewriting -- --ignored`.

mod case_files;
mod expected;
mod literals;
mod parser;
mod places;
mod runs;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;

const REWRITE: (&str, &str) = ("LOWERTEST_REWRITE", "1");

/// A member is built again after each rewrite, and the library is not.
const WORKSPACE: &str = "[workspace]\nresolver = '3'\nmembers = ['member']
[profile.dev]\ndebug = false\n[profile.dev.package.lowertest]\nincremental = false";

/// All members have the library through this crate, under the library's name. So they share one
/// build of it, and also of its generic code, which would take seconds in each test program.
const REEXPORT: &str = r#"pub use lowertest::*;

pub fn instantiate(suite: exemplars::Suite) {
    assert_value!(1u8, "");
    assert_debug!(1u8, "");
    assert_text!(1u8, "");
    Syntax::new().assert_value(&1i32, "");
    suite.run_plain(|n: u8| n).assert_passed();
}
"#;

/// A workspace with one member, in the folder `member`.
struct Scratch {
    root: PathBuf,
    name: String,
}

struct Run {
    is_success: bool,
    output: String,
}

impl Scratch {
    /// `manifest` goes at the end of the member's `Cargo.toml`.
    fn new(name: &str, manifest: &str, files: &[(&str, &str)]) -> Self {
        static REEXPORTED: Once = Once::new();
        let (root, library) = (folder().join(name), Path::new(env!("CARGO_MANIFEST_DIR")));
        REEXPORTED.call_once(|| write_reexport(library));
        let _ = fs::remove_dir_all(&root);
        let scratch = Scratch { root, name: name.to_owned() };
        let package = format!(
            "[package]\nname = {name:?}\nedition = '2024'\n[lib]\ndoctest = false\n\
             [dependencies.lowertest]\npackage = 'reexport'\npath = {:?}\n{manifest}",
            folder().join("reexport")
        );
        scratch.write("Cargo.toml", &package);
        scratch.write("../Cargo.toml", WORKSPACE);
        fs::copy(library.join("Cargo.lock"), scratch.root.join("Cargo.lock")).unwrap();
        scratch.write("src/lib.rs", "");
        files.iter().for_each(|(path, text)| scratch.write(path, text));
        scratch
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    fn path(&self, path: &str) -> PathBuf {
        self.root.join("member").join(path)
    }

    fn command(&self, program: &Path, variables: &[(&str, &str)]) -> Command {
        let mut command = Command::new(program);
        for variable in [
            "LOWERTEST_REWRITE",
            "LOWERTEST_CASE",
            "NEXTEST",
            "NEXTEST_RUN_ID",
            "CARGO_MANIFEST_DIR",
            "CARGO_INCREMENTAL",
        ] {
            command.env_remove(variable);
        }
        command
            .current_dir(self.root.join("member"))
            .env("CARGO_TARGET_DIR", folder().join("target"));
        command
            .envs([("CI", "false"), ("RUST_BACKTRACE", "0"), ("CARGO_TERM_COLOR", "never")])
            .envs(variables.iter().copied());
        command
    }

    fn test(&self, variables: &[(&str, &str)], arguments: &[&str]) -> Run {
        Run::of(
            self.command(env!("CARGO").as_ref(), variables)
                .args(["test", "--no-fail-fast"])
                .args(arguments),
        )
    }

    /// The program of the library's tests.
    fn build(&self) -> PathBuf {
        let run = self.test(&[], &["--lib", "--no-run"]);
        let line = run
            .output
            .lines()
            .find(|line| line.contains("Executable") && line.contains(&self.name));
        self.root
            .join("member")
            .join(line.expect(&run.output).rsplit_once('(').unwrap().1.trim_end_matches(')'))
    }

    /// Rewrites, sees that a plain run then passes and that a second rewrite changes nothing, and
    /// gives the first run.
    #[track_caller]
    fn rewrite(&self, path: &str) -> Run {
        let first = self.test(&[REWRITE], &[]).passes();
        let rewritten = self.read(path);
        self.test(&[], &[]).passes();
        assert!(!self.test(&[REWRITE], &[]).passes().output.contains("rewrote"));
        assert_eq!(self.read(path), rewritten);
        first
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        Run { is_success: output.status.success(), output: text }
    }

    #[track_caller]
    fn passes(self) -> Self {
        assert!(self.is_success, "{}", self.output);
        self
    }

    #[track_caller]
    fn fails(self) -> Self {
        assert!(!self.is_success && !self.output.contains("could not compile"), "{}", self.output);
        self
    }

    /// What the failing test of this name has printed.
    #[track_caller]
    fn of_test(&self, name: &str) -> &str {
        let after = self.output.split_once(&format!("---- {name} stdout ----"));
        let after = after.unwrap_or_else(|| panic!("{name} has not failed:\n{}", self.output)).1;
        after.split("\n----").next().unwrap().split("\nfailures:").next().unwrap()
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.output.contains(words), "no {words:?} in:\n{}", self.output);
        self
    }
}

/// It has every feature that some member needs, and stays as it is while another process builds it.
fn write_reexport(library: &Path) {
    let manifest = format!(
        "[package]\nname = 'reexport'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[dependencies]
lowertest = {{ path = {library:?}, default-features = false, features = ['libtest-mimic'] }}
serde = {{ version = '1', features = ['derive'] }}"
    );
    let folder = folder().join("reexport");
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in [("Cargo.toml", &*manifest), ("lib.rs", REEXPORT)] {
        if !fs::read_to_string(folder.join(name)).is_ok_and(|old| old == text) {
            fs::write(folder.join(name), text).unwrap();
        }
    }
}

/// All the workspaces share one target folder in it.
fn folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("rewriting")
}
