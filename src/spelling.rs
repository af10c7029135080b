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
pub(crate) fn push_snake_case(out: &mut String, name: &str) {
    let mut previous: Option<char> = None;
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
}

/// What is left of a name when case, `_` and `-` are ignored.
pub(crate) fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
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
    let mut fits = (0..names.len()).filter(|&i| folded(names[i].as_ref()).eq(folded(spelling)));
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
    let allowed = match typo.chars().count() {
        1 => 0,
        length => length.div_ceil(3),
    };
    names
        .into_iter()
        .map(|name| (strsim::osa_distance(&typo, &fold(name)), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

/// The names that differ from `spelling` in case and separators, as far as naming styles do.
pub(crate) fn respellings(spelling: &str) -> Vec<String> {
    const MOST_MIXED: usize = 5;
    const LONGEST_UNSPLIT: usize = 32;
    let mut snake = String::new();
    push_snake_case(&mut snake, spelling);
    let pieces: Vec<&str> = snake.split(['_', '-']).collect();
    let cases =
        |piece: &str| [capitalised(piece).collect(), piece.to_uppercase(), piece.to_owned()];
    let mut mixed = vec![String::new()];
    for piece in pieces.iter().take(MOST_MIXED) {
        mixed =
            mixed.iter().flat_map(|so_far| cases(piece).map(|c| format!("{so_far}{c}"))).collect();
    }
    let rest: String = pieces.iter().skip(MOST_MIXED).flat_map(|p| capitalised(p)).collect();
    let mut names: Vec<String> = mixed.into_iter().map(|start| start + &rest).collect();
    for separator in ["", "_", "-"] {
        names.extend(cases(&pieces.join(separator)));
    }
    if let [word] = pieces[..] {
        let splits = word.char_indices().take(LONGEST_UNSPLIT).map(|(at, _)| word.split_at(at));
        names.extend(splits.map(|(a, b)| capitalised(&format!("{a}_{b}")).collect()));
    }
    names
}

/// The names that `typo` may stand for, the likeliest first, for a type that does not list its own.
pub(crate) fn corrections(typo: &str) -> Vec<String> {
    const LONGEST: usize = 32;
    let typed: Vec<char> = typo.chars().take(LONGEST).collect();
    let has_capitals = typed.iter().any(|c| c.is_uppercase());
    let capitals = ('A'..='Z').filter(|_| has_capitals);
    let letters: Vec<char> = ('a'..='z').chain(['_']).chain(capitals).collect();
    let spliced = |word: &[char], at: usize, cut: usize, new: &[char]| {
        Some([&word[..at], new, word.get(at + cut..)?].concat())
    };
    let without_letter = |word: &[char]| -> Vec<Vec<char>> {
        let swapped =
            (1..word.len()).filter_map(|at| spliced(word, at - 1, 2, &[word[at], word[at - 1]]));
        swapped.chain((0..word.len()).filter_map(|at| spliced(word, at, 1, &[]))).collect()
    };
    let with_letter = |word: &[char]| -> Vec<Vec<char>> {
        let places = (0..2).flat_map(|cut| (0..=word.len()).map(move |at| (at, cut)));
        let each = places.flat_map(|place| letters.iter().map(move |&letter| (place, letter)));
        each.filter_map(|((at, cut), letter)| spliced(word, at, cut, &[letter])).collect()
    };
    let mut words = without_letter(&typed);
    let twice = if (4..=12).contains(&typed.len()) { words.clone() } else { Vec::new() };
    if typed.len() > 1 {
        words.extend(with_letter(&typed));
    }
    words.extend(twice.iter().flat_map(|word| [without_letter(word), with_letter(word)]).flatten());
    let mut names = respellings(&String::from_iter(&typed));
    let lower_first = |name: &String| {
        name.chars().take(1).flat_map(char::to_lowercase).chain(name.chars().skip(1)).collect()
    };
    names.extend(names.iter().map(lower_first).collect::<Vec<String>>());
    names.extend(words.iter().map(String::from_iter));
    names.retain(|name| name != typo && !name.is_empty());
    names
}
