//! The ways in which named fields fail.

use serde::de::Error as _;

use super::{Current, FieldCursor};
use crate::de::cursor::{Cursor, Form, SECOND_PAIR};
use crate::de::extension::Extension;
use crate::de::layouts::Role;
use crate::de::path::{PathSegment, Position};
use crate::de::reader::Reader;
use crate::de::retry::Finding;
use crate::error::{Error, Kind, Quote, Result, list_of};
use crate::{lexer, spelling, type_name};

/// The fields whose absence follows from an unknown label.
pub(super) enum Excused {
    None,
    One(&'static str),
    All,
}

impl<'de> FieldCursor<'_, 'de> {
    pub(super) fn tolerate<X: Extension<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Result<()> {
        X::tolerate(reader, error, PathSegment::Only(*self.owner))
            .map_err(|it| self.owner.claim(it))
    }

    pub(super) fn excuse(&mut self, name: &str) {
        if let Some(slow) = &mut self.slow {
            slow.excused.extend(self.names.index_of(name));
        }
    }

    fn is_excused(&self, name: &str) -> bool {
        let excused = self.slow.as_ref().map_or(&[][..], |slow| &slow.excused);
        self.names.index_of(name).is_some_and(|at| excused.contains(&at))
    }

    fn excuse_all(&mut self) {
        self.names.all.iter().for_each(|name| self.excuse(name));
    }

    /// The indexes of the fields that have a position.
    fn positions(&self) -> impl Iterator<Item = usize> {
        let role = |index: usize| Some(self.layout()?.fields.get(index)?.role);
        (0..self.names.count())
            .filter(move |&index| !matches!(role(index), Some(Role::Hidden(_) | Role::Unlisted)))
    }

