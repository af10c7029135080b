//! `assert_matches_file`, in a process of its own so that the environment can be set.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use lowertest::schema;

const FILE: &str = "LOWERTEST_TEST_SCHEMA_FILE";

#[test]
#[ignore = "run by the other tests of this module"]
fn users_test() {
    if let Some(path) = env::var_os(FILE) {
        schema::of::<(u16, bool)>().unwrap().assert_matches_file(path);
    }
}

/// Whether the user's test passes, and what it prints.
fn run(file: &Path, rewrite: &str) -> (bool, String) {
    run_with(file, rewrite, &[("CI", "false")])
}

fn run_with(file: &Path, rewrite: &str, variables: &[(&str, &str)]) -> (bool, String) {
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", "schema::assertion::users_test", "--ignored"])
        .env(FILE, file)
        .envs(variables.iter().copied())
        .env_remove("NEXTEST")
        .env_remove("RUST_TEST_NOCAPTURE")
        .env("LOWERTEST_REWRITE", rewrite)
        // A backtrace would name the library's files, whichever line the panic blames.
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    // The harness shows what a test has printed only if that fails.
    let said = if output.status.success() { output.stderr } else { output.stdout };
    (output.status.success(), String::from_utf8(said).unwrap())
}

fn fresh(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    folder.join("pair.schema")
}

#[test]
fn a_missing_file_fails_until_it_is_written_on_request() {
    let file = fresh("schema-missing");
    for rewrite in ["", "0"] {
        let (passed, said) = run(&file, rewrite);
        assert!(!passed && !file.exists());
        assert!(said.contains("there is no schema at") && said.contains("LOWERTEST_REWRITE=1"));
        assert!(said.contains("assertion.rs") && !said.contains("src/schema"), "{said}");
    }
    let (passed, said) = run(&file, "1");
    assert!(passed && said.contains("Wrote"), "{said}");
    let stored = fs::read_to_string(&file).unwrap();
    assert_eq!(stored, "{version: 1 root: (tuple u16 bool) types: []}\n");
    assert_eq!(run(&file, ""), (true, String::new()));
}

#[test]
fn changes_are_printed_and_fail_until_the_file_is_rewritten() {
    let file = fresh("schema-changed");
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    for (root, expected) in [
        ("(tuple u32 bool)", "  breaking: [0]: `u32` became `u16`\nExisting fixtures may now fail"),
        ("(tuple u8 bool)", "  harmless: [0]: `u8` became `u16`\nExisting fixtures read as before"),
        ("<<<<<<< HEAD", "cannot read the stored schema"),
    ] {
        let stored = format!("{{version: 1 root: {root} types: []}}");
        fs::write(&file, &stored).unwrap();
        let (passed, said) = run(&file, "");
        assert!(!passed && said.contains(expected), "{said}");
        assert_eq!(fs::read_to_string(&file).unwrap(), stored);

        let (passed, said) = run(&file, "1");
        assert!(passed && said.contains(expected), "{said}");
        assert!(run(&file, "").0);
    }
}

#[test]
fn a_file_of_a_later_version_is_never_overwritten() {
    let file = fresh("schema-later");
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    for stored in ["{version: 3 root: u8 types: []}", r#"{"layers": <new>, "version": 12}"#] {
        fs::write(&file, stored).unwrap();
        for rewrite in ["", "1"] {
            let (passed, said) = run(&file, rewrite);
            assert!(!passed && said.contains("update lowertest"), "{said}");
            assert!(!said.contains("LOWERTEST_REWRITE"), "{said}");
            assert_eq!(fs::read_to_string(&file).unwrap(), stored);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_test_that_has_opened_the_file_reads_all_of_the_old_one() {
    let (file, stored) = (fresh("schema-atomic"), "{version: 1 root: u8 types: []}");
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(&file, stored).unwrap();
    let opened = fs::File::open(&file).unwrap();
    assert!(run(&file, "1").0);
    assert_eq!(std::io::read_to_string(opened).unwrap(), stored);
    assert_ne!(fs::read_to_string(&file).unwrap(), stored);
}

#[test]
fn nothing_is_written_on_a_ci_service() {
    let (file, stored) = (fresh("schema-ci"), "{version: 1 root: u8 types: []}");
    let services = [
        ("CI", [("CI", "true"), ("TF_BUILD", "")]),
        ("TF_BUILD", [("CI", ""), ("TF_BUILD", "True")]),
    ];
    for (name, variables) in services {
        let (passed, said) = run_with(&file, "1", &variables);
        assert!(!passed && said.contains(&format!("while {name} is set")), "{said}");
        assert!(!file.parent().unwrap().exists());
    }
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(&file, stored).unwrap();
    assert!(!run_with(&file, "1", &services[0].1).0);
    assert_eq!(fs::read_to_string(&file).unwrap(), stored);

    assert!(run_with(&file, "1", &[("CI", "false"), ("TF_BUILD", "True")]).0);
    assert!(run_with(&file, "1", &services[0].1).0);
}

#[test]
fn a_schema_is_not_written_over_an_unfinished_migration() {
    let (file, stored) = (fresh("schema-unfinished"), "{version: 1 root: u8 types: []}");
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(&file, stored).unwrap();
    fs::write(file.with_extension("schema.unfinished"), "[]").unwrap();
    let (passed, said) = run(&file, "1");
    assert!(!passed && said.contains("was cut short"), "{said}");
    assert_eq!(fs::read_to_string(&file).unwrap(), stored);
}
