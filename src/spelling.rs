//! How names are spelled: what a word is, and which variant a spelling means.

/// Whether `text` may stand unquoted as a label or a variant's name.
#[inline]
pub(crate) fn is_word(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut at = 0;
    while at < bytes.len() && IN_ASCII_WORD[bytes[at] as usize] {
        at += 1;
    }
    if at < bytes.len() {
        return is_unicode_word(text);
    }
    !matches!(bytes, [] | [b'0'..=b'9', ..] | b"null" | b"true" | b"false" | b"inf" | b"NaN")
}

static IN_ASCII_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[cold]
fn is_unicode_word(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || c == '_') && !text.starts_with(char::is_numeric)
}

/// `add_int32` as `AddInt32`.
pub(crate) fn capitalised(text: &str) -> impl Iterator<Item = char> {
    text.split('_').flat_map(|piece| {
        let mut rest = piece.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest)
    })
}

/// Appends `AddInt32` as `add_int32`, and `HTTPGet` as `http_get`.
pub(crate) fn snake_case(name: &str) -> String {
    let (mut out, mut previous) = (String::new(), None::<char>);
    let mut chars = name.chars().peekable();
    while let Some(c) = chars.next() {
        let starts_word = chars.peek().is_some_and(|next| next.is_lowercase());
        if c.is_uppercase()
            && previous.is_some_and(|p| p.is_alphanumeric() && (starts_word || !p.is_uppercase()))
        {
            out.push('_');
        }
        out.extend(c.to_lowercase());
        previous = Some(c);
    }
    out
}

/// The same, also for a name in kebab-case.
pub(crate) fn snake_word(name: &str) -> String {
    snake_case(name).replace('-', "_")
}

/// What is left of a name when case, `_` and `-` are ignored.
pub(crate) fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
}

fn fold_alike(a: &str, b: &str) -> bool {
    match (a.as_bytes(), b.as_bytes()) {
        // Most names differ at once, and folding is slow in a debug build.
        (&[a @ (b'a'..=b'z' | b'A'..=b'Z'), ..], &[b @ (b'a'..=b'z' | b'A'..=b'Z'), ..])
            if a | 0x20 != b | 0x20 =>
        {
            false
        }
        _ => folded(a).eq(folded(b)),
    }
}

/// What a spelling means among the names of an enum's variants.
#[derive(Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The name at this index.
    One(usize),
    Several(Vec<usize>),
    Unknown,
}

pub(crate) fn meaning<N: AsRef<str>>(spelling: &str, names: &[N]) -> Meaning {
    if let Some(exact) = names.iter().position(|name| name.as_ref() == spelling) {
        return Meaning::One(exact);
    }
    // Otherwise `-` would find a variant named `_`.
    if folded(spelling).next().is_none() {
        return Meaning::Unknown;
    }
    let mut fits = (0..names.len()).filter(|&i| fold_alike(names[i].as_ref(), spelling));
    match (fits.next(), fits.next()) {
        (None, _) => Meaning::Unknown,
        (Some(only), None) => Meaning::One(only),
        (Some(first), Some(second)) => {
            let all: Vec<usize> = [first, second].into_iter().chain(fits).collect();
            match all.iter().find(|&&i| names[i].as_ref().chars().eq(capitalised(spelling))) {
                Some(&winner) => Meaning::One(winner),
                None => Meaning::Several(all),
            }
        }
    }
}

/// The name that `typo` most likely stands for, if any is close.
pub(crate) fn nearest<'n>(typo: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    const LONGEST_COMPARED: usize = 80;
    let fold = |text| folded(text).take(LONGEST_COMPARED).collect::<String>();
    let typo = fold(typo);
    // Any one character is a single edit away from any other.
    let length = typo.chars().count();
    let allowed = if length == 1 { 0 } else { length.div_ceil(3) };
    let mut best = None;
    for name in names {
        let other = fold(name);
        if other.chars().count().abs_diff(length) > allowed {
            continue;
        }
        let distance = strsim::osa_distance(&typo, &other);
        if distance <= allowed && best.is_none_or(|best| (distance, name) < best) {
            best = Some((distance, name));
        }
    }
    best.map(|(_, name)| name)
}

