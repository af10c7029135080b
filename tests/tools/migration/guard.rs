//! `Guard`, in a process of its own so that the environment can be set and the process killed.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use lowertest::schema;

pub(super) const FOLDER: &str = "LOWERTEST_TEST_FOLDER";

versions! {
    old {
        pub struct Size { w: u8, h: u8 }
        pub struct Order { item: String, size: Size, note: Option<String> }
        pub struct Line { item: String, cents: u32, size: Size }
    }
    new {
        pub struct Size { h: u8, w: u8 }
        pub struct Order { size: Size, name: String }
        pub struct Line { name: String, size: Size, cents: u32, tax: u32 }
    }
}

#[test]
#[ignore = "run by the other tests of this module"]
fn users_test() {
    let Some(folder) = env::var_os(FOLDER).map(PathBuf::from) else { return };
    (schema::of::<(new::Order, new::Line)>().unwrap().guard(folder.join("shop.schema")))
        .fixtures::<Vec<new::Size>>(folder.join("sizes"))
        .cases::<new::Order, Vec<new::Line>, String>(folder.join("shop.cases"))
        .cases::<new::Size, u8, ()>(folder.join("widths.cases"))
        .migrating(|it| {
            let it = it.rename("Order.item", "name").rename("Line.item", "name");
            it.fill("Line.tax", "0").discard("Order.note")
        })
        .assert_matches();
}

#[test]
#[ignore = "run by the other tests of this module"]
fn users_suite() {
    let Some(folder) = env::var_os(FOLDER).map(PathBuf::from) else { return };
    let suite = lowertest::exemplars::Suite::from_file(folder.join("widths.cases")).unwrap();
    suite
        .run_plain(|size: new::Size| lowertest::to_value(size).unwrap()["w"].as_u64())
        .assert_passed();
}

const CASES: &str = r#"// The shop.
$tea = (tea (1 2))
(defaults retains: [item size note])
(case whole $tea gives: [(tea 250 (1 2))] categories: [item])
(case parts (..$tea item: rum note: strong) adds: {size.w: 1 item: rum})
(case pattern Order { item: "tea", size: (1 2) } matches: [(tea 250 ..) (_ _ (1 _)) ..])
(case hole $tea gives: ? ignore: "not yet")
(case refused (tea (0 2)) errors_match: _ echoes: {item: item})
"#;

const MIGRATED_CASES: &str = r#"// The shop.
$tea = ((2 1) tea)
(defaults retains: [name size])
(case whole $tea gives: [(tea (2 1) 250 0)] categories: [item])
(case parts (..$tea name: rum) adds: {size.w: 1 name: rum})
(case pattern Order { name: "tea", size: (2 1) } matches: [(tea cents: 250 ..) (_ (_ 1) _ 0) ..])
(case hole $tea gives: ? ignore: "not yet")
(case refused ((2 0) tea) errors_match: _ echoes: {name: item})
"#;

/// A folder with the old schema, the cases, and `count` files of sizes.
fn project(name: &str, count: usize) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("sizes/more")).unwrap();
    let stored = lowertest::to_string(&schema::of::<(old::Order, old::Line)>().unwrap()).unwrap();
    fs::write(folder.join("shop.schema"), stored).unwrap();
    fs::write(folder.join("shop.cases"), CASES).unwrap();
    fs::write(folder.join("widths.cases"), "(case wide (1 2) gives: 1)").unwrap();
    fs::write(folder.join("sizes/.hidden"), "not a fixture (").unwrap();
    (0..count)
        .for_each(|index| fs::write(size_file(&folder, index), "[(1 2)] [(3 4)]\r\n").unwrap());
    folder
}

fn size_file(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("sizes/more/{index:03}"))
}

fn command(folder: &Path, rewrite: &str) -> Command {
    command_for("guard::users_test", folder, rewrite)
}

