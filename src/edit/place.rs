//! Proves which string literal of the user's source was the text of a call, and was nothing else.
//!
//! The compiler tells only where the outermost call stands. From there the search goes down through
//! helpers and macros to the call of this crate, and follows that call's argument back up. An equal
//! text alone proves nothing.

mod files;
mod names;
#[cfg(test)]
mod tests;

use std::panic::Location;
use std::path::{Path, PathBuf};
use std::ptr;

use self::files::SourceFile;
use self::names::Lookup;
use super::journal::{Journal, Journals};
use super::literal::Literal;
use super::program::{Age, Program};
use super::rust::{Call, Helper, TokenRange, Tokens};
use crate::error::{Error, Result};

/// What a macro of this crate knows of its own call. Inside another macro, the place is that one's.
pub struct MacroCall {
    /// Without its `!`.
    pub name: &'static str,
    /// As `file!` gives it.
    pub file: &'static str,
    /// As `line!` gives it.
    pub line: u32,
    /// As `column!` gives it.
    pub column: u32,
    /// The tokens of each argument up to the text, which is the last of these. More may follow it.
    pub arguments: &'static [&'static str],
}

/// What was given the text.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Macro(&'static MacroCall),
    /// `Syntax::assert_value`.
    Assertion,
    /// `Suite::parse` or `Suite::parse_with`.
    Suite,
}

/// How a text has reached this crate.
#[derive(Clone, Copy)]
pub(crate) struct CallSite {
    pub callee: Callee,
    pub caller: &'static Location<'static>,
}

/// Why a text is not rewritten.
#[derive(Debug)]
enum Refusal {
    /// The source is of a form that cannot be.
    Lasting(String),
    /// It is all of this file, by `include_str!`.
    Included(PathBuf),
    /// Another run may succeed.
    Passing(Error),
}

/// An expression in a file.
#[derive(Clone)]
struct Place<'f> {
    file: &'f SourceFile,
    range: TokenRange,
}

/// What may have been the text of a call.
struct Origin<'f> {
    range: TokenRange,
    /// The file of a helper that it stands in, whatever that is given. Otherwise it is an argument.
    fixed_in: Option<&'f SourceFile>,
}

