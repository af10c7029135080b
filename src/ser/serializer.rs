//! The public face of the writer, for a caller's own `serialize`.

use std::io;

use serde::ser::{self, Serialize};

use super::compound::Compound;
use super::style::{PRETTY, Style};
use super::writer::{Extension, Writer};
use crate::error::{Error, Result};

/// Writes values into an [`io::Write`], each as soon as it is whole and on a line of its own.
///
/// ```
/// use serde::Serialize;
///
/// let mut serializer = lowertest::Serializer::new(Vec::new());
/// [1, 2].serialize(&mut serializer)?;
/// "three".serialize(&mut serializer)?;
/// assert_eq!(serializer.into_inner(), b"[1 2]\n\"three\"");
/// # Ok::<(), lowertest::Error>(())
/// ```
pub struct Serializer<W> {
    writer: Writer<Sink<W>>,
}

pub struct Sink<W> {
    destination: W,
    style: Style,
    has_written: bool,
    /// Whether the text may still change after its last bracket is closed.
    is_held: bool,
}

impl<W: io::Write> Serializer<W> {
    /// Writes as [`to_writer`](crate::to_writer) does.
    pub fn new(writer: W) -> Self {
        Serializer::with_style(writer, Style::new())
    }

    /// Writes as [`to_writer_pretty`](crate::to_writer_pretty) does.
    pub fn pretty(writer: W) -> Self {
        Serializer::with_style(writer, PRETTY)
    }

    /// Writes in `style`.
    pub fn with_style(writer: W, style: Style) -> Self {
        let sink = Sink { destination: writer, style, has_written: false, is_held: false };
        Serializer { writer: Writer::new(style.state(), sink) }
    }

    /// Gives the writer back.
    pub fn into_inner(self) -> W {
        self.writer.extension.destination
    }

    /// Drops whatever a failed value has left.
    fn begin(&mut self) -> &mut Writer<Sink<W>> {
        self.writer.out.truncate(0);
        self.writer.extension.is_held = false;
        self.writer.state = self.writer.extension.style.state();
        &mut self.writer
    }
}

impl<W: io::Write> Extension for Sink<W> {
    fn closed(writer: &mut Writer<Self>) -> Result<()> {
        if writer.state.depth > 0 || writer.out.len() == 0 || writer.extension.is_held {
            return Ok(());
        }
        let sink = &mut writer.extension;
        let mut text = sink.style.lay_out(std::mem::take(&mut writer.out))?;
        if std::mem::replace(&mut sink.has_written, true) {
            text.insert(0, '\n');
        }
        sink.destination.write_all(text.as_bytes()).map_err(Error::io)
    }
}

macro_rules! whole_values {
    ($($method:ident$(<$T:ident>)?($($argument:ident: $type:ty),*))*) => {$(
        fn $method$(<$T: Serialize + ?Sized>)?(self, $($argument: $type),*) -> Result<()> {
            self.begin().$method($($argument),*)?;
            Sink::closed(&mut self.writer)
        }
    )*};
}

macro_rules! compounds {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method(self, $($argument: $type),*) -> Result<Compound<'a, Sink<W>>> {
            self.begin().$method($($argument),*)
        }
    )*};
}

type Name = &'static str;

impl<'a, W: io::Write> ser::Serializer for &'a mut Serializer<W> {
    type Ok = ();
    type Error = Error;
    compounds_are!(Compound<'a, Sink<W>>);

    whole_values! {
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32)
        serialize_i64(value: i64) serialize_i128(value: i128) serialize_f32(value: f32)
        serialize_u64(value: u64) serialize_u128(value: u128) serialize_f64(value: f64)
        serialize_bool(value: bool) serialize_char(value: char) serialize_str(text: &str)
        serialize_bytes(bytes: &[u8]) serialize_none() serialize_some<T>(content: &T)
        serialize_unit() serialize_unit_struct(name: Name)
        serialize_unit_variant(name: Name, index: u32, variant: Name)
        serialize_newtype_struct<T>(name: Name, field: &T)
        serialize_newtype_variant<T>(name: Name, index: u32, variant: Name, field: &T)
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let writer = self.begin();
        writer.extension.is_held = true;
        writer.collect_map(entries)?;
        writer.extension.is_held = false;
        Sink::closed(writer)
    }

    compounds! {
        serialize_seq(len: Option<usize>) serialize_map(len: Option<usize>)
        serialize_tuple(len: usize)
        serialize_tuple_struct(name: Name, len: usize) serialize_struct(name: Name, len: usize)
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize)
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize)
    }
}
