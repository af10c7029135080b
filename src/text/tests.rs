//! What matches, and what an update makes of a text. The files are left to `tests/rewriting`.

use fastrand::Rng;

use super::*;
use crate::edit::Literal;

fn updated<T>(typed: &Typed, actual: &str, write: impl Fn(Update) -> T) -> T {
    write(Update::new(typed, actual, &Alignment::of_lines(typed, actual)))
}

fn in_file(old: &str, actual: &str) -> String {
    updated(&Typed::in_file(old), actual, |update| update.of_file().unwrap())
}

/// `source` is a line of Rust that ends with the literal.
fn in_source(source: &str, actual: &str) -> String {
    let start = source.find(['"', 'r']).unwrap();
    let literal = Literal::at(source, start).unwrap();
    let new = updated(&Typed::inline(&literal.text), actual, |it| it.of_literal(&literal).unwrap());
    [&source[..start], &new].concat()
}

fn source_matches(source: &str, actual: &str) -> bool {
    let literal = Literal::at(source, source.find(['"', 'r']).unwrap()).unwrap();
    Typed::inline(&literal.text).matches(actual)
}

#[test]
fn a_changed_line_keeps_the_wildcards_that_hold() {
    for (old, actual, new) in [
        ("took [..] ms: ok", "took 17 ms: failed", "took [..] ms: failed"),
        ("at [..] status=ok", "at Mon Jan 1 status=err", "at [..] status=err"),
        ("[..] ok", "12:00 failed", "[..] failed"),
        ("a=[..] b=1 c=[..]", "a=x y b=2 c=z", "a=[..] b=2 c=[..]"),
        ("id=[..];n=1", "id=a;b;n=2", "id=[..];n=2"),
        ("[..] ERROR code 5 [..]", "1 2 ERROR code 6 x y", "[..] ERROR code 6 [..]"),
        ("x[..] 1", "x 2", "x[..] 2"),
        // In the middle of a word.
        ("/tmp/.tmp[..]/a.txt", "/tmp/.tmpXy3z/b.txt", "/tmp/.tmp[..]/b.txt"),
        ("at 0x[..]: 1 of foo[..]bar", "at 0xff: 2 of fooXbar", "at 0x[..]: 2 of foo[..]bar"),
        // A neighbour has changed, or is gone.
        ("took [..]ms", "took 17us", "took [..]us"),
        ("[..]a.txt", "/tmp/x/b.txt", "[..]b.txt"),
        ("at [..] debug=true end", "at 12:00:01 end", "at [..] end"),
        ("a=[..] b=[..] c=1", "a=5 c=1", "a=[..] c=1"),
        // It would hide what is new.
        ("took [..]ms", "took far too long", "took far too long"),
        ("took [..]ms", "error: boom", "error: boom"),
        ("Compiling [..]", "error: no such file", "error: no such file"),
        ("id=[..]", "error", "error"),
        ("Saved to: [..]", "error: no such file", "error: no such file"),
        ("[..] INFO ready", "1 May ERROR not ready", "[..] May ERROR not ready"),
        ("[..] INFO ready", "1-5 10:00 ERROR not ready", "[..] ERROR not ready"),
        ("in [..]: ok", "in 3 ms: error: full: aborted", "in [..]: error: full: aborted"),
        ("{t:'[..]',m:1}", "{t:'1 2',new:'x',n:1}", "{t:'[..]',new:'x',n:1}"),
        ("[..]ok", "failed", "failed"),
        // The new text has marks of its own.
        ("x[..]=y", "x1=[..] ", "x[..]=[#..][#space]"),
    ] {
        assert_eq!(in_file(old, actual), new, "{old}");
    }
}

#[test]
fn an_update_changes_only_the_lines_that_differ() {
    // A `|` is a line break.
    for (old, actual, new) in [
        ("[#U+0061]|b|t=[..]|", "a|c|t=1|", "[#U+0061]|c|t=[..]|"),
        ("a|t=[..]", "new|a|t=1|", "new|a|t=[..]|"),
        ("a|b|t=[..]|c", "t=1", "t=[..]"),
        ("a [..] 1|b [..] 1", "new|a x 2|b y 2", "new|a [..] 2|b [..] 2"),
        ("[..] a|[..] b|[..] c", "1 2 c|3 4 b|5 6 a", "[..] c|[..] b|[..] a"),
        ("a|b|...|z", "a|new|b|x|y|z", "a|new|b|...|z"),
        ("...|a|b|...|c", "a|x|a|b|y|d", "...|a|b|...|d"),
        // No check is lost to a `...` beside it.
        ("a|...|old", "a|x|y|new", "a|...|new"),
        ("old|...", "new|x|y", "new|..."),
        ("...|total: 5|...", "x|5 y|total: 6|z", "...|total: 6|..."),
        ("...|[..] code 5 [..]|...", "x|1 code 6 y|z", "...|[..] code 6 [..]|..."),
        ("...|job 2 ok in 1|...", "job 3 ok|job 2 ok in 4|job 5 ok", "...|job 2 ok in 4|..."),
        // Nor does it go to a line that only looks like it.
        ("a|...|gone|...|z", "a|x|y|z", "a|...|x|y|...|z"),
        ("...|b: ok|...", "x|a: ok|b: failed|y", "...|a: ok|b: failed|..."),
        (
            "...|status: ok|...",
            "x|status: new|y|status: bad|z",
            "...|status: new|y|status: bad|...",
        ),
        // Nor is anything left that would match all.
        ("...|ok|...|", "", ""),
        ("a|...|warning|...", "a", "a"),
    ] {
        let [old, actual, new] = [old, actual, new].map(|it| it.replace('|', "\n"));
        assert_eq!(in_file(&old, &actual), new, "{old}");
    }
}

