//! Enough of Rust's syntax to follow an argument: calls, and the functions and macros that they name.

mod tokens;

use std::iter::successors;
use std::ops::Range;

pub(super) use self::tokens::Tokens;

/// A range of tokens, by their indexes.
pub(super) type TokenRange = Range<usize>;

pub(super) struct Source {
    pub tokens: Tokens,
    /// Those that can have their caller taken for the place of a call: each function with
    /// `#[track_caller]`, and each rule of a macro.
    pub helpers: Vec<Helper>,
    /// The name and the body of each function with `#[should_panic]`.
    panicking: Vec<(usize, TokenRange)>,
    /// The `as` of each `use old as new`.
    aliases: Vec<usize>,
    /// The opener of each block that has a `use` of its own.
    importing: Vec<usize>,
}

pub(super) struct Helper {
    pub name: usize,
    pub is_macro: bool,
    /// The token of each one's name, if it takes a whole argument. `None` if a repetition leaves it
    /// open which argument goes where.
    pub parameters: Option<Vec<Option<usize>>>,
    pub body: TokenRange,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Call {
    /// The last segment of the path.
    pub name: usize,
    pub opener: usize,
    pub is_macro: bool,
}

impl Source {
    #[inline]
    pub fn new(text: String) -> Self {
        let (helpers, panicking, aliases, importing) = Default::default();
        let mut source =
            Source { tokens: Tokens::new(text), helpers, panicking, aliases, importing };
        for at in 1..source.tokens.len() {
            match source.tokens.get(at - 1) {
                "fn" => source.add_function(at).unwrap_or_default(),
                "use" => source.importing.extend(source.block_round(at)),
                "macro_rules" => source.add_rules(at + 1),
                "as" if at > 1 => source.aliases.push(at - 1),
                _ => {}
            }
        }
        source
    }

    #[inline]
    fn add_function(&mut self, name: usize) -> Option<()> {
        let tokens = &self.tokens;
        let head = tokens.item_start(name)..name;
        let has = |attribute| head.clone().any(|at| tokens.get(at) == attribute);
        // The crate test-case says `panics`.
        let (is_helper, is_panicking) = (has("track_caller"), has("should_panic") || has("panics"));
        let opener = tokens.after_generics(name + 1);
        let end = tokens.siblings(opener).find(|&at| matches!(tokens.get(at), ";" | "{"))?;
        let parameters = is_helper.then(|| tokens.split(opener)).map(|all| {
            let named = |range: TokenRange| range.take(2).find(|at| tokens.get(at + 1) == ":");
            Vec::from_iter(all.into_iter().map(named))
        });
        let (body, is_macro) = (tokens.inside(end), false);
        self.panicking.extend(is_panicking.then(|| (name, body.clone())));
        self.helpers.extend(is_helper.then_some(Helper { name, is_macro, parameters, body }));
        Some(())
    }

    #[inline]
    fn add_rules(&mut self, name: usize) {
        let tokens = &self.tokens;
        for rule in tokens.split(name + 1).chunks_exact(2) {
            let mut all = tokens.split(rule[0].start);
            // `$(,)?` and its like take no argument.
            let is_spare = |at| tokens.get(at) == "$" && tokens.inside(at + 1).len() == 1;
            if let Some(last) = all.last_mut().filter(|it| it.len() > 5 && is_spare(it.end - 5)) {
                last.end -= 5;
            }
            let is_fixed = all.iter().flat_map(TokenRange::clone).all(|at| tokens.get(at) != "$");
            let is_named = |it: &TokenRange| it.len() == 3 && tokens.get(it.start).starts_with('$');
            let named = |range| Some(range).filter(is_named).map(|it| it.start);
            let parameters = is_fixed.then(|| all.into_iter().map(named).collect());
            let body = tokens.inside(rule[1].start);
            self.helpers.push(Helper { name, is_macro: true, parameters, body });
        }
    }

    /// The call whose path, or whose method's name, starts at this token.
    #[inline]
    pub fn call_from(&self, mut at: usize) -> Option<Call> {
        loop {
            match (self.call_named(at), self.tokens.get(at)) {
                (call @ Some(_), _) => return call,
                (_, "<") => at = self.tokens.after_generics(at).max(at + 1),
                (_, token) if token == "::" || self.tokens.get(at + 1) == "::" => at += 1,
                _ => return None,
            }
        }
    }

