//! Finds the atoms that Rust has split into numbers, such as `2024-02-29` and `1.2.3`.
//!
//! As tokens they are the same as `2024 -02 -29` and `1.2 .3`, which a list would take in silence.

use std::ops::Range;

use super::flat::FlatKind;
use super::printed::Printed;
use crate::error::{Error, Kind, Location, Quote};
use crate::lexer;

pub(crate) struct SplitAtom {
    /// In the printed text.
    pub span: Range<usize>,
}

impl SplitAtom {
    pub fn refusal(&self, text: &str) -> Error {
        let atom = text[self.span.clone()].replace(' ', "");
        let message = format!(
            "{} is several tokens; quote it, or put commas in it if it is several numbers",
            Quote(&atom)
        );
        Error::new(Kind::Syntax, message).at(Location::of(text, self.span.clone()))
    }

    /// In the order of the text.
    pub fn all_in(printed: &Printed) -> impl Iterator<Item = SplitAtom> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while next < printed.tokens.len() {
                let run = &printed.tokens[next..run_end(printed, next)];
                let is_signed = next > 0 && printed.kind_beside(next, next - 1) == MINUS;
                next += run.len();
                let [first, mark, .., last] = run else { continue };
                let numbers: Vec<&str> = run.iter().step_by(2).map(|n| &*n.spelling).collect();
                if is_one_atom(&numbers, mark.kind, is_signed) {
                    return Some(SplitAtom { span: first.span.start..last.span.end });
                }
            }
            None
        })
    }
}

/// The end of the numbers from `start` on that have one and the same mark between them.
fn run_end(printed: &Printed, start: usize) -> usize {
    let kind = |index| printed.kind_beside(start, index);
    let mut end = start + 1;
    if let (Some(FlatKind::Number), mark @ Some(FlatKind::Mark(_))) = (kind(start), kind(end)) {
        while kind(end) == mark && kind(end + 1) == Some(FlatKind::Number) {
            end += 2;
        }
    }
    end
}

const MINUS: Option<FlatKind> = Some(FlatKind::Mark('-'));

fn is_one_atom(numbers: &[&str], mark: FlatKind, is_signed: bool) -> bool {
    let is_padded = |number: &&str| matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..]);
    match (mark, numbers) {
        (FlatKind::Mark('-' | '/'), _) if numbers.iter().any(is_padded) => true,
        (FlatKind::Mark('-'), [year, month, day, ..]) => !is_signed && is_date(year, month, day),
        (FlatKind::Mark('/'), _) => numbers.len() > 2,
        (FlatKind::Mark('.'), [first, ..]) => first.contains('.'),
        _ => false,
    }
}

fn is_date(year: &str, month: &str, day: &str) -> bool {
    let fits = |digits: &str, width, most| {
        digits.len() == width && digits.parse().is_ok_and(|n: u16| (1..=most).contains(&n))
    };
    let day = day.split_once(['T', 't']).map_or(day, |(day, _time)| day);
    fits(year, 4, 9999) && fits(month, 2, 12) && fits(day, 2, 31)
}

/// Puts a comma into each `2024 -10 -12` of a written text, so that its tokens read back.
pub(crate) fn part_date_like_numbers(text: &str) -> String {
    // No `cst`, since the text of an override need not be well-formed.
    let tokens = Vec::from_iter(lexer::tokens(text));
    let (mut parted, mut copied) = (String::with_capacity(text.len()), 0);
    for three in tokens.windows(3) {
        let negated = |index: usize| text[three[index].span()].strip_prefix('-').unwrap_or("");
        if is_date(&text[three[0].span()], negated(1), negated(2)) {
            parted.extend([&text[copied..three[0].end], ","]);
            copied = three[0].end;
        }
    }
    parted + &text[copied..]
}
