//! The `Deserializer` that plays a script to a type.

use std::any::type_name;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::slice;

use serde::de::{self, Deserialize, DeserializeSeed, Expected, Visitor};

use super::observation::{Fingerprint, Handoff, Observation, Question, Request, Requester};
use crate::limits::{Guard, Limits};
use crate::probe::script::Script;
use crate::probe::{self, Refusal};
use crate::schema::model::{Layout, Scalar};
use crate::{panics, type_name};

type Result<T> = std::result::Result<T, Refusal>;

/// Plays `script` to `T`. There is a value only if the script has no mark and `T` accepts it.
pub(super) fn play<'de, T: Deserialize<'de>>(script: &Script<'de>) -> (Option<T>, Observation) {
    let experiment = Experiment { seen: RefCell::default(), guard: Guard::new(Limits::new()) };
    let replay = Replay { script, experiment: &experiment, is_tried: false };
    let (outcome, clues) =
        probe::log::refusals(|| panics::caught(|| replay.seed(PhantomData::<T>)));
    let mut seen = Observation { clues, ..experiment.seen.into_inner() };
    if outcome.is_err() {
        seen.verdict = Some(Err(Refusal::Other("it panicked".to_owned())));
    }
    (outcome.ok().and_then(Result::ok), seen)
}

struct Experiment {
    seen: RefCell<Observation>,
    guard: Guard,
}

#[derive(Clone, Copy)]
struct Replay<'r, 'de> {
    script: &'r Script<'de>,
    experiment: &'r Experiment,
    /// Whether `script` is all of the value in a `Try`.
    is_tried: bool,
}

impl<'r, 'de> Replay<'r, 'de> {
    fn at(self, script: &'r Script<'de>) -> Self {
        Replay { script, experiment: self.experiment, is_tried: false }
    }

