//! The reader's extension that calls `override_syntax`.

use std::any::type_name;
use std::cell::OnceCell;
use std::collections::HashMap;

use proc_macro2::{Delimiter, TokenTree};
use serde::de::{Deserialize, DeserializeOwned};

use super::names::Peeled;
use super::nesting::Call;
use super::rest::Rest;
use super::taken::Taken;
use crate::de::{
    Arrange, Extension, Lenient, PathSegment, Position, Reader, Recover, Rewritten, Supply, Target,
    part,
};
use crate::error::{Error, Quote, Result};
use crate::tokens::{self, Printed, SplitAtom};
use crate::type_name::TypeKey;

type Tokens<'a> = &'a mut dyn Iterator<Item = TokenTree>;
type Answer = Result<Option<String>, String>;
type Override<'a> = &'a mut dyn FnMut(TokenTree, Tokens, &str) -> Answer;

struct Overriding<'a, 'de> {
    run: Override<'a>,
    printed: &'de Printed,
    last_text: &'de Texts,
    /// By offset and type. The reader may come by a place several times, but asks only once.
    replies: HashMap<(usize, &'static str), Reply<'de>>,
}

#[derive(Clone)]
enum Reply<'de> {
    Declined,
    /// The override has taken the tokens up to the offset `end`.
    Text {
        text: &'de str,
        end: usize,
    },
    /// It has left the token at this offset.
    LeftOver(usize),
    Failed(String),
}

/// Reads the next value of `tokens`, if there is one.
pub(super) fn read<D: DeserializeOwned>(
    tokens: Tokens,
    run: Override,
) -> Result<Option<D>, String> {
    let call = Call::enter().map_err(|error| error.to_string())?;
    let Some(mut taken) = Taken::start(tokens) else { return Ok(None) };
    let peeled = Peeled::of(type_name::<D>());
    let answer = take_value(&mut taken, peeled, run)?;

    let (printed, texts) = (Printed::new(taken.tokens), Texts::default());
    let mut overriding =
        Overriding { run, printed: &printed, last_text: &texts, replies: HashMap::new() };
    if let Some(answer) = answer {
        let reply = overriding.reply(Ok(answer), printed.text.len());
        overriding.replies.insert((0, peeled.name), reply);
    }
    let mut reader = Reader::nested(&printed.text, call.guard, overriding);
    let result = Overriding::typed(&mut reader, &PathSegment::Whole)
        .and_then(|value| reader.end().map(|()| value));
    reader.extension.verdict(result).map(Some)
}

/// Takes the rest of a top-level value. Unless that is a struct or an enum, only the override knows
/// where it ends. Gives the override's answer, if it was asked.
#[inline]
fn take_value(
    taken: &mut Taken,
    peeled: Peeled,
    run: Override,
) -> Result<Option<Option<String>>, String> {
    let first = taken.tokens[0].clone();
    // The reader has to open these first, and asks by itself.
    let is_wrapped = match &first {
        TokenTree::Ident(ident) => peeled.options > 0 && ident == "null",
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
            peeled.options > 1
        }
        TokenTree::Group(group) => group.delimiter() == Delimiter::None,
        _ => false,
    };
    let name = peeled.short();
    let is_asked = !is_wrapped && !peeled.is_struct_or_enum();
    let answer = if is_asked { Some(run(first, taken, &name)?) } else { None };
    let is_overridden = matches!(answer, Some(Some(_)));
    if !is_overridden {
        taken.take_item();
    }
    match taken.surplus().map(|token| Printed::new([token.clone()]).text) {
        None => Ok(answer),
        Some(token) if is_overridden => Err(left_over(&token, &name)),
        Some(token) => Err(format!(
            "the override for `{name}` has declined, but {} is past the value, and cannot be put \
             back into the caller's iterator",
            Quote(&token)
        )),
    }
}

#[inline]
fn left_over(token: &str, name: &str) -> String {
    format!("{} is left over: the override for `{name}` did not take it", Quote(token))
}

impl<'de> Overriding<'_, 'de> {
    #[inline]
    fn ask(&mut self, offset: usize, peeled: Peeled) -> Reply<'de> {
        let Some((first, mut rest)) = Rest::split(self.printed, offset, peeled) else {
            return Reply::Declined;
        };
        let answer = (self.run)(first, &mut rest, &peeled.short());
        match rest.left_over() {
            Some(offset) if matches!(answer, Ok(Some(_))) => Reply::LeftOver(offset),
            _ => self.reply(answer, rest.value_end()),
        }
    }

    #[inline]
    fn reply(&mut self, answer: Answer, end: usize) -> Reply<'de> {
        match answer {
            Ok(None) => Reply::Declined,
            Ok(Some(text)) => {
                self.last_text = self.last_text.push(text);
                Reply::Text { text: &self.last_text.text, end }
            }
            Err(message) => Reply::Failed(message),
        }
    }

    /// Passes an override's own error on as it is, and refuses a date that no override has taken.
    fn verdict<T>(&self, result: Result<T>) -> Result<T, String> {
        let mut read_to = usize::MAX;
        if let Err(error) = &result {
            let is_own = |o: &Reply| matches!(o, Reply::Failed(own) if own == error.message());
            if self.replies.values().any(is_own) {
                return Err(error.message().to_owned());
            }
            read_to = error.span().end;
        }
        match self.first_split_atom().filter(|atom| atom.span.start < read_to) {
            Some(atom) => Err(atom.refusal(&self.printed.text)),
            None => result,
        }
        .map_err(|error| tokens::report(&self.hint_at_exemplars(error)))
    }

    #[inline]
    fn hint_at_exemplars(&self, error: Error) -> Error {
        match self.printed.text.get(error.span()).unwrap_or_default().trim_start_matches('.') {
            item if item.starts_with('$') => error.hint(
                "`compat` takes one value at a time, and so has no exemplars; `from_tokens` has",
            ),
            _ => error,
        }
    }

    /// The first that the default syntax has had to read a part of.
    #[inline]
    fn first_split_atom(&self) -> Option<SplitAtom> {
        let mut atoms = SplitAtom::all_in(self.printed).peekable();
        atoms.peek()?;
        let overridden = self.replies.iter().filter_map(|(&(start, _), reply)| match reply {
            Reply::Text { end, .. } => Some((start, *end)),
            _ => None,
        });
        let mut overridden: Vec<_> = overridden.collect();
        overridden.sort_unstable();
        atoms.find(|atom| {
            let before = overridden.partition_point(|&(start, _)| start <= atom.span.start);
            overridden[..before].last().is_none_or(|&(_, end)| end < atom.span.end)
        })
    }
}

