//! Enums: `variant`, `(variant fields…)` and `{variant: payload}`.

use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, EnumAccess, VariantAccess, Visitor};

use super::cursor::{Cursor, Slot};
use super::extension::{Extension, Seeded, Wanted, read_part};
use super::frame::{Form, Frame};
use super::known_variants::{Enum, Found};
use super::names::{self, Label, Names, Probe};
use super::part::{Owner, Part};
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::spelling::{self, Meaning};

struct Variant<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    head: &'a mut Head,
}

struct Head {
    owner: Owner,
    variants: &'static [&'static str],
    frame: Frame,
    is_amended: bool,
    is_unit: bool,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(super) fn read_enum<V: Visitor<'de>>(
        &mut self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let is_amended = tri!(self.cursor.park_if_amended());
        let start = self.cursor.mark();
        let frame = match self.cursor.byte {
            b'(' => Frame { form: Form::Parentheses, start, closer: b')' },
            b'{' => Frame { form: Form::Json, start, closer: b'}' },
            _ => Frame { form: Form::Empty, start, closer: b')' },
        };
        if !matches!(frame.form, Form::Empty) {
            tri!(self.cursor.open());
        }
        let mut head = Head { owner: Owner::of(name), variants, frame, is_amended, is_unit: false };
        let result = visitor.visit_enum(Variant { reader: self, head: &mut head });
        if let (Ok(_), false) = (&result, is_amended) {
            match frame.form {
                Form::Empty => return result,
                Form::Parentheses if self.cursor.byte == b')' => {
                    self.cursor.take_closer();
                    return result;
                }
                _ => {}
            }
        }
        self.leave_enum(result, &head)
    }

    #[inline(never)]
    fn leave_enum<T>(&mut self, result: Result<T>, head: &Head) -> Result<T> {
        let payload = if head.is_unit { self.no_payload(head) } else { Ok(()) };
        self.cursor.leave_frame(payload.and(result), head.frame)
    }

    fn no_payload(&mut self, head: &Head) -> Result<()> {
        head.unamended(&mut self.cursor)?;
        match head.frame.form {
            Form::Json => read_part!(self, Seeded(PhantomData::<()>), Part::Only(head.owner)),
            _ => self.no_more_fields(&head.owner, head.frame, 0),
        }
    }
}

impl Head {
    /// Takes the variant's name, however it is spelled. An unknown one is left to the visitor,
    /// which may have an `other`.
    fn take_name<'de>(
        &mut self,
        cursor: &mut Cursor<'de>,
        names: Names<'de>,
    ) -> Result<Cow<'de, str>> {
        let site = cursor.mark();
        let spelling = cursor.name(&VariantOf(self.owner))?;
        let index = match spelling::meaning(&spelling, names.all) {
            Meaning::One(index) => index,
            Meaning::Unknown => return Ok(spelling),
            Meaning::Several(fits) => {
                let position = |&index: &usize| names.position_of(names.all[index]);
                if fits.iter().any(|index| position(index) != position(&fits[0])) {
                    let error = Error::ambiguous_variant(&spelling, names.all, &fits);
                    return Err(cursor.place(error.reading(self.owner), site));
                }
                fits[0]
            }
        };
        let name = names.all[index];
        self.owner.variant = Some(name);
        if let (Some(same), Some(position)) = (names.by_position(), names.position_of(name)) {
            if let (Ok(index), Ok(position)) = (index.try_into(), position.try_into()) {
                Enum::new(same, names.all).remember(&spelling, Found { index, position });
            }
        }
        Ok(name.into())
    }

    /// Refuses amendments, which only named fields can take.
    #[inline(always)]
    fn unamended(&self, cursor: &mut Cursor) -> Result<()> {
        if self.is_amended { self.refuse(cursor) } else { Ok(()) }
    }

    #[cold]
    fn refuse(&self, cursor: &mut Cursor) -> Result<()> {
        let amendments = cursor.unpark();
        cursor.refuse(&amendments, &self.owner.to_string())
    }

    /// In `{variant: payload}`, the payload may have amendments of its own.
    fn follow_into_payload(&mut self, cursor: &mut Cursor) -> Result<()> {
        if self.is_amended {
            cursor.arm_parked();
        }
        self.is_amended = cursor.park_if_amended()?;
        Ok(())
    }
}

struct VariantOf(Owner);

impl serde::de::Expected for VariantOf {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "a variant of {}", self.0)
    }
}