    #[inline]
    pub fn call_named(&self, name: usize) -> Option<Call> {
        let tokens = &self.tokens;
        let (is_macro, opener) = match tokens.get(name + 1) {
            "!" => (true, name + 2),
            "::" => (false, tokens.after_generics(name + 2)),
            _ => (false, name + 1),
        };
        let opens = tokens.get(opener) == "(" || is_macro && tokens.is_opener(opener);
        let is_name = tokens.is_word(name) && tokens.get(name.wrapping_sub(1)) != "fn";
        (opens && is_name).then_some(Call { name, opener, is_macro })
    }

    /// The receiver of a method is the first, and is left empty.
    #[inline]
    pub fn arguments(&self, call: Call) -> Vec<TokenRange> {
        let is_method = self.tokens.get(call.name.wrapping_sub(1)) == ".";
        is_method.then_some(0..0).into_iter().chain(self.tokens.split(call.opener)).collect()
    }

    /// The same, each without a `&` before it.
    #[inline]
    pub fn unborrowed_arguments(&self, call: Call) -> Vec<TokenRange> {
        let is_borrowed = |it: &TokenRange| it.len() > 1 && self.tokens.get(it.start) == "&";
        let unborrowed = |it: TokenRange| it.start + usize::from(is_borrowed(&it))..it.end;
        self.arguments(call).into_iter().map(unborrowed).collect()
    }

    /// The word at `at`, and the name that it may stand for.
    #[inline]
    pub fn names_of(&self, at: usize) -> impl Iterator<Item = &str> {
        let alias = self.aliases.iter().rfind(|&it| self.tokens.get(it + 1) == self.tokens.get(at));
        [at].into_iter().chain(alias.map(|it| it - 1)).map(|at| self.tokens.get(at))
    }

    #[inline]
    pub fn is_called(&self, at: usize, name: &str) -> bool {
        self.names_of(at).any(|it| it == name)
    }

    /// The opener of the innermost inline module.
    #[inline]
    pub fn module_round(&self, at: usize) -> Option<usize> {
        self.tokens.openers_round(at).find(|it| self.tokens.get(it.wrapping_sub(2)) == "mod")
    }

    /// The opener of the group that `at` is directly in, unless that is a module.
    #[inline]
    fn block_round(&self, at: usize) -> Option<usize> {
        self.tokens.openers_round(at).next().filter(|&it| Some(it) != self.module_round(at))
    }

    /// Whether its bare name, at the token `at`, can mean `helper` without a `use`.
    #[inline]
    pub fn is_in_scope(&self, helper: &Helper, at: usize) -> bool {
        let outer = self.tokens.openers_round(helper.name).next();
        outer.is_none_or(|opener| self.tokens.inside(opener).contains(&at))
            && match helper.is_macro {
                true => helper.name < at,
                false => self.module_round(helper.name) == self.module_round(at),
            }
    }

    /// Whether `helper`, which is in scope at `at`, keeps any other file's of its name out. One in a
    /// block may be a method.
    #[inline]
    pub fn is_unshadowed(&self, helper: &Helper, at: usize) -> bool {
        (helper.is_macro || self.block_round(helper.name).is_none())
            && !self.tokens.openers_round(at).any(|opener| self.importing.contains(&opener))
    }

    /// How often the body of `helper` names the parameter, also inside a format string.
    #[inline]
    pub fn uses(&self, helper: &Helper, parameter: usize) -> usize {
        let (tokens, name) = (&self.tokens, self.tokens.get(parameter));
        let is_formatted = |text: &str| {
            let arguments = text.split('{').skip(1);
            arguments.filter_map(|it| it.split(['}', ':']).next()).any(|it| it.trim() == name)
        };
        let is_use = |&at: &usize| match tokens.get(at) {
            token if token == name => tokens.get(at - 1) != ".",
            token => token.ends_with(['"', '#']) && is_formatted(token),
        };
        helper.body.clone().filter(is_use).count()
    }

    /// Whether a panic at this token is caught, or is what its test is after.
    #[inline]
    pub fn expects_panic(&self, at: usize) -> bool {
        let is_catch = |opener: usize| self.tokens.get(opener.wrapping_sub(1)) == "catch_unwind";
        self.panicking.iter().any(|(_, body)| body.contains(&at))
            || self.tokens.openers_round(at).any(is_catch)
    }

    /// The path of each `#[should_panic]` function within this file.
    #[inline]
    pub fn panicking_tests(&self) -> Vec<String> {
        let tokens = &self.tokens;
        let path = |&(name, _): &(usize, TokenRange)| {
            let modules = successors(self.module_round(name), |&at| self.module_round(at));
            modules.fold(tokens.get(name).to_owned(), |path, at| {
                format!("{}::{path}", tokens.get(at - 1))
            })
        };
        self.panicking.iter().map(path).collect()
    }
}
