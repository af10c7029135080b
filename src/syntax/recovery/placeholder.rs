//! Makes some value of a type, by trying one sample after another.

use std::cell::Cell;

use serde::de::value::MapDeserializer;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, SeqAccess, VariantAccess, Visitor,
};

use super::models::{self, Models};
use crate::error::{Error, Kind, Result};
use crate::label::Label;
use crate::limits::Guard;
use crate::panics;
use crate::probe::log;
use crate::samples::{BYTES, CHARS, FLOATS, INTEGERS, STRINGS};
use crate::syntax::hooked::{Place, read_model};

/// Offers placeholders until `place` takes one. Shallow values come first, since a recursive
/// type's first variant may never end. Only then the parts that no sample suits are looked for in
/// the text.
#[inline]
pub(super) fn offer<'de>(
    text: &'de str,
    guard: Guard,
    models: &Models<'de>,
    place: &mut dyn Place<'de>,
) -> bool {
    const ATTEMPTS: usize = 4096;
    let sampled = [1, 2, 4, 8, 16].map(|levels| (levels, None));
    let modelled = [1, 2, 4].map(|levels| (levels, Some(models)));
    let mut searches = sampled.into_iter().chain(modelled);
    log::muted(|| {
        searches.any(|(levels, models)| {
            let search = &Search { fuel: Cell::new(ATTEMPTS), text, guard, models };
            Placeholder { attempt: 0, levels, search }.search(place)
        })
    })
}

struct Search<'a, 'de> {
    fuel: Cell<usize>,
    text: &'de str,
    guard: Guard,
    models: Option<&'a Models<'de>>,
}

#[derive(Clone, Copy)]
pub(in crate::syntax) struct Placeholder<'a, 'de> {
    /// Which sample, variant or length to give.
    attempt: usize,
    levels: usize,
    search: &'a Search<'a, 'de>,
}

/// The next sample may do.
fn refused() -> Error {
    Error::data("")
}

/// There is no next sample.
fn exhausted() -> Error {
    Error::new(Kind::Limit, "")
}

impl<'a, 'de> Placeholder<'a, 'de> {
    fn part<T: Deserialize<'de>>(self) -> Result<T> {
        let mut found = None;
        match (self.search(&mut found), found) {
            (true, Some(value)) => Ok(value),
            _ => Err(refused()),
        }
    }

    /// Gives whether it has filled `place`.
    #[inline]
    fn search(mut self, place: &mut dyn Place<'de>) -> bool {
        let Search { fuel, text, models, .. } = self.search;
        while fuel.get() > 0 {
            fuel.set(fuel.get() - 1);
            match panics::caught(|| place.sample(self)) {
                Ok(Ok(())) => return true,
                Ok(Err(error)) if matches!(error.kind(), Kind::Limit) => break,
                _ => self.attempt += 1,
            }
        }
        let name = (place.typed().name)();
        models.is_some_and(|it| {
            it.find(name, text, &mut |item| read_model(item, models::LIMITS, place))
        })
    }

    fn pick<T: Copy>(self, samples: &[T]) -> Result<T> {
        samples.get(self.attempt).copied().ok_or_else(exhausted)
    }

    fn below(self, attempt: usize) -> Result<Self> {
        let levels = self.levels.checked_sub(1).filter(|_| self.search.guard.allows(0));
        Ok(Placeholder { attempt, levels: levels.ok_or_else(exhausted)?, ..self })
    }

    fn parts(self, left: usize) -> Result<Parts<'a, 'de>> {
        if left == 0 {
            return Ok(Parts { each: self, left });
        }
        Ok(Parts { each: tri!(self.below(0)), left })
    }

    /// For a type that has only one shape.
    fn once(self) -> Result<Self> {
        self.pick(&[self])
    }
}

macro_rules! from_samples {
    ($samples:ident, $visit:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(tri!(self.pick($samples)))
        }
    )*};
}

impl<'de> Deserializer<'de> for Placeholder<'_, 'de> {
    type Error = Error;

    from_samples! { INTEGERS, visit_i64:
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }
    from_samples!(FLOATS, visit_f64: deserialize_f32 deserialize_f64);
    from_samples!(CHARS, visit_char: deserialize_char);
    from_samples!(STRINGS, visit_borrowed_str: deserialize_str deserialize_string deserialize_identifier);
    from_samples!(BYTES, visit_borrowed_bytes: deserialize_bytes deserialize_byte_buf);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let first = Placeholder { attempt: 0, ..self };
        match self.attempt {
            0 => visitor.visit_unit(),
            1 => visitor.visit_u64(1),
            2 => first.deserialize_bool(visitor),
            3 => first.deserialize_seq(visitor),
            4 => first.deserialize_map(visitor),
            later => Placeholder { attempt: later - 5, ..self }.deserialize_str(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(tri!(self.pick(&[false, true])))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.attempt.checked_sub(1) {
            None => visitor.visit_none(),
            Some(attempt) => visitor.visit_some(tri!(self.below(attempt))),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.once().and_then(|_| visitor.visit_unit())
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(tri!(self.below(self.attempt)))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.parts(tri!(self.pick(&[0, 1, 2])))?)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(tri!(tri!(self.once()).parts(len)))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        tri!(self.once());
        visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let chosen =
            Chosen { name: tri!(self.pick(variants)), fields: Placeholder { attempt: 0, ..self } };
        match visitor.visit_enum(chosen) {
            Err(_) => Err(refused()),
            value => value,
        }
    }
}

struct Parts<'a, 'de> {
    each: Placeholder<'a, 'de>,
    left: usize,
}

impl<'de> SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        Ok(Some(tri!(self.each.part())))
    }

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        Ok(Some(tri!(seed.deserialize(self.each))))
    }
}

struct Chosen<'a, 'de> {
    name: &'static str,
    fields: Placeholder<'a, 'de>,
}

impl<'de> EnumAccess<'de> for Chosen<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(Label(self.name.into()))), self))
    }
}

impl<'de> VariantAccess<'de> for Chosen<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T> {
        tri!(self.fields.below(0)).part()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(tri!(self.fields.below(0)))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.fields.deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &[&str], visitor: V) -> Result<V::Value> {
        self.fields.deserialize_tuple(fields.len(), visitor)
    }
}
