//! What three language servers answered, as lsp-types: untagged enums, `flatten` and skipped fields.

use lowertest_real_types::{Fixture, corpus, is_same, reads_as_json, round_trips_with_labels};
use lsp_types::request::{self, Request};

/// A test of one answer, whatever its type.
trait Test {
    fn run<T: Fixture>(&mut self, answer: T);
}

/// Reads each answer as serde_json does, into the type that its method has.
fn for_each_answer(test: &mut impl Test) {
    let lines = std::fs::read_to_string(corpus("lsp/answers.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 31);
    for line in lines.lines() {
        let (method, answer) = line[1..line.len() - 1].split_once(',').unwrap();
        macro_rules! dispatch {
            ($($request:ident)*) => {
                match method.trim_matches('"') {
                    $(method if request::$request::METHOD.rsplit('/').next() == Some(method) => {
                        test.run(reads_as_json::<<request::$request as Request>::Result>(answer))
                    })*
                    method => panic!("no type for {method}"),
                }
            };
        }
        dispatch! {
            Initialize DocumentSymbolRequest HoverRequest GotoDefinition Completion
            DocumentHighlightRequest References Rename SignatureHelpRequest
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn each_answer_reads_back_from_the_terse_and_the_checked_writer_and_with_labels() {
    struct RoundTrip;
    impl Test for RoundTrip {
        fn run<T: Fixture>(&mut self, answer: T) {
            round_trips_with_labels(&answer);
        }
    }
    for_each_answer(&mut RoundTrip);
}

#[test]
#[ignore = "needs the corpus"]
fn text_by_position_reads_back_or_is_refused_with_the_writer_to_use() {
    struct Refusals(usize);
    impl Test for Refusals {
        fn run<T: Fixture>(&mut self, answer: T) {
            let text = lowertest::to_string(&answer).unwrap();
            match lowertest::from_str(&text) {
                Ok(read) => assert!(is_same(&read, &answer), "{text}\n{read:?}"),
                Err(error) => {
                    assert!(format!("{error:#}").contains("`to_string_terse`"), "{error:#}");
                    self.0 += 1;
                }
            }
        }
    }
    let mut refusals = Refusals(0);
    for_each_answer(&mut refusals);
    assert_eq!(refusals.0, 15);
}

#[test]
fn a_diagnostic_reads_from_what_a_person_types() {
    use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, Position, Range};
    let expected = Diagnostic {
        range: Range::new(Position::new(3, 0), Position::new(3, 9)),
        severity: Some(DiagnosticSeverity::WARNING),
        code: Some(NumberOrString::String("F401".into())),
        message: "unused import".into(),
        ..Diagnostic::default()
    };
    lowertest_real_types::reads("(((3 0) (3 9)) 2 F401 message: 'unused import')", &expected);
    round_trips_with_labels(&expected);
    let terse = lowertest::to_string_terse(&expected).unwrap();
    assert_eq!(terse, r#"(((3 0) (3 9)) 2 F401 message: "unused import")"#);
}

#[test]
#[ignore = "needs the corpus"]
fn strict_reading_takes_each_answer_and_finds_a_typo_in_each_of_its_labels() {
    struct Typos(usize);
    impl Test for Typos {
        fn run<T: Fixture>(&mut self, answer: T) {
            let text = lowertest::Style::new().labelled().to_string(&answer).unwrap();
            assert!(is_same(&lowertest::from_str_strict(&text).unwrap(), &answer), "{text}");
            // The first use of each label. The keys of maps are quoted.
            let mut seen = std::collections::BTreeSet::new();
            let outside_quotes =
                |at: &usize| text[..*at].replace("\\\"", "").matches('"').count().is_multiple_of(2);
            for colon in text.match_indices(": ").map(|(at, _)| at).take(400).filter(outside_quotes)
            {
                let label = text[..colon].rsplit(|c: char| !c.is_alphanumeric()).next().unwrap();
                let typo = format!("{}x{}", &text[..colon], &text[colon..]);
                if label.is_empty() || !seen.insert(label) {
                    continue;
                }
                // A part that is any JSON takes any label.
                match lowertest::from_str_strict::<T>(&typo) {
                    Ok(read) => assert!(
                        serde_json::to_string(&read).unwrap().contains(&format!("{label}x")),
                        "{typo}"
                    ),
                    Err(_) => self.0 += usize::from(lowertest::from_str::<T>(&typo).is_ok()),
                }
            }
        }
    }
    let mut typos = Typos(0);
    for_each_answer(&mut typos);
    assert_eq!(typos.0, 97, "so many would have passed `from_str`");
}

#[test]
fn debug_output_reads_where_it_is_derived() {
    use lsp_types::{FoldingRange, FoldingRangeKind, Position, Range, TextEdit};
    let edit = TextEdit::new(Range::new(Position::new(1, 2), Position::new(3, 4)), "new".into());
    let fold =
        FoldingRange { start_line: 1, kind: Some(FoldingRangeKind::Imports), ..Default::default() };
    let both = (vec![edit], fold);
    lowertest_real_types::reads(&format!("{both:#?}"), &both);
}

#[test]
#[ignore = "needs the corpus"]
fn each_answer_matches_its_own_pattern_and_rewrites_that_of_the_last() {
    use std::collections::HashMap;

    use lowertest_real_types::{can_be_rewritten, opened};

    #[derive(Default)]
    struct Patterns {
        /// The text of the last answer of each type.
        last: HashMap<&'static str, String>,
        rewritten: usize,
    }
    impl Test for Patterns {
        fn run<T: Fixture>(&mut self, answer: T) {
            let text = lowertest::to_string_terse(&answer).unwrap();
            let labelled = lowertest::Style::new().labelled().to_string(&answer).unwrap();
            for pattern in ["_", &text, &opened(&text), &opened(&labelled)] {
                lowertest::assert_value!(answer, pattern);
            }
            let last = self.last.insert(std::any::type_name::<T>(), text.clone());
            if let Some(last) = last.filter(|last| *last != text) {
                can_be_rewritten(&mut lowertest::Syntax::new(), &answer, &last);
                self.rewritten += 1;
            }
        }
    }
    let mut patterns = Patterns::default();
    for_each_answer(&mut patterns);
    assert!(patterns.rewritten > 10, "{}", patterns.rewritten);
}

#[test]
#[ignore = "needs the corpus"]
fn each_answer_is_shortened_with_a_comment_on_each_line_of_its_json() {
    struct Shorten;
    impl Test for Shorten {
        fn run<T: Fixture>(&mut self, answer: T) {
            let json = serde_json::to_string_pretty(&answer).unwrap();
            let lines = json.lines().enumerate().map(|(at, line)| format!("{line} // <{at}>\n"));
            let short = lowertest::shorten::<T>(&String::from_iter(lines)).unwrap();
            assert!(is_same(&lowertest::from_str_strict(&short).unwrap(), &answer), "{short}");
            assert_eq!(short.matches("// <").count(), json.lines().count(), "{short}");
        }
    }
    for_each_answer(&mut Shorten);
}
