//! The text as the real syntax sees it, with its exemplars and hooks.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::Deserialize;

use crate::de::{Cursor, END, Reader, Slot};
use crate::error::Result;
use crate::lexer::{self, TokenKind};
use crate::limits::Limits;
use crate::syntax::{Hooked, Syntax};
use crate::value::Value;

/// Where the exemplars are.
#[derive(Default)]
pub(super) struct Index<'a> {
    /// In the order of the text.
    pub definitions: Vec<Definition>,
    by_name: HashMap<&'a str, usize>,
    /// The offset of each `$name` and `..$name` that is defined, and its definition.
    uses: Vec<(usize, usize)>,
    /// The openers of the groups that hold a `..$name`.
    spreads: HashSet<usize>,
    /// The offset of each `..`.
    rests: Vec<usize>,
}

pub(super) struct Definition {
    pub name: Range<usize>,
    pub value: Range<usize>,
}

pub(super) trait Source {
    fn limits(&self) -> Limits;

    /// The item at `offset`, without a type.
    fn value_at(&mut self, offset: usize) -> Result<Value>;

    /// Runs a read hook on the item at `offset`, and says whether it has taken that.
    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool>;
}

pub(super) struct Resolver<'s, 'a, S> {
    reader: Reader<'a, Hooked<'s, 'a, S>>,
}

impl<'s, 'a, S> Resolver<'s, 'a, S> {
    /// Fails if the text is malformed.
    pub fn new(text: &'a str, syntax: &'s mut Syntax<S>) -> Result<(Self, Index<'a>)> {
        let mut reader = syntax.deserializer(text).reader;
        let limits = reader.cursor.guard.limits;
        // Where a definition ends can depend on whether the text is a stream.
        reader.cursor.holds_one_value = true;
        if pass_over(&mut reader.cursor)? > 1 {
            reader.cursor = Cursor::new(text, limits);
            pass_over(&mut reader.cursor)?;
        }
        let index = Index::of(&reader.cursor);
        Ok((Resolver { reader }, index))
    }

    fn go_to(&mut self, offset: usize) {
        let cursor = &mut self.reader.cursor;
        cursor.go_to_offset(offset);
        cursor.begin_value(1, Slot::Item);
    }
}

/// Takes every definition, checks every bracket, and counts the other items.
fn pass_over(cursor: &mut Cursor) -> Result<usize> {
    let mut count = 0;
    loop {
        cursor.take_definitions()?;
        if cursor.byte == END {
            return Ok(count);
        }
        cursor.check_brackets()?;
        if !cursor.skip_item() {
            return Err(cursor.unexpected("a value"));
        }
        count += 1;
    }
}

impl<S> Source for Resolver<'_, '_, S> {
    fn limits(&self) -> Limits {
        self.reader.cursor.guard.limits
    }

    fn value_at(&mut self, offset: usize) -> Result<Value> {
        self.go_to(offset);
        self.reader.read_with_retries(|reader| Value::deserialize(reader))
    }

    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool> {
        self.go_to(offset);
        // The text may be of any type, if it is that of an unused definition.
        Ok(crate::panics::tried(|| Hooked::call(&mut self.reader, hook))?.is_some())
    }
}

impl<'a> Index<'a> {
    fn of(cursor: &Cursor<'a>) -> Self {
        let (text, mut index) = (cursor.whole, Index::default());
        let mut definitions = Vec::from_iter(cursor.definitions());
        definitions.sort_unstable_by_key(|(_, start, _)| *start);
        for (name, start, value) in definitions {
            index.by_name.insert(name, index.definitions.len());
            index.definitions.push(Definition { name: start..start + 1 + name.len(), value });
        }
        let (mut at, mut openers) = (0, Vec::new());
        loop {
            let token = lexer::token(text, at);
            let atom = &text[token.span()];
            at = token.end;
            match (token.kind, index.definition_at(token.start)) {
                (TokenKind::End, _) => return index,
                (_, Some(definition)) => at = definition.value.start,
                (TokenKind::Open, _) => openers.push(token.start),
                (TokenKind::Close, _) => drop(openers.pop()),
                _ if atom == ".." => index.rests.push(token.start),
                _ if lexer::exemplar_name(atom).is_some() => {
                    index.uses.extend(index.find(atom).map(|found| (token.start, found)));
                    index.spreads.extend(openers.last().filter(|_| atom.starts_with('.')));
                }
                _ => {}
            }
        }
    }

    /// The definition that `$name` or `..$name` stands for.
    pub fn find(&self, atom: &str) -> Option<usize> {
        self.by_name.get(lexer::exemplar_name(atom)?).copied()
    }

    pub fn definition_at(&self, offset: usize) -> Option<&Definition> {
        let found = self.definitions.binary_search_by_key(&offset, |it| it.name.start);
        Some(&self.definitions[found.ok()?])
    }

    pub fn used_in(&self, span: Range<usize>) -> impl Iterator<Item = usize> {
        let first = self.uses.partition_point(|it| it.0 < span.start);
        self.uses[first..].iter().take_while(move |it| it.0 < span.end).map(|it| it.1)
    }

    pub fn is_spread(&self, opener: usize) -> bool {
        self.spreads.contains(&opener)
    }

    /// With the same offsets. The reader then sees just the fields that a pattern gives.
    pub fn without_rests(&self, text: &str) -> String {
        let mut blanked = text.to_owned();
        self.rests.iter().for_each(|&at| blanked.replace_range(at..at + 2, "  "));
        blanked
    }
}