    fn seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let requester = Requester::of::<S>(Handoff::Seed, Some(type_name::<S::Value>()));
        self.hand_to(requester, |replay| seed.deserialize(replay))
    }

    /// Lets `read` have this place, and heeds a mark on it.
    fn hand_to<T>(self, requester: Requester, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let Some(inside) = self.enter(requester) else { return Err(Refusal::Stop) };
        match read(inside) {
            Ok(value) if inside.is_tried => Err(self.stop_with(Ok(Fingerprint::of(&value)))),
            Err(refusal) if inside.is_tried => Err(self.stop_with(Err(refusal))),
            result => result,
        }
    }

    fn enter(self, requester: Requester) -> Option<Self> {
        // A script is finite, so only the stack can run out.
        if !self.experiment.guard.allows(0) {
            self.experiment.seen.borrow_mut().is_too_deep = true;
            return None;
        }
        match self.script {
            Script::Try(value) => {
                self.experiment.seen.borrow_mut().earlier_clues = probe::log::len();
                return Some(Replay { is_tried: true, ..self.at(value) });
            }
            Script::Ask => self.experiment.seen.borrow_mut().requester = Some(requester),
            _ => {}
        }
        Some(self.at(self.script))
    }

    fn stop_with(self, verdict: Result<Fingerprint>) -> Refusal {
        self.experiment.seen.borrow_mut().verdict = Some(verdict);
        Refusal::Stop
    }

    fn stop_at(self, question: Question) -> Refusal {
        self.experiment.seen.borrow_mut().question = Some(question);
        Refusal::Stop
    }

    /// Each request has a `feed` with just the calls that the reader might make for it, since
    /// every call is compiled for every visitor.
    fn answer<V: Visitor<'de>>(
        self,
        request: Request,
        visitor: V,
        feed: fn(Self, Request, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        if let Script::Ask = self.script {
            return Err(self.stop_at(Question::new(request, &visitor)));
        }
        let result = feed(self.for_request(request), request, visitor);
        self.note_visit(result.as_ref().err());
        result
    }

    /// A newtype's script is good for a type that reads its content directly.
    fn for_request(self, request: Request) -> Self {
        match (self.script, request) {
            (script, Request::Fields { layout: Layout::Newtype, .. }) => {
                self.at(newtype_content(script))
            }
            (Script::Newtype(content), _) => self.at(content).for_request(request),
            (script, _) => self.at(script),
        }
    }

    fn note_visit(self, refusal: Option<&Refusal>) {
        if self.is_tried {
            self.experiment.seen.borrow_mut().visit = Some(refusal.cloned().map_or(Ok(()), Err));
        }
    }

    fn misfit(self, expected: &dyn Expected) -> Refusal {
        match self.script {
            Script::Ask | Script::Try(_) => Refusal::Stop,
            Script::Some(_) => de::Error::invalid_type(de::Unexpected::Option, expected),
            _ => Refusal::Other(format!("invalid type, expected {expected}")),
        }
    }

    fn newtype<V: Visitor<'de>>(self, _: Request, visitor: V) -> Result<V::Value> {
        let requester = Requester::of::<V>(Handoff::Inside, None);
        self.hand_to(requester, |replay| visitor.visit_newtype_struct(replay))
    }

    fn option<V: Visitor<'de>>(self, _: Request, visitor: V) -> Result<V::Value> {
        match self.script {
            Script::None => visitor.visit_none(),
            Script::Unit => visitor.visit_unit(),
            Script::Some(content) => {
                let name = type_name::option_content(type_name::<V::Value>());
                let requester = Requester::of::<V>(Handoff::Inside, name);
                self.at(content).hand_to(requester, |replay| visitor.visit_some(replay))
            }
            _ => Err(self.misfit(&visitor)),
        }
    }

    fn variant<V: Visitor<'de>>(self, _: Request, visitor: V) -> Result<V::Value> {
        let (name, fields) = match self.script {
            Script::Str(_) | Script::Text(_) => (self.script, &Script::Unit),
            Script::Map(entries) if entries.len() == 1 => (&entries[0].0, &entries[0].1),
            _ => return Err(self.misfit(&visitor)),
        };
        visitor.visit_enum(EnumReplay { name: self.at(name), fields })
    }

    fn compound<V: Visitor<'de>>(self, _: Request, visitor: V) -> Result<V::Value> {
        match self.script {
            Script::Seq(items) => visitor.visit_seq(SeqReplay { of: self, rest: items.iter() }),
            Script::Map(entries) => {
                visitor.visit_map(MapReplay { of: self, rest: entries.iter(), value: None })
            }
            _ => Err(self.misfit(&visitor)),
        }
    }

    fn identifier<V: Visitor<'de>>(self, _: Request, visitor: V) -> Result<V::Value> {
        match *self.script {
            Script::Str(text) => visitor.visit_borrowed_str(text),
            Script::Text(ref text) => visitor.visit_str(text),
            // The keys of a flattened map.
            Script::Unsigned(n) => visitor.visit_u64(n as u64),
            Script::Signed(n) => visitor.visit_i64(n as i64),
            Script::Bool(value) => visitor.visit_bool(value),
            Script::Char(c) => visitor.visit_char(c),
            _ => Err(self.misfit(&visitor)),
        }
    }

    fn any<V: Visitor<'de>>(self, request: Request, visitor: V) -> Result<V::Value> {
        match (self.script, request) {
            (Script::None | Script::Some(_), _) => self.option(request, visitor),
            (Script::Seq(_) | Script::Map(_), _) => self.compound(request, visitor),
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
            (Script::Text(text), _) => visitor.visit_str(text),
            (&Script::Bytes(bytes), _) => visitor.visit_borrowed_bytes(bytes),
            (Script::Unit, _) => visitor.visit_unit(),
            (Script::Wrapped(content), _) => visitor.visit_newtype_struct(self.at(content)),
            (Script::Ask | Script::Try(_) | Script::Newtype(_), _) => Err(Refusal::Stop),
        }
    }
}

fn newtype_content<'r, 'de>(script: &'r Script<'de>) -> &'r Script<'de> {
    if let Script::Newtype(content) = script { content } else { script }
}

