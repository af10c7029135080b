//! Enums: `variant`, `(variant fields…)`, `{variant: payload}` and Rust's `Enum::Variant(fields…)`.

use std::any::type_name;
use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, EnumAccess, Visitor};

use super::structs;
use super::tuple::{self, TupleFields};
use crate::de::cursor::{Cursor, Delimiters, Form, Payload, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::names::{self, Identifier, Label, Names, Same};
use crate::de::part::{Seeded, Wanted};
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::de::variant_cache::{self, Found};
use crate::error::{Error, Result};
use crate::spelling;
use crate::type_name::TypeKey;

struct VariantAccess<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    head: &'a mut Head,
}

/// An opened variant.
pub(super) struct Head {
    pub owner: Owner,
    key: Option<TypeKey>,
    variants: &'static [&'static str],
    pub payload: Payload,
    pub is_unit: bool,
}

#[inline]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    name: &'static str,
    variants: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let head = &mut Head {
        owner: Owner { name, type_name: type_name::<V::Value>(), variant: None },
        key: key_of!(V::Value),
        variants,
        payload: Payload::NONE,
        is_unit: false,
    };
    tri!(reader.cursor.open_variant(&mut head.payload));
    finish!(visitor.visit_enum(VariantAccess { reader, head }), head.close(reader), |error| {
        head.failed(&mut reader.cursor, error)
    })
}

impl Head {
    pub fn new(owner: Owner, variants: &'static [&'static str]) -> Self {
        Head { owner, key: None, variants, payload: Payload::NONE, is_unit: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close<'de, X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        match self.payload.delimiters.form {
            _ if self.payload.is_overridden => self.close_other(reader),
            Form::Empty => Ok(()),
            Form::Parentheses if reader.cursor.byte == b')' => {
                reader.cursor.take_closer();
                Ok(())
            }
            _ => self.close_other(reader),
        }
    }

    #[inline(never)]
    fn close_other<'de, X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        match if self.is_unit { self.no_payload(reader) } else { Ok(()) } {
            Ok(()) => reader.cursor.close_fields(self.payload.delimiters),
            Err(error) => Err(self.failed(&mut reader.cursor, error)),
        }
    }

    #[cold]
    pub fn failed(&self, cursor: &mut Cursor, error: Error) -> Error {
        cursor.fields_failed(error, &self.owner, self.payload.delimiters)
    }

    fn no_payload<'de, X: Extension<'de>>(&self, reader: &mut Reader<'de, X>) -> Result<()> {
        self.refuse_overrides(&mut reader.cursor)?;
        let borrowed = Delimiters { is_borrowed: true, ..self.payload.delimiters };
        match borrowed.form {
            Form::Json => Seeded(PhantomData::<()>).read(reader, &self.owner),
            _ => TupleFields::new(&self.owner, borrowed, 0).close(reader),
        }
    }

    /// Takes the variant's name, however it is spelled. An unknown one is left to the visitor,
    /// which may have an `other`.
    pub fn take_name<'de, X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        same: Option<Same<'de>>,
    ) -> Result<(Cow<'de, str>, Position)> {
        let (cursor, names) =
            (&mut reader.cursor, Names { all: self.variants, same, is_in_order: true });
        if cursor.may_be_rust() {
            cursor.take_qualifier(&self.owner)?;
        }
        let (site, is_quoted) = (cursor.position(), cursor.at_quoted());
        let spelling = cursor.name(&VariantOf(self.owner))?;
        // What is quoted may be JSON, where any other spelling is the `other` variant.
        let must_be_bare = !names.all.contains(&&*spelling) && names.has_other();
        let name_index = match spelling::meaning(&spelling, names.all) {
            _ if is_quoted && must_be_bare => None,
            spelling::Meaning::Unknown => None,
            spelling::Meaning::One(name_index) => Some(name_index),
            spelling::Meaning::Several(fits) => {
                let index = |&name_index: &usize| names.index_of(names.all[name_index]);
                if fits.iter().any(|name_index| index(name_index) != index(&fits[0])) {
                    let error = Error::ambiguous_variant(&spelling, names.all, &fits);
                    return Err(cursor.locate(error.reading(self.owner), site));
                }
                Some(fits[0])
            }
        };
        let Some(name_index) = name_index else {
            // `Debug` prints a variant's name in Rust, which is not `other` but renamed.
            if must_be_bare && !is_quoted && cursor.in_rust() {
                let error = <Error as de::Error>::unknown_variant(&spelling, names.all);
                return Err(cursor.locate(error.reading(self.owner), site));
            }
            reader.note(Meaning::Text(&spelling));
            return Ok((spelling, site));
        };
        let name = names.all[name_index];
        self.owner.variant = Some(name);
        let index = names.index_of(name).unwrap_or(name_index);
        reader.note(Meaning::Index(index));
        if let Some(same) = names.by_index() {
            variant_cache::remember(
                same,
                names.all,
                &spelling,
                Found { name, index, must_be_bare },
            );
        }
        Ok((name.into(), site))
    }

    /// For a variant that has no fields here.
    #[inline(always)]
    fn refuse_overrides(&self, cursor: &mut Cursor) -> Result<()> {
        if self.payload.is_overridden { self.refuse(cursor) } else { Ok(()) }
    }

    #[cold]
    fn refuse(&self, cursor: &mut Cursor) -> Result<()> {
        let overrides = cursor.take_held();
        cursor.refuse(&overrides, &self.owner.to_string())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_newtype(&self, cursor: &mut Cursor) -> Result<TupleFields<'_>> {
        let own = self.payload.delimiters;
        let delimiters = match own.form {
            Form::Parentheses if !self.payload.is_overridden => {
                cursor.slot = Slot::Only;
                Delimiters { is_borrowed: true, ..own }
            }
            _ => tri!(detour!(self.open_other_newtype(cursor))),
        };
        Ok(TupleFields::newtype(&self.owner, delimiters))
    }

    fn open_other_newtype(&self, cursor: &mut Cursor) -> Result<Delimiters> {
        let own = self.payload.delimiters;
        let delimiters = match own.form {
            Form::Json => Delimiters { form: Form::Bare, ..own },
            _ => cursor.open_payload(&self.owner, self.payload, 1, b'[')?,
        };
        if !cursor.has_field(&delimiters, 0) {
            return self.refuse_overrides(cursor).map(|()| delimiters);
        }
        cursor.slot = if own.form == Form::Parentheses { Slot::Only } else { Slot::Item };
        if self.payload.is_overridden {
            cursor.pass_on_held();
        }
        Ok(delimiters)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_tuple(&self, cursor: &mut Cursor, len: usize) -> Result<TupleFields<'_>> {
        let mut delimiters = tri!(cursor.open_payload(&self.owner, self.payload, len, b'['));
        if self.payload.is_overridden {
            delimiters = tri!(detour!(cursor.override_items(delimiters, len)));
        }
        Ok(TupleFields::new(&self.owner, delimiters, len))
    }
}

