//! Mutates texts token by token, so that many of them still read.

use std::ops::Range;

use crate::common::generate::Source;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "Some", "Some(", "Some (", "None", "null", "Name(", "Name {", "Job {", "Marker", "::", "Kind::",
    "Ok(", "(", ")", "[", "]", "{", "}", "()", "[]", "{}", "(1, 2)", "{1, 2}", "(1,)", ":", ",", " ",
    "\n", "=", "..", "|", "0", "1", "-0", "007", "1.5", "1e3", "0x1F", "1_000", "1,000", "1i64", "inf",
    "NaN", "true", "True", "x", "\"x\"", "'x'", "\"\"", "\"1\"", "b\"x\"", "r\"x\"", "_", "$a", "..$a",
    "//", "// c\n", "/* c */", "a://b\n", "1:", "0:", "inf:", "true:", "other: 1",
];

/// Splits `text` into quoted texts, runs of blanks, atoms, and single brackets and colons.
pub fn split(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let is_delimiter = |c| "()[]{}:\"'".contains(c);
        let end = if first == '"' || first == '\'' {
            let mut is_escaped = false;
            let closes = |c| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = c == '\\';
                    c == first
                }
            };
            text[1..].find(closes).map(|at| at + 2)
        } else if is_delimiter(first) {
            Some(1)
        } else {
            // What follows a comment is a token of its own.
            let end = text.find(|c| is_delimiter(c) || is_blank(c) != is_blank(first));
            text[..end.unwrap_or(text.len())].find("*/").map(|at| at + 2).or(end)
        };
        let (token, rest) = text.split_at(end.unwrap_or(text.len()));
        tokens.push(token);
        text = rest;
    }
    tokens
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | '\u{feff}')
}

fn is_opener(token: &str) -> bool {
    matches!(token, "(" | "[" | "{")
}

/// Whether each bracket has its partner.
pub fn is_balanced(text: &str) -> bool {
    let mut open = Vec::new();
    let closes_its_own = |token| match token {
        ")" => open.pop() == Some("("),
        "]" => open.pop() == Some("["),
        "}" => open.pop() == Some("{"),
        _ => {
            open.extend(Some(token).filter(|token| is_opener(token)));
            true
        }
    };
    split(text).into_iter().all(closes_its_own) && open.is_empty()
}

/// The token at `start`, or the group that it opens.
pub fn item(tokens: &[&str], start: usize) -> Range<usize> {
    let mut depth = 0;
    let length = tokens[start..].iter().position(|&token| {
        depth += i32::from(is_opener(token)) - i32::from(matches!(token, ")" | "]" | "}"));
        depth <= 0
    });
    start..length.map_or(tokens.len(), |length| start + length + 1)
}

/// One edit of `text`, which may take an item from `donor`, or bring in one of `names`.
pub fn mutate(source: &mut Source, text: &str, donor: &str, names: &[&str]) -> String {
    let (tokens, donor) = (split(text), split(donor));
    if tokens.is_empty() || donor.is_empty() {
        return source.mutate(text);
    }
    let span = item(&tokens, source.rng.usize(..tokens.len()));
    let [before, old, after] =
        [&tokens[..span.start], &tokens[span.clone()], &tokens[span.end..]].map(<[_]>::concat);
    let inside = match &tokens[span] {
        [opener, inside @ .., _] if is_opener(opener) => inside.concat(),
        _ => old.trim_matches(['"', '\'']).to_owned(),
    };
    let other = donor[item(&donor, source.rng.usize(..donor.len()))].concat();
    let piece = source.pick(PIECES);
    let name = match source.rng.choice(names) {
        Some(name) if source.rng.u8(..4) > 0 => name,
        _ => source.pick(&["Some", "None", "Name", "Job", "Point", "Marker"]),
    };
    let new = match source.rng.u8(..22) {
        0 => String::new(),
        1 => piece.to_owned(),
        2 => format!("{piece}{old}"),
        3 => format!("{old} {piece} "),
        4 => other,
        5 => format!("{old} {other}"),
        6 => inside,
        7 => format!("({inside})"),
        8 => format!("[{inside}]"),
        9 => format!("{{{inside}}}"),
        10 => format!("({old})"),
        11 => format!("\"{inside}\""),
        12 if source.any() => old.to_uppercase(),
        12 => old.to_lowercase(),
        13 => name.to_owned(),
        14 => format!("{name}({old})"),
        15 => format!("{name}{}{old}", source.pick(&["", "", " ", "::"])),
        16 => format!("{name} {{ {inside} }}"),
        17 => format!("{old} {name}({other})"),
        18 => return format!("$a = {old} {before} $a {after}"),
        19 => return format!("$b = {old} {before} (..$b {other}: {piece}) {after}"),
        20 => return text.replacen(" (", "(", source.rng.usize(1..4)),
        _ => return source.mutate(text),
    };
    before + &new + &after
}
