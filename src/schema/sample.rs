//! A user's value, as its `Serialize` shows it. Unlike a `Value`, it keeps widths and type names.

mod infer;
mod recorder;

use std::rc::Rc;

use super::model::{Layout, Scalar};
use super::trace::{Piece, Script};

#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// Without `&`, `Box` and the like.
    pub type_name: &'static str,
    /// Only serde itself passes a `str` that is behind no reference: as an internal tag.
    pub is_bare_str: bool,
    pub data: Data,
}

#[derive(Clone, Debug)]
pub(super) enum Data {
    Scalar(Scalar, Literal),
    Unit,
    Option(Option<Box<Sample>>),
    List(Vec<Sample>),
    Tuple(Vec<Sample>),
    /// Keys and values in turn. A struct with `flatten` is a map that does not tell its length.
    Map {
        items: Vec<Sample>,
        has_length: bool,
    },
    Record(Record),
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Bool(bool),
    Signed(i128),
    Unsigned(u128),
    Float(f64),
    Char(char),
    String(String),
    Bytes(Vec<u8>),
}

/// A struct, or a variant of an enum.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub name: &'static str,
    pub variant: Option<(u32, &'static str)>,
    pub layout: Layout,
    pub fields: Vec<RecordField>,
}

#[derive(Clone, Debug)]
pub(super) struct RecordField {
    pub label: Option<&'static str>,
    /// Absent if `skip_serializing_if` left it out.
    pub value: Option<Sample>,
}

impl Sample {
    /// The samples directly inside this one.
    #[inline]
    pub fn parts(&self) -> Vec<&Sample> {
        match &self.data {
            Data::Scalar(..) | Data::Unit => Vec::new(),
            Data::Option(content) => content.as_deref().into_iter().collect(),
            Data::List(items) | Data::Tuple(items) | Data::Map { items, .. } => {
                items.iter().collect()
            }
            Data::Record(record) => record.fields.iter().flat_map(|f| &f.value).collect(),
        }
    }

    /// The script of this sample, which joins `pieces` after those of its parts.
    #[inline]
    pub fn script<'s>(&'s self, pieces: &mut Vec<Piece<'s>>) -> Script<'s> {
        let mut parts = Vec::new();
        for part in self.parts() {
            parts.push(part.script(pieces));
        }
        let script = self.assemble(parts, pieces);
        pieces.push(Piece { type_name: self.type_name, script: script.clone() });
        script
    }

    #[inline]
    fn assemble<'s>(
        &'s self,
        mut parts: Vec<Script<'s>>,
        pieces: &mut Vec<Piece<'s>>,
    ) -> Script<'s> {
        let record = match &self.data {
            Data::Scalar(_, literal) => return literal.script(),
            Data::Unit => return Script::Unit,
            Data::Option(_) => return parts.pop().map_or(Script::None, |p| Script::Some(p.into())),
            Data::List(_) | Data::Tuple(_) => return Script::seq(parts),
            Data::Map { .. } => {
                return Script::map(parts.chunks_exact(2).map(|kv| (kv[0].clone(), kv[1].clone())));
            }
            Data::Record(record) => record,
        };
        let fields = match record.layout {
            Layout::Unit | Layout::Hidden => Script::Unit,
            Layout::Newtype => Script::Newtype(Rc::new(parts.pop().unwrap_or(Script::Unit))),
            Layout::Tuple => Script::seq(parts),
            Layout::Named => {
                let given = record.fields.iter().filter(|field| field.value.is_some());
                Script::labelled(given.filter_map(|field| field.label).zip(parts))
            }
        };
        match record.variant {
            None => fields,
            Some((_, name)) if record.layout == Layout::Unit => Script::Str(name),
            Some((_, name)) => {
                pieces.push(Piece { type_name: "", script: fields.clone() });
                Script::labelled([(name, fields)])
            }
        }
    }
}

impl Literal {
    #[inline]
    fn script(&self) -> Script<'_> {
        match self {
            Literal::Bool(value) => Script::Bool(*value),
            Literal::Signed(value) => Script::Signed(*value),
            Literal::Unsigned(value) => Script::Unsigned(*value),
            Literal::Float(value) => Script::Float(*value),
            Literal::Char(value) => Script::Char(*value),
            Literal::String(value) => Script::Str(value),
            Literal::Bytes(value) => Script::Bytes(value),
        }
    }
}
