//! How an error is shown.

use std::fmt::{self, Debug, Display, Formatter, Write};

use super::{Error, Location, Origin, Step};

impl Display for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if f.alternate() { self.in_full(f) } else { self.headline(f) }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.in_full(f)
    }
}

impl Error {
    fn headline(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{}: ", file.display())?;
        }
        write_on_one_line(f, self.0.message.chars())?;
        match &self.0.location {
            Some(Location { line, column, origin, .. }) => {
                let text = match origin {
                    Origin::Own => "",
                    Origin::Included => " of the included text",
                    Origin::Rust => " of the text for a Rust value",
                };
                write!(f, " at line {line} column {column}{text}")
            }
            None if self.0.path.is_empty() => Ok(()),
            None => write!(f, " at {}", self.short_path()),
        }
    }

    fn in_full(&self, f: &mut Formatter) -> fmt::Result {
        let details = &*self.0;
        self.headline(f)?;

        let places =
            details.location.iter().chain(details.related.iter().map(|(_, location)| location));
        let gutter = places.map(|location| location.line.to_string().len()).max().unwrap_or(1);
        if let Some(location) = &details.location {
            write_excerpt(f, gutter, location)?;
        }
        for (caption, location) in &details.related {
            write_excerpt(f, gutter, location)?;
            write!(f, " {caption}")?;
        }

        let mut note = |label, text: &str| write!(f, "\n{:gutter$} = {label}: {text}", "");
        if let Some(subject) = &details.subject {
            note("reading", subject)?;
        }
        if self.has_location() && !details.path.is_empty() {
            note("path", &self.short_path())?;
        }
        details.hints.iter().try_for_each(|hint| note("hint", hint))
    }

    /// The path without its middle, if it is as long as that of an error at the depth limit.
    fn short_path(&self) -> String {
        const KEPT: usize = 8;
        let steps = &self.0.path;
        if steps.len() <= 3 * KEPT {
            return path(steps);
        }
        format!("{} … {}", path(&steps[steps.len() - KEPT..]), path(&steps[..KEPT]))
    }
}

fn write_excerpt(f: &mut Formatter, gutter: usize, location: &Location) -> fmt::Result {
    let source = format!("{:>gutter$} | {}", location.line, location.excerpt);
    let (indent, carets) = (" ".repeat(location.carets.start), "^".repeat(location.carets.len()));
    write!(f, "\n{}\n{:gutter$} | {indent}{carets}", source.trim_end(), "")
}

fn write_on_one_line(f: &mut Formatter, mut chars: impl Iterator<Item = char>) -> fmt::Result {
    chars.try_for_each(|c| match c {
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => {
            write!(f, "{}", c.escape_default())
        }
        _ => f.write_char(c),
    })
}

pub(super) fn path(innermost_first: &[Step]) -> String {
    let mut path = String::new();
    for step in innermost_first.iter().rev() {
        match step {
            Step::Index(index) => path += &format!("[{index}]"),
            Step::Key(key) => path += &format!("[{}]", Abridged(key)),
            Step::Name(name) if path.is_empty() => path += &Abridged(name).to_string(),
            Step::Name(name) => path += &format!(".{}", Abridged(name)),
        }
    }
    path
}

/// A piece of the user's text, kept short and on one line.
struct Abridged<'a>(&'a str);

impl Display for Abridged<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        const LONGEST: usize = 60;
        let is_cut = self.0.chars().nth(LONGEST).is_some();
        write_on_one_line(f, self.0.chars().take(LONGEST).chain(is_cut.then_some('…')))
    }
}

/// A piece of the user's text inside a message.
pub(crate) struct Quote<'a>(pub &'a str);

impl Display for Quote<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "`{}`", Abridged(self.0))
    }
}

/// "`a`, `b` and `c`", cut short where there are very many.
pub(crate) fn list_of(names: &[&str]) -> String {
    const MOST: usize = 16;
    let mut items: Vec<String> = names.iter().take(MOST).map(|n| Quote(n).to_string()).collect();
    if names.len() > MOST {
        items.push(format!("{} more", names.len() - MOST));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
