//! What the type's `Deserialize` asks for at each node of a tree.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use super::signature::{Absent, Signature};
use crate::de::Same;
use crate::interned::Names;
use crate::tree::{Form, Kind, Node, Order, Role, Tree, Type};

/// One of serde's requests, as far as the text depends on it.
#[derive(Clone, Copy, Default, PartialEq, Hash)]
pub(crate) enum Request {
    /// The type has failed before it came here, or reads another kind of variant than it writes.
    #[default]
    Unknown,
    /// No type: the text has to describe itself.
    Any,
    /// An internally tagged enum.
    Tagged,
    Option,
    Newtype,
    TupleStruct,
    Struct,
    Enum,
    /// A scalar or a collection.
    Other,
}

impl Request {
    #[inline]
    pub fn is_typed(self) -> bool {
        !matches!(self, Request::Unknown | Request::Any | Request::Tagged)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Note {
    pub(super) request: Request,
    /// How many newtypes are read round the node that were not written.
    pub newtypes: u8,
    /// The type that is read there, which a `transparent` or a converted one hides.
    pub visited: Option<Type>,
    /// Whether the value has told the request, as the type has not.
    is_assumed: bool,
    /// From 1.
    signature: u32,
}

#[derive(Default)]
pub(crate) struct Survey {
    /// For each node.
    pub(super) notes: Vec<Note>,
    pub(super) signatures: Vec<Signature>,
    /// A clash of fingerprints could only make a text fail its check.
    by_fingerprint: HashMap<u64, u32, BuildHasherDefault<Fingerprint>>,
}

impl Survey {
    #[inline]
    pub(super) fn new(tree: &Tree) -> Self {
        Survey { notes: vec![Note::default(); tree.len()], ..Survey::default() }
    }

    #[inline]
    pub fn note(&self, node: Node) -> Note {
        self.notes[node.id]
    }

    /// What the type has asked for at `node`.
    #[inline]
    pub fn request(&self, node: Node) -> Request {
        if self.note(node).is_assumed { Request::Unknown } else { self.note(node).request }
    }

    /// Among the signatures. It is past them if the node has none.
    #[inline]
    pub(super) fn index(&self, node: Node) -> usize {
        (self.notes[node.id].signature as usize).wrapping_sub(1)
    }

    #[inline]
    pub fn signature(&self, node: Node) -> Option<&Signature> {
        self.signatures.get(self.index(node))
    }

    /// Whether the `field` at `index` of `owner` is what it would be if the text left it out, if the
    /// type has shown that.
    #[inline]
    pub fn holds_default(
        &self,
        owner: Node,
        (index, field): (usize, Node),
        omits_empty: bool,
    ) -> Option<bool> {
        match self.signature(owner)?.absent.get(index)? {
            Absent::Default(tree, id) => Some(field.is_same(tree.node(*id))),
            Absent::Missing => {
                Some(omits_empty && self.note(field).request == Request::Other && is_empty(field))
            }
            Absent::Unknown => None,
        }
    }

    /// Gives each node that the type has not come to the note of its like, or else a likely one.
    #[inline]
    pub(super) fn assume(&mut self, tree: &Tree) {
        if self.notes.iter().all(|note| note.request != Request::Unknown) {
            return;
        }
        let told = self.signatures.len();
        let mut seen = HashMap::new();
        for node in tree.root().all() {
            let note = self.notes[node.id];
            let like = node.form().filter(|_| node.is_own() && node.tag().is_none());
            let like = like.map(|_| (node.of_type().name(), node.name()));
            match like.and_then(|like| seen.get(&like)) {
                _ if note.request.is_typed() => seen.extend(like.map(|like| (like, note))),
                _ if note.request != Request::Unknown => {}
                Some(known) => self.notes[node.id] = Note { visited: note.visited, ..*known },
                None => {
                    self.add(node, likely_request(node), &[], &[]);
                    self.notes[node.id].is_assumed = true;
                }
            }
        }
        self.signatures[told..].iter_mut().for_each(|it| it.assume(tree.node(it.sample)));
    }

    #[inline]
    pub(super) fn add_same(&mut self, node: Node, same: Option<Same<'static>>) {
        let index = self.index(node);
        self.signatures.get_mut(index).into_iter().for_each(|signature| signature.same = same);
    }

    #[inline]
    pub(super) fn add(&mut self, node: Node, request: Request, variants: Names, fields: Names) {
        self.notes[node.id].request = request;
        let has_signature = match *node.kind() {
            Kind::Struct { form, .. } => matches!(form, Form::Tuple | Form::Named),
            Kind::Variant { .. } => true,
            _ => node.order() == Order::Unknown,
        };
        if !has_signature {
            return;
        }
        let mut print = Fingerprint::default();
        (node.of_type().address(), request, variants.as_ptr(), fields.as_ptr()).hash(&mut print);
        (hash_of_head(node), node.order() == Order::Unknown).hash(&mut print);
        for field in node.fields() {
            match field.value.label() {
                Some(label) => label.as_ptr().hash(&mut print),
                None => field.label.hash(&mut print),
            }
            // A tag tells which variant this is.
            if field.value.role() == Role::Name {
                (field.value.text(), hash_of_head(field.value)).hash(&mut print);
            }
        }
        let next = self.signatures.len() as u32 + 1;
        let number = *self.by_fingerprint.entry(print.finish()).or_insert(next);
        self.notes[node.id].signature = number;
        match self.signatures.get_mut(number as usize - 1) {
            // Nodes come in the order of their starts, so this one is inside the sample.
            Some(known) if node.ids().end <= node.tree().node(known.sample).ids().end => {
                known.sample = node.id;
            }
            Some(_) => {}
            None => {
                let new = Signature {
                    sample: node.id,
                    request,
                    variants,
                    fields,
                    ..Signature::default()
                };
                self.signatures.push(new)
            }
        }
    }
}

#[inline]
fn likely_request(node: Node) -> Request {
    match *node.kind() {
        Kind::None | Kind::Some => Request::Option,
        Kind::Variant { .. } => Request::Enum,
        Kind::Struct { form: Form::Newtype, .. } => Request::Newtype,
        _ if node.tag().is_some_and(|tag| tag.value.form().is_none()) => Request::Tagged,
        Kind::Struct { form: Form::Tuple, .. } => Request::TupleStruct,
        Kind::Struct { form: Form::Named, .. } if node.is_own() => Request::Struct,
        Kind::Struct { form: Form::Named, .. } => Request::Any,
        _ => Request::Other,
    }
}

#[inline]
fn hash_of_head(node: Node) -> (usize, bool) {
    match *node.kind() {
        Kind::Struct { name, .. } | Kind::Variant { name, .. } => {
            (name.as_ptr() as usize + name.len(), false)
        }
        kind => (0, matches!(kind, Kind::Map(..))),
    }
}

/// Whether `field` may be left out, where the type has not shown its default.
#[inline]
pub(crate) fn is_likely_default(field: Node, omits_empty: bool) -> bool {
    let has_name =
        || field.label().is_some() || field.parent().is_some_and(|it| it.form().is_none());
    matches!(field.kind(), Kind::None) && has_name() || omits_empty && is_empty(field)
}

#[inline]
fn is_empty(node: Node) -> bool {
    let is_collection = matches!(node.kind(), Kind::List(..) | Kind::Map(..));
    matches!(node.kind(), Kind::Bool(false)) || is_collection && node.is_leaf()
}

/// A quick hash for addresses and short names, where the standard one would double a survey's time.
#[derive(Default)]
pub(crate) struct Fingerprint(u64);

impl Hasher for Fingerprint {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        self.0 = (self.0 ^ word).wrapping_add(1).wrapping_mul(GOLDEN_RATIO).rotate_left(29);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
