//! What the type's `Deserialize` asks for at each node of a tree.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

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
pub(super) struct Note {
    pub request: Request,
    /// How many newtypes are read round the node that were not written.
    pub newtypes: u8,
    /// Whether the value has told the request, as the type has not.
    pub is_assumed: bool,
    /// From 1.
    signature: u32,
}

pub(crate) type Names = &'static [&'static str];

/// Gives one number for all the names of a field, if the type takes the name.
pub(super) type Identify = fn(&'static str) -> Option<u64>;

/// What the nodes of one struct, variant or collection share that are read in the same way.
pub(super) struct Signature {
    /// The one that is the quickest to reach.
    pub sample: usize,
    pub request: Request,
    pub variants: Names,
    /// With their aliases.
    pub fields: Names,
    pub identify: Option<Identify>,
}

pub(super) struct Survey {
    notes: Vec<Note>,
    pub signatures: Vec<Signature>,
    /// By node, the types that visitors have made, if that is asked for.
    pub visited: Option<HashMap<usize, Type>>,
    /// A clash of fingerprints could only make a text fail its check.
    by_fingerprint: HashMap<u64, u32, BuildHasherDefault<Fingerprint>>,
}

impl Survey {
    #[inline]
    pub fn new(tree: &Tree, notes_types: bool) -> Self {
        let notes = vec![Note::default(); tree.len()];
        let visited = notes_types.then(HashMap::new);
        Survey { notes, signatures: Vec::new(), visited, by_fingerprint: HashMap::default() }
    }

    #[inline]
    pub fn note(&self, node: Node) -> Note {
        self.notes[node.id]
    }

    #[inline]
    pub fn signature_of(&self, id: usize) -> Option<usize> {
        (self.notes[id].signature as usize).checked_sub(1)
    }

    #[inline]
    pub fn signature_mut(&mut self, node: Node) -> Option<&mut Signature> {
        let signature = self.signature_of(node.id)?;
        self.signatures.get_mut(signature)
    }

    #[inline]
    pub fn add_visited(&mut self, node: Node, visited: Type) {
        if let Some(all) = &mut self.visited {
            all.insert(node.id, visited);
        }
    }

    /// Gives each node that the type has not come to the note of its like, or else a likely one.
    #[inline]
    pub fn assume(&mut self, tree: &Tree) {
        if self.notes.iter().all(|note| note.request != Request::Unknown) {
            return;
        }
        let mut seen = HashMap::new();
        for node in tree.root().all() {
            let note = self.notes[node.id];
            let like = node.form().filter(|_| node.is_own() && node.tag().is_none());
            let like = like.map(|_| (node.of_type().name(), node.name()));
            match like.and_then(|like| seen.get(&like)) {
                _ if note.request.is_typed() => seen.extend(like.map(|like| (like, note))),
                _ if note.request != Request::Unknown => {}
                Some(known) => self.notes[node.id] = *known,
                None => {
                    self.add(node, likely_request(node), &[], &[]);
                    self.notes[node.id].is_assumed = true;
                }
            }
        }
    }

    #[inline]
    pub fn add_newtype(&mut self, node: Node) {
        let newtypes = &mut self.notes[node.id].newtypes;
        *newtypes = newtypes.saturating_add(1);
    }

    #[inline]
    pub fn add(&mut self, node: Node, request: Request, variants: Names, fields: Names) {
        self.notes[node.id].request = request;
        let has_signature = match *node.kind() {
            Kind::Struct { form, .. } => matches!(form, Form::Tuple | Form::Named),
            Kind::Variant { .. } => true,
            _ => node.order() == Order::Unknown,
        };
        if has_signature {
            self.add_to_signature(
                node,
                Signature { sample: node.id, request, variants, fields, identify: None },
            );
        }
    }

    #[inline]
    fn add_to_signature(&mut self, node: Node, signature: Signature) {
        let mut print = Fingerprint::default();
        (node.of_type().address(), signature.request).hash(&mut print);
        (signature.variants.as_ptr(), signature.fields.as_ptr()).hash(&mut print);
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
            None => self.signatures.push(signature),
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

/// The name under which the field at `index` of `owner` is read, if it is.
#[inline]
pub(super) fn name_read(
    owner: Node,
    index: usize,
    label: &'static str,
    names: Names,
) -> Option<&'static str> {
    let in_its_place = names.get(index).copied();
    if in_its_place == Some(label) || names.contains(&label) {
        return Some(label);
    }
    // It may be renamed for writing alone.
    let is_free = |name: &&str| owner.children().all(|field| field.label() != Some(name));
    in_its_place.filter(|_| owner.children().count() == names.len()).filter(is_free)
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
