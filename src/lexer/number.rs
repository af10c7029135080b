//! Decodes the atoms that are numbers.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Unsigned(u128),
    /// Below zero.
    Negative(i128),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(Integer),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    Malformed,
    OutOfRange,
}

fn unsigned_part(atom: &str) -> &str {
    atom.strip_prefix(['-', '+']).unwrap_or(atom)
}

pub(crate) fn integer(atom: &str) -> Result<Integer, NumberError> {
    let unsigned = unsigned_part(atom);
    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x', ..] => (16, &unsigned[2..]),
        [b'0', b'o', ..] => (8, &unsigned[2..]),
        [b'0', b'b', ..] => (2, &unsigned[2..]),
        [b'0'..=b'9', ..] => (10, unsigned),
        _ => return Err(NumberError::Malformed),
    };
    let mut digits = digits.chars().filter(|&c| c != '_').peekable();
    digits.peek().ok_or(NumberError::Malformed)?;
    let mut magnitude = Some(0u128);
    for digit in digits {
        let digit = digit.to_digit(radix).ok_or(NumberError::Malformed)?;
        magnitude = magnitude.and_then(|m| m.checked_mul(radix.into())?.checked_add(digit.into()));
    }
    match magnitude.ok_or(NumberError::OutOfRange)? {
        magnitude @ 1.. if atom.starts_with('-') => 0i128
            .checked_sub_unsigned(magnitude)
            .map(Integer::Negative)
            .ok_or(NumberError::OutOfRange),
        magnitude => Ok(Integer::Unsigned(magnitude)),
    }
}

/// Rounds once, straight to the width of `F`.
pub(crate) fn float<F: FromStr + Copy + Into<f64>>(atom: &str) -> Result<F, NumberError> {
    let is_special = unsigned_part(atom) == "inf" || atom == "NaN";
    // `str::parse` would also take `infinity` and `nan`.
    let is_decimal =
        matches!(unsigned_part(atom).as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
    let parsed = match (is_special || is_decimal, atom.contains('_')) {
        (false, _) => None,
        (true, false) => atom.parse::<F>().ok(),
        (true, true) => atom.replace('_', "").parse().ok(),
    };
    match parsed.ok_or(NumberError::Malformed)? {
        value if is_special || value.into().is_finite() => Ok(value),
        _ => Err(NumberError::OutOfRange),
    }
}

/// The number that an atom is where no type is asked for.
pub(crate) fn untyped(atom: &str) -> Result<Number, NumberError> {
    match integer(atom) {
        Ok(Integer::Unsigned(0)) if atom.starts_with('-') => Ok(Number::Float(-0.0)),
        Err(NumberError::Malformed) => float(atom).map(Number::Float),
        integer => integer.map(Number::Integer),
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        u128::try_from(value).map_or(Integer::Negative(value), Integer::Unsigned)
    }
}

impl Integer {
    pub fn narrowed<T: TryFrom<u128> + TryFrom<i128>>(self) -> Option<T> {
        match self {
            Integer::Unsigned(value) => value.try_into().ok(),
            Integer::Negative(value) => value.try_into().ok(),
        }
    }
}

/// Whether the atom at `at` is like the `000` of `1,000`.
#[inline]
pub(crate) fn is_digit_group(text: &str, at: usize) -> bool {
    matches!(text.as_bytes().split_at(at), ([.., b'0'..=b'9', b','], [b'0', b'0'..=b'9', ..]))
}

/// Whether a number is spelled as JSON has it.
pub(crate) fn is_json(atom: &str) -> bool {
    let digits = atom.strip_prefix('-').unwrap_or(atom).as_bytes();
    !matches!(digits, [b'0', b'0'..=b'9' | b'x' | b'o' | b'b', ..] | [.., b'.'])
        && digits.first().is_some_and(u8::is_ascii_digit)
        && !digits.contains(&b'_')
        && !digits.windows(2).any(|pair| pair[0] == b'.' && !pair[1].is_ascii_digit())
}