macro_rules! requests {
    ($($method:ident($($argument:ident: $type:ty),*) => $feed:ident, $request:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.answer($request, visitor, Self::$feed)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Replay<'_, 'de> {
    type Error = Refusal;

    requests! {
        deserialize_any() => any, Request::Any;
        deserialize_ignored_any() => any, Request::Any;
        deserialize_identifier() => identifier, Request::Identifier;
        deserialize_bool() => any, Request::Scalar(Scalar::Bool);
        deserialize_i8() => any, Request::Scalar(Scalar::I8);
        deserialize_i16() => any, Request::Scalar(Scalar::I16);
        deserialize_i32() => any, Request::Scalar(Scalar::I32);
        deserialize_i64() => any, Request::Scalar(Scalar::I64);
        deserialize_i128() => any, Request::Scalar(Scalar::I128);
        deserialize_u8() => any, Request::Scalar(Scalar::U8);
        deserialize_u16() => any, Request::Scalar(Scalar::U16);
        deserialize_u32() => any, Request::Scalar(Scalar::U32);
        deserialize_u64() => any, Request::Scalar(Scalar::U64);
        deserialize_u128() => any, Request::Scalar(Scalar::U128);
        deserialize_f32() => any, Request::Scalar(Scalar::F32);
        deserialize_f64() => any, Request::Scalar(Scalar::F64);
        deserialize_char() => any, Request::Scalar(Scalar::Char);
        deserialize_str() => any, Request::Scalar(Scalar::String);
        deserialize_string() => any, Request::Scalar(Scalar::String);
        deserialize_bytes() => any, Request::Scalar(Scalar::Bytes);
        deserialize_byte_buf() => any, Request::Scalar(Scalar::Bytes);
        deserialize_unit() => any, Request::Unit;
        deserialize_option() => option, Request::Option;
        deserialize_seq() => compound, Request::List;
        deserialize_map() => compound, Request::Map;
        deserialize_tuple(len: usize) => compound, Request::Tuple(len);
        deserialize_unit_struct(name: &'static str)
            => any, Request::unnamed(Some(name), Layout::Unit, 0);
        deserialize_newtype_struct(name: &'static str)
            => newtype, Request::unnamed(Some(name), Layout::Newtype, 1);
        deserialize_tuple_struct(name: &'static str, len: usize)
            => compound, Request::unnamed(Some(name), Layout::Tuple, len);
        deserialize_struct(name: &'static str, labels: &'static [&'static str])
            => compound, Request::named(Some(name), labels);
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
            => variant, Request::Enum { name, variants };
    }
}

struct SeqReplay<'r, 'de> {
    of: Replay<'r, 'de>,
    rest: slice::Iter<'r, Script<'de>>,
}

impl<'de> de::SeqAccess<'de> for SeqReplay<'_, 'de> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.rest.next() else { return Ok(None) };
        self.of.at(item).seed(seed).map(Some)
    }
}

struct MapReplay<'r, 'de> {
    of: Replay<'r, 'de>,
    rest: slice::Iter<'r, (Script<'de>, Script<'de>)>,
    value: Option<&'r Script<'de>>,
}

impl<'de> de::MapAccess<'de> for MapReplay<'_, 'de> {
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

struct EnumReplay<'r, 'de> {
    name: Replay<'r, 'de>,
    fields: &'r Script<'de>,
}

impl<'r, 'de> de::EnumAccess<'de> for EnumReplay<'r, 'de> {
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
        self.hand_to(Requester::default(), |replay| match replay.script {
            Script::Ask => Err(replay.stop_at(Question::without_visitor(request))),
            _ => Ok(()),
        })
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let request = Request::unnamed(None, Layout::Newtype, 1);
        self.hand_to(Requester::default(), |replay| match replay.script {
            Script::Ask => Err(replay.stop_at(Question::without_visitor(request))),
            script => replay.at(newtype_content(script)).seed(seed),
        })
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let request = Request::unnamed(None, Layout::Tuple, len);
        self.hand_to(Requester::default(), |replay| replay.answer(request, visitor, Self::compound))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        labels: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let request = Request::named(None, labels);
        self.hand_to(Requester::default(), |replay| replay.answer(request, visitor, Self::compound))
    }
}
