//! Reads the values of a case, and runs nothing.

use super::case_reader::{CaseReader, SuiteSyntax};
use super::cases::{Addition, Cases, Check, Clause, position};
use super::field_lookup;
use super::user_type::Serde;
use crate::cst::Item;
use crate::de::{Position, Strictness};
use crate::error::{Error, Result};
use crate::panics;
use crate::pattern::PatternType;
use crate::syntax::Syntax;

type ReadField<X> = fn(&mut CaseReader<X>, &[String], Option<Position>) -> Result<()>;

/// All that the listing does with one of the user's types.
pub(super) struct ReadType<X: SuiteSyntax> {
    read: fn(&mut CaseReader<X>, Position) -> Result<()>,
    check: fn(&mut Syntax<X::State>, &str) -> Vec<Error>,
    read_field: ReadField<X>,
    pattern: PatternType<X::State>,
}

pub(super) struct Listing<'a, 'de, X: SuiteSyntax> {
    pub reader: &'a mut CaseReader<'de, X>,
    pub cases: &'a Cases<'a>,
    pub errors: Vec<Error>,
}

impl<X: SuiteSyntax> ReadType<X> {
    pub fn of<T: Serde>() -> Self {
        ReadType {
            read: |reader, position| reader.read::<T>(position).map(drop),
            check: |syntax, text| syntax.check::<T>(text),
            read_field: field_lookup::read_field::<T, X>,
            pattern: PatternType::of::<T>(),
        }
    }
}

impl<'a, X: SuiteSyntax> Listing<'a, '_, X> {
    pub fn clause(&mut self, clause: &Clause<'a>, [input, output, errors]: &[ReadType<X>; 3]) {
        match &clause.check {
            Check::Gives => self.value(clause.value, true, output),
            Check::Errors => self.value(clause.value, true, errors),
            Check::Matches => self.pattern(clause.value, true, output),
            Check::ErrorsMatch => self.pattern(clause.value, true, errors),
            Check::Adds(additions) => {
                for Addition { field, key, value } in additions {
                    let is_hole = self.cases.pattern(*value, false).has_hole();
                    self.field(field, (!is_hole).then(|| position(*value)), *key, output);
                }
            }
            Check::Echoes(links) => {
                links.iter().for_each(|it| self.field(&it.from, None, clause.key, input))
            }
            Check::Retains(links) | Check::Splits(links) => {
                for link in links {
                    self.field(&link.from, None, clause.key, input);
                    self.field(link.target(), None, clause.key, output);
                }
            }
            Check::Delegates(_) | Check::Categories(_) | Check::Ignore(_) => {}
        }
    }

    pub fn value(&mut self, item: Item<'a>, may_have_holes: bool, of_type: &ReadType<X>) {
        let Err(first) = (of_type.read)(self.reader, position(item)) else { return };
        let pattern = self.cases.pattern(item, false);
        if may_have_holes && pattern.has_hole() {
            return self.pattern(item, false, of_type);
        }
        let source = pattern.source();
        let all = self.reader.with_syntax(|syntax| (of_type.check)(syntax, &source.text));
        self.errors.push(first);
        self.errors.extend(all.into_iter().map(|error| source.relocate(error)));
    }

    /// Without a value, nothing can be said of a part that holds a wildcard.
    fn pattern(&mut self, item: Item<'a>, has_wildcards: bool, of_type: &ReadType<X>) {
        let pattern = self.cases.pattern(item, has_wildcards);
        if let Err(error) = pattern.check_rests() {
            return self.errors.push(error);
        }
        let source = pattern.without_rests();
        let all = self.reader.with_syntax(|syntax| {
            let strictness = if has_wildcards { Strictness::Full } else { Strictness::Keys };
            let first = of_type.pattern.read.and_then(|read| {
                panics::tried(|| read(syntax, &source.text, strictness, None)).err()
            });
            let all = panics::tried(|| Ok((of_type.check)(syntax, &source.text)));
            Vec::from_iter(first.into_iter().chain(all.unwrap_or_default()))
        });
        let all = all.into_iter().map(|error| source.relocate(error));
        self.errors.extend(
            all.filter(|error| error.has_location() && !pattern.is_open_at(error.span().start)),
        );
    }

    fn field(
        &mut self,
        labels: &[String],
        value: Option<Position>,
        site: Item,
        of_type: &ReadType<X>,
    ) {
        if let Err(error) = (of_type.read_field)(self.reader, labels, value) {
            self.errors.push(self.reader.locate(error, position(site)));
        }
    }
}
