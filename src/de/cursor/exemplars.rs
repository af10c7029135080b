//! `$name = value`, and the cursor's way into and out of `$name`.
//!
//! Nothing is copied: the cursor jumps to the definition and back, so each use is read as the type
//! that is wanted there.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::items::ItemOverrides;
use super::overrides::Override;
use super::{Cursor, END, OVERRIDDEN};
use crate::de::appendix::Appendix;
use crate::de::path::Position;
use crate::error::{Error, Kind, Quote, Result};
use crate::lexer::fast::STARTS_TOKEN;
use crate::lexer::{self, Token};
use crate::spelling;

#[derive(Default)]
pub(crate) struct Definitions<'de> {
    by_name: BTreeMap<&'de str, Definition>,
    pub appendix: Option<Appendix>,
    /// The openers of the groups that hold a `..$name`, in their order.
    spreads: Vec<usize>,
    /// In the order of their marks.
    uses: Vec<Use<'de>>,
    use_at: HashMap<Position, usize>,
    /// The text up to here is counted in `expanded`.
    measured: usize,
    expanded: usize,
    pub next_overrides: Vec<Override<'de>>,
    /// Whether any definition holds a `Some(`.
    pub has_some: bool,
    pub held: Vec<Override<'de>>,
    /// By the depth inside their group.
    pub items: HashMap<usize, ItemOverrides<'de>>,
    pub vacancies: HashSet<Position>,
    /// The overrides that each place has had, unless it has had different ones.
    pub applied: HashMap<Position, Option<Vec<Override<'de>>>>,
}

struct Definition {
    name: Position,
    value: Range<usize>,
    /// The length of the value with all the exemplars in it written out.
    size: usize,
}

#[derive(Clone)]
pub(crate) struct Use<'de> {
    pub name: &'de str,
    pub site: Position,
    resume: Position,
    value: Range<usize>,
    shift: usize,
}

/// Once there are exemplars, the cursor stops at each `(` to see whether it holds a `..$name`.
static STARTS_TOKEN_AMONG_EXEMPLARS: [bool; 256] = {
    let mut table = STARTS_TOKEN;
    table[b'(' as usize] = false;
    table
};

impl<'de> Cursor<'de> {
    /// Takes the definitions before a top-level value.
    #[inline]
    pub(crate) fn take_definitions(&mut self) -> Result<()> {
        if self.byte == b'$' || self.definitions.is_some() { self.define_all() } else { Ok(()) }
    }

    /// Takes the definitions that follow the text in `whole`. The text is well formed.
    #[inline]
    pub(crate) fn include(&mut self, whole: &'de str, appendix: &Appendix) -> Result<()> {
        if appendix.definitions.is_empty() {
            return Ok(());
        }
        (self.whole, self.text) = (whole, &whole[..appendix.start]);
        self.scans.has_colons = self.scans.has_colons || whole.contains(':');
        self.definitions.get_or_insert_default().appendix = Some(appendix.clone());
        appendix.definitions.iter().try_for_each(|[name, value]| {
            let (name, group) =
                ((&whole[name.clone()], Position(name.start - 1)), self.group_at(value.start));
            self.add_definition(name, value.start, group, value.end).map(drop)
        })
    }

