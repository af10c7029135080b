//! The new text for a part of the value, in the style of the old one.

use super::Rewriter;
use crate::cst::{self, Cst, Item};
use crate::edit::{self, Revision, escape_invisible, is_invisible};
use crate::error::Result;
use crate::lexer::indented;
use crate::pattern::pasted;
use crate::spelling;
use crate::tree::{Kind, Node};
use crate::value::Value;

impl<S> Rewriter<'_, '_, S> {
    /// The text of `node` in place of `old`. A string keeps its quotes and its lines.
    pub(super) fn replaced(&self, old: Item, node: Node) -> Result<Revision> {
        let (plain, new) = (node.plain(), self.text(node)?);
        if pasted::stays_pasted(old, plain) {
            return Ok(Revision::text(plain.text()));
        }
        let is_string = matches!(plain.kind(), Kind::String(_))
            && (new == plain.text() || new.starts_with('"') || indented::margin(&new).is_some());
        if old.kind() != cst::Kind::Quoted || !is_string {
            return Ok(Revision::value(String::new(), new));
        }
        let (text, quoted) = (plain.text(), quoted(plain.text()));
        if let Some(margin) = indented::margin(old.text()) {
            return Ok(Revision::text(indented::moved(&indented::of_quoted(&quoted), margin)));
        }
        let hashes = old.text().strip_prefix('r').and_then(|rest| rest.split('"').next());
        let is_raw =
            |hashes: &&str| !text.contains(is_invisible) && !text.contains(&format!("\"{hashes}"));
        Ok(Revision::text(match hashes.filter(is_raw) {
            _ if has_lines(text) && old.string().is_some_and(|it| !it.contains('\n')) => {
                return Ok(Revision::value(String::new(), new));
            }
            _ if !old.text().contains('\n') => quoted,
            Some(hashes) => format!("r{hashes}\"{text}\"{hashes}"),
            None => indented::with_breaks(&quoted),
        }))
    }

    /// `label` has its colon, or is empty.
    pub(super) fn value(&self, label: &str, node: Node) -> Result<Revision> {
        Ok(Revision::value(label.to_owned(), self.text(node)?))
    }

    pub(super) fn text(&self, node: Node) -> Result<String> {
        let line = self.walk.terse.text(node, &**self.walk.syntax.borrow())?.line;
        Ok(with_indented_texts(&escape_invisible(&line)))
    }
}

/// Has `d"…"` for each string of several lines that is no key.
#[inline]
fn with_indented_texts(line: &str) -> String {
    let Ok(cst) = Cst::parse(line, usize::MAX) else { return line.to_owned() };
    let is_value = |token: &Item| !line[token.span().end..].starts_with(':');
    let is_wanted = |token: &Item| {
        token.text().starts_with('"')
            && token.text().contains(r"\n")
            && token.string().is_some_and(|it| has_lines(&it))
    };
    let strings = cst.all_in(0..line.len()).filter(is_value).filter(is_wanted);
    let indented = strings.map(|it| (it.span(), indented::of_quoted(it.text())));
    edit::replaced(line, indented).unwrap_or_else(|| line.to_owned())
}

#[inline]
fn has_lines(text: &str) -> bool {
    text.split('\n').filter(|line| !line.trim().is_empty()).nth(1).is_some()
}

#[inline]
pub(super) fn quoted(text: &str) -> String {
    escape_invisible(&Value::from(text).to_string())
}

/// A label, in quotes if it needs them or `model` has them.
#[inline]
pub(super) fn spelled(name: &str, model: Option<Item>) -> String {
    let is_quoted = model.is_some_and(|it| it.kind() == cst::Kind::Quoted);
    if is_quoted || name == "_" || !spelling::is_word(name) {
        quoted(name)
    } else {
        name.to_owned()
    }
}

/// With its colon.
#[inline]
pub(crate) fn label(name: &str) -> String {
    spelled(name, None) + ": "
}
