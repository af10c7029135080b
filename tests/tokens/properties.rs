//! What holds for every value and every stream, tried on seeded samples.

use lowertest::compat::{GenericTestDeserializeContext, deserialize_optional_generic, serialize};
use lowertest::{Style, Value, from_tokens, to_string};

use crate::common::generate::Source;
use crate::common::tree::{Key, Tree};
use crate::tokens::contexts::{read, read_first, write};
use crate::tokens::{reads, tokens};

#[test]
fn written_values_read_back_as_tokens() {
    for seed in 0..600 {
        let tree: Tree = Source::new(seed).any();
        let text = serialize(&tree, "Tree", &mut GenericTestDeserializeContext);
        reads(tokens(&text), tree.clone());
        reads(tokens(&Style::new().labelled().pretty(20).to_string(&tree).unwrap()), tree);
    }
}

#[test]
fn an_override_that_takes_all_and_declines_changes_nothing() {
    for seed in 0..300 {
        let tree: Tree = Source::new(seed).any();
        let text = write(&tree, |_, _| None);
        let value = read(&text, |_, rest, _| Ok(rest.last().and(None)));
        assert_eq!(value, Ok(tree), "{text}");
    }
}

#[test]
fn what_one_override_writes_the_other_reads() {
    let mut overridden = 0;
    for seed in 0..300 {
        let tree: Tree = Source::new(seed).any();
        let mut texts = Vec::new();
        let text = write(&tree, |value, name| {
            texts.push(match name {
                "String" | "i16" | "f64" | "char" => to_string(value).unwrap(),
                "Key" => to_string(&lowertest::from_value::<Key>(value.clone()).unwrap()).unwrap(),
                _ => return None,
            });
            Some(format!("@{}", texts.len() - 1))
        });
        overridden += texts.len();
        let value = read(&text, |first, rest, name| {
            if first != "@" || !matches!(name, "String" | "i16" | "f64" | "char" | "Key") {
                return Ok(None);
            }
            Ok(Some(texts[rest.next().unwrap().to_string().parse::<usize>().unwrap()].clone()))
        });
        assert_eq!(value, Ok(tree), "{text}");
    }
    assert!(overridden > 300, "{overridden}");
}

/// Any tokens, in groups that match.
fn soup(source: &mut Source, depth: usize) -> String {
    const TOKENS: [&str; 30] = [
        "-", "/", "*", "#", "!", ".", "..", "$", "=", ",", ":", ":", "'a", "a", "r", "b", "null",
        "seq", "doc", "1", "02", "2024", "1.5", "1u8", "\"é\"", "'\"'", "b'a'", "c\"\"", "é",
        "/** a */",
    ];
    let items = (0..source.rng.usize(..6)).map(|_| match source.rng.usize(..depth + 3) {
        0..3 => source.pick(&TOKENS).to_owned(),
        _ => source.pick(&["(_)", "[_]", "{_}"]).replace('_', &soup(source, depth - 1)),
    });
    items.collect::<Vec<_>>().join(" ")
}

#[test]
fn no_stream_and_no_override_makes_the_reader_panic() {
    let mut read_well = 0;
    for seed in 0..4000 {
        let source = &mut Source::new(seed);
        let text = soup(source, 2);
        match from_tokens::<Value>(tokens(&text)) {
            Ok(_) => read_well += 1,
            // Only an empty stream leaves no token to point at.
            Err(error) if error.error().span() == (0..0) => assert!(error.error().is_eof()),
            Err(error) => assert!(text.contains(&error.span().source_text().unwrap()), "{text}"),
        }

        let mut rest = tokens(&text).into_iter();
        let values = std::iter::from_fn(|| {
            deserialize_optional_generic::<Tree, _>(&mut rest, "Tree").transpose()
        });
        assert!(values.take(100).count() < 100, "{text} never ends");

        type Mixed = Vec<Option<(Vec<String>, Tree)>>;
        let _ = read_first::<Mixed>(&format!("[[[{text}] {text}]]"), |_, rest, _| {
            rest.take(source.rng.usize(..3)).for_each(drop);
            Ok(source.pick(&[None, None, None, None, Some("a"), Some("null")]).map(str::to_owned))
        });
    }
    assert!(read_well > 400, "{read_well}");
}
