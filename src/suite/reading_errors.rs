//! Reads the values of a case, and runs nothing.

use super::case_reader::{CaseReader, SuiteSyntax};
use super::cases::{Addition, Cases, Check, Clause};
use super::field_lookup;
use super::user_type::Serde;
use crate::de::Position;
use crate::error::{Error, Result};
use crate::pattern::{Matcher, PatternType, Source, Wildcards};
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
    pub cases: &'a Cases<'de>,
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

impl<X: SuiteSyntax> Listing<'_, '_, X> {
    pub fn clause(&mut self, clause: &Clause, [input, output, errors]: &[ReadType<X>; 3]) {
        let source = |wildcards| self.cases.source(clause.value.clone(), wildcards);
        match &clause.check {
            Check::Gives(position) => self.value(*position, &source(Wildcards::Holes), output),
            Check::Errors(position) => self.value(*position, &source(Wildcards::Holes), errors),
            Check::Matches => self.pattern(&source(Wildcards::All), output),
            Check::ErrorsMatch => self.pattern(&source(Wildcards::All), errors),
            Check::Adds(additions) => {
                for Addition { field, entry, span } in additions {
                    let is_hole = self.cases.source(span.clone(), Wildcards::Holes).has_wildcards();
                    self.field(field, (!is_hole).then_some(entry.value), entry.site, output);
                }
            }
            Check::Echoes(links) => {
                links.iter().for_each(|it| self.field(&it.from, None, clause.site, input))
            }
            Check::Retains(links) | Check::Splits(links) => {
                for link in links {
                    self.field(&link.from, None, clause.site, input);
                    self.field(link.target(), None, clause.site, output);
                }
            }
            Check::Delegates(_) | Check::Categories(_) | Check::Ignore(_) => {}
        }
    }

    pub fn value(&mut self, position: Position, source: &Source, of_type: &ReadType<X>) {
        let Err(first) = (of_type.read)(self.reader, position) else { return };
        if source.has_wildcards() {
            return self.pattern(source, of_type);
        }
        let all = self.reader.with_syntax(|syntax| (of_type.check)(syntax, &source.text));
        self.errors.push(first);
        self.errors.extend(all.into_iter().map(|error| source.relocate(error)));
    }

    fn pattern(&mut self, source: &Source, of_type: &ReadType<X>) {
        let of_type = of_type.pattern;
        let read = self.reader.with_syntax(|syntax| Matcher { syntax, of_type }.read_alone(source));
        self.errors.extend(read.err());
    }

    fn field(
        &mut self,
        labels: &[String],
        value: Option<Position>,
        site: Position,
        of_type: &ReadType<X>,
    ) {
        if let Err(error) = (of_type.read_field)(self.reader, labels, value) {
            self.errors.push(self.reader.locate(error, site));
        }
    }
}
