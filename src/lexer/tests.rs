//! The short cuts agree with logos and the full decoders.

use super::number::{self, Integer};
use super::*;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ":", ",", " ", "\n", "\r", "\r\n", "\t", "\u{b}", "\u{1c}",
    "\u{85}", "\u{a0}", "\u{feff}", "\"", "\"", "\" ", "\"a\"", "'", "\\", "\\n", "\\u00e9", "\\\"",
    "/", "*", "//", "/*", "*/", "r", "b", "#", "$", "..", ".", ".", "-", "-", "+", "_", "e", "E",
    "x", "0", "1", "7", "42", "0.1", "99999999", "9007199254740993", "18446744073709551615", "null",
    "inf", "some_word", "Letters", "z@", "`", "a^|~", "é", "語", "’", "\0", "\u{7f}",
];

const PADDING: &str = " )))))))))))))))))))))))))))))))))";

/// Calls `check` for every character boundary of many generated texts.
fn at_every_offset(mut check: impl FnMut(&str, usize) -> bool) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut taken = 0;
    for _ in 0..20_000 {
        let mut text: String =
            (0..rng.usize(..10)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        let len = text.len();
        // Some short cuts keep away from the end.
        text += if rng.bool() { &PADDING[rng.usize(..2)..] } else { "" };
        for at in (0..=len).filter(|&at| text.is_char_boundary(at)) {
            taken += usize::from(check(&text, at));
        }
    }
    assert!(taken > 200, "the short cut was taken only {taken} times");
}

#[test]
fn tokens_agree_with_logos() {
    at_every_offset(|text, at| {
        let defined = defined_token(text, at);
        assert_eq!(token(text, at), defined, "{text:?} at {at}");
        assert_eq!(skip_blanks(text, at), defined.start, "{text:?} at {at}");
        let bytes = text.as_bytes();
        assert_eq!(fast::skip_indentation(bytes, at), fast::skip_blanks(bytes, at), "{text:?}");
        assert!(text.get(defined.span()).is_some(), "{text:?} at {at}");
        fast::token(text.as_bytes(), at).is_some()
    });
}

/// The text of the token that logos finds, which must be just what a short cut claimed.
fn claimed(text: &str, kind: TokenKind, start: usize, end: usize) -> &str {
    assert_eq!(defined_token(text, start), Token { kind, start, end }, "{text:?}");
    &text[start..end]
}

#[test]
fn packed_words_agree_with_logos() {
    let unpacked = |packed: fast::Packed| packed.map(u64::to_le_bytes).concat();
    at_every_offset(|text, at| {
        let (packed, end) = fast::pack_word(text.as_bytes(), at);
        let short = fast::pack_short_word(text.as_bytes(), at);
        let expected =
            if text.len() < 8 { (0, 0, at) } else { (packed[0], packed[1], end.min(at + 16)) };
        assert_eq!(short, expected, "{text:?} at {at}");
        let mut padded = text.as_bytes()[at..end].to_vec();
        padded.resize(32, 0);
        assert_eq!(unpacked(packed), padded, "{text:?} at {at}");
        let is_word = text.get(at..end).is_some_and(crate::spelling::is_word);
        is_word
            && fast::ends_token(text.as_bytes(), end)
            && !claimed(text, TokenKind::Atom, at, end).is_empty()
    });
}

#[test]
fn integers_agree_with_logos() {
    at_every_offset(|text, at| {
        let Some((value, end)) = fast::unsigned(text.as_bytes(), at) else { return false };
        let atom = claimed(text, TokenKind::Atom, at, end);
        assert_eq!(number::integer(atom), Ok(Integer::Unsigned(value.into())));
        true
    });
    at_every_offset(|text, at| {
        let short = fast::short_unsigned(text.as_bytes(), at);
        assert!(
            short.is_none() || short == fast::unsigned(text.as_bytes(), at),
            "{text:?} at {at}"
        );
        short.is_some()
    });
}

#[test]
fn a_narrowed_float_is_what_its_digits_mean() {
    let narrowed = |digits: &str| fast::narrow(digits.parse().unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let digits = format!("{}.{}e{}", rng.i32(..), rng.u64(..), rng.i32(-60..40));
        assert!(narrowed(&digits).is_none_or(|it| Ok(it) == digits.parse()), "{digits}");
    }
    // The second is just above the middle of two, where its `f64` lies.
    assert_eq!(["0.1", "1.00000005960464477540"].map(narrowed), [Some(0.1), None]);
}