pub(super) fn command_for(test: &str, folder: &Path, rewrite: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("tools::migration::{test}"), "--ignored"]);
    command.env(FOLDER, folder).env("LOWERTEST_REWRITE", rewrite).env("RUST_BACKTRACE", "0");
    command.env("CI", "false").env_remove("NEXTEST").env_remove("RUST_TEST_NOCAPTURE");
    command
}

/// Whether the user's test passes, and what the user sees of it.
pub(super) fn outcome(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap();
    let said = if output.status.success() { output.stderr } else { output.stdout };
    (output.status.success(), String::from_utf8(said).unwrap())
}

fn run(folder: &Path, rewrite: &str) -> (bool, String) {
    outcome(&mut command(folder, rewrite))
}

fn texts(folder: &Path, count: usize) -> Vec<String> {
    let own = ["shop.cases", "shop.schema"].map(|name| folder.join(name));
    let paths = own.into_iter().chain((0..count).map(|index| size_file(folder, index)));
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[track_caller]
fn assert_migrated(folder: &Path, count: usize) {
    let texts = texts(folder, count);
    assert_eq!(texts[0], MIGRATED_CASES);
    assert_eq!(texts[2..], vec!["[(2 1)] [(4 3)]\r\n"; count]);
    assert_eq!(run(folder, ""), (true, String::new()));
    assert_eq!(fs::read_dir(folder.join("sizes/more")).unwrap().count(), count);
    assert!(!folder.join("shop.schema.unfinished").exists());
}

#[test]
fn one_command_migrates_the_files_and_a_second_changes_nothing() {
    let folder = project("guard-once", 2);
    let before = texts(&folder, 2);
    let (passed, said) = run(&folder, "");
    assert!(!passed && said.contains("breaking: Size: field `w` moved"), "{said}");
    assert!(
        said.contains("4 of 4 files need migrating") && said.contains("LOWERTEST_REWRITE=1"),
        "{said}"
    );
    let (passed, said) = outcome(command(&folder, "1").env("CI", "true"));
    assert!(!passed && said.contains("while CI is set"), "{said}");
    assert_eq!(texts(&folder, 2), before);

    let (passed, said) = run(&folder, "1");
    assert!(passed && said.contains("field `w` moved") && said.contains("shop.cases"), "{said}");
    assert_migrated(&folder, 2);
    assert_eq!(run(&folder, "1"), (true, String::new()));
    assert_migrated(&folder, 2);
}

#[test]
fn on_any_error_nothing_is_written() {
    for (file, text, words) in [
        ("sizes/more/001", "[(1 2) #square]", "does not read as the old `Size`"),
        ("sizes/more/001", "[{w: 1 h: 2 stale: 3}]", "unknown field `stale`"),
        ("sizes/more/001", "[(1 300)]", "out of range"),
        ("shop.cases", "(case a (tea (1 2)) gives: [(tea much (1 2))])", "expected u32"),
        ("shop.schema", "<<<<<<< HEAD", "cannot read the stored schema"),
        ("shop.schema", "{version: 3}", "update lowertest"),
    ] {
        let folder = project("guard-errors", 2);
        fs::write(folder.join(file), text).unwrap();
        let before = texts(&folder, 2);
        let (passed, said) = run(&folder, "1");
        assert!(!passed && said.contains(words) && said.contains(file), "{said}");
        assert_eq!(texts(&folder, 2), before);
    }
}

#[test]
fn a_definition_that_its_file_does_not_use_is_not_passed_over() {
    let folder = project("guard-definitions", 2);
    fs::write(size_file(&folder, 0), "$sizes = [(1 2)]").unwrap();
    fs::write(size_file(&folder, 1), "$odd = [(1 2) x] [(3 4)]").unwrap();
    let (passed, said) = run(&folder, "1");
    assert!(!passed && said.contains(r#".exemplar("$odd", "#), "{said}");

    fs::write(size_file(&folder, 1), "$tea = (tea (1 2)) [(3 4)]").unwrap();
    assert!(run(&folder, "1").0);
    assert_eq!(texts(&folder, 2)[2..], ["$sizes = [(2 1)]", "$tea = ((2 1) tea) [(4 3)]"]);
}

#[test]
fn what_a_suite_has_rewritten_before_the_migration_is_taken_back() {
    let folder = project("guard-after-suite", 1);
    let cases = || fs::read_to_string(folder.join("widths.cases")).unwrap();
    assert!(outcome(&mut command_for("guard::users_suite", &folder, "1")).0);
    assert_eq!(cases(), "(case wide (1 2) gives: 2)");
    assert!(run(&folder, "1").0);
    assert_eq!(cases(), "(case wide (2 1) gives: 1)");
    assert!(outcome(&mut command_for("guard::users_suite", &folder, "")).0);
}

#[test]
fn a_first_run_only_writes_the_schema() {
    let folder = project("guard-first", 1);
    fs::remove_file(folder.join("shop.schema")).unwrap();
    assert!(!run(&folder, "").0 && run(&folder, "1").0 && run(&folder, "").0);
    assert_eq!(texts(&folder, 1)[0], CASES);
}

#[test]
fn after_a_kill_the_next_run_migrates_no_file_twice() {
    const COUNT: usize = 120;
    let mut cut_short = 0;
    for watched in [0, COUNT / 3, 2 * COUNT / 3] {
        let folder = project("guard-killed", COUNT);
        let mut child =
            command(&folder, "1").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let is_old = || fs::read_to_string(size_file(&folder, watched)).unwrap().starts_with("[(1");
        while is_old() && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        if folder.join("shop.schema.unfinished").exists() {
            cut_short += 1;
            assert!(run(&folder, "").1.contains("was cut short"));
        }
        assert!(run(&folder, "1").0);
        assert_migrated(&folder, COUNT);
    }
    println!("{cut_short} of the kills came in time");
}

/// Starts three processes at once, one of which may only check, and kills some of them in some rounds.
fn race(name: &str, rounds: u64, count: usize) {
    for round in 0..rounds {
        let (folder, mut random) = (project(name, count), fastrand::Rng::with_seed(round));
        let start = |rewrite| {
            command(&folder, rewrite).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
        };
        let mut children = ["1", "1", ["1", ""][round as usize % 2]].map(|it| start(it).unwrap());
        let watched = size_file(&folder, random.usize(..count));
        let kills = random.usize(..3);
        for (turn, child) in children[..kills].iter_mut().enumerate() {
            let is_old = || fs::read_to_string(&watched).unwrap().starts_with("[(1");
            while turn == 0 && is_old() && child.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
            std::thread::sleep(Duration::from_micros(random.u64(..3000)));
            child.kill().unwrap();
        }
        let outputs = children.map(|child| child.wait_with_output().unwrap());
        let said = outputs
            .each_ref()
            .map(|it| String::from_utf8_lossy(&[&*it.stdout, &it.stderr].concat()).into_owned());
        let writers = &outputs[kills..if round % 2 == 0 { 3 } else { 2 }];
        assert!(writers.iter().all(|it| it.status.success()), "round {round}: {said:#?}");
        let migrations = said.iter().filter(|it| it.contains("and migrated")).count();
        assert!(migrations == 1 || migrations == 0 && kills > 0, "round {round}: {said:#?}");
        assert!(kills > 0 || !said[2].contains("cut short"), "round {round}: {said:#?}");

        assert!(!writers.is_empty() || run(&folder, "1").0);
        assert_migrated(&folder, count);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 4, "round {round}");
    }
}

#[test]
fn processes_that_run_at_once_migrate_each_file_once() {
    race("guard-race", 6, 20);
}

#[test]
#[ignore = "starts a thousand processes"]
fn many_races_with_kills_between_do_too() {
    std::thread::scope(|scope| {
        scope.spawn(|| race("guard-races-small", 200, 10));
        race("guard-races-large", 20, 300);
    });
}

#[cfg(unix)]
#[test]
fn a_process_that_waits_says_so_and_leaves_the_log_of_a_live_one_alone() {
    const COUNT: usize = 120;
    let signal = |name: &str, child: &Child| {
        let script = format!("kill -{name} {}", child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    };
    let stopped_midway = |_| {
        let folder = project("guard-waits", COUNT);
        let mut first =
            command(&folder, "1").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let log = folder.join("shop.schema.unfinished");
        while !log.exists() && first.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        first.try_wait().unwrap().is_none().then(|| signal("STOP", &first))?;
        if !log.exists() {
            signal("CONT", &first);
            first.wait().unwrap();
            return None;
        }
        Some((folder, first))
    };
    let (folder, mut first) = (0..50).find_map(stopped_midway).unwrap();
    let mut second =
        command(&folder, "1").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(second.stderr.take().unwrap()).lines().map(Result::unwrap);
    let waiting = said.next().unwrap_or_default();
    signal("CONT", &first);
    assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    assert!(
        waiting.contains("waiting for another test") && waiting.contains("guard-waits"),
        "{waiting}"
    );
    assert!(said.all(|line| line.contains("waiting")));
    assert_migrated(&folder, COUNT);
}

#[test]
#[should_panic = "`Parcel` holds the guarded `Size`, but is not in the schema"]
fn a_type_that_holds_a_guarded_one_must_be_guarded_too() {
    fixtures! { struct Parcel(new::Size); }
    schema::of::<new::Size>()
        .unwrap()
        .guard("none.schema")
        .fixtures::<Parcel>("none")
        .assert_matches();
}

#[test]
#[ignore = "run by the other tests of this module"]
fn users_test_with_included_text() {
    let Some(folder) = env::var_os(FOLDER).map(PathBuf::from) else { return };
    let included = fs::read_to_string(folder.join("project.lt")).unwrap();
    let syntax = move || lowertest::Syntax::new().include(&included).define("n", 7);
    let schema = schema::of::<(new::Order, new::Line)>().unwrap();
    let guard = (schema.guard_with(folder.join("shop.schema"), syntax))
        .cases::<new::Order, Vec<new::Line>, String>(folder.join("shop.cases"))
        .migrating(|it| {
            let it = it.rename("Order.item", "name").rename("Line.item", "name");
            it.fill("Line.tax", "0").discard("Order.note")
        });
    let is_named = !folder.join("unnamed").exists();
    if is_named { guard.fixtures::<new::Order>(folder.join("project.lt")) } else { guard }
        .assert_matches();
}

#[test]
fn an_included_file_is_migrated_with_those_that_use_it() {
    let folder = project("guard-included", 0);
    let files = [
        (
            "project.lt",
            "$small = (1 2)\n$pair = (3 4)\n$tea = Order { item: \"tea\", size: $small }",
        ),
        (
            "shop.cases",
            "$two = [(a 1 $small) (b 2 (3 $n))]
(case a (..$tea item: d\"\n  rum\n  \") gives: (..$two 1.item: c 0.size: $pair))
(case b $tea matches: {(a >0 (1..5 _)) ..})",
        ),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let run = |rewrite| {
        outcome(&mut command_for("guard::users_test_with_included_text", &folder, rewrite))
    };
    let texts = || files.map(|(name, _)| fs::read_to_string(folder.join(name)).unwrap());

    fs::write(folder.join("unnamed"), "").unwrap();
    let (passed, said) = run("1");
    assert!(!passed && said.contains("name the file of this included text"), "{said}");
    assert_eq!(texts(), files.map(|it| it.1));

    fs::remove_file(folder.join("unnamed")).unwrap();
    let (passed, said) = run("1");
    assert!(passed, "{said}");
    expect_test::expect![[r#"
        $small = (2 1)
        $pair = (4 3)
        $tea = Order { name: "tea", size: $small }

        $two = [(a $small 1 0) (b ($n 3) 2 0)]
        (case a (..$tea name: d"
          rum
          ") gives: (..$two 1.name: c 0.size: $pair))
        (case b $tea matches: {(a (_ 1..5) >0 0) ..})"#]]
    .assert_eq(&texts().join("\n\n"));
    assert_eq!(run(""), (true, String::new()));
}
