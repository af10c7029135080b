//! The one reader: turns each of serde's requests into tokens taken from the cursor.

use std::any::type_name;
use std::borrow::Cow;
use std::hash::Hash;

use serde::de::{self, Deserialize, Visitor};

use crate::de::access::any::Variants;
use crate::de::access::tagged::is_tagged;
use crate::de::cursor::delimiters::Form;
use crate::de::cursor::{Cursor, OVERRIDDEN, Slot};
use crate::de::extension::{Extension, Target};
use crate::de::path::Owner;
use crate::de::retry::RetryState;
use crate::error::{Error, Result};
use crate::value;

pub struct Reader<'de, X> {
    pub(crate) cursor: Cursor<'de>,
    pub(crate) retry: RetryState,
    pub(crate) extension: X,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(crate) fn new(cursor: Cursor<'de>, extension: X) -> Self {
        Reader { cursor, retry: RetryState::default(), extension }
    }

    /// Reads the next value, and again for as long as an attempt teaches something.
    #[inline]
    pub(crate) fn read_with_retries<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.cursor.bookmark();
        loop {
            let result = read(self);
            if !self.retry.take_news() {
                return result;
            }
            self.cursor.go_back(&start);
        }
    }

    #[inline(always)]
    pub(crate) fn note(&mut self, meaning: impl Hash) {
        if X::NOTES {
            self.extension.note(meaning);
        }
    }

    #[inline]
    pub(crate) fn read_string<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let borrowed = tri!(self.cursor.string(&visitor));
        if X::NOTES {
            self.extension.note(borrowed.unwrap_or(&self.cursor.scratch));
        }
        match borrowed {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(&self.cursor.scratch),
        }
    }

    pub(crate) fn read_bytes<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let bytes = match self.cursor.byte {
            b'[' => Cow::Owned(tri!(Vec::deserialize(&mut *self))),
            _ => tri!(self.cursor.bytes(&visitor)),
        };
        self.note(&bytes);
        match bytes {
            Cow::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Cow::Owned(bytes) => visitor.visit_byte_buf(bytes),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_option<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let is_none = self.cursor.take_null();
        self.note(is_none);
        if is_none {
            return visitor.visit_none();
        }
        self.cursor.slot = Slot::InSome;
        if X::ACTIVE {
            let target = Target::ContentOf(type_name::<V::Value>());
            if let Some(content) = tri!(X::intercept(self, target)) {
                return visitor.visit_some(content.replay(&self.cursor.guard.for_copy()));
            }
        }
        if X::REWRITES {
            if let Some(text) = tri!(X::rewrite(self, Target::ContentOf(type_name::<V::Value>()))) {
                return text.read(self, |plain| visitor.visit_some(plain));
            }
        }
        let position = self.cursor.position();
        match visitor.visit_some(&mut *self) {
            Err(error) => Err(self.cursor.hint_at_null(error, position)),
            value => value,
        }
    }

    /// An `Option` directly inside another is like a newtype, so that `(null)` is `Some(None)`.
    fn read_inner_option<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let delimiters = tri!(self.cursor.open_newtype());
        let mut result = self.read_option(visitor);
        if result.is_ok() && delimiters.form == Form::Parentheses {
            result = self.no_more_fields(&Owner::of("Some"), delimiters, 1).and(result);
        }
        self.cursor.leave_fields(result, delimiters)
    }
}

/// Returns early with the extension's value for the visitor's type, if it has one.
macro_rules! intercept {
    ($reader:ident, $method:ident($($argument:ident),*)) => {
        if X::ACTIVE {
            let (target, visitor) = (type_name::<V::Value>(), type_name::<V>());
            if let Some(value) = tri!(X::intercept_visit($reader, target, visitor)) {
                return value.replay(&$reader.cursor.guard.for_copy()).$method($($argument),*);
            }
        }
        if X::REWRITES {
            if let Some(text) = tri!(X::rewrite($reader, Target::Value(type_name::<V::Value>()))) {
                return text.read($reader, |plain| plain.$method($($argument),*));
            }
        }
    };
}