#[test]
fn words_end_where_atoms_do() {
    at_every_offset(|text, at| {
        let end = fast::word(text.as_bytes(), at);
        assert_eq!(end, fast::atom(text.as_bytes(), at), "{text:?} at {at}");
        end.is_some()
    });
}

#[test]
fn a_label_is_an_atom_before_a_colon() {
    let text = "some_Label: z@: a{: b}: c|: d1: e:f g: the end";
    let end_at = |at| fast::label(text.as_bytes(), at);
    for (at, _) in text.match_indices(char::is_lowercase) {
        assert!(end_at(at).is_none_or(|end| fast::atom(text.as_bytes(), at) == Some(end)), "{at}");
    }
    assert_eq!(
        ["some", "e:f", "g:"].map(|it| end_at(text.find(it).unwrap())),
        [Some(10), None, Some(37)]
    );
}

#[test]
fn names_differ_in_any_one_byte() {
    for len in 0..20 {
        let name = vec![b'a'; len];
        assert!(fast::is_same(&name, &name) && !fast::is_same(&name, &[b'a'; 20]));
        for at in 0..len {
            let mut other = name.clone();
            other[at] = b'b';
            assert!(!fast::is_same(&name, &other), "{at} of {len}");
        }
    }
}

#[test]
fn a_colon_is_found_at_any_place() {
    for len in 0..100 {
        assert!(!fast::has_colon_in_blocks(&vec![b'a'; len]));
        for at in 0..len {
            let bytes = Vec::from_iter((0..len).map(|it| if it == at { b':' } else { b'a' }));
            assert!(fast::has_colon_in_blocks(&bytes), "{at} of {len}");
        }
    }
}

#[test]
fn floats_agree_with_logos() {
    let check = |text: &str, at| {
        let Some((value, end)) = fast::float(text, at) else { return false };
        let atom = claimed(text, TokenKind::Atom, at, end);
        assert_eq!(number::float(atom).map(f64::to_bits), Ok(value.to_bits()), "{atom}");
        true
    };
    at_every_offset(check);

    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200_000 {
        let mut text: String = (0..rng.usize(1..22)).map(|_| rng.digit(10)).collect();
        text.insert(rng.usize(1..=text.len()), '.');
        assert!(check(&text, 0) && check(&format!("-{text}{PADDING}"), 0));
    }
}

#[test]
fn quoted_text_agrees_with_logos() {
    at_every_offset(|text, at| {
        if !text[at..].starts_with('"') {
            return false;
        }
        if let Some(end) = fast::plain_quoted(text.as_bytes(), at) {
            let token = claimed(text, TokenKind::Quoted, at, end);
            assert_eq!(quoted::text(token).unwrap(), text[at + 1..end - 1]);
        }
        let mut body = String::new();
        match quoted::unescape(text, at, &mut body) {
            Ok(end) if fast::ends_token(text.as_bytes(), end) => {
                assert_eq!(quoted::text(claimed(text, TokenKind::Quoted, at, end)).unwrap(), body);
                true
            }
            _ => false,
        }
    });
}

#[test]
fn the_word_wise_search_finds_the_first_stop() {
    at_every_offset(|text, at| {
        let expected = text[at..].find(['"', '\\', '\r']).map_or(text.len(), |found| at + found);
        assert_eq!(quoted::next_stop(text.as_bytes(), at, b'"'), expected, "{text:?} at {at}");
        expected < text.len()
    });
}

#[test]
fn the_index_of_groups_agrees_with_scanning() {
    at_every_offset(|text, at| {
        let (indexed, mut next) = (Lookahead::default(), token(text, 0));
        while next.start < at && next.kind != TokenKind::End {
            next = token(text, next.end);
        }
        let scanned = Lookahead::default().item_end(text, next.start);
        let rounds = if next.kind == TokenKind::Open { 10 * text.len() } else { 1 };
        assert!((0..rounds).all(|_| indexed.item_end(text, next.start) == scanned), "{text:?}");
        next.kind == TokenKind::Open && scanned.is_some()
    });
}