#[test]
fn the_manual_shows_real_updates() {
    let page = include_str!("../../docs/rewriting.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| Expected | Actual |")).skip(2);
    let rows = Vec::from_iter(table.take_while(|line| line.starts_with('|')));
    assert!(!rows.is_empty());
    for row in rows {
        let cells = Vec::from_iter(row.split('`').skip(1).step_by(2));
        assert_eq!(in_file(cells[0], cells[1]), cells[2]);
    }
}

#[test]
fn a_file_keeps_its_line_ends() {
    assert_eq!(in_file("a\r\nb\nc\r\n", "a\nb\nd\ne\r\n"), "a\r\nb\nd\r\ne[#cr]\r\n");
    assert_eq!(in_file("a\r", "a\r\nb"), "a[#cr]\nb");
}

#[test]
fn a_literal_keeps_its_form_while_it_can() {
    for (old, actual, new) in [
        ("  f(\"\"", "a ", "  f(\"a \""),
        ("  f(\"?\"", "a \"b\"", "  f(r#\"a \"b\"\"#"),
        ("  f(\"a\\nb\\r\\n\"", "c\nb\r\n", "  f(\"c\\nb\\r\\n\""),
        ("  f(\"\\\na\nb\n\"", "a\n c\nd\n", "  f(\"\\\na\n c\nd\n\""),
        ("f(r\"\n  a\n\n  \"", "a\n b\n\n", "f(r\"\n  a\n   b\n\n\n  \""),
        ("f(\"\r\n  a\r\n  \"", "a\nb", "f(\"\r\n  a\r\n  b\r\n  \""),
        // It moves on to lines of its own.
        ("  f(\"\"", "a\n", "  f(\"\n      a\n\n      \""),
        ("  \"t=[..]\"", "t=1\n b", "  \"\n  t=[..]\n   b\n  \""),
        ("\tf(\"a\"", "\na", "\tf(\"\n\n\t\ta\n\t\t\""),
        ("f(\"\\\na\"", " a", "f(\" a\""),
        // It has broken the rule for indented text.
        ("f(\"\n  t=[..]\n   b\"", "t=1\n b", "f(\"\n  t=[..]\n   b\n  \""),
        ("f(\"\n  a\n    \"", "a", "f(\"\n  a\n  \""),
    ] {
        assert_eq!(in_source(old, actual), new, "{old}");
    }
    let hashes = "#".repeat(255);
    assert_eq!(in_source("\"\"", &format!("\"{hashes}")), format!("\"\\\"{hashes}\""));
}

fn random_text(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..=most)).map(|_| *random.choice(pieces).unwrap()).collect()
}

#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "\n", "\n", "\n", "\r\n", "\r", " ", "    ", "\t", "a", "b1", "é", "?", "\"", "#", "\\", "[", "]",
    "[..]", "...", "\n...\n", "..", "[#", "cr]", "[#cr]", "[##..]", "[#...]", "[#U+41]", "\x1b[31m",
    "\0", "\u{feff}", "\u{a0}", "\u{202e}", "\u{2028}", "\u{301}",
];

/// As an editor and a checkout with CRLF leave it.
fn saved(text: &str) -> String {
    Vec::from_iter(text.split('\n').map(str::trim_end)).join("\r\n")
}

