//! What is known about one type, and how scripts for it are put together.

use std::iter;
use std::rc::Rc;

use super::Graph;
use super::refusal::Refusal;
use super::report::{Question, Reader};
use super::script::Script;
use crate::schema::model::{Hiding, Layout, Scalar, Tagging};

/// An index into the graph's nodes.
pub(super) type NodeId = usize;

/// A name and its aliases.
pub(super) type Names = Vec<&'static str>;

/// A type, or a variant of an enum.
pub(super) struct Node<'de> {
    /// The node and the index of its part where this one was first met.
    pub parent: Option<(NodeId, usize)>,
    pub depth: usize,
    pub reader: Reader,
    pub question: Option<Question>,
    pub form: Form,
    /// The fields, items or variants, each once a script has reached it.
    pub parts: Vec<Option<NodeId>>,
    /// A script that the type accepts.
    pub value: Option<Script<'de>>,
    /// Why it refused the first script.
    pub refusal: Option<Refusal>,
    /// How many parts had values when each `Effort` was last spent on this node.
    pub spent: [Option<usize>; 2],
}

pub(super) enum Form {
    /// The type never looks at its input.
    Mute,
    Scalar(Scalar),
    Unit,
    Option,
    List,
    Map,
    Tuple,
    /// A struct or a variant. `labels` is empty if the fields have no names.
    Fields {
        layout: Layout,
        labels: Vec<Names>,
        access: Access,
    },
    Enum {
        tagging: Tagging<&'static str>,
        variants: Vec<Names>,
        fallback: Option<usize>,
    },
    /// A struct with `flatten`. Its own required fields come to light one by one.
    Flattened {
        labels: Vec<Names>,
        is_complete: bool,
    },
    Hidden(Hiding),
    /// Another type with the same visitor, as `Box<Plan>` is to `Plan`. That node has the parts;
    /// this one may still accept other values.
    Same(NodeId),
}

/// How a visitor takes its fields.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Position,
    Label,
    /// And it refuses other labels.
    KnownLabel,
}

impl Form {
    /// The labels, if scripts give the parts by label.
    pub fn labels(&self) -> Option<&[Names]> {
        match self {
            Form::Fields { access: Access::Position, .. } => None,
            Form::Fields { labels, .. } | Form::Flattened { labels, .. } => Some(labels),
            _ => None,
        }
    }

    /// A value with these parts, in the order of the node's. Absent ones are left out.
    pub fn assemble<'de>(&self, parts: Vec<Option<Script<'de>>>) -> Script<'de> {
        if let Some(labels) = self.labels() {
            let fields = labels.iter().zip(parts);
            return Script::labelled(fields.filter_map(|(names, part)| Some((names[0], part?))));
        }
        let mut given = parts.into_iter().map_while(|part| part);
        match self {
            Form::Option => given.next().map_or(Script::None, |part| Script::Some(Rc::new(part))),
            Form::Map => {
                Script::map(given.next().map(|key| (key, given.next().unwrap_or(Script::Unit))))
            }
            Form::Fields { layout: Layout::Newtype, .. } => {
                Script::Newtype(Rc::new(given.next().unwrap_or(Script::Unit)))
            }
            Form::List
            | Form::Tuple
            | Form::Fields { layout: Layout::Tuple | Layout::Named, .. } => Script::seq(given),
            _ => Script::Unit,
        }
    }
}

impl<'de> Graph<'de> {
    /// The node that has the form and the parts of `id`.
    pub(super) fn body(&self, id: NodeId) -> &Node<'de> {
        &self.nodes[self.body_id(id)]
    }

    pub(super) fn body_id(&self, id: NodeId) -> NodeId {
        if let Form::Same(body) = self.nodes[id].form { body } else { id }
    }

    pub(super) fn value_of(&self, part: Option<NodeId>) -> Option<&Script<'de>> {
        self.nodes[part?].value.as_ref()
    }

    pub(super) fn part_values(&self, id: NodeId) -> Vec<Option<Script<'de>>> {
        self.body(id).parts.iter().map(|&part| self.value_of(part).cloned()).collect()
    }

    /// A value for `id` that has `part` at `index`. The other parts come from the value that the
    /// type has accepted, if there is one, since they may have to fit each other.
    pub(super) fn with_part(&self, id: NodeId, index: usize, part: Script<'de>) -> Script<'de> {
        let form = &self.body(id).form;
        match (form, form.labels(), &self.nodes[id].value) {
            (Form::Enum { tagging, variants, .. }, ..) => variant(*tagging, &variants[index], part),
            (_, Some(labels), Some(Script::Map(entries))) => {
                let mut entries = entries.to_vec();
                match entries.iter_mut().find(|(key, _)| key.is_one_of(&labels[index])) {
                    Some(entry) => entry.1 = part,
                    None => entries.push((Script::Str(labels[index][0]), part)),
                }
                Script::map(entries)
            }
            (
                Form::List | Form::Tuple | Form::Fields { layout: Layout::Tuple, .. },
                _,
                Some(Script::Seq(items)),
            ) if index < items.len() => {
                let mut items = items.to_vec();
                items[index] = part;
                Script::seq(items)
            }
            _ => {
                let mut parts = self.part_values(id);
                parts[index] = Some(part);
                form.assemble(parts)
            }
        }
    }
}

fn variant<'de>(tagging: Tagging<&'static str>, names: &Names, fields: Script<'de>) -> Script<'de> {
    let name = Script::Str(names[0]);
    match tagging {
        Tagging::External => Script::map([(name, fields)]),
        Tagging::Adjacent { tag, content } => Script::labelled([(tag, name), (content, fields)]),
        Tagging::Internal { tag } => {
            let entries = if let Script::Map(entries) = &fields { &entries[..] } else { &[] };
            // A sample of this variant brings its own tag.
            let rest = entries.iter().filter(|(k, v)| !(k.is_one_of(&[tag]) && v.is_one_of(names)));
            Script::map(iter::once((Script::Str(tag), name)).chain(rest.cloned()))
        }
    }
}