macro_rules! scalars {
    ($($method:ident: $take:ident($($max:expr)?) -> $visit:ident $(, $bits:ident)?;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            intercept!(self, $method(visitor));
            let value = tri!(self.cursor.$take($($max,)? &visitor));
            if X::NOTES {
                self.note(value$(.$bits())?);
            }
            visitor.$visit(value)
        }
    )*};
}

macro_rules! others {
    ($($method:ident: |$reader:ident, $visitor:ident| $read:expr;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $visitor: V) -> Result<V::Value> {
            let $reader = self;
            intercept!($reader, $method($visitor));
            $read
        }
    )*};
}

impl<'de, X: Extension<'de>> de::Deserializer<'de> for &mut Reader<'de, X> {
    type Error = Error;

    scalars! {
        deserialize_bool: bool() -> visit_bool;
        deserialize_i8: signed(i8::MAX as i64) -> visit_i64;
        deserialize_i16: signed(i16::MAX as i64) -> visit_i64;
        deserialize_i32: signed(i32::MAX as i64) -> visit_i64;
        deserialize_i64: signed(i64::MAX) -> visit_i64;
        deserialize_i128: any_signed(i128::MAX) -> visit_i128;
        deserialize_u8: unsigned(u8::MAX as u64) -> visit_u64;
        deserialize_u16: unsigned(u16::MAX as u64) -> visit_u64;
        deserialize_u32: unsigned(u32::MAX as u64) -> visit_u64;
        deserialize_u64: unsigned(u64::MAX) -> visit_u64;
        deserialize_u128: any_unsigned(u128::MAX) -> visit_u128;
        deserialize_f32: f32() -> visit_f32, to_bits;
        deserialize_f64: f64() -> visit_f64, to_bits;
    }

    others! {
        deserialize_char: |reader, visitor| reader.read_string(visitor);
        deserialize_str: |reader, visitor| reader.read_string(visitor);
        deserialize_string: |reader, visitor| reader.read_string(visitor);
        deserialize_bytes: |reader, visitor| reader.read_bytes(visitor);
        deserialize_byte_buf: |reader, visitor| reader.read_bytes(visitor);
        deserialize_seq: |reader, visitor| reader.read_list(None, visitor);
        deserialize_map: |reader, visitor| reader.read_map(visitor);
        // Only the keys of a struct with `flatten` come here, and they may be a map's.
        deserialize_identifier: |reader, visitor| reader.read_any(Variants::AsMaps, visitor);
        deserialize_ignored_any: |reader, visitor| {
            tri!(reader.cursor.ignore());
            visitor.visit_unit()
        };
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        intercept!(self, deserialize_any(visitor));
        if is_tagged::<V>() {
            return self.read_tagged(visitor);
        }
        self.read_any(Variants::AsMaps, visitor)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        intercept!(self, deserialize_unit(visitor));
        if !self.cursor.take_null() {
            if !self.cursor.at_empty_parentheses() {
                return Err(self.cursor.mismatch(&"`()` or `null`"));
            }
            tri!(self.read_unit_struct(&Owner::of("()")));
        }
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        intercept!(self, deserialize_option(visitor));
        match self.cursor.slot {
            Slot::InSome => self.read_inner_option(visitor),
            _ => self.read_option(visitor),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        intercept!(self, deserialize_tuple(len, visitor));
        self.read_list(Some(len), visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        intercept!(self, deserialize_unit_struct(name, visitor));
        tri!(self.read_unit_struct(&Owner::of(name)));
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        intercept!(self, deserialize_newtype_struct(name, visitor));
        if name != value::NAME {
            self.read_newtype(&Owner::of(name), visitor)
        } else if const { size_of::<V::Value>() == size_of::<value::Value>() } {
            self.read_any(Variants::AsEnums, visitor)
        } else {
            // The size spares every other newtype the code above. This wrapper hides the type.
            visitor.visit_newtype_struct(self)
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        intercept!(self, deserialize_tuple_struct(name, len, visitor));
        if self.cursor.byte == OVERRIDDEN && len > 0 {
            return Err(self.cursor.mismatch(&visitor));
        }
        self.read_tuple_struct(&Owner::of(name), len, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        intercept!(self, deserialize_struct(name, fields, visitor));
        self.read_struct(&Owner::of(name), fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        intercept!(self, deserialize_enum(name, variants, visitor));
        self.read_enum(name, variants, visitor)
    }
}
