//! The ways in which named fields fail.

use serde::de::Error as _;

use super::{Current, FieldCursor};
use crate::de::cursor::delimiters::Form;
use crate::de::cursor::errors::{ENUM_NAME, SECOND_PAIR};
use crate::de::cursor::{Cursor, Position};
use crate::de::extension::Extension;
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::de::retry::Finding;
use crate::error::{Error, Kind, Quote, Result, list_of};
use crate::spelling;

impl<'de> FieldCursor<'_, 'de> {
    pub(crate) fn tolerate<X: Extension<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Result<()> {
        X::tolerate(reader, error, PathSegment::Only(*self.owner))
            .map_err(|error| self.owner.claim(error))
    }

    pub(crate) fn excuse(&mut self, name: &str) {
        if let Some(slow) = &mut self.slow {
            slow.excused.extend(self.names.index_of(name));
        }
    }

    pub(crate) fn is_excused(&self, name: &str) -> bool {
        let excused = self.slow.as_ref().map_or(&[][..], |slow| &slow.excused);
        self.names.index_of(name).is_some_and(|at| excused.contains(&at))
    }

    fn excuse_all(&mut self) {
        self.names.all.iter().for_each(|name| self.excuse(name));
    }

    fn the_fields(&self) -> String {
        let spelled = |at| self.names.all_at(at).collect::<Vec<_>>().join("`/`");
        let fields: Vec<String> = (0..self.names.count()).map(spelled).collect();
        match fields.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
            [] => "there are no fields".to_owned(),
            [only] => format!("the only field is {}", Quote(only)),
            names => format!("the fields are {}", list_of(names)),
        }
    }

    #[cold]
    pub(crate) fn extra(&self, cursor: &mut Cursor<'de>) -> Error {
        let limit = format!("{} takes {}", self.owner, self.names.count());
        let error = cursor.extra("fields", &limit, self.delimiters.start).hint(self.the_fields());
        while !cursor.at_label() && cursor.skip_item() {}
        error
    }

    #[cold]
    pub(crate) fn lacks_label(&mut self, cursor: &mut Cursor<'de>) -> Error {
        self.excuse_all();
        let is_item = cursor.byte != b':';
        let error = cursor.mismatch(&"a label");
        if is_item { error.hint("positional fields come before labelled ones") } else { error }
    }

    #[cold]
    pub(crate) fn unknown(
        &mut self,
        cursor: &mut Cursor<'de>,
        label: &str,
        site: Position,
    ) -> Error {
        let mut error = Error::data(format!("unknown field {}", Quote(label)));
        let after = &cursor.whole[cursor.token_at(site).end..];
        match spelling::nearest(label, self.names.all.iter().copied()) {
            _ if after.starts_with("::") => {
                self.excuse_all();
                error = error.hint(ENUM_NAME);
            }
            Some(nearest) => {
                self.excuse(nearest);
                error = error.hint(format!("did you mean {}?", Quote(nearest)));
            }
            None if label.contains('.') && !cursor.at_stop() && !after.starts_with(":/") => {
                error = error.hint("a dotted label reaches inside only beside a `..$name`");
            }
            None if !after.starts_with(": ") => error = error.hint("quote text that holds a colon"),
            None if self.index == 0
                && self.delimiters.form == Form::Parentheses
                && self.names.count() == 1 =>
            {
                self.excuse_all();
                error = error.hint(SECOND_PAIR);
            }
            None => {}
        }
        cursor.locate(error.hint(self.the_fields()), site)
    }

    #[cold]
    pub(crate) fn no_known_key(&mut self, cursor: &mut Cursor<'de>, key: Position) -> Error {
        let label = cursor.label_at(key);
        let error = self.unknown(cursor, &label, key);
        self.excuse_all();
        error
            .reworded(format!("unknown field {}, and no other key names a field", Quote(&label)))
            .hint("braces are the struct itself; a map as its first field is `({key: value})`")
    }

    /// The visitor has refused the current name.
    #[cold]
    pub fn refused<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Result<()> {
        let site = self.site(&reader.cursor);
        let label = reader.cursor.label_at(site);
        if let Some(nearest) = spelling::nearest(&label, self.names.all.iter().copied()) {
            self.excuse(nearest);
        }
        self.stray_key = None;
        let error = reader.cursor.locate(error, site);
        self.tolerate(reader, error)?;
        reader.cursor.skip_item();
        Ok(())
    }

    /// A required field has fields of its own, so it is really missing. `Ok` if that is tolerated.
    #[cold]
    pub fn missing<X: Extension<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        name: &'static str,
    ) -> Result<Error> {
        let error = self.describe(&mut reader.cursor, Error::missing_field(name));
        if !self.is_excused(name) {
            self.tolerate(reader, error.clone())?;
        }
        Ok(error.reported())
    }

    #[cold]
    pub fn failed<X>(
        &self,
        reader: &mut Reader<'de, X>,
        error: Error,
        type_name: &'static str,
    ) -> Error {
        let cursor = &mut reader.cursor;
        if error.has_location() {
            let is_several = self.names.all.len() > 1 || cursor.byte == b':';
            let is_missing = matches!(self.current, Current::Required(_));
            if !is_several || is_missing || matches!(error.kind(), Kind::MissingField(_)) {
                return error;
            }
            return cursor.hint_at_parentheses(error, *self.owner, self.delimiters);
        }
        let error = match *error.kind() {
            Kind::MissingField(field) => {
                reader.retry.learn(Finding::Required { owner: self.identity(type_name), field });
                if self.slow.is_none() {
                    reader.retry.remind();
                }
                if self.is_excused(field) { error.reported() } else { error }
            }
            Kind::DuplicateField if self.current == Current::Positional => {
                let hint = "under a wrapper, a struct with aliases needs labels";
                cursor.locate(error.hint(hint), cursor.position())
            }
            Kind::DuplicateField => cursor.locate(error, self.site(cursor)),
            _ => error,
        };
        self.owner.claim(self.describe(cursor, error))
    }

    fn describe(&self, cursor: &mut Cursor<'de>, error: Error) -> Error {
        let mut error = cursor.hint_at_parentheses(error, *self.owner, self.delimiters);
        if matches!(error.kind(), Kind::MissingField(_)) {
            error = error.hint(self.the_fields());
        }
        cursor.locate(error, self.delimiters.start)
    }
}
