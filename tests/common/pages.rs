//! Keeps the pages under docs/ true. `UPDATE_EXPECT=1` rewrites what is generated.

use std::path::PathBuf;

pub struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    pub fn open(name: &str) -> Self {
        let path = [env!("CARGO_MANIFEST_DIR"), "docs", name].iter().collect();
        Page { text: std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), path }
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

fn cells(row: &str) -> Vec<String> {
    row.trim_matches('|').split('|').map(|cell| cell.trim().to_owned()).collect()
}

/// `text` as a cell of a table.
pub fn code(text: &str) -> String {
    if text.is_empty() { "(empty)".to_owned() } else { format!("`{text}`") }
}

/// The inverse of [`code`].
pub fn text_of(cell: &str) -> &str {
    if cell == "(empty)" { "" } else { cell.trim_matches('`') }
}
