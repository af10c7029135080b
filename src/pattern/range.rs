//! `1..5`, `1..=5`, `>0.5` and `<=10`: atoms that stand for any number in a range.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::lexer::number::{self, Integer, Number};
use crate::tree::{Kind, Node};

/// A bound as it is typed, and how a number in the range may compare with it.
type Bound<'t> = (&'t str, &'static [Ordering]);

#[inline]
pub(crate) fn is_range(atom: &str) -> bool {
    bounds(atom).is_some()
}

/// Whether `atom` is a range, and `node` a number in it.
#[inline]
pub(super) fn holds(atom: &str, node: Node) -> bool {
    let actual = || match node.kind() {
        Kind::Opaque(_) => number::untyped(node.text()).ok(),
        _ => node.number().map(|number| number.0),
    };
    let is_within = |(bound, allowed): Bound| {
        let ordering = actual().zip(number::untyped(bound).ok()).and_then(|(a, b)| compare(a, b));
        ordering.is_some_and(|it| allowed.contains(&it))
    };
    bounds(atom).is_some_and(|both| both.into_iter().all(is_within))
}

/// A range with one bound has it twice. `2..` is none, as in `[1 2..]` it is a slip.
#[inline]
fn bounds(atom: &str) -> Option<[Bound<'_>; 2]> {
    let both: [Bound; 2] = match atom.as_bytes() {
        [b'>', b'=', ..] => [(&atom[2..], &[Greater, Equal][..]); 2],
        [b'<', b'=', ..] => [(&atom[2..], &[Less, Equal][..]); 2],
        [b'>', ..] => [(&atom[1..], &[Greater][..]); 2],
        [b'<', ..] => [(&atom[1..], &[Less][..]); 2],
        _ => match atom.split_once("..").filter(|(_, end)| !end.starts_with('.'))? {
            (start, end) if end.starts_with('=') => {
                [(start, &[Greater, Equal]), (&end[1..], &[Less, Equal])]
            }
            (start, end) => [(start, &[Greater, Equal]), (end, &[Less])],
        },
    };
    both.iter().all(|(bound, _)| number::untyped(bound).is_ok()).then_some(both)
}

/// Exactly, also where an integer is too long for a float.
#[inline]
fn compare(a: Number, b: Number) -> Option<Ordering> {
    let key = |number| match number {
        Number::Integer(Integer::Unsigned(value)) => (value as f64, 0, value),
        Number::Integer(Integer::Negative(value)) => (value as f64, value, 0),
        Number::Float(value) => (value, value.min(0.0) as i128, value as u128),
    };
    key(a).partial_cmp(&key(b))
}
