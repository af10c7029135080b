//! Keeps the pages under docs/ true. `UPDATE_EXPECT=1` rewrites what is generated.

use std::path::{Path, PathBuf};

pub struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    pub fn open(name: &str) -> Self {
        Page::at(folder().join(name))
    }

    pub fn at(path: PathBuf) -> Self {
        Page { text: std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), path }
    }

    /// The README, and then the pages by name.
    pub fn all() -> Vec<Self> {
        let files = folder().read_dir().unwrap().map(|file| file.unwrap().path());
        let mut paths =
            Vec::from_iter(files.filter(|path| path.extension() == Some("md".as_ref())));
        paths.push(folder().join("../README.md"));
        paths.sort();
        paths.into_iter().map(Page::at).collect()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file's, without `.md`.
    pub fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    /// Where its links lead within the repository.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        let prose = self.text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        let starts = prose.flat_map(|part| part.split("](").skip(1));
        starts.map(|start| start.split_once(')').unwrap().0).filter(|link| !link.contains("://"))
    }

    /// `anchor` is the heading as a link spells it.
    pub fn has_heading(&self, anchor: &str) -> bool {
        let headings = self.text.lines().filter(|line| line.starts_with('#'));
        headings.map(|line| line.trim_start_matches('#').trim().to_lowercase()).any(|heading| {
            heading
                .replace(' ', "-")
                .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
                == anchor
        })
    }

    /// Lets `fill` work out the rows of each table that is headed by `header`.
    #[must_use]
    pub fn fill(self, header: &str, mut fill: impl FnMut(&mut Vec<Vec<String>>)) -> Self {
        assert!(self.text.contains(header), "no table is headed {header}");
        let mut filled = String::new();
        let mut lines = self.text.lines().peekable();
        while let Some(line) = lines.next() {
            filled += &format!("{line}\n");
            if line != header {
                continue;
            }
            filled += &format!("{}\n", lines.next().unwrap());
            let rows = std::iter::from_fn(|| lines.next_if(|line| line.starts_with('|')));
            let mut rows = rows.map(cells).collect();
            fill(&mut rows);
            filled.extend(rows.iter().map(|row| format!("| {} |\n", row.join(" | "))));
        }
        Page { path: self.path, text: filled }
    }

    pub fn assert_unchanged(&self) {
        expect_test::expect_file![&self.path].assert_eq(&self.text);
    }

    /// The contents of the fenced blocks marked as `language`.
    pub fn blocks(&self, language: &str) -> Vec<&str> {
        let fenced = self.text.split("```").skip(1).step_by(2);
        let contents = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        contents.map(str::trim_end).collect()
    }
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")
}

/// A `|` in a cell has a backslash before it, and keeps that.
fn cells(row: &str) -> Vec<String> {
    row.trim_matches('|').split(" | ").map(|cell| cell.trim().to_owned()).collect()
}

/// `text` as a cell of a table.
pub fn code(text: &str) -> String {
    if text.is_empty() { "(empty)".to_owned() } else { format!("`{text}`") }
}

/// The inverse of [`code`].
pub fn text_of(cell: &str) -> &str {
    if cell == "(empty)" { "" } else { cell.trim_matches('`') }
}
