//! The ways in which named fields fail.

use serde::de::Error as _;

use super::{Current, Walk};
use crate::de::blame::{ENUM_NAME, SECOND_PAIR};
use crate::de::cursor::{Cursor, Mark};
use crate::de::extension::Extension;
use crate::de::frame::Form;
use crate::de::lessons::Lesson;
use crate::de::part::Part;
use crate::de::reader::Reader;
use crate::error::{Error, Kind, Quote, Result, list_of};
use crate::spelling;

impl<'de> Walk<'_, 'de> {
    pub(super) fn tolerate<X: Extension<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Result<()> {
        X::tolerate(reader, error, Part::Only(*self.owner)).map_err(|error| self.owner.claim(error))
    }

    pub(super) fn excuse(&mut self, name: &str) {
        if let Some(care) = &mut self.care {
            care.excused.extend(self.names.position_of(name));
        }
    }

    pub(super) fn is_excused(&self, name: &str) -> bool {
        let excused = self.care.as_ref().map_or(&[][..], |care| &care.excused);
        self.names.position_of(name).is_some_and(|at| excused.contains(&at))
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
    pub(super) fn extra(&self, cursor: &mut Cursor<'de>) -> Error {
        let limit = format!("{} takes {}", self.owner, self.names.count());
        let error = cursor.extra("fields", &limit, self.frame.start).hint(self.the_fields());
        while !cursor.at_label() && cursor.skip_item() {}
        error
    }

    #[cold]
    pub(super) fn lacks_label(&mut self, cursor: &mut Cursor<'de>) -> Error {
        self.excuse_all();
        let is_item = cursor.byte != b':';
        let error = cursor.mismatch(&"a label");
        if is_item { error.hint("positional fields come before labelled ones") } else { error }
    }

    #[cold]
    pub(super) fn unknown(&mut self, cursor: &mut Cursor<'de>, label: &str, site: Mark) -> Error {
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
            None if self.position == 0
                && self.frame.form == Form::Parentheses
                && self.names.count() == 1 =>
            {
                self.excuse_all();
                error = error.hint(SECOND_PAIR);
            }
            None => {}
        }
        cursor.place(error.hint(self.the_fields()), site)
    }

    #[cold]
    pub(super) fn no_known_key(&mut self, cursor: &mut Cursor<'de>, key: Mark) -> Error {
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
        let error = reader.cursor.place(error, site);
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
        if error.is_placed() {
            let is_several = self.names.all.len() > 1 || cursor.byte == b':';
            let is_missing = matches!(self.current, Current::Required(_));
            if !is_several || is_missing || matches!(error.kind(), Kind::MissingField(_)) {
                return error;
            }
            return cursor.hint_at_parentheses(error, *self.owner, self.frame);
        }
        let error = match *error.kind() {
            Kind::MissingField(field) => {
                reader.lessons.learn(Lesson::Required { owner: self.identity(type_name), field });
                if self.care.is_none() {
                    reader.lessons.remind();
                }
                if self.is_excused(field) { error.reported() } else { error }
            }
            Kind::DuplicateField if self.current == Current::Positional => {
                let hint = "under a wrapper, a struct with aliases needs labels";
                cursor.place(error.hint(hint), cursor.mark())
            }
            Kind::DuplicateField => cursor.place(error, self.site(cursor)),
            _ => error,
        };
        self.owner.claim(self.describe(cursor, error))
    }

    fn describe(&self, cursor: &mut Cursor<'de>, error: Error) -> Error {
        let mut error = cursor.hint_at_parentheses(error, *self.owner, self.frame);
        if matches!(error.kind(), Kind::MissingField(_)) {
            error = error.hint(self.the_fields());
        }
        cursor.place(error, self.frame.start)
    }
}