struct Search<'a, 'f> {
    callee: Callee,
    text: &'a str,
    /// The call at the place that a macro has told.
    site: Option<(&'f SourceFile, Call)>,
    lookup: Lookup<'a, 'f>,
    /// The helpers that are being searched, or lead nowhere. Each with whether it was met in `site`.
    closed: Vec<(&'f Helper, bool)>,
}

const AMBIGUOUS: &str =
    "a helper has several assertions, or shares its name, so it cannot be told which this is";
const CHANGED: &str = "the source file has changed since the test was compiled";
const EXPECTED_TO_FAIL: &str = "the test expects it to fail";
const INCLUDED: &str = "it comes from `include_str!`, in whose place `lowertest::file` can stand";
const OF_DEPENDENCY: &str = "it is in the source of a dependency";

impl CallSite {
    /// Why no run could rewrite `text`, if that is so.
    #[inline]
    pub fn lasting_refusal(&self, text: &str) -> Option<String> {
        match self.place(text) {
            Err(Refusal::Lasting(reason)) => Some(reason),
            Err(Refusal::Included(_)) => Some(INCLUDED.to_owned()),
            _ => None,
        }
    }

    /// The file that `include_str!` has taken `text` from.
    #[inline]
    pub fn included(&self, text: &str) -> Option<PathBuf> {
        if let Err(Refusal::Included(path)) = self.place(text) { Some(path) } else { None }
    }

    /// Hands `edit` the literal of `text` and the journal of its file, and commits that.
    pub fn edit<T>(
        &self,
        text: &str,
        edit: impl FnOnce(&Literal, &mut Journal) -> Result<T>,
    ) -> Result<T> {
        let Place { file, range } = self.place(text).map_err(|refusal| match refusal {
            Refusal::Lasting(reason) => Error::data(reason),
            Refusal::Included(_) => Error::data(INCLUDED),
            Refusal::Passing(error) => error,
        })?;
        let mut journals = Journals::lock()?;
        let (mut journal, tokens) = (journals.open(&file.path)?, &file.source.tokens);
        let literal = tokens.literal(range.start).filter(|_| journal.original() == tokens.text);
        let edited = edit(&literal.ok_or_else(|| Error::data(CHANGED))?, &mut journal)?;
        journal.commit().map(|()| edited)
    }

    /// Hands `edit` the journal of the file at `path`, which was named in place of a text, and
    /// commits that.
    pub fn edit_file<T>(&self, path: &Path, edit: impl FnOnce(&mut Journal) -> T) -> Result<T> {
        let own = if let Callee::Macro(it) = self.callee { Some(it) } else { None };
        let caller = (self.caller.file(), self.caller.line(), self.caller.column());
        let expects_panic = |(name, line, column)| {
            let source = &files::open(&Program::this().ok()?.source(name).ok()?).ok()?.source;
            source.tokens.at(line, column, true).into_iter().find(|&at| source.expects_panic(at))
        };
        let mut calls = own.map(|it| (it.file, it.line, it.column)).into_iter().chain([caller]);
        if calls.any(|call| expects_panic(call).is_some()) {
            return Err(Error::data(EXPECTED_TO_FAIL));
        }
        if is_of_dependency(path) {
            return Err(Error::data(OF_DEPENDENCY));
        }
        let mut journals = Journals::lock()?;
        let mut journal = journals.open_data(path)?;
        let edited = edit(&mut journal);
        journal.commit().map(|()| edited)
    }

    #[inline]
    fn place(&self, text: &str) -> Result<Place<'static>, Refusal> {
        let program = Program::this()?;
        if program.is_doctest() {
            return lasting("it is in a doctest, of which rustdoc compiles a copy");
        }
        let open = |name| files::open(&program.source(name)?);
        let caller = open(self.caller.file())?;
        let own = if let Callee::Macro(call) = self.callee { open(call.file)? } else { caller };
        [own, caller].into_iter().try_for_each(as_compiled)?;
        let lookup = |name: &str| files::defining(program, self.caller.file(), name);
        let at = (self.caller.line(), self.caller.column());
        let place = find(self.callee, at, text, [own, caller], &lookup)?;
        if is_of_dependency(&place.file.path) { lasting(OF_DEPENDENCY) } else { Ok(place) }
    }
}

/// Cargo marks its copies so. A user's own copy of one has the mark too, but lies elsewhere.
#[inline]
fn is_of_dependency(path: &Path) -> bool {
    let marked = path.ancestors().filter(|folder| folder.join(".cargo-ok").exists());
    let mut homes = marked.filter_map(|folder| folder.parent()?.parent());
    homes.any(|home| home.ends_with("registry/src") || home.ends_with("git/checkouts"))
}

impl From<Error> for Refusal {
    #[inline]
    fn from(error: Error) -> Self {
        Refusal::Passing(error)
    }
}

fn lasting<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Lasting(reason.into()))
}

#[inline]
fn as_compiled(file: &SourceFile) -> Result<(), Refusal> {
    if file.age == Age::Newer { Err(Error::data(CHANGED).into()) } else { Ok(()) }
}

