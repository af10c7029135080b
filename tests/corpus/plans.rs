//! The inputs of the tests of Materialize's optimizer, read and written with a `Syntax`.

mod syntax;
mod types;

use lowertest::{Style, Syntax};

use self::syntax::{Names, syntax};
use self::types::*;
use crate::case_file::cases;
use crate::corpus;

fn define(syntax: &mut Syntax<Names>, text: &str) {
    let definitions: Vec<_> = syntax.deserializer(text).into_iter().collect();
    for definition in definitions {
        let Definition::Defsource(name, relation) = definition.unwrap();
        syntax.state().catalog.insert(name, relation);
    }
}

/// The tokens of `text`, without the case and the `_` of names, and without the type of a literal
/// that implies it.
fn essence(text: &str) -> Vec<String> {
    let spaced =
        ["(", ")", "[", "]"].iter().fold(text.to_owned(), |t, b| t.replace(b, &format!(" {b} ")));
    let mut tokens: Vec<String> = Vec::new();
    for token in spaced.split_whitespace() {
        let is_quoted = token.starts_with('"');
        tokens.push(if is_quoted { token.into() } else { token.to_lowercase().replace('_', "") });
        if let [.., opener, literal, of, closer] = &tokens[..] {
            let is_implied = match of.as_str() {
                "int64" => literal.parse::<i64>().is_ok(),
                of => of == "string" && literal.starts_with('"'),
            };
            if opener == "(" && closer == ")" && is_implied {
                tokens.truncate(tokens.len() - 2);
                tokens.remove(tokens.len() - 2);
            }
        }
    }
    tokens
}

/// A column may gain its `#`.
#[track_caller]
fn assert_is_as_short(written: &str, input: &str) {
    let (ours, theirs) = (essence(written), essence(input));
    let is_same =
        |(ours, theirs): (&String, &String)| ours == theirs || *ours == format!("#{theirs}");
    assert!(
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_same),
        "{written}\n{input}"
    );
    assert!(!written.contains(" int64)") && !written.contains("\" string)"), "{written}");
}

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn each_plan_is_written_back_in_its_short_forms() {
    let mut count = 0;
    for file in std::fs::read_dir(corpus("plans")).unwrap() {
        let mut syntax = syntax();
        for case in cases(&file.unwrap().path()) {
            if case.directive == "cat" {
                define(&mut syntax, &case.input);
                continue;
            }
            let plan: Plan = syntax.from_str(&case.input).unwrap();
            assert!(syntax.check::<Plan>(&case.input).is_empty());
            for style in [Style::new(), Style::new().snake_case().pretty(40)] {
                syntax = syntax.with_style(style);
                let written = syntax.to_string(&plan).unwrap();
                assert_is_as_short(&written, &case.input);
                assert_eq!(syntax.from_str::<Plan>(&written).unwrap(), plan, "{written}");
            }
            count += 1;
        }
    }
    assert_eq!(count, 97);
}

#[test]
fn the_short_forms_have_their_meanings() {
    let mut syntax = syntax();
    define(&mut syntax, "(defsource t [int32]) (defsource u ([(string false)] [[0]]))");
    let text = r#"(let t (get t) (let v (constant [[1 "a"]] [int32 string]) (map (get t) [#0 2 (3 int32)])))"#;
    let plan: Plan = syntax.from_str(text).unwrap();
    assert_eq!(syntax.to_string(&plan).unwrap(), text);

    let long = r#"(let t (get t (source [int32]))
        (let v (constant [[(int32 1) (string a)]] [int32 string])
            (map (get t (local 1)) [(column 0) (literal (int64 2)) (literal (int32 3))])))"#;
    assert_eq!(plan, lowertest::from_str(long).unwrap());
}

#[test]
fn a_name_ends_with_its_let_and_rows_must_fit_their_types() {
    let text =
        "(union [(let v (constant [[1 2]] [int32]) (get v)) (get v) (constant [[x]] [int32])])";
    let errors = syntax().check::<Plan>(text);
    let found: Vec<_> = errors.iter().map(|error| (&text[error.span()], error.path())).collect();
    assert_eq!(
        found,
        [("2", "Union[0]".into()), ("v", "Union[1]".into()), ("x", "Union[2]".into())]
    );
}
