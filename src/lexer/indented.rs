//! `d"…"` and `dr#"…"#`: text whose lines are indented with the code round it.
//!
//! The closing quote's line gives the margin, and the first and the last line break do not count.

use std::ops::Range;

use super::quoted::{self, BadEscape, Sink};

/// The margin of a quoted token, if it is indented text.
#[inline]
pub(crate) fn margin(token: &str) -> Option<&str> {
    let body = token.strip_prefix('d')?.trim_start_matches(['r', '#']).strip_prefix('"')?;
    let last = body.rsplit_once('\n').filter(|_| body.starts_with(['\n', '\r']))?.1;
    last.trim_end_matches('#').strip_suffix('"').filter(|margin| is_blank(margin))
}

#[inline]
fn is_blank(line: &str) -> bool {
    line.trim_start_matches([' ', '\t']).is_empty()
}

/// `body` is what stands between the quotes. Escapes are decoded once the margin is gone.
#[inline]
pub(super) fn decode(
    token: &str,
    body: Range<usize>,
    out: &mut impl Sink,
) -> Result<(), BadEscape> {
    let bad = |span, reason| Err(BadEscape { span, what: "line", reason });
    let (mut lines, mut start) = (Vec::new(), body.start);
    for line in token[body.clone()].split('\n') {
        lines.push(start..start + line.strip_suffix('\r').unwrap_or(line).len());
        start += line.len() + 1;
    }
    let [first, lines @ .., last] = &lines[..] else {
        return bad(0..body.start, "has to end in LF or CRLF");
    };
    let Some(margin) = margin(token).filter(|_| first.is_empty()) else {
        return match first.is_empty() {
            true => {
                bad(last.start..token.len(), "has text before its quote, which gives the margin")
            }
            false => bad(0..first.end, "has blanks after its quote"),
        };
    };
    let mut text = Vec::new();
    for line in lines {
        text.push(match token[line.clone()].strip_prefix(margin) {
            Some(rest) => rest,
            None if is_blank(&token[line.clone()]) => "",
            None => return bad(line.clone(), "is not indented as the closing quote is"),
        });
    }
    if token.starts_with("dr") {
        out.text(&text.join("\n"));
        return Ok(());
    }
    if quoted::unescape(&format!("\"{}\"", text.join("\n")), 0, out).is_ok() {
        return Ok(());
    }
    // The same escape, with its place in the token.
    quoted::unescape(token, 1, out)?;
    bad(lines.last().unwrap_or(last).clone(), "ends in a backslash, and no line follows")
}

/// The same text with another margin.
#[inline]
pub(crate) fn moved(token: &str, new: &str) -> String {
    let Some(old) = margin(token) else { return token.to_owned() };
    let lines = token.split('\n').enumerate().map(|(at, line)| match line.strip_prefix(old) {
        Some(rest) if at > 0 && !matches!(rest, "" | "\r") => format!("{new}{rest}"),
        _ if at > 0 => line.trim_start_matches([' ', '\t']).to_owned(),
        _ => line.to_owned(),
    });
    Vec::from_iter(lines).join("\n")
}

/// The text of a `"…"` on one line, without a margin. It is raw where that spares escapes, and no
/// line ends in a blank, which an editor would drop.
#[inline]
pub(crate) fn of_quoted(token: &str) -> String {
    let body = (with_breaks(&token[1..token.len() - 1]) + "\n").replace(" \n", "\\x20\n");
    let is_plain = !body.replace(r"\\", "").replace("\\\"", "").contains('\\');
    match quoted::text(token) {
        Ok(text) if is_plain && body.contains('\\') && !text.contains("\"#") => {
            format!("dr#\"\n{text}\n\"#")
        }
        _ => format!("d\"\n{body}\""),
    }
}

/// Escaped text with a line break for each `\n`.
#[inline]
pub(crate) fn with_breaks(escaped: &str) -> String {
    Vec::from_iter(escaped.split(r"\\").map(|it| it.replace(r"\n", "\n"))).join(r"\\")
}
