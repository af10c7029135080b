//! Takes a label, and finds the field that it names.

use std::borrow::Cow;

use serde::de::Error as _;

use super::{Current, FieldCursor, NextKey};
use crate::de::cursor::{Cursor, Form, Strictness};
use crate::error::{Error, Result};
use crate::lexer::{TokenKind, fast};
use crate::spelling;

impl<'de> FieldCursor<'_, 'de> {
    /// Takes the label that comes next, if it is plain and names a later field than any so far.
    #[inline(never)]
    pub(super) fn next_label(&mut self, cursor: &mut Cursor<'de>) -> NextKey {
        if cursor.byte == self.delimiters.closer && self.labels != 0 {
            return NextKey::End;
        }
        let (Form::Parentheses | Form::Json) = self.delimiters.form else { return NextKey::Other };
        let Some((label, end)) = cursor.plain_label() else { return NextKey::Other };
        let mut at = self.index.max((u64::BITS - self.labels.leading_zeros()) as usize);
        while at < self.names.all.len() && at < 63 {
            if fast::is_same(self.names.all[at].as_bytes(), label) {
                self.labels |= 1 << at;
                (self.is_plain, self.has_label, self.is_plain_label) = (false, true, true);
                self.current = Current::Labelled(cursor.position());
                cursor.advance(end);
                return NextKey::Label(self.names.all[at]);
            }
            at += 1;
        }
        NextKey::Other
    }

    /// The place of `label` in serde's list of names. `Debug` prints the names that fields have in
    /// Rust, which serde may have put in another case.
    pub(super) fn find(&self, label: &str) -> Option<usize> {
        match self.delimiters.form {
            Form::Rust => match spelling::meaning(label, self.names.all) {
                spelling::Meaning::One(at) => Some(at),
                _ => None,
            },
            _ => self.names.all.iter().position(|name| *name == label),
        }
    }

    /// Whether the struct's name comes next, as `#[serde(tag)]` writes it. Serde tells no label for it.
    fn is_own_tag(&self, cursor: &Cursor) -> bool {
        self.delimiters.form == Form::Json
            && (self.tag.is_none() && !self.is_adjacent && self.owner.variant.is_none())
            && matches!(cursor.token().kind, TokenKind::Atom | TokenKind::Quoted)
            && cursor.label_at(cursor.position()) == self.owner.name
    }

    /// Takes a label and its colon. In braces, the visitor may be left to judge it.
    pub(super) fn labelled(
        &mut self,
        cursor: &mut Cursor<'de>,
        is_judged: bool,
        knows_aliases: bool,
    ) -> Result<Cow<'de, str>> {
        let (site, is_bare) = (cursor.position(), cursor.byte != b'"');
        let label = tri!(cursor.name(&"a label"));
        tri!(cursor.colon());
        (self.is_plain, self.has_label, self.current) = (false, true, Current::Labelled(site));
        let is_lenient = matches!(cursor.strictness, Strictness::Lenient);
        if !is_judged && self.labels != 0 && self.slow.is_none() && is_lenient {
            return Ok(label);
        }
        let Some(at) = self.find(&label) else {
            if self.is_own_tag(cursor) {
                self.tag = Some(cursor.position());
                return Ok(label);
            }
            // A hand-written visitor may know more names than it lists.
            let may_know =
                cursor.is_strict() && self.names.same.is_some() && !self.names.is_in_order;
            if self.delimiters.form == Form::Json && (is_lenient || may_know) {
                self.stray_key = self.stray_key.or(is_bare.then_some(site));
                return Ok(label);
            }
            let error = self.unknown(cursor, &label, site);
            cursor.skip_labelled_value();
            return Err(error);
        };
        // A check cannot leave it to the visitor to refuse an alias of a field that it has.
        let name = self.names.all[at];
        let index = if knows_aliases { self.names.index_of(name).unwrap_or(at) } else { at };
        let bit = 1 << index.min(63);
        if !self.has_no_position(index) || (index < 63 && self.labels & bit != 0) {
            let error = cursor.locate(Error::duplicate_field(name), site);
            cursor.skip_labelled_value();
            return Err(error);
        }
        self.labels |= bit;
        if let Some(slow) = &mut self.slow {
            slow.given.extend(self.names.index_of(name));
        }
        Ok(name.into())
    }
}
