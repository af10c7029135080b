//! What happens round a rewrite: other test programs, saves during a build, kills and runners.

use std::fs;
use std::process::Command;

use crate::rewriting::{REWRITE, Run, Scratch};

#[test]
#[ignore = "runs Cargo"]
fn two_test_programs_must_agree() {
    let common = r#"
pub fn is_one(n: u8) { lowertest::assert_value!(n, "1") }
pub fn times(factor: u8) {
    let suite = lowertest::exemplars::Suite::from_file("n.cases").unwrap();
    suite.run_plain(|n: u8| n * factor).assert_passed()
}
"#;
    // Each program takes its number from the variable of its name.
    let program = r#"mod common;
fn number() -> u8 { std::env::var(env!("CARGO_CRATE_NAME")).unwrap().parse().unwrap() }
#[test] fn literal() { common::is_one(number()) }
#[test] fn file() { common::times(number()) }
"#;
    let cases = "(case one 1 gives: 1)";
    let files = [("tests/common/mod.rs", common), ("tests/a.rs", program), ("tests/b.rs", program)];
    let scratch = Scratch::new("programs", "", &[&files[..], &[("n.cases", cases)]].concat());
    let run = |a, b| scratch.test(&[REWRITE, ("a", a), ("b", b)], &["--test", "*"]);
    for (a, b) in [("1", "2"), ("1", "2"), ("2", "1")] {
        let run = run(a, b).fails();
        assert_eq!(run.output.matches("ran twice").count(), 2, "{}", run.output);
        assert_eq!([scratch.read("tests/common/mod.rs"), scratch.read("n.cases")], [common, cases]);
    }
    run("1", "1").passes();
    // The votes of the last run, by the same programs, do not count.
    run("2", "2").passes();
    assert_eq!(scratch.read("tests/common/mod.rs"), common.replace("\"1\"", "\"2\""));
    assert_eq!(scratch.read("n.cases"), "(case one 1 gives: 2)");

    // Only the second program is built again.
    run("2", "2").passes();
    scratch.write("tests/b.rs", program);
    let run = run("2", "3");
    assert_eq!(run.output.matches("ran twice").count(), 2, "{}", run.output);
    assert_eq!(scratch.read("tests/common/mod.rs"), common.replace("\"1\"", "\"2\""));
    assert_eq!(scratch.read("n.cases"), "(case one 1 gives: 2)");
}

const TWINS: &str = r#"#[test] fn it() {
    let n = 1; lowertest::assert_value!(n, "?");
    let n = 2; lowertest::assert_value!(n, "?");
}
"#;

#[cfg(unix)]
#[test]
#[ignore = "runs Cargo"]
fn a_file_that_is_saved_while_its_test_is_linked_is_left_alone() {
    use std::os::unix::fs::PermissionsExt;

    let saved = TWINS.replacen("\n", "\n    // New.\n", 1);
    let linker = "#!/bin/sh\ncp member/saved member/src/lib.rs\nexec cc \"$@\"\n";
    let files = [("src/lib.rs", TWINS), ("saved", &saved), ("linker", linker)];
    let scratch = Scratch::new("linked", "", &files);
    fs::set_permissions(scratch.path("linker"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut build = scratch.command(env!("CARGO").as_ref(), &[]);
    build.args(["rustc", "--lib", "--profile=test", "--message-format=json", "--", "-C"]);
    let built = Run::of(build.arg(format!("linker={}", scratch.path("linker").display()))).passes();
    let program =
        built.output.rsplit_once("\"executable\":\"").unwrap().1.split('"').next().unwrap();

    let run = || Run::of(&mut scratch.command(program.as_ref(), &[REWRITE])).fails();
    run().says("has changed since the test was compiled");
    assert_eq!(scratch.read("src/lib.rs"), saved);

    // As when an older file is moved into its place.
    let moved = TWINS.replace("n = 1", "n = 7");
    scratch.write("src/lib.rs", &moved);
    let file = fs::File::options().write(true).open(scratch.path("src/lib.rs")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    run().says("may have changed");
    assert_eq!(scratch.read("src/lib.rs"), moved);
}

#[cfg(unix)]
#[test]
#[ignore = "runs Cargo"]
fn after_a_kill_the_next_run_finishes_and_leaves_nothing_behind() {
    use std::process::Stdio;

    let line = |n, pattern: &str| format!("    lowertest::assert_value!({n}u8, \"{pattern}\");\n");
    let source = |lines: String| format!("#[test] fn it() {{\n{lines}}}\n");
    let holes = source((0..200).map(|n| line(n, "?")).collect());
    let scratch = Scratch::new("killed", "", &[("src/lib.rs", &holes)]);
    let mut child = scratch.command(&scratch.build(), &[REWRITE]);
    let mut child = child.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while scratch.read("src/lib.rs") == holes && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    // A kill leaves one only if it comes at the right moment.
    scratch.write("src/.lib.rs.1-0.lowertest-tmp", "half");

    scratch.test(&[REWRITE], &["--lib"]).passes();
    assert_eq!(
        scratch.read("src/lib.rs"),
        source((0..200).map(|n| line(n, &n.to_string())).collect())
    );
    assert_eq!(fs::read_dir(scratch.path("src")).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "runs Cargo"]
fn nextest_shows_what_was_rewritten_also_without_a_terminal() {
    let scratch = Scratch::new("runner", "", &[("src/lib.rs", TWINS)]);
    // Without nextest, a shell that hides the test's output stands for it.
    let has_nextest = Command::new("cargo-nextest").arg("--version").output().is_ok();
    let script = match has_nextest {
        true => format!("{} nextest run", env!("CARGO")),
        false => format!("(NEXTEST=1 exec {} > /dev/null 2>&1); true", scratch.build().display()),
    };
    let mut command = scratch.command("setsid".as_ref(), &[REWRITE]);
    Run::of(command.args(["--wait", "sh", "-c", &script]))
        .passes()
        .says("rewrote the pattern at member/src/lib.rs:3:16");
}