/// The names that differ from `spelling` in case and separators, as far as naming styles do.
pub(crate) fn respellings(spelling: &str) -> Vec<String> {
    const MOST_MIXED: usize = 5;
    const LONGEST_UNSPLIT: usize = 32;
    let snake = snake_word(spelling);
    let capitalised = |text: &str| String::from_iter(capitalised(text));
    let cases = |piece: &str| [capitalised(piece), piece.to_uppercase(), piece.to_owned()];
    let mut names = vec![String::new()];
    for (index, piece) in snake.split('_').enumerate() {
        let (starts, cases) = (std::mem::take(&mut names), cases(piece));
        for mut start in starts {
            if index >= MOST_MIXED {
                start.push_str(&cases[0]);
                names.push(start);
                continue;
            }
            for case in &cases {
                names.push(format!("{start}{case}"));
            }
        }
    }
    for separator in ["", "_", "-"] {
        names.extend_from_slice(&cases(&snake.replace('_', separator)));
    }
    if !snake.contains('_') {
        for (at, _) in snake.char_indices().take(LONGEST_UNSPLIT) {
            names.push(capitalised(&format!("{}_{}", &snake[..at], &snake[at..])));
        }
    }
    names
}

/// The names that `typo` may stand for, the likeliest first, for a type that does not list its own.
pub(crate) fn corrections(typo: &str) -> Vec<String> {
    const LONGEST: usize = 32;
    let typed = &typo[..typo.char_indices().nth(LONGEST).map_or(typo.len(), |(at, _)| at)];
    let letters = "abcdefghijklmnopqrstuvwxyz_ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let letters = if typed.contains(char::is_uppercase) { letters } else { &letters[..27] };
    let mut names = respellings(typed);
    for index in 0..names.len() {
        let (first, rest) = split_first(&names[index]);
        names.push(first.to_lowercase() + rest);
    }
    let (first_shortened, len) = (names.len(), typed.chars().count());
    push_without_new_letter(&mut names, typed);
    let shortened = if (4..=12).contains(&len) { first_shortened..names.len() } else { 0..0 };
    if len > 1 {
        push_with_new_letter(&mut names, typed, letters);
    }
    for index in shortened {
        let word = names[index].clone();
        push_without_new_letter(&mut names, &word);
        push_with_new_letter(&mut names, &word, letters);
    }
    names.retain(|name| name != typo && !name.is_empty());
    names
}

fn split_first(text: &str) -> (&str, &str) {
    text.split_at(text.chars().next().map_or(0, char::len_utf8))
}

/// `word` with each two neighbours swapped, and then with each letter left out.
fn push_without_new_letter(names: &mut Vec<String>, word: &str) {
    for swaps in [true, false] {
        for (at, _) in word.char_indices() {
            let (first, rest) = split_first(&word[at..]);
            match split_first(rest) {
                _ if !swaps => names.push(format!("{}{rest}", &word[..at])),
                ("", _) => {}
                (second, rest) => names.push(format!("{}{second}{first}{rest}", &word[..at])),
            }
        }
    }
}

/// `word` with each of `letters` put in at each place, and then in place of each of its own.
fn push_with_new_letter(names: &mut Vec<String>, word: &str, letters: &str) {
    for replaces in [false, true] {
        for at in 0..word.len() + usize::from(!replaces) {
            let Some((start, rest)) = word.split_at_checked(at) else { continue };
            let rest = if replaces { split_first(rest).1 } else { rest };
            for letter in letters.chars() {
                names.push(format!("{start}{letter}{rest}"));
            }
        }
    }
}