/// `own` is the file of the macro's call, and `caller` that of the outermost call.
#[inline]
fn find<'f>(
    callee: Callee,
    (line, column): (u32, u32),
    text: &str,
    [own, caller]: [&'f SourceFile; 2],
    lookup: Lookup<'_, 'f>,
) -> Result<Place<'f>, Refusal> {
    let calls = |file: &SourceFile, line, column, may_count_cells| {
        let starts = file.source.tokens.at(line, column, may_count_cells).into_iter();
        Vec::from_iter(starts.filter_map(|start| file.source.call_from(start)))
    };
    let site = match callee {
        Callee::Macro(it) => calls(own, it.line, it.column, false).pop().map(|call| (own, call)),
        _ => None,
    };
    let mut search = Search { callee, text, site, lookup, closed: Vec::new() };
    // A literal in the macro's own call is the text, whoever has called the helper round it.
    if let Ok(Some(place)) = search.literal(own, &Vec::from_iter(site.map(|site| site.1))) {
        return Ok(place);
    }
    search.closed.clear();
    let outermost = calls(caller, line, column, true);
    let Some(call) = outermost.first() else {
        return lasting("the call is made by a procedural macro, or has no name");
    };
    let name = caller.source.tokens.get(call.name);
    match search.literal(caller, &outermost)? {
        Some(place) => Ok(place),
        None if call.is_macro => lasting(format!(
            "no rule of `{name}!` was found that takes it as an argument of its own, and passes it on"
        )),
        None => lasting(format!(
            "no `fn {name}` was found that has `#[track_caller]`, and passes it on"
        )),
    }
}