struct VariantOf(Owner);

impl de::Expected for VariantOf {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "a variant of {}", self.0)
    }
}

impl<'de, X: Extension<'de>> VariantAccess<'_, 'de, X> {
    #[cold]
    fn by_name<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        same: Option<Same<'de>>,
    ) -> Result<S::Value> {
        let (name, site) = tri!(self.head.take_name(self.reader, same));
        match seed.deserialize(Label(name)) {
            Err(error) => Err(self.unknown(error, site)),
            variant => variant,
        }
    }

    fn unknown(&self, error: Error, site: Position) -> Error {
        self.reader.cursor.locate(error.reading(self.head.owner), site)
    }
}

impl<'de, X: Extension<'de>> EnumAccess<'de> for VariantAccess<'_, 'de, X> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant<T: Deserialize<'de>>(mut self) -> Result<(T, Self)> {
        let same: Same<'de> = names::same::<T>;
        let variant = match variant_cache::take(&mut self.reader.cursor, same, self.head.variants) {
            None => tri!(self.by_name(PhantomData, Some(same))),
            Some(found) => {
                self.head.owner.variant = Some(found.name);
                if X::MAY_BE_STRICT {
                    self.reader.note(Meaning::Index(found.index));
                }
                match T::deserialize(Identifier::Index(found.index)) {
                    Ok(variant) => variant,
                    Err(_) => {
                        return Err(Error::data(
                            "the enum refuses a variant that it has taken before",
                        ));
                    }
                }
            }
        };
        if let Form::Json = self.head.payload.delimiters.form {
            tri!(self.reader.cursor.colon());
        }
        Ok((variant, self))
    }

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        let variant = tri!(self.by_name(seed, None));
        if let Form::Json = self.head.payload.delimiters.form {
            tri!(self.reader.cursor.colon());
        }
        Ok((variant, self))
    }
}

impl<'de, X: Extension<'de>> de::VariantAccess<'de> for VariantAccess<'_, 'de, X> {
    type Error = Error;

    /// Serde calls this from an arm for each variant. With the checks left to `Head::close`, the
    /// compiler can merge the arms.
    #[inline(always)]
    fn unit_variant(self) -> Result<()> {
        self.head.is_unit = true;
        Ok(())
    }

    #[inline]
    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T> {
        let mut fields = tri!(self.head.open_newtype(&mut self.reader.cursor));
        tuple::only_field(self.reader, &mut fields, PhantomData)
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let mut fields = tri!(self.head.open_newtype(&mut self.reader.cursor));
        tuple::only_field(self.reader, &mut fields, Seeded(seed))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let mut fields = tri!(self.head.open_tuple(&mut self.reader.cursor, len));
        tuple::visit(self.reader, &mut fields, visitor)
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let Head { owner, key, payload, .. } = self.head;
        structs::read(self.reader, owner, *key, fields, Some(payload), visitor)
    }
}
