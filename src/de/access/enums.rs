//! Enums: `variant`, `(variant fields…)` and `{variant: payload}`.

use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, EnumAccess, VariantAccess, Visitor};

use crate::de::cursor::delimiters::{Delimiters, Form};
use crate::de::cursor::{Cursor, Slot};
use crate::de::extension::{Extension, Seeded, Wanted, read_part};
use crate::de::names::{self, Identifier, Label, Names};
use crate::de::path::{Owner, PathSegment};
use crate::de::reader::Reader;
use crate::de::variant_cache::{Enum, Found};
use crate::error::{Error, Result};
use crate::spelling::{self, Meaning};

struct Variant<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    head: &'a mut Head,
}

struct Head {
    owner: Owner,
    variants: &'static [&'static str],
    delimiters: Delimiters,
    is_overridden: bool,
    is_unit: bool,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(crate) fn read_enum<V: Visitor<'de>>(
        &mut self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let is_overridden = tri!(self.cursor.hold_any_overrides());
        let start = self.cursor.position();
        let delimiters = match self.cursor.byte {
            b'(' => Delimiters { form: Form::Parentheses, start, closer: b')' },
            b'{' => Delimiters { form: Form::Json, start, closer: b'}' },
            _ => Delimiters { form: Form::Empty, start, closer: b')' },
        };
        if !matches!(delimiters.form, Form::Empty) {
            tri!(self.cursor.open());
        }
        let mut head =
            Head { owner: Owner::of(name), variants, delimiters, is_overridden, is_unit: false };
        let result = visitor.visit_enum(Variant { reader: self, head: &mut head });
        if let (Ok(_), false) = (&result, is_overridden) {
            match delimiters.form {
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
        self.cursor.leave_fields(payload.and(result), head.delimiters)
    }

    fn no_payload(&mut self, head: &Head) -> Result<()> {
        head.refuse_overrides(&mut self.cursor)?;
        match head.delimiters.form {
            Form::Json => {
                read_part!(self, Seeded(PhantomData::<()>), PathSegment::Only(head.owner))
            }
            _ => self.no_more_fields(&head.owner, head.delimiters, 0),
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
        let site = cursor.position();
        let spelling = cursor.name(&VariantOf(self.owner))?;
        let name_index = match spelling::meaning(&spelling, names.all) {
            Meaning::One(name_index) => name_index,
            Meaning::Unknown => return Ok(spelling),
            Meaning::Several(fits) => {
                let index = |&name_index: &usize| names.index_of(names.all[name_index]);
                if fits.iter().any(|name_index| index(name_index) != index(&fits[0])) {
                    let error = Error::ambiguous_variant(&spelling, names.all, &fits);
                    return Err(cursor.locate(error.reading(self.owner), site));
                }
                fits[0]
            }
        };
        let name = names.all[name_index];
        self.owner.variant = Some(name);
        if let (Some(same), Some(index)) = (names.by_index(), names.index_of(name)) {
            if let (Ok(name_index), Ok(index)) = (name_index.try_into(), index.try_into()) {
                Enum::new(same, names.all).remember(&spelling, Found { name_index, index });
            }
        }
        Ok(name.into())
    }

    /// Refuses amendments, which only named fields can take.
    #[inline(always)]
    fn refuse_overrides(&self, cursor: &mut Cursor) -> Result<()> {
        if self.is_overridden { self.refuse(cursor) } else { Ok(()) }
    }

    #[cold]
    fn refuse(&self, cursor: &mut Cursor) -> Result<()> {
        let overrides = cursor.take_held();
        cursor.refuse(&overrides, &self.owner.to_string())
    }

    /// In `{variant: payload}`, the payload may have amendments of its own.
    fn follow_into_payload(&mut self, cursor: &mut Cursor) -> Result<()> {
        if self.is_overridden {
            cursor.pass_on_held();
        }
        self.is_overridden = cursor.hold_any_overrides()?;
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
        let site = cursor.position();
        let names = Names { all: head.variants, same };
        let name = head.take_name(cursor, names)?;
        if X::NOTES {
            // An alias means the same as the name.
            self.reader.note(names.index_of(&name).ok_or(&*name));
        }
        match seed.deserialize(Label(name)) {
            Ok(variant) => self.after_name(variant),
            Err(error) => Err(self.reader.cursor.locate(error.reading(head.owner), site)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_name<T>(self, variant: T) -> Result<(T, Self)> {
        if let Form::Json = self.head.delimiters.form {
            tri!(self.reader.cursor.colon());
        }
        Ok((variant, self))
    }

    #[inline(always)]
    fn only<W: Wanted<'de>>(self, wanted: W) -> Result<W::Value> {
        let (reader, head) = (self.reader, self.head);
        let (cursor, mut delimiters) = (&mut reader.cursor, head.delimiters);
        match delimiters.form {
            Form::Json => (delimiters.form, cursor.slot) = (Form::Bare, Slot::Item),
            Form::Parentheses if cursor.byte != b')' => cursor.slot = Slot::Only,
            _ => tri!(head.refuse_overrides(cursor)),
        }
        if head.is_overridden {
            cursor.pass_on_held();
        }
        reader.only_field(&head.owner, delimiters, wanted)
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
        let name = variants[found.name_index as usize];
        self.head.owner.variant = Some(name);
        self.reader.note(Ok::<_, &str>(found.index as usize));
        match T::deserialize(Identifier::Index(found.index as usize)) {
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
        tri!(head.refuse_overrides(&mut reader.cursor));
        let delimiters = tri!(reader.cursor.open_payload(head.delimiters, len, b'['));
        let result = reader.unnamed_fields(&head.owner, delimiters, len, visitor);
        reader.cursor.leave_payload(result, head.delimiters, delimiters)
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (reader, head) = (self.reader, self.head);
        if let Form::Json = head.delimiters.form {
            tri!(head.follow_into_payload(&mut reader.cursor));
        }
        let delimiters = tri!(reader.cursor.open_payload(head.delimiters, fields.len(), b'{'));
        let result =
            reader.named_fields(&head.owner, delimiters, fields, head.is_overridden, visitor);
        reader.cursor.leave_payload(result, head.delimiters, delimiters)
    }
}

/// Inlined in a debug build, these would add their locals to a frame that nests.
impl Cursor<'_> {
    /// In `{variant: payload}` the fields have a frame of their own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_payload(&mut self, variant: Delimiters, len: usize, json: u8) -> Result<Delimiters> {
        match variant.form {
            Form::Json => return self.open_struct(len, json),
            Form::Empty if len > 0 => self.note_bare(variant.start),
            _ => {}
        }
        Ok(variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave_payload<T>(
        &mut self,
        result: Result<T>,
        variant: Delimiters,
        payload: Delimiters,
    ) -> Result<T> {
        if let Form::Json = variant.form { self.leave_fields(result, payload) } else { result }
    }
}
