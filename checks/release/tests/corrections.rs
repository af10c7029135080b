//! The wrong results of the release, which are the only ones that may change.
//!
//! Each kind has a rule that tells it from any other difference. Most rules respell the text without
//! the cause, and demand that the two versions then agree.

use crate::agree;
use crate::subjects::Subject;
use crate::texts::{is_blank, split};

type Rule = fn(&Subject, &str) -> bool;

const RULES: &[Rule] = &[
    a_name_opens_its_group,
    a_label_is_a_name,
    a_quoted_variant_is_exact,
    a_comment_does_not_cut_a_url,
    a_case_does_not_both_fail_and_give,
];

pub fn is_corrected(subject: &Subject, text: &str) -> bool {
    RULES.iter().any(|rule| rule(subject, text))
}

/// `text` with the tokens that `respell` answers for replaced, if there are any. It is given the
/// tokens before one, that token, and those after it.
fn respelled(
    text: &str,
    respell: impl Fn(&[&str], &str, &[&str]) -> Option<String>,
) -> Option<String> {
    let tokens = split(text);
    let new = (0..tokens.len()).map(|at| {
        respell(&tokens[..at], tokens[at], &tokens[at + 1..]).unwrap_or_else(|| tokens[at].into())
    });
    Some(String::from_iter(new)).filter(|new| new != text)
}

fn first_token<'a>(tokens: impl IntoIterator<Item = &'a &'a str>) -> &'a str {
    tokens.into_iter().find(|token| !token.starts_with(is_blank)).unwrap_or(&"")
}

/// `Name("x")`, `Some("x")` and `Job { … }` were two values, and are one. At the head of a group, as
/// in `(Filter(get x))`, a variant is still followed by its fields. After `$name =` there is no type
/// to ask, so any capitalised name opens its group.
fn a_name_opens_its_group(subject: &Subject, text: &str) -> bool {
    let parted = respelled(text, |before, name, after| {
        let is_head = first_token(before.iter().rev()) == "(";
        let defined = match name.split_once('=') {
            Some((_, value)) => value,
            None if first_token(before.iter().rev()).ends_with('=') => name,
            None => "",
        };
        let is_variant = subject.variants.iter().any(|it| it.eq_ignore_ascii_case(name));
        let opens = subject.structs.contains(&name)
            || is_variant && !is_head
            || defined.starts_with(char::is_uppercase);
        let has_group = after.first() == Some(&"(") || first_token(after) == "{";
        (opens && has_group).then(|| format!("{name},"))
    });
    parted.is_some_and(|parted| {
        agree(&(subject.then)(text), &(subject.now)(&parted))
            || a_quoted_variant_is_exact(subject, &parted)
    })
}

/// Where serde gives no type, the label `inf` was a float and `1` a position.
fn a_label_is_a_name(subject: &Subject, text: &str) -> bool {
    let quoted = respelled(text, |_, label, after| {
        let is_number = label.parse::<f64>().is_ok();
        (is_number && first_token(after) == ":").then(|| format!("\"{label}\""))
    });
    quoted.is_some_and(|quoted| agree(&(subject.then)(&quoted), &(subject.now)(text)))
}

/// Beside `#[serde(other)]`, `"DEV"` in quotes was `Dev`, and is the other variant, as in JSON.
fn a_quoted_variant_is_exact(subject: &Subject, text: &str) -> bool {
    let other = respelled(text, |_, token, _| {
        let name = token.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
        (!["Dev", "Stable", "prod"].contains(&name)).then(|| "\"Unknown\"".to_owned())
    });
    subject.name.contains("Channel")
        && other.is_some_and(|other| agree(&(subject.then)(&other), &(subject.now)(text)))
}

/// `{https://example.com` was a key and a comment, and is an error.
fn a_comment_does_not_cut_a_url(subject: &Subject, text: &str) -> bool {
    let parted = text.replace("://", ": //");
    (subject.now)(text).is_err()
        && parted != text
        && agree(&(subject.then)(text), &(subject.now)(&parted))
}

/// A case that expects errors passed whatever its own `gives` or `adds` said, and fails.
fn a_case_does_not_both_fail_and_give(subject: &Subject, text: &str) -> bool {
    let words =
        Vec::from_iter(split(text).into_iter().map(|token| token.trim_matches(['"', '\''])));
    let mut own = words.iter().skip_while(|&&word| !word.to_lowercase().starts_with("case"));
    let has_both = own.any(|&word| word == "gives" || word == "adds") && words.contains(&"errors");
    let is_refused_so = (subject.now)(text).is_err_and(|it| it.contains("no output to check"));
    has_both && is_refused_so
}