#[test]
fn a_record_matches_its_text_and_no_other() {
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let text = random_text(random, AWKWARD, 10);
        let mut chars = Vec::from_iter(text.chars());
        let at = random.usize(..=chars.len());
        let end = chars.len().min(at + random.usize(..3));
        chars.splice(at..end, random_text(random, AWKWARD, 1).chars());
        let other = String::from_iter(chars);

        // From a hole, and then from the record of another text.
        let (file, source) = (in_file("", &text), in_source("    f(\"\"", &text));
        let records = [
            (saved(&file), saved(&source), &text, &other),
            (in_file(&file, &other), in_source(&source, &other), &other, &text),
            (file, source, &text, &other),
        ];
        for (file, source, own, other) in records {
            for (actual, is_match) in [(own, true), (other, own == other)] {
                let verdicts =
                    [Typed::in_file(&file).matches(actual), source_matches(&source, actual)];
                assert_eq!(verdicts, [is_match; 2], "{actual:?}\n{file}\n{source}");
            }
            assert!(!file.starts_with('\u{feff}') && !source.contains(['\0', '\u{202e}']));
        }
    }
}

/// By trying every way. A `None` is a wildcard.
fn has_match<P, T>(pattern: &[Option<P>], text: &[T], fits: &dyn Fn(&P, &T) -> bool) -> bool {
    match pattern.split_first() {
        None => text.is_empty(),
        Some((None, rest)) => (0..=text.len()).any(|at| has_match(rest, &text[at..], fits)),
        Some((Some(first), rest)) => {
            text.first().is_some_and(|it| fits(first, it)) && has_match(rest, &text[1..], fits)
        }
    }
}

#[test]
fn a_match_is_found_whenever_there_is_one_and_an_update_makes_one() {
    let line_fits = |line: &&str, text: &&str| {
        let line =
            Vec::from_iter(line.replace("[..]", "*").bytes().map(|it| (it != b'*').then_some(it)));
        has_match(&line, text.as_bytes(), &|a, b| a == b)
    };
    let mut matched = 0;
    for seed in 0..6000 {
        let random = &mut Rng::with_seed(seed);
        let pattern = random_text(random, &["a", "b", "[..]", "\n", "\n...\n", "\n...\n"], 7);
        let text = match random.bool() {
            true => random_text(random, &["a", "b", "\n", "\n"], 9),
            false => {
                let mut filling = |pieces| random_text(random, pieces, 4);
                pattern
                    .replace("[..]", &filling(&["a", "b"]))
                    .replace("...", &filling(&["a", "\n"]))
            }
        };
        let expected = Vec::from_iter(pattern.split('\n').map(|it| (it != "...").then_some(it)));
        let (typed, actual) = (Typed::in_file(&pattern), Vec::from_iter(text.split('\n')));
        let is_match = has_match(&expected, &actual, &line_fits);
        assert_eq!(typed.matches(&text), is_match, "{pattern:?} {text:?}");
        assert_eq!(
            Alignment::of_lines(&typed, &text).changes().is_empty(),
            is_match && !typed.is_hole()
        );
        matched += usize::from(is_match);

        let new = in_file(&pattern, &text);
        assert!(Typed::in_file(&new).matches(&text) && (new == pattern) == is_match);
    }
    assert!((2000..5000).contains(&matched), "{matched}");
}

#[test]
fn lines_that_repeat_keep_their_wildcards_when_many_are_gone() {
    let random = &mut Rng::with_seed(1);
    let old = Vec::from_iter((0..2500).map(|_| format!("[..] {}", random.char('a'..='d'))));
    for (gone, is_least) in [(600, true), (1500, false)] {
        let new = [&old[..5], &old[5 + gone..2490], &["new".into()], &old[2490..]].concat();
        let (old, new) = (old.join("\n"), new.join("\n"));
        let actual = new.replace("[..]", "1 2");
        let changes = Alignment::of_lines(&Typed::in_file(&old), &actual).changes();
        assert!(!is_least || changes.iter().map(|it| it.1.len()).sum::<usize>() == 1);
        assert_eq!(in_file(&old, &actual), new);
    }
}

/// Too large for one table.
#[test]
fn a_long_text_changes_as_little_as_a_short_one() {
    let numbered: fn(usize) -> String = |n| format!("[..] row {n} [..]");
    let alike: fn(usize) -> String = |n| format!("[..] {}", ["a", "b", "c"][n * n / 7 % 3]);
    for (line, inserted) in [(numbered, 400), (alike, 9)] {
        let mut old = Vec::from_iter((0..900).map(line));
        old.insert(600, "...".into());
        let mut new = old.clone();
        new[890].insert_str(5, "changed");
        new.remove(700);
        new.splice(5..5, (0..inserted).map(|n| format!("new {n}")));
        let (old, new) = (old.join("\n"), new.join("\n"));
        let actual = new.replace("[..]", "7").replace("...", &"noise\n".repeat(inserted));
        let typed = Typed::in_file(&old);
        let changes = Alignment::of_lines(&typed, &actual).changes();
        let counts =
            changes.iter().fold((0, 0), |sum, it| (sum.0 + it.0.len(), sum.1 + it.1.len()));
        assert_eq!(counts, (2, inserted + 1));
    }
}