    /// The text without any appendix.
    pub(super) fn own_text(&self) -> &'de str {
        let appendix = self.definitions.as_ref().and_then(|known| known.appendix.as_ref());
        &self.whole[..appendix.map_or(self.whole.len(), |it| it.start)]
    }

    #[cold]
    fn define_all(&mut self) -> Result<()> {
        while let Some((name, value)) = self.definition_ahead() {
            self.define(name, value)?;
        }
        let is_new = |known: &Definitions| self.shift == 0 && known.measured <= self.at;
        if self.byte == END || !self.definitions.as_deref().is_some_and(is_new) {
            return Ok(());
        }
        // The reader reports what is malformed or undefined here, with a path.
        let (end, size) = self.measure(self.value_body(), &mut None);
        let known = self.definitions.get_or_insert_default();
        known.measured = end.unwrap_or_else(|unexpected| unexpected.token.start);
        known.expanded = known.expanded.saturating_add(size);
        let expanded = known.expanded;
        self.within_expansion_limit(expanded, self.position())?;
        self.advance(self.at);
        Ok(())
    }

    /// The offset of the next item, or of the group after its name.
    fn value_body(&self) -> usize {
        self.path().and_then(|path| path.group).unwrap_or(self.at)
    }

    /// Refuses the next item if it is malformed, or uses an exemplar that is not defined yet.
    pub(crate) fn check_ahead(&self) -> Result<()> {
        let is_defined =
            |name| self.definitions.as_ref().is_some_and(|known| known.by_name.contains_key(name));
        let mut undefined = None;
        let end = lexer::check_item(self.whole, self.value_body(), |token, _| {
            if lexer::exemplar_name(&self.whole[token.span()]).is_some_and(|name| !is_defined(name))
            {
                undefined = undefined.or(Some(token));
            }
        });
        end.map_err(|unexpected| self.unexpected_token(unexpected, "a value"))?;
        undefined.map_or(Ok(()), |token| {
            Err(self.locate(self.undefined(&self.whole[token.span()]), Position(token.start)))
        })
    }

    /// Refuses the next item if it is malformed.
    pub(crate) fn check_brackets(&self) -> Result<()> {
        let end = lexer::check_item(self.whole, self.value_body(), |_, _| {});
        end.map(drop).map_err(|unexpected| self.unexpected_token(unexpected, "a value"))
    }

    /// The name of the definition that comes next, and the offset after its `=`.
    pub(crate) fn definition_ahead(&self) -> Option<(&'de str, usize)> {
        if self.byte != b'$' || self.shift != 0 {
            return None;
        }
        let rest = &self.text[self.at + 1..];
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')?;
        let name = lexer::exemplar_name(&self.text[self.at..=self.at + length])?;
        let sign = lexer::skip_blanks(self.text, self.at + 1 + length);
        self.text[sign..].starts_with('=').then_some((name, sign + 1))
    }

    fn define(&mut self, name: &'de str, after_sign: usize) -> Result<()> {
        let site = self.position();
        let start = lexer::skip_blanks(self.text, after_sign);
        if let Some(first) = self.definitions.get_or_insert_default().by_name.get(name) {
            let first = first.name;
            let error = Error::data(format!("the exemplar `${name}` is defined twice"));
            let error = self.locate(error, site);
            return Err(self.relate(error, "first defined here", first));
        }
        let (group, path_end) = (self.defined_group(name, start), self.long_path_end(start));
        let end = self.add_definition((name, site), start, group, path_end.unwrap_or(0))?;
        self.advance(end);
        Ok(())
    }

    /// The value at `start` reaches through its `group`, and at least to `least_end`. Gives its end.
    fn add_definition(
        &mut self,
        (name, site): (&'de str, Position),
        start: usize,
        group: Option<usize>,
        least_end: usize,
    ) -> Result<usize> {
        let mut undefined = None;
        let (end, nested) = self.measure(group.unwrap_or(start), &mut undefined);
        let end = end.map(|end| end.max(least_end));
        if let Some(token) = undefined {
            let error = self.undefined(&self.whole[token.span()]);
            return Err(self.locate(error, Position(token.start)));
        }
        let end = end.map_err(|unexpected| {
            self.unexpected_token(unexpected, &format!("a value for `${name}`"))
        })?;
        let mut has_some = super::rust::opens_some(self.whole, lexer::token(self.whole, start));
        let _ = lexer::check_item(self.whole, group.unwrap_or(start), |token, _| {
            has_some |= super::rust::opens_some(self.whole, token);
        });
        self.definitions.get_or_insert_default().has_some |= has_some;
        let size = nested.saturating_add(end - start);
        self.within_expansion_limit(size, site)?;
        let definition = Definition { name: site, value: start..end, size };
        self.definitions.get_or_insert_default().by_name.insert(name, definition);
        self.starts_token = &STARTS_TOKEN_AMONG_EXEMPLARS;
        Ok(end)
    }

    /// Notes the spreads of the item at `start`. Gives its end, and the size of its exemplars.
    fn measure(
        &mut self,
        start: usize,
        undefined: &mut Option<Token>,
    ) -> (Result<usize, lexer::UnexpectedToken>, usize) {
        /// A use takes time and memory even if its value is short.
        const SMALLEST_USE: usize = 16;
        let (text, known) = (self.whole, self.definitions.get_or_insert_default());
        let mut size = 0usize;
        let end = lexer::check_item(text, start, |token, opener| {
            let atom = &text[token.span()];
            let Some(name) = lexer::exemplar_name(atom) else { return };
            match known.by_name.get(name) {
                Some(definition) => size = size.saturating_add(definition.size.max(SMALLEST_USE)),
                None => *undefined = undefined.or(Some(token)),
            }
            if let Some(opener) = opener.filter(|_| atom.starts_with('.')) {
                known.spreads.insert(known.spreads.partition_point(|&it| it < opener), opener);
            }
        });
        (end, size)
    }

    fn within_expansion_limit(&self, size: usize, site: Position) -> Result<()> {
        let limit = self.guard.limits.expansion_for(self.whole);
        if size <= limit {
            return Ok(());
        }
        let message = format!(
            "the exemplars stand for more than the expansion limit of {limit} bytes; \
             raise it with `Limits::expansion`"
        );
        Err(self.locate(Error::new(Kind::Limit, message), site))
    }

    /// Where to go on from, if the next token is the use or the end of an exemplar.
    pub(crate) fn detour(&mut self) -> Option<usize> {
        match self.byte {
            // After a top-level value it may start a definition.
            b'$' if self.shift != 0 || self.at < self.definitions.as_ref()?.measured => {
                self.enter_exemplar()
            }
            END => {
                let resume = self.use_of(self.position())?.resume;
                Some(self.switch_to(resume))
            }
            b'(' if self.at_spread() => {
                self.byte = OVERRIDDEN;
                None
            }
            _ => None,
        }
    }

    fn at_spread(&self) -> bool {
        self.definitions.as_ref().is_some_and(|d| d.spreads.binary_search(&self.at).is_ok())
    }

    fn enter_exemplar(&mut self) -> Option<usize> {
        let token = self.token();
        let is_use = self.byte == b'$' && token.kind == lexer::TokenKind::Atom;
        if is_use { self.enter_use(token, token.end) } else { None }
    }

    /// Turns to the exemplar that `atom` names, to come back at `resume`. Gives its offset.
    pub(crate) fn enter_use(&mut self, atom: Token, resume: usize) -> Option<usize> {
        let name = lexer::exemplar_name(&self.text[atom.span()])?;
        let known = self.definitions.as_mut()?;
        let value = known.by_name.get(name)?.value.clone();
        let (site, resume) = (Position(atom.start + self.shift), Position(resume + self.shift));
        let index = *known.use_at.entry(site).or_insert(known.uses.len());
        if index == known.uses.len() {
            let last_mark = known.uses.last().map_or(self.whole.len(), |u| u.value.end + u.shift);
            let shift = last_mark + 1 - value.start;
            known.uses.push(Use { name, site, resume, value: value.clone(), shift });
        }
        (self.text, self.shift) = (&self.whole[..value.end], known.uses[index].shift);
        Some(value.start)
    }

    /// The use of an exemplar that `position` lies in.
    pub(crate) fn use_of(&self, position: Position) -> Option<&Use<'de>> {
        let uses = &self.definitions.as_ref()?.uses;
        uses[..uses.partition_point(|used| used.value.start + used.shift <= position.0)].last()
    }

    /// Whether `position` could be one of this cursor's.
    pub(crate) fn has(&self, position: Position) -> bool {
        let text = self.text_of(position);
        self.offset_of(position) <= text.len()
            && self.whole.is_char_boundary(self.offset_of(position))
    }

    pub(crate) fn offset_of(&self, position: Position) -> usize {
        position.0 - self.use_of(position).map_or(0, |used| used.shift)
    }

    /// The text up to the end of the exemplar that `position` lies in.
    pub(super) fn text_of(&self, position: Position) -> &'de str {
        self.use_of(position).map_or(self.own_text(), |used| &self.whole[..used.value.end])
    }

    fn switch_to(&mut self, position: Position) -> usize {
        let (end, shift) = self
            .use_of(position)
            .map_or((self.own_text().len(), 0), |used| (used.value.end, used.shift));
        (self.text, self.shift, self.idle) = (&self.whole[..end], shift, (0, 0));
        position.0 - shift
    }

    pub(crate) fn go_to(&mut self, position: Position) {
        self.clear_overrides();
        let at = self.switch_to(position);
        self.advance(at);
    }

    /// The error for a `$name` or `..$name` that the cursor has not walked into.
    pub(crate) fn undefined(&self, atom: &str) -> Error {
        let name = lexer::exemplar_name(atom).unwrap_or(atom);
        let names = || self.definitions.iter().flat_map(|known| known.by_name.keys().copied());
        if names().any(|defined| defined == name) {
            return Error::data(format!("{} cannot stand here", Quote(atom)))
                .hint(format!("write `${name}`, or `(..${name} label: value)`"));
        }
        let error = Error::data(format!(
            "undefined exemplar {}; quote it if it is text (comments start with `//`)",
            Quote(&format!("${name}"))
        ));
        match spelling::nearest(name, names()) {
            Some(nearest) => error.hint(format!("did you mean `${nearest}`?")),
            None => error.hint("`$name = value` defines one, before the top-level value"),
        }
    }
}
