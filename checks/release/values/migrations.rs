//! A migration that the release has left unfinished is finished.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::{now, then};

const FOLDER: &str = "LOWERTEST_TEST_FOLDER";
const FILES: usize = 200;

fixtures! {
    struct Old { w: u8, h: u8 }
    struct New { h: u8, w: u8 }
}

#[test]
#[ignore = "run by the test below"]
fn guard_then() {
    then::calls::guard::<New>(env::var(FOLDER).unwrap().as_ref());
}

#[test]
#[ignore = "run by the test below"]
fn guard_now() {
    now::calls::guard::<New>(env::var(FOLDER).unwrap().as_ref());
}

fn command(test: &str, folder: &Path, rewrite: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("migrations::{test}"), "--ignored"]);
    command.env(FOLDER, folder).env("LOWERTEST_REWRITE", rewrite).env("CI", "false");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn fixture(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("fixtures/{index:03}"))
}

/// Gives whether the kill came in time, once the release had got to the file `watched`.
fn cut_short(folder: &Path, watched: usize) -> bool {
    let _ = fs::remove_dir_all(folder);
    fs::create_dir_all(folder.join("fixtures")).unwrap();
    fs::write(folder.join("stored.schema"), then::calls::schema_file::<Old>()).unwrap();
    (0..FILES).for_each(|index| fs::write(fixture(folder, index), "(1 2) // \"é\"\r\n").unwrap());

    let mut child = command("guard_then", folder, "1").spawn().unwrap();
    let is_old = || fs::read_to_string(fixture(folder, watched)).unwrap().starts_with("(1");
    while is_old() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    folder.join("stored.schema.unfinished").exists()
}

#[test]
fn no_file_is_migrated_twice_or_not_at_all() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("unfinished");
    for watched in [0, FILES / 2] {
        assert!((0..50).any(|_| cut_short(&folder, watched)), "no kill came in time");
        let passes = |rewrite| command("guard_now", &folder, rewrite).status().unwrap().success();
        assert!(!passes("") && passes("1") && passes(""));

        for index in 0..FILES {
            assert_eq!(fs::read_to_string(fixture(&folder, index)).unwrap(), "(2 1) // \"é\"\r\n");
        }
        assert_eq!(fs::read_dir(folder.join("fixtures")).unwrap().count(), FILES);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
}
