//! `lowertest fmt`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A new folder with these files.
fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fmt-{name}"));
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    folder
}

/// The exit code, the output and the errors.
fn run(folder: &Path, arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lowertest"));
    command.current_dir(folder).args(arguments.split_whitespace());
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn it_replaces_files_in_their_own_encoding() {
    let folder = folder("files", &[("a", b"( a  1 )\n"), ("b", b"\xFF\xFE[\0 \0]\0")]);
    assert_eq!(run(&folder, "fmt a b", ""), (0, String::new(), String::new()));
    assert_eq!(fs::read(folder.join("a")).unwrap(), b"(a 1)\n");
    assert_eq!(fs::read(folder.join("b")).unwrap(), b"\xFF\xFE[\0]\0");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_check_shows_the_change_and_writes_nothing() {
    let folder = folder("check", &[("good", b"1\n"), ("bad", b"1\n[ 2 ]\n3\n")]);
    assert_eq!(run(&folder, "fmt --check good", ""), (0, String::new(), String::new()));
    let shown = "Diff in bad:2:\n-[ 2 ]\n+[2]\n".to_owned();
    assert_eq!(run(&folder, "fmt --check bad good", ""), (1, shown, String::new()));
    assert_eq!(fs::read(folder.join("bad")).unwrap(), b"1\n[ 2 ]\n3\n");
}

#[test]
fn it_formats_standard_input() {
    let folder = folder("input", &[]);
    assert_eq!(run(&folder, "fmt --width 5", "[1 2 3]\n").1, "[1 2\n 3]\n");
    assert_eq!(run(&folder, "fmt -", "[ ]"), (0, "[]".to_owned(), String::new()));
    assert_eq!(run(&folder, "fmt --check", "[ ]").0, 1);
    let (code, output, errors) = run(&folder, "fmt", "[");
    assert_eq!((code, output.as_str()), (1, ""));
    assert!(errors.starts_with("error: <stdin>: expected `]`"), "{errors}");
}

#[test]
fn a_bad_file_stays_as_it_is_and_does_not_stop_the_others() {
    let folder = folder("errors", &[("open", b"[ 1"), ("latin", b"\xE9"), ("fine", b"[ 1 ]")]);
    let (code, _, errors) = run(&folder, "fmt open absent latin . fine", "");
    let names = errors.lines().filter_map(|line| line.strip_prefix("error: ")?.split(':').next());
    assert_eq!((code, names.collect()), (1, vec!["open", "absent", "latin", "."]));
    assert_eq!(fs::read(folder.join("open")).unwrap(), b"[ 1");
    assert_eq!(fs::read(folder.join("fine")).unwrap(), b"[1]");
}

#[test]
fn wrong_arguments_fail_and_help_does_not() {
    let folder = folder("usage", &[]);
    for (arguments, code) in [("", 1), ("fmt --width x", 1), ("fmt --help", 0), ("--version", 0)] {
        assert_eq!(run(&folder, arguments, "").0, code, "{arguments}");
    }
}
