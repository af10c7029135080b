//! What a rewrite makes of a pattern. The files are left to `tests/rewriting`.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Matcher, Pattern, PatternType};
use crate::error::Result;
use crate::layout::Margin;
use crate::lexer::{self, TokenKind};
use crate::limits::Limits;
use crate::syntax::Syntax;
use crate::terse::{self, Terse};
use crate::tree::Role;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
struct Job {
    name: String,
    limit: Option<u8>,
    #[serde(default)]
    steps: Vec<Step>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ids: Vec<Id>,
    #[serde(default)]
    owner: Owner,
}

#[derive(Clone, Debug, Default, Deserialize, Hash, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Owner {
    uid: u8,
    group: Option<String>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Id(u8);

#[derive(Clone, Debug, Deserialize, Serialize)]
enum Step {
    Stop,
    Wait(f64),
    Move(i8, i8),
    Spawn(Box<Job>),
    Set { env: HashMap<String, u8>, by: Option<Option<u8>> },
    Share(HashSet<Owner>, BTreeSet<u8>),
    Paint(Fill),
    Note(Noted),
    Grid(BTreeMap<(u8, u8), Either>),
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(tag = "kind")]
enum Fill {
    Dry,
    Ink { shade: u8, then: Vec<Step> },
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Noted {
    text: String,
    #[serde(flatten)]
    owner: Owner,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Either {
    Count(u8),
    Owner(Owner),
}

/// `None` if the pattern matches.
fn mended<T: Serialize + DeserializeOwned>(value: &T, pattern: &str) -> Result<Option<String>> {
    let mut syntax = Syntax::new();
    let actual = terse::record(value, &syntax)?;
    let mut matcher = Matcher { syntax: &mut syntax, of_type: PatternType::of::<T>() };
    let mismatch =
        Pattern::within(pattern.into(), &Default::default(), Limits::new(), true, |it| {
            matcher.check(it, actual)
        })??;
    let Some(mismatch) = mismatch else { return Ok(None) };
    let change = mismatch.repair?.change;
    let (before, after) = (&pattern[..change.span.start], &pattern[change.span.end..]);
    Ok(Some(format!("{before}{}{after}", change.text(pattern, Margin::new(80)))))
}

/// Each row is a pattern, the actual value, and the pattern after a rewrite.
#[track_caller]
fn rewrites<T: Serialize + DeserializeOwned>(rows: &[[&str; 3]]) {
    let wrong = rows.iter().filter_map(|[before, actual, after]| {
        let result = mended(&crate::from_str::<T>(actual).unwrap(), before);
        let is_right = result.as_ref().is_ok_and(|text| text.as_deref() == Some(after));
        (!is_right).then(|| format!("{before}\n  wanted {after:?}\n  got {result:?}\n"))
    });
    let wrong = String::from_iter(wrong);
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn only_what_differs_changes() {
    rewrites::<Job>(&[
        ["(a 0x10 [(move _ 1)] ..)", "(a 16 [(move 5 2)] [3])", "(a 0x10 [(move _ 2)] ..)"],
        ["( 'a'  /* n */ 1 )", "(a 2)", "( 'a'  /* n */ 2 )"],
        [r#"{"name": "a", "limit": 1}"#, "('b c' 1)", r#"{"name": "b c", "limit": 1}"#],
        [
            "Job { name: \"a\", limit: Some(1), .. }",
            "(a 2)",
            "Job { name: \"a\", limit: Some(2), .. }",
        ],
        ["(a 1)", "(a)", "(a null)"],
        ["(a null [stop])", "(a 1 [(wait 2)])", "(a 1 [(wait 2.0)])"],
        ["(? ? ..)", "(_ 1 [stop])", "(\"_\" 1 ..)"],
        ["?", "(a 1 [stop])", "(a limit: 1 steps: [stop])"],
        ["a", "b", "b"],
        ["('a\nb')", r"('a\n\\n')", "(\"a\n\\\\n\")"],
        ["(r#\"a\nb\"#)", "('a\n\"')", "(r#\"a\n\"\"#)"],
    ]);
}

#[test]
fn fields_come_and_go() {
    rewrites::<Job>(&[
        ["(_)", "(a steps: [stop])", "(_ steps: [stop])"],
        ["a", "(a 1)", "(a limit: 1)"],
        ["{name: _, limit: 1}", "(a 1 ids: [2])", "{name: _, limit: 1, ids: [2]}"],
        ["(_ ids: [1] limit: 2)", "(a 2)", "(_ limit: 2)"],
        ["(a _ [] [1] (0x7))", "(a owner: (7))", "(a _ [] owner: (0x7))"],
        ["(name: a // first\n)", "(a 1)", "(name: a // first\n limit: 1\n)"],
    ]);
}

#[test]
fn items_come_and_go_and_the_others_stay() {
    rewrites::<Vec<u8>>(&[
        ["[0x1 0x2 0x3]", "[1 9 2 3]", "[0x1 9 0x2 0x3]"],
        ["[0x1 0x2 0x3 0x4]", "[0 1 2 4]", "[0 0x1 0x2 0x4]"],
        ["[0x1, 0x2, 0x3]", "[3 4]", "[0x3, 4]"],
        ["[_ 2]", "[2 3]", "[_ 3]"],
        ["[1 .. 0x9]", "[2 5 9]", "[2 .. 0x9]"],
        ["[1 2 3 ..]", "[1]", "[1 ..]"],
        ["[\n  1 // one\n  2 // two\n]", "[1 5 2 6]", "[\n  1 // one\n  5\n  2 // two\n  6\n]"],
        ["[\n  1\n  2\n  3\n]", "[1 3]", "[\n  1\n  3\n]"],
        ["[1 // one\n 2]", "[1]", "[1 // one\n ]"],
        ["[/* none */]", "[1 2]", "[/* none */ 1 2]"],
    ]);
    rewrites::<HashSet<u8>>(&[
        ["[0x3 0x1 7]", "[1 2 3]", "[0x3 0x1 2]"],
        ["[3]", "[3 2 1]", "[3 1 2]"],
    ]);
    rewrites::<HashMap<String, u8>>(&[
        ["{b: 0x2 a: 0}", "{a: 1 b: 2 'c d': 3}", "{b: 0x2 a: 1 \"c d\": 3}"],
        ["{b: _ a: 0}", "{b: 2}", "{b: _}"],
    ]);
}

#[test]
fn a_comment_stays_with_its_item_or_goes_with_it() {
    rewrites::<Step>(&[
        ["(move /* x */ 1 _)", "stop", "stop"],
        ["(move 1 // y\n 2)", "(wait 1)", "(wait 1 // y\n )"],
    ]);
    rewrites::<BTreeMap<String, u8>>(&[[
        "{\n  a: 1 // first\n  b: 2 // second\n}",
        "{a: 1 d: 4}",
        "{\n  a: 1 // first\n  d: 4\n}",
    ]]);
    let list = "[\n  // about one\n  1, // one\n  2, // two\n  3 // three\n]";
    rewrites::<Vec<u8>>(&[
        [list, "[1 2]", "[\n  // about one\n  1, // one\n  2 // two\n]"],
        [list, "[0 1 2 3]", "[\n  0,\n  // about one\n  1, // one\n  2, // two\n  3 // three\n]"],
        [list, "[3 1 2]", "[\n  3, // three\n  // about one\n  1, // one\n  2 // two\n]"],
    ]);
}

#[test]
fn a_changed_type_keeps_what_was_typed() {
    rewrites::<Step>(&[
        // Renamed.
        ["(shift _ 0x2)", "(move 1 2)", "(move _ 0x2)"],
        ["Step::Shift(_, 0x2)", "(move 1 2)", "Step::Move(_, 0x2)"],
        ["{\"Shift\": [_ 0x2]}", "(move 1 2)", "{\"Move\": [_ 0x2]}"],
        ["(set by: _ vars: {a: 0x1})", "(set {a: 1})", "(set by: _ env: {a: 0x1})"],
        [
            "(paint {kind: Wet shade: _ ..})",
            "(paint (ink 1 []))",
            "(paint {kind: Ink shade: _ ..})",
        ],
        // Added, removed and moved.
        ["(paint (ink 0x1))", "(paint (ink 1 [Stop]))", "(paint (ink 0x1 then: [Stop]))"],
        ["(move 0x1 true _)", "(move 1 2)", "(move 0x1 _)"],
        ["(spawn (0x1 'a' ..))", "(spawn (a 1))", "(spawn ('a' 0x1 ..))"],
        ["(share [0x1])", "(share [] [1])", "(share [] [0x1])"],
        ["(paint (ink [] _))", "(paint (ink 1 []))", "(paint (ink _ []))"],
        // Wrapped.
        ["(_ 0x1 ..)", "(spawn (a 1))", "(spawn (_ 0x1 ..))"],
    ]);
    rewrites::<Owner>(&[
        ["(ok (_ 'a'))", "(1 a)", "(_ 'a')"],
        ["User { uid: _, group: None }", "(1)", "Owner { uid: _, group: None }"],
    ]);
    rewrites::<Vec<Owner>>(&[["(_ 'a')", "[(1 a)]", "[(_ 'a')]"]]);
}

#[test]
fn an_exemplar_changes_for_one_use_alone() {
    let job = "$j = (a 1 [(move 0x1 _)] owner: (7)) ";
    let rows = [
        ["[$j $j]", "[$j (..$j limit: 2)]", "[$j (..$j limit: 2)]"],
        ["[$j]", "[(..$j owner.uid: 8 ids: [1])]", "[(..$j ids: [1] owner.uid: 8)]"],
        ["[(..$j limit: 0x2)]", "[(..$j limit: 2 name: b)]", "[(..$j limit: 0x2 name: b)]"],
        ["[(limit: 2 ..$j)]", "[(..$j limit: 3 name: b)]", "[(limit: 3 name: b ..$j)]"],
        ["[$j]", "[(..$j steps: [(move 1 0) stop])]", "[(..$j steps: [(move 0x1 _) stop])]"],
    ];
    for [before, actual, after] in rows {
        let actual = job.replace('_', "0") + actual;
        rewrites::<Vec<Job>>(&[[&format!("{job}{before}"), &actual, &format!("{job}{after}")]]);
    }
    rewrites::<Vec<u8>>(&[["$n = 1 [$n $n]", "[1 2]", "$n = 1 [$n 2]"]]);
}

#[test]
fn the_forms_that_hold_stay() {
    rewrites::<Vec<Vec<u8>>>(&[
        ["[{2 1} [.. 2 ..] [>0 1..3]]", "[[1 3] [2] [1 5]]", "[{3 1} [.. 2 ..] [>0 5]]"],
        ["[[.. 9 .. 2 ..]]", "[[1 2]]", "[[.. 2 ..]]"],
        ["$a = [[1 2]] (..$a 0.1: 3)", "[[4 3]]", "$a = [[1 2]] (..$a 0.1: 3 0.0: 4)"],
    ]);
}

#[test]
fn serdes_buffer_is_mended_in_its_own_spelling() {
    rewrites::<Step>(&[
        ["(paint (ink _ [Stop]))", "(paint (ink 1 [(Move 1 2)]))", "(paint (ink _ [(Move 1 2)]))"],
        [
            "(paint {kind: Ink shade: 1 ..})",
            "(paint (ink 2 [Stop]))",
            "(paint {kind: Ink shade: 2 ..})",
        ],
        ["(paint (ink _ _))", "(paint dry)", "(paint dry)"],
        [
            "(note (text: _ uid: 1))",
            "(note {text: a uid: 1 group: '5'})",
            "(note (text: _ uid: 1 group: \"5\"))",
        ],
    ]);
}

fn several<T, C: FromIterator<T>>(random: &mut Rng, make: impl Fn(&mut Rng) -> T) -> C {
    (0..random.usize(..4)).map(|_| make(random)).collect()
}

fn word(random: &mut Rng) -> String {
    random.choice(["a", "b", "_", "..", "?", "two words", "7", "x\ny", "null"]).unwrap().to_owned()
}

fn owner(random: &mut Rng) -> Owner {
    Owner { uid: random.u8(..3), group: random.bool().then(|| word(random)) }
}

fn job(random: &mut Rng, depth: u8) -> Job {
    let (name, limit) = (word(random), random.bool().then(|| random.u8(..3)));
    let (steps, ids) =
        (several(random, |it| step(it, depth)), several(random, |it| Id(it.u8(..3))));
    Job { name, limit, steps, ids, owner: owner(random) }
}

fn step(random: &mut Rng, depth: u8) -> Step {
    let small = |random: &mut Rng| random.u8(..3);
    match random.u8(..if depth == 0 { 3 } else { 10 }) {
        0 => Step::Stop,
        1 => Step::Wait(random.choice([0.5, 2.0, f64::NAN]).unwrap()),
        2 => Step::Move(random.i8(-1..2), random.i8(-1..2)),
        3 => Step::Spawn(Box::new(job(random, depth - 1))),
        4 => Step::Set {
            env: several(random, |it| (word(it), small(it))),
            by: random.choice([None, Some(None), Some(Some(1))]).unwrap(),
        },
        5 => Step::Share(several(random, owner), several(random, small)),
        6 => Step::Paint(Fill::Dry),
        7 => {
            Step::Paint(Fill::Ink { shade: small(random), then: several(random, |it| step(it, 0)) })
        }
        8 => Step::Note(Noted { text: word(random), owner: owner(random) }),
        _ => Step::Grid(several(random, |it| {
            let value = if it.bool() { Either::Count(small(it)) } else { Either::Owner(owner(it)) };
            ((small(it), small(it)), value)
        })),
    }
}

/// A pattern that `value` matches, with numbered comments.
fn pattern_for(value: &Job, random: &mut Rng) -> String {
    let style = if random.bool() { crate::Style::new() } else { crate::Style::new().labelled() };
    let tree = terse::record(value, &style).unwrap();
    let mut terse = Terse::new(tree, &style, Some(terse::replay::<Job>));
    let read = |style: &mut crate::Style, text: &str, _: &_| {
        terse::record(&crate::from_str::<Job>(text)?, style)
    };
    let text = terse.settle(&mut style.clone(), &read).unwrap();
    let (mut line, mut done) = (String::new(), 0);
    for node in (1..terse.tree.len()).map(|id| terse.tree.node(id)) {
        let Some(span) = text.span(node).filter(|span| span.start >= done) else { continue };
        if node.role() == Role::Name || random.u8(..7) > 0 {
            continue;
        }
        let is_last = text.line[span.end..].starts_with([')', ']'])
            && !text.line[..span.start].ends_with(": ");
        line.extend([
            &text.line[done..span.start],
            if is_last && random.bool() { ".." } else { "_" },
        ]);
        done = span.end;
    }
    line.push_str(&text.line[done..]);

    let (mut pattern, mut end) = (String::new(), 0);
    while let token @ lexer::Token {
        kind:
            TokenKind::Open | TokenKind::Close | TokenKind::Colon | TokenKind::Atom | TokenKind::Quoted,
        ..
    } = lexer::token(&line, end)
    {
        pattern.push_str(&line[end..token.start]);
        match random.u8(..16) {
            0 => pattern.push_str(&format!(" /* #{end}# */ ")),
            1 => pattern.push_str(&format!(" // #{end}#\n")),
            _ => {}
        }
        pattern.push_str(&line[token.span()]);
        end = token.end;
    }
    pattern
}

#[test]
fn a_rewritten_pattern_matches_and_makes_up_no_comment() {
    let (mut faults, mut rewritten) = (Vec::new(), 0);
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let old = job(random, 2);
        let (pattern, mut new) = (pattern_for(&old, random), job(random, 2));
        // Most changes are small.
        if seed % 3 > 0 {
            let mut steps = old.steps.clone();
            let at = random.usize(..=steps.len());
            steps
                .splice(at..steps.len().min(at + random.usize(..2)), new.steps.into_iter().take(1));
            new = Job { steps, limit: new.limit, ..old.clone() };
        }
        let comments =
            |text: &str| BTreeSet::from_iter(text.split('#').skip(1).step_by(2).map(str::to_owned));
        match (mended(&old, &pattern), mended(&new, &pattern)) {
            (Ok(None), Ok(None)) => {}
            (Ok(None), Ok(Some(text)))
                if comments(&text).is_subset(&comments(&pattern))
                    && matches!(mended(&new, &text), Ok(None)) =>
            {
                rewritten += 1;
            }
            results => faults.push(format!("seed {seed}: {pattern}\n{new:?}\n{results:?}\n")),
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n")
    );
    assert!(rewritten > 300, "only {rewritten} patterns were rewritten");
}
