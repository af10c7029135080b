//! The `Deserializer` that plays a script to a type.

use std::any::type_name;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::slice;

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::refusal::Refusal;
use super::report::{Fingerprint, Question, Reader, Report, Request, Role};
use super::script::Script;
use crate::limits::{Guard, Limits};
use crate::schema::model::{Layout, Scalar};

type Result<T> = std::result::Result<T, Refusal>;

/// Plays `script` to `T`. There is a value only if the script has no mark and `T` accepts it.
pub(super) fn play<'de, T: Deserialize<'de>>(script: &Script<'de>) -> (Option<T>, Report) {
    let run = Run { report: RefCell::default(), guard: Guard::new(Limits::new()) };
    let replay = Replay { script, run: &run, is_tried: false };
    // The input is made up, so a conversion that unwraps is only refusing it.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| replay.seed(PhantomData::<T>)));
    let mut report = run.report.into_inner();
    report.clues = Refusal::take_clues();
    if outcome.is_err() {
        report.verdict = Some(Err(Refusal::Other("it panicked".to_owned())));
    }
    (outcome.ok().and_then(Result::ok), report)
}

struct Run {
    report: RefCell<Report>,
    guard: Guard,
}

#[derive(Clone, Copy)]
struct Replay<'r, 'de> {
    script: &'r Script<'de>,
    run: &'r Run,
    /// Whether `script` is all of the value in a `Try`.
    is_tried: bool,
}

impl<'r, 'de> Replay<'r, 'de> {
    fn at(self, script: &'r Script<'de>) -> Self {
        Replay { script, run: self.run, is_tried: false }
    }

    fn seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let reader = Reader::of::<S>(Role::Seed, Some(type_name::<S::Value>()));
        self.hand_to(reader, |replay| seed.deserialize(replay))
    }

    /// Lets `read` have this place, and heeds a mark on it.
    fn hand_to<T>(self, reader: Reader, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        // A script is finite, so only the stack can run out.
        if !self.run.guard.allows(0) {
            self.run.report.borrow_mut().is_too_deep = true;
            return Err(Refusal::Stop);
        }
        match self.script {
            Script::Try(value) => {
                let verdict = read(Replay { is_tried: true, ..self.at(value) });
                self.run.report.borrow_mut().verdict = Some(verdict.map(|v| Fingerprint::of(&v)));
                Err(Refusal::Stop)
            }
            Script::Ask => {
                self.run.report.borrow_mut().reader = Some(reader);
                read(self)
            }
            _ => read(self),
        }
    }

    fn stop_at<T>(self, question: Question) -> Result<T> {
        self.run.report.borrow_mut().question = Some(question);
        Err(Refusal::Stop)
    }

    fn answer<V: Visitor<'de>>(self, request: Request, visitor: V) -> Result<V::Value> {
        if matches!(self.script, Script::Ask) {
            return self.stop_at(Question::new(request, &visitor));
        }
        let result = self.feed(request, visitor);
        if self.is_tried {
            let visit = result.as_ref().map(|_| ()).map_err(Refusal::clone);
            self.run.report.borrow_mut().visit = Some(visit);
        }
        result
    }

    fn feed<V: Visitor<'de>>(self, request: Request, visitor: V) -> Result<V::Value> {
        let some = |content| {
            let name = type_name::<V::Value>().strip_prefix("core::option::Option<");
            (
                self.at(content),
                Reader::of::<V>(Role::Inside, name.and_then(|n| n.strip_suffix('>'))),
            )
        };
        match (self.script, request) {
            (script, Request::Fields { layout: Layout::Newtype, .. }) => {
                let reader = Reader::of::<V>(Role::Inside, None);
                self.at(newtype_content(script))
                    .hand_to(reader, |replay| visitor.visit_newtype_struct(replay))
            }
            (Script::None, _) => visitor.visit_none(),
            (Script::Some(content), _) => {
                let (replay, reader) = some(content);
                replay.hand_to(reader, |replay| visitor.visit_some(replay))
            }
            (Script::Newtype(content), _) => self.at(content).feed(request, visitor),
            (Script::Str(_), Request::Enum { .. }) => {
                visitor.visit_enum(Variant { name: self.at(self.script), fields: &Script::Unit })
            }
            (Script::Map(entries), Request::Enum { .. }) if entries.len() == 1 => {
                visitor.visit_enum(Variant { name: self.at(&entries[0].0), fields: &entries[0].1 })
            }
            (Script::Seq(items), _) => visitor.visit_seq(Items { of: self, rest: items.iter() }),
            (Script::Map(entries), _) => {
                visitor.visit_map(Entries { of: self, rest: entries.iter(), value: None })
            }
            (&Script::Signed(n), Request::Scalar(Scalar::I128)) => visitor.visit_i128(n),
            (&Script::Unsigned(n), Request::Scalar(Scalar::U128)) => visitor.visit_u128(n),
            (&Script::Signed(n), _) => match i64::try_from(n) {
                Ok(n) => visitor.visit_i64(n),
                Err(_) => visitor.visit_i128(n),
            },
            (&Script::Unsigned(n), _) => match u64::try_from(n) {
                Ok(n) => visitor.visit_u64(n),
                Err(_) => visitor.visit_u128(n),
            },
            (&Script::Float(x), Request::Scalar(Scalar::F32)) => visitor.visit_f32(x as f32),
            (&Script::Float(x), _) => visitor.visit_f64(x),
            (&Script::Bool(value), _) => visitor.visit_bool(value),
            (&Script::Char(c), _) => visitor.visit_char(c),
            (&Script::Str(text), _) => visitor.visit_borrowed_str(text),
            (&Script::Bytes(bytes), _) => visitor.visit_borrowed_bytes(bytes),
            (Script::Unit, _) => visitor.visit_unit(),
            (Script::Ask | Script::Try(_), _) => Err(Refusal::Stop),
        }
    }
}