impl<'de> Extension<'de> for Overriding<'_, 'de> {}
impl Arrange for Overriding<'_, '_> {}
impl<'de> Recover<'de> for Overriding<'_, 'de> {}

impl<'de> Supply<'de> for Overriding<'_, 'de> {
    const HAS_TEXTS: bool = true;

    #[inline]
    fn text(reader: &mut Reader<'de, Self>, target: &Target) -> Result<Option<Rewritten<'de>>> {
        let name = target.key_and_name().map(|(_, name)| name);
        let is_offered = |peeled: &Peeled| peeled.options == 0 && !peeled.is_serdes_own();
        match name.map(Peeled::of).filter(is_offered) {
            Some(peeled) if !reader.at_stop() => offer(reader, peeled),
            _ => Ok(None),
        }
    }

    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        part: &PathSegment<'de>,
    ) -> Result<T> {
        let site = reader.position();
        let mut result = reader.read_with_retries(|reader| {
            // Serde never names a `transparent`, converted or untagged type to the reader.
            match tri!(Self::text(reader, &Target::Part(TypeKey::of::<T>()))) {
                Some(text) => text.read(reader, whole),
                None => part::read(reader, &()),
            }
        });
        // In JSON, `null` is `None`. That holds here unless it is a value of the content's type.
        if result.is_err() {
            if let Some(null) = take_null(reader, site, type_name::<T>()) {
                result = null.read(reader, whole);
            }
        }
        match result {
            Err(error) => Err(reader.annotate(error, site, *part)),
            value => value,
        }
    }
}

fn whole<'de, T: Deserialize<'de>>(plain: &mut Reader<'de, Lenient>) -> Result<T> {
    T::deserialize(plain)
}

/// The `null` that the override has made of the item at `site`, if the type of this name is optional.
#[inline]
fn take_null<'de>(
    reader: &mut Reader<'de, Overriding<'_, 'de>>,
    site: Position,
    name: &'static str,
) -> Option<Rewritten<'de>> {
    let peeled = Some(Peeled::of(name)).filter(|peeled| peeled.options > 0)?;
    let known = reader.extension.replies.get(&(reader.offset_of(site), peeled.name))?;
    let Reply::Text { text: text @ "null", end } = *known else { return None };
    reader.go_to(Position(end));
    Some(Rewritten { text, site })
}

/// Shows the next value to the override, or recalls what it made of it.
#[inline]
fn offer<'de>(
    reader: &mut Reader<'de, Overriding<'_, 'de>>,
    peeled: Peeled,
) -> Result<Option<Rewritten<'de>>> {
    let (site, key) = (reader.position(), (reader.offset(), peeled.name));
    let known = reader.extension.replies.get(&key).cloned();
    let reply = known.unwrap_or_else(|| reader.extension.ask(key.0, peeled));
    reader.extension.replies.insert(key, reply.clone());
    let error = match reply {
        Reply::Declined => return Ok(None),
        Reply::Text { text, end } => {
            reader.go_to(Position(end));
            return Ok(Some(Rewritten { text, site }));
        }
        Reply::LeftOver(offset) => {
            let error = reader.locate(Error::data(""), Position(offset));
            let message = left_over(&reader.whole_text()[error.span()], &peeled.short());
            error.reworded(message)
        }
        Reply::Failed(message) => reader.locate(Error::data(message), site),
    };
    reader.skip_item();
    Err(error)
}

/// Keeps the texts that overrides return for as long as visitors may borrow from them: a link of a
/// chain that grows through a shared reference.
#[derive(Default)]
struct Texts {
    text: String,
    next: OnceCell<Box<Texts>>,
}

impl Texts {
    /// Adds a link after this one, which has to be the last.
    #[inline]
    fn push(&self, text: String) -> &Texts {
        self.next.get_or_init(|| Box::new(Texts { text, next: OnceCell::new() }))
    }
}

/// The derived drop would recurse once for each link.
impl Drop for Texts {
    #[inline]
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut link) = next {
            next = link.next.take();
        }
    }
}
