//! The manual's tables of tokens.

use lowertest::{Value, from_tokens};

use crate::common::model::*;
use crate::common::pages::{Page, code, text_of};
use crate::tokens::contexts::{read_first, spelled};
use crate::tokens::tokens;

#[test]
fn the_language_page() {
    Page::open("language.md")
        .fill("| Tokens | Read as a `Value` | Why |", |rows| {
            for row in rows {
                row[1] = match from_tokens::<Value>(tokens(text_of(&row[0]))) {
                    Ok(value) => code(&value.to_string()),
                    Err(_) => string("an error"),
                };
            }
        })
        .assert_unchanged();
}

#[test]
fn the_page_on_the_original() {
    Page::open("original.md")
        .fill("| Type | Tokens | `first` | `rest` |", |rows| {
            for row in rows {
                let (wanted, mut shown) = (text_of(&row[0]), None);
                let source = format!("[{}]", text_of(&row[1]));
                let note = |first: String, rest: crate::tokens::contexts::Rest, name: &str| {
                    if name == wanted {
                        shown.get_or_insert((first, spelled(rest)));
                    }
                    Ok(None)
                };
                match wanted {
                    "Shape" => drop(read_first::<Vec<Shape>>(&source, note)),
                    _ => drop(read_first::<Vec<usize>>(&source, note)),
                }
                let (first, rest) = shown.unwrap();
                (row[2], row[3]) = (code(&first), code(&rest));
            }
        })
        .assert_unchanged();
}