    fn the_fields(&self) -> String {
        let spelled = |at| self.names.all_at(at).collect::<Vec<_>>().join("`/`");
        let fields: Vec<String> = self.positions().map(spelled).collect();
        match fields.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
            [] => "there are no fields".to_owned(),
            [only] => format!("the only field is {}", Quote(only)),
            names => format!("the fields are {}", list_of(names)),
        }
    }

    #[cold]
    pub(super) fn extra(&self, cursor: &mut Cursor<'de>) -> Error {
        let limit = format!("{} takes {}", self.owner, self.positions().count());
        let error = cursor.extra("fields", &limit, self.delimiters.start).hint(self.the_fields());
        let error = cursor.hint_at_skipped(error, self.delimiters.start);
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
    pub(super) fn unknown(
        &mut self,
        cursor: &mut Cursor<'de>,
        label: &str,
        site: Position,
    ) -> Error {
        let (error, excused) = self.describe_unknown(cursor, label, site);
        match excused {
            Excused::None => {}
            Excused::One(name) => self.excuse(name),
            Excused::All => self.excuse_all(),
        }
        error
    }

    pub(super) fn describe_unknown(
        &self,
        cursor: &Cursor,
        label: &str,
        site: Position,
    ) -> (Error, Excused) {
        let error = Error::data(format!("unknown field {}", Quote(label)));
        let after = &cursor.whole[cursor.token_at(site).end..];
        let is_first = self.index == 0 && self.delimiters.form == Form::Parentheses;
        let (error, excused) = match spelling::nearest(label, self.names.all.iter().copied()) {
            Some(name) => {
                (error.hint(format!("did you mean {}?", Quote(name))), Excused::One(name))
            }
            None if label == "<<" => {
                (error.hint("did you mean `(..$name label: value)`?"), Excused::All)
            }
            None if label.contains('.') && !cursor.at_stop() && !after.starts_with(":/") => {
                (error.hint("a dotted label reaches inside only beside a `..$name`"), Excused::None)
            }
            None if !after.starts_with(": ") => {
                (error.hint("quote text that holds a colon"), Excused::None)
            }
            None if is_first && self.positions().count() == 1 => {
                (error.hint(SECOND_PAIR), Excused::All)
            }
            None if self.delimiters.form == Form::Rust => {
                let hint =
                    "`Debug` shows a field by its name in Rust, also if serde renames or skips it";
                (error.hint(hint), Excused::None)
            }
            None => (error, Excused::None),
        };
        (cursor.locate(error.hint(self.the_fields()), site), excused)
    }

    #[cold]
    pub(super) fn no_known_key(&mut self, cursor: &mut Cursor<'de>, key: Position) -> Error {
        let label = cursor.label_at(key);
        let error = self.unknown(cursor, &label, key);
        self.excuse_all();
        error
            .reworded(format!("unknown field {}, and no other key names a field", Quote(&label)))
            .hint("braces are the struct itself; a map as its first field is `({key: value})`")
    }

    /// The field that `limit=5` or `limit = 5` at the cursor is meant to label.
    fn label_with_sign(&self, cursor: &Cursor<'de>) -> Option<&'static str> {
        let token = cursor.token();
        let atom =
            Some(&cursor.whole[token.span()]).filter(|_| token.kind == lexer::TokenKind::Atom)?;
        let is_signed = || {
            cursor.byte_after(token.end) == b'='
                && !cursor.whole[token.end..].trim_start().starts_with("==")
        };
        let label =
            atom.split_once('=').map(|(label, _)| label).or_else(|| is_signed().then_some(atom))?;
        self.names.all.iter().copied().find(|name| *name == label)
    }

    /// A habit from Rust or the shell, which a positional field of this type would take as text.
    pub(super) fn habit(&self, cursor: &Cursor<'de>, field: &str) -> Option<Error> {
        let error = match cursor.byte {
            b'|' if type_name::option_content(field).is_some() => {
                let flags = flags_round(cursor)?;
                Error::data("`|` would be read as text, apart from the flags round it").hint(
                    format!("did you mean {}? If not, quote it", Quote(&format!("\"{flags}\""))),
                )
            }
            b'(' | b'[' | b'{' | b'"' | b'0'..=b'9' => return None,
            _ => {
                let label = self.label_with_sign(cursor)?;
                Error::data(format!(
                    "{} would be read as text, not as a label",
                    Quote(cursor.spelling())
                ))
                .hint(format!("did you mean `{label}: …`? If not, quote it"))
            }
        };
        Some(cursor.locate(error, cursor.position()).settled())
    }

    /// The visitor has refused the current name.
    #[cold]
    pub fn refused<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Result<()> {
        self.end_survey(reader)?;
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

    #[cold]
    pub fn key_failed(&self, cursor: &Cursor<'de>, error: Error) -> Error {
        cursor.annotate(error, self.site(cursor), PathSegment::Only(*self.owner))
    }

    /// A required field has fields of its own, so it is really missing. `Ok` if that is tolerated.
    pub(super) fn missing<X: Extension<'de>>(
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
    pub fn failed<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Error {
        let error = match self.end_survey(reader) {
            Err(again) => again,
            Ok(()) if error.has_location() => self.field_failed(&mut reader.cursor, error),
            Ok(()) if reader.retry.needs_retry => error,
            Ok(()) => self.visitor_failed(reader, error),
        };
        reader.cursor.leave_rust();
        reader.cursor.fields_failed(error, self.owner, self.delimiters)
    }

    fn field_failed(&self, cursor: &mut Cursor<'de>, error: Error) -> Error {
        let error = self.hint_at_sign(cursor, error);
        let is_several = self.positions().count() > 1 || cursor.byte == b':';
        let is_missing = matches!(self.current, Current::Required(_));
        if !is_several || is_missing || matches!(error.kind(), Kind::MissingField(_)) {
            return error;
        }
        cursor.hint_at_parentheses(error, *self.owner, self.delimiters)
    }

    fn hint_at_sign(&self, cursor: &mut Cursor<'de>, error: Error) -> Error {
        if self.delimiters.form != Form::Parentheses || !error.is_data() {
            return error;
        }
        let (here, mut label) = (cursor.bookmark(), None);
        cursor.go_to(Position(self.delimiters.start.0 + 1));
        cursor.look_ahead(&mut |cursor| label = label.or_else(|| self.label_with_sign(cursor)));
        cursor.go_back(&here);
        match label {
            Some(label) => {
                error.first_hint(format!("a label takes a colon, not `=`: `{label}: …`"))
            }
            None => error,
        }
    }

    fn visitor_failed<X>(&self, reader: &mut Reader<'de, X>, error: Error) -> Error {
        let cursor = &mut reader.cursor;
        let error = match *error.kind() {
            Kind::MissingField(field) => {
                let is_news = self.require(field).unwrap_or_else(|| {
                    reader.retry.add(Finding::Required { of: self.identity(cursor), field });
                    // The struct may have begun before anything was known.
                    self.slow.is_none()
                });
                if is_news {
                    reader.retry.request();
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
        if let Kind::MissingField(field) = *error.kind() {
            if self.names.index_of(field).and_then(|index| self.role(index)) == Some(Role::Unlisted)
            {
                error = error.hint(super::NO_DEFAULT);
            }
            error = self.hint_at_sign(cursor, error.hint(self.the_fields()));
        }
        cursor.locate(error, self.delimiters.start)
    }
}

/// `READ | WRITE`, if the cursor stands at the bar between such names.
fn flags_round<'de>(cursor: &Cursor<'de>) -> Option<&'de str> {
    let (text, bar) = (cursor.whole, cursor.token());
    let is_flag = |name: &str| name.starts_with(char::is_uppercase) && spelling::is_word(name);
    let before = text[..bar.start].trim_end();
    let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    let next = lexer::token(text, bar.start + 1);
    (is_flag(&before[start..]) && is_flag(&text[next.span()])).then(|| &text[start..next.end])
}
