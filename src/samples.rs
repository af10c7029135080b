//! Values to try on a type that validates its input, the most widely accepted first.

/// For `deserialize_str`, and for types that take whatever comes.
pub(crate) const STRINGS: &[&str] = &[
    "a",
    // Decimals, big integers, and numbers kept as text.
    "1",
    "127.0.0.1",
    "::1",
    "127.0.0.1:80",
    "[::1]:80",
    "2000-01-01",
    "00:00:00",
    "2000-01-01T00:00:00",
    "2000-01-01T00:00:00Z",
    "2000-01-01T00:00:00+00:00[UTC]",
    "2000-01-01 00:00:00.0",
    "2000-01-01 00:00:00.0 +00:00:00",
    "00:00:00.0",
    "+00:00",
    "UTC",
    "Mon",
    "January",
    "PT1S",
    "1s",
    "00000000-0000-4000-8000-000000000000",
    "https://example.com/",
    "a@example.com",
    "example.com",
    "1.0.0",
    "10.0.0.0/8",
    "::/0",
    "00:00:00:00:00:00",
    "text/plain",
    "/",
    "1.0",
    "true",
    // Hexadecimal and Base64.
    "00",
    "AAAA",
    "A",
    "",
];

/// For every width of integer: pass over those that do not fit it. `1` suits the non-zero types.
pub(crate) const INTEGERS: &[i64] = &[1, 0, 2, 10, 100, 200, 1024, 2000, 1_000_000_000, -1];

/// Each is exact as an `f32` too.
pub(crate) const FLOATS: &[f64] = &[1.0, 0.5, 0.0, 100.0, -1.0];

pub(crate) const CHARS: &[char] = &['a', 'A', '1', ' '];

/// The lengths are those of addresses, identifiers and digests.
pub(crate) const BYTES: &[&[u8]] =
    &[b"a", b"", &[1; 4], &[1; 8], &[1; 12], &[1; 16], &[1; 20], &[1; 32], &[1; 64]];