fn newtype_content<'r, 'de>(script: &'r Script<'de>) -> &'r Script<'de> {
    if let Script::Newtype(content) = script { content } else { script }
}

macro_rules! requests {
    ($($method:ident($($argument:ident: $type:ty),*) => $request:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.answer($request, visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Replay<'_, 'de> {
    type Error = Refusal;

    requests! {
        deserialize_any() => Request::Any;
        deserialize_ignored_any() => Request::Any;
        deserialize_identifier() => Request::Identifier;
        deserialize_bool() => Request::Scalar(Scalar::Bool);
        deserialize_i8() => Request::Scalar(Scalar::I8);
        deserialize_i16() => Request::Scalar(Scalar::I16);
        deserialize_i32() => Request::Scalar(Scalar::I32);
        deserialize_i64() => Request::Scalar(Scalar::I64);
        deserialize_i128() => Request::Scalar(Scalar::I128);
        deserialize_u8() => Request::Scalar(Scalar::U8);
        deserialize_u16() => Request::Scalar(Scalar::U16);
        deserialize_u32() => Request::Scalar(Scalar::U32);
        deserialize_u64() => Request::Scalar(Scalar::U64);
        deserialize_u128() => Request::Scalar(Scalar::U128);
        deserialize_f32() => Request::Scalar(Scalar::F32);
        deserialize_f64() => Request::Scalar(Scalar::F64);
        deserialize_char() => Request::Scalar(Scalar::Char);
        deserialize_str() => Request::Scalar(Scalar::String);
        deserialize_string() => Request::Scalar(Scalar::String);
        deserialize_bytes() => Request::Scalar(Scalar::Bytes);
        deserialize_byte_buf() => Request::Scalar(Scalar::Bytes);
        deserialize_unit() => Request::Unit;
        deserialize_option() => Request::Option;
        deserialize_seq() => Request::List;
        deserialize_map() => Request::Map;
        deserialize_tuple(len: usize) => Request::Tuple(len);
        deserialize_unit_struct(name: &'static str)
            => Request::unnamed(Some(name), Layout::Unit, 0);
        deserialize_newtype_struct(name: &'static str)
            => Request::unnamed(Some(name), Layout::Newtype, 1);
        deserialize_tuple_struct(name: &'static str, len: usize)
            => Request::unnamed(Some(name), Layout::Tuple, len);
        deserialize_struct(name: &'static str, labels: &'static [&'static str])
            => Request::named(Some(name), labels);
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
            => Request::Enum { name, variants };
    }
}

struct Items<'r, 'de> {
    of: Replay<'r, 'de>,
    rest: slice::Iter<'r, Script<'de>>,
}

impl<'de> de::SeqAccess<'de> for Items<'_, 'de> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.rest.next().map(|item| self.of.at(item).seed(seed)).transpose()
    }
}

struct Entries<'r, 'de> {
    of: Replay<'r, 'de>,
    rest: slice::Iter<'r, (Script<'de>, Script<'de>)>,
    value: Option<&'r Script<'de>>,
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de> {
    type Error = Refusal;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.value = Some(value);
        self.of.at(key).seed(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.of.at(self.value.take().ok_or(Refusal::Stop)?).seed(seed)
    }
}

struct Variant<'r, 'de> {
    name: Replay<'r, 'de>,
    fields: &'r Script<'de>,
}

impl<'r, 'de> de::EnumAccess<'de> for Variant<'r, 'de> {
    type Error = Refusal;
    type Variant = Replay<'r, 'de>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self::Variant)> {
        Ok((self.name.seed(seed)?, self.name.at(self.fields)))
    }
}

impl<'de> de::VariantAccess<'de> for Replay<'_, 'de> {
    type Error = Refusal;

    fn unit_variant(self) -> Result<()> {
        let request = Request::unnamed(None, Layout::Unit, 0);
        self.hand_to(Reader::default(), |replay| match replay.script {
            Script::Ask => replay.stop_at(Question::without_visitor(request)),
            _ => Ok(()),
        })
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let request = Request::unnamed(None, Layout::Newtype, 1);
        self.hand_to(Reader::default(), |replay| match replay.script {
            Script::Ask => replay.stop_at(Question::without_visitor(request)),
            script => replay.at(newtype_content(script)).seed(seed),
        })
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let request = Request::unnamed(None, Layout::Tuple, len);
        self.hand_to(Reader::default(), |replay| replay.answer(request, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        labels: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let request = Request::named(None, labels);
        self.hand_to(Reader::default(), |replay| replay.answer(request, visitor))
    }
}