impl<'f> Search<'_, 'f> {
    /// The literal that one of `calls` has led to. `None` if none leads to the callee.
    #[inline]
    fn literal(
        &mut self,
        file: &'f SourceFile,
        calls: &[Call],
    ) -> Result<Option<Place<'f>>, Refusal> {
        let mut places = Vec::<Place>::new();
        for &call in calls {
            for Origin { range, fixed_in } in self.origins(file, call, false)? {
                places.push(Place { file: fixed_in.unwrap_or(file), range });
            }
        }
        let text_of = |place: &Place| {
            let literal = place.file.source.tokens.literal(place.range.start);
            literal.filter(|_| place.range.len() == 1).map(|literal| literal.text)
        };
        places.retain(|place| text_of(place).is_none_or(|text| text == self.text));
        let Some(place) = places.pop() else { return Ok(None) };
        if places.iter().any(|it| !ptr::eq(it.file, place.file) || it.range != place.range) {
            return lasting(AMBIGUOUS);
        }
        let tokens = &place.file.source.tokens;
        if text_of(&place).is_none() {
            let TokenRange { start, end } = place.range;
            let is_included = tokens.get(start) == "include_str" && end - start == 5;
            return match tokens.literal(start + 3).filter(|_| is_included) {
                Some(name) => {
                    Err(Refusal::Included(place.file.path.with_file_name("").join(&name.text)))
                }
                None => lasting(no_literal(tokens, place.range)),
            };
        }
        // Had lines moved, then only a twin of what is known of the call could stand in its place.
        let known = match calls {
            &[call] if self.is_own_call(file, call) => call.name..tokens.inside(call.opener).end,
            _ => place.range.clone(),
        };
        if file.age != Age::AsCompiled && !tokens.is_unique(known) {
            let reason =
                "its file has another call like it, and may have changed since it was compiled";
            return Err(Error::data(reason).into());
        }
        Ok(Some(place))
    }

    #[inline]
    fn origins(
        &mut self,
        file: &'f SourceFile,
        call: Call,
        is_in_site: bool,
    ) -> Result<Vec<Origin<'f>>, Refusal> {
        let source = &file.source;
        // The user may also have a helper of the same name.
        let own = self.text_argument(file, call, is_in_site);
        let mut origins = Vec::from_iter(own.map(|range| Origin { range, fixed_in: None }));
        // A macro that has told its arguments is in no doubt, and is spared the search.
        let lookup = if self.is_own_call(file, call) { &|_: &str| Vec::new() } else { self.lookup };
        let is_in_macro =
            source.helpers.iter().any(|it| it.is_macro && it.body.contains(&call.name));
        let is_in_site = is_in_site || self.is_site(file, call);
        for (home, helper) in names::meant_by((file, call), is_in_macro, lookup) {
            let arguments = source.unborrowed_arguments(call);
            origins.extend(self.through(home, helper, &arguments, is_in_site)?);
        }
        if !origins.is_empty() && super::may_rewrite() && source.expects_panic(call.name) {
            return Err(Error::data(EXPECTED_TO_FAIL).into());
        }
        Ok(origins)
    }

    /// The origins of a call of `helper` with these arguments.
    #[inline]
    fn through(
        &mut self,
        file: &'f SourceFile,
        helper: &'f Helper,
        arguments: &[TokenRange],
        is_in_site: bool,
    ) -> Result<Vec<Origin<'f>>, Refusal> {
        let (source, tokens) = (&file.source, &file.source.tokens);
        let is_this = |it: &(&Helper, bool)| ptr::eq(it.0, helper) && it.1 == is_in_site;
        let fits = helper.parameters.as_ref().is_none_or(|all| all.len() == arguments.len());
        if !fits || self.closed.iter().any(is_this) {
            return Ok(Vec::new());
        }
        self.closed.push((helper, is_in_site));
        let mut origins = Vec::new();
        for call in helper.body.clone().filter_map(|at| source.call_named(at)) {
            origins.extend(self.origins(file, call, is_in_site && helper.is_macro)?);
        }
        if !origins.is_empty() {
            self.closed.retain(|it| !is_this(it));
            as_compiled(file)?;
        }

        for origin in origins.iter_mut().filter(|it| it.fixed_in.is_none()) {
            let name = tokens.source_of(origin.range.clone());
            let mut parameters = helper.parameters.iter().flatten().zip(arguments);
            match parameters.find(|(it, _)| it.is_some_and(|at| tokens.get(at) == name)) {
                Some((&Some(at), argument)) if source.uses(helper, at) == 1 => {
                    origin.range = argument.clone()
                }
                Some(_) => {
                    let helper = tokens.get(helper.name);
                    return lasting(format!(
                        "`{helper}` names `{name}` more than once, so it may be an input too"
                    ));
                }
                None => origin.fixed_in = Some(file),
            }
        }
        Ok(origins)
    }

    /// The argument that is the text, if `call` may be the one of this crate.
    #[inline]
    fn text_argument(&self, file: &SourceFile, call: Call, is_in_site: bool) -> Option<TokenRange> {
        let source = &file.source;
        let is_named = |name| source.is_called(call.name, name);
        let position = match self.callee {
            Callee::Macro(own) => {
                let is_it = is_in_site && call.is_macro && is_named(own.name);
                (is_it || self.is_own_call(file, call)).then(|| own.arguments.len() - 1)?
            }
            _ if call.is_macro => return None,
            Callee::Assertion => is_named("assert_value").then_some(2)?,
            Callee::Suite => {
                let owner = call.name.wrapping_sub(2);
                let is_of_suite =
                    source.is_called(owner, "Suite") || source.tokens.get(owner) == ">";
                (is_of_suite && (is_named("parse") || is_named("parse_with"))).then_some(0)?
            }
        };
        source.unborrowed_arguments(call).get(position).cloned()
    }

    #[inline]
    fn is_site(&self, file: &SourceFile, call: Call) -> bool {
        self.site.is_some_and(|site| ptr::eq(site.0, file) && site.1 == call)
    }

    /// Whether `call` stands where the macro's did, with the same name and the same arguments.
    #[inline]
    fn is_own_call(&self, file: &SourceFile, call: Call) -> bool {
        let (Callee::Macro(own), source) = (self.callee, &file.source) else { return false };
        if !self.is_site(file, call) || !source.is_called(call.name, own.name) {
            return false;
        }
        let typed = source.arguments(call).into_iter().take(own.arguments.len());
        let compiled = Tokens::new(own.arguments.join(" "));
        typed.flat_map(|it| source.tokens.spelled(it)).eq(compiled.spelled(0..compiled.len()))
    }
}

#[inline]
fn no_literal(tokens: &Tokens, range: TokenRange) -> String {
    let (source, is_name) = (tokens.source_of(range.clone()), range.len() == 1);
    let shown = crate::error::Quote(source);
    match source.as_bytes() {
        [b'$', ..] if is_name => {
            format!("{shown} is no argument of its own in the call of its macro")
        }
        [b'a'..=b'z', ..] if is_name => format!(
            "{shown} is no string literal, and no `#[track_caller]` function has passed one on"
        ),
        _ => format!("{shown} is no string literal"),
    }
}