impl<'de, X: Extension<'de>> Variant<'_, 'de, X> {
    #[cold]
    fn by_name<S: DeserializeSeed<'de>>(
        self,
        seed: S,
        same: Option<names::Same<'de>>,
    ) -> Result<(S::Value, Self)> {
        let (cursor, head) = (&mut self.reader.cursor, &mut *self.head);
        let site = cursor.mark();
        let names = Names { all: head.variants, same };
        let name = head.take_name(cursor, names)?;
        if X::NOTES {
            // An alias means the same as the name.
            self.reader.note(names.position_of(&name).ok_or(&*name));
        }
        match seed.deserialize(Label(name)) {
            Ok(variant) => self.after_name(variant),
            Err(error) => Err(self.reader.cursor.place(error.reading(head.owner), site)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_name<T>(self, variant: T) -> Result<(T, Self)> {
        if let Form::Json = self.head.frame.form {
            tri!(self.reader.cursor.colon());
        }
        Ok((variant, self))
    }

    #[inline(always)]
    fn only<W: Wanted<'de>>(self, wanted: W) -> Result<W::Value> {
        let (reader, head) = (self.reader, self.head);
        let (cursor, mut frame) = (&mut reader.cursor, head.frame);
        match frame.form {
            Form::Json => (frame.form, cursor.slot) = (Form::Bare, Slot::Item),
            Form::Parentheses if cursor.byte != b')' => cursor.slot = Slot::Only,
            _ => tri!(head.unamended(cursor)),
        }
        if head.is_amended {
            cursor.arm_parked();
        }
        reader.only_field(&head.owner, frame, wanted)
    }
}

impl<'de, X: Extension<'de>> EnumAccess<'de> for Variant<'_, 'de, X> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant<T: Deserialize<'de>>(self) -> Result<(T, Self)> {
        let same: names::Same<'de> = names::same::<T>;
        let (cursor, variants) = (&mut self.reader.cursor, self.head.variants);
        let Some(found) = cursor.take_known_variant(Enum::new(same, variants)) else {
            return self.by_name(PhantomData, Some(same));
        };
        let name = variants[found.index as usize];
        self.head.owner.variant = Some(name);
        self.reader.note(Ok::<_, &str>(found.position as usize));
        match T::deserialize(Probe::Position(found.position as usize)) {
            Ok(variant) => self.after_name(variant),
            Err(_) => Err(Error::data("the enum refuses a variant that it has taken before")),
        }
    }

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        self.by_name(seed, None)
    }
}

impl<'de, X: Extension<'de>> VariantAccess<'de> for Variant<'_, 'de, X> {
    type Error = Error;

    /// Serde calls this from an arm for each variant. With the checks left to `read_enum`, the
    /// compiler can merge the arms.
    #[inline(always)]
    fn unit_variant(self) -> Result<()> {
        self.head.is_unit = true;
        Ok(())
    }

    #[inline]
    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T> {
        self.only(PhantomData)
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.only(Seeded(seed))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let (reader, head) = (self.reader, self.head);
        tri!(head.unamended(&mut reader.cursor));
        let frame = tri!(reader.cursor.open_payload(head.frame, len, b'['));
        let result = reader.unnamed_fields(&head.owner, frame, len, visitor);
        reader.cursor.leave_payload(result, head.frame, frame)
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (reader, head) = (self.reader, self.head);
        if let Form::Json = head.frame.form {
            tri!(head.follow_into_payload(&mut reader.cursor));
        }
        let frame = tri!(reader.cursor.open_payload(head.frame, fields.len(), b'{'));
        let result = reader.named_fields(&head.owner, frame, fields, head.is_amended, visitor);
        reader.cursor.leave_payload(result, head.frame, frame)
    }
}

/// Inlined in a debug build, these would add their locals to a frame that nests.
impl Cursor<'_> {
    /// In `{variant: payload}` the fields have a frame of their own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_payload(&mut self, variant: Frame, len: usize, json: u8) -> Result<Frame> {
        match variant.form {
            Form::Json => return self.open_struct(len, json),
            Form::Empty if len > 0 => self.note_bare(variant.start),
            _ => {}
        }
        Ok(variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave_payload<T>(&mut self, result: Result<T>, variant: Frame, payload: Frame) -> Result<T> {
        if let Form::Json = variant.form { self.leave_frame(result, payload) } else { result }
    }
}
