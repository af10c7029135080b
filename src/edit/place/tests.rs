//! What needs no compiler. `tests/rewriting/places.rs` has the forms that are proven and refused.

use fastrand::Rng;

use super::*;
use crate::edit::rust::Source;

/// The line of the literal `"?"`, for a macro's call at the start of the first line.
fn found(text: &str, arguments: &'static [&'static str], age: Age) -> Result<usize, Refusal> {
    let file = SourceFile { path: "".into(), source: Source::new(text.to_owned()), age };
    let call = MacroCall { name: "assert_value", file: "", line: 1, column: 1, arguments };
    let callee = Callee::Macro(Box::leak(Box::new(call)));
    let place = find(callee, (1, 1), "?", [&file, &file], &|_| Vec::new())?;
    Ok(text[..file.source.tokens.literal(place.range.start).unwrap().span.end].lines().count())
}

#[test]
fn the_text_need_not_be_the_last_argument() {
    let call = "assert_value!(in f::<A, B>(), \"?\",\n \"?\",\n id = \"?\", \"?\")";
    assert_eq!(found(call, &["in f::<A, B>()", "\"?\"", "\"?\""], Age::AsCompiled).unwrap(), 2);
}

#[test]
fn another_call_in_its_place_is_not_taken_for_it() {
    assert!(found("assert_value!(b, \"?\")", &["a", "\"?\""], Age::AsCompiled).is_err());
}

#[test]
fn in_a_file_of_unknown_age_the_call_must_have_no_twin() {
    let with = |other| format!("assert_value!(a, \"?\");\nassert_value!({other}, \"?\");");
    assert_eq!(found(&with("b"), &["a", "\"?\""], Age::Unknown).unwrap(), 1);
    assert_eq!(found(&with("a"), &["a", "\"?\""], Age::AsCompiled).unwrap(), 1);
    assert!(found(&with("a"), &["a", "\"?\""], Age::Unknown).is_err());
}

#[test]
fn no_source_makes_the_search_panic() {
    const SOURCE: &str = r##"m!(1 => "?"); use a::f as g;
        macro_rules! m { ($a:expr => $b:expr $(,)?) => { assert_value!(|a, b| 'c', $b); x.g(r#"é"#); m!($a) }; }
        #[track_caller] fn f<T: Fn() -> u8>(&self, p: &'a str) { x.g::<u8>(b"\xFF", p) }
        mod t { #[should_panic] fn r#t() { /* /* */ */ catch_unwind("{p:?}\u{e9}") } }"##;
    let pieces = Vec::from_iter(SOURCE.split_inclusive(|c: char| !c.is_alphanumeric()));
    let mut proven = 0;
    for seed in 0..3000 {
        let (random, mut text) = (&mut Rng::with_seed(seed), pieces.clone());
        for _ in 0..random.usize(..6) {
            let at = random.usize(..text.len());
            let end = text.len().min(at + random.usize(..3));
            text.splice(at..end, random.choice(&pieces).filter(|_| random.bool()).copied());
        }
        text.truncate(if seed % 4 == 0 { random.usize(..text.len()) } else { text.len() });
        let text = text.concat();
        proven += usize::from(found(&text, &["a", "b"], Age::Unknown).is_ok());
        Source::new(text).panicking_tests();
    }
    assert!((300..2700).contains(&proven), "{proven} literals were found");
}

#[test]
fn a_copy_of_a_dependency_is_the_users_own() {
    let root = crate::edit::file::tests::folder("dependencies");
    for (folder, is_cargos) in
        [("registry/src/index/a-1", true), ("git/checkouts/a/1", true), ("home/src/a-1", false)]
    {
        std::fs::create_dir_all(root.join(folder).join(".cargo-ok")).unwrap();
        assert_eq!(is_of_dependency(&root.join(folder).join("src/lib.rs")), is_cargos);
    }
    std::fs::remove_dir_all(root).unwrap();
}
