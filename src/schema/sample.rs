//! What the tracer makes of a user's value.

mod infer;

use std::sync::Arc;

pub(super) use self::infer::infer;
use crate::probe::script::Script;
use crate::tree::{Form, Kind, Node};

/// A user's sample, or a part of one.
pub(super) struct Sample<'de> {
    pub type_name: &'static str,
    pub script: Script<'de>,
}

/// The nodes directly inside this one that have a value.
#[inline]
fn parts(node: Node) -> impl Iterator<Item = Node> {
    node.children().filter(|part| !matches!(part.kind(), Kind::Skipped))
}

/// The script of `node`, which joins `samples` after those of its parts.
#[inline]
pub(super) fn script<'s>(node: Node<'s>, samples: &mut Vec<Sample<'s>>) -> Script<'s> {
    let mut inner = Vec::new();
    for part in parts(node) {
        inner.push(script(part, samples));
    }
    let script = assemble(node, inner, samples);
    samples.push(Sample { type_name: node.of_type().name(), script: script.clone() });
    script
}

#[inline]
fn assemble<'s>(
    node: Node<'s>,
    mut inner: Vec<Script<'s>>,
    samples: &mut Vec<Sample<'s>>,
) -> Script<'s> {
    let fields = |mut inner: Vec<Script<'s>>, form| match form {
        Form::Unit => Script::Unit,
        Form::Newtype => Script::Newtype(Arc::new(inner.pop().unwrap_or(Script::Unit))),
        Form::Tuple => Script::seq(inner),
        Form::Named => Script::labelled(parts(node).filter_map(|it| it.label()).zip(inner)),
    };
    match *node.kind() {
        Kind::Bool(value) => Script::Bool(value),
        Kind::Signed(value, _) => Script::Signed(value.into()),
        Kind::Unsigned(value, _) => Script::Unsigned(value.into()),
        Kind::I128(bytes) => Script::Signed(i128::from_ne_bytes(bytes)),
        Kind::U128(bytes) => Script::Unsigned(u128::from_ne_bytes(bytes)),
        Kind::F32(value) => Script::Float(value.into()),
        Kind::F64(value) => Script::Float(value),
        Kind::Char(_) => Script::Char(node.text().chars().next().unwrap_or_default()),
        Kind::String(_) | Kind::Opaque(_) => Script::Str(node.text()),
        Kind::Bytes(_) => Script::Bytes(node.bytes()),
        Kind::Unit | Kind::Skipped => Script::Unit,
        Kind::None | Kind::Some => inner.pop().map_or(Script::None, |it| Script::Some(it.into())),
        Kind::List(..) | Kind::Tuple => Script::seq(inner),
        Kind::Map(..) => {
            Script::map(inner.chunks_exact(2).map(|entry| (entry[0].clone(), entry[1].clone())))
        }
        Kind::Struct { form, .. } => fields(inner, form),
        Kind::Variant { name, form: Form::Unit, .. } => Script::Str(name),
        Kind::Variant { name, form, .. } => {
            let fields = fields(inner, form);
            samples.push(Sample { type_name: "", script: fields.clone() });
            Script::labelled([(name, fields)])
        }
    }
}
