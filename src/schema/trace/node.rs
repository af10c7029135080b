//! What is known about one type, and how scripts for it are put together.

use std::sync::Arc;

use super::observation::{Question, Requester};
use crate::probe::Refusal;
use crate::probe::script::Script;
use crate::schema::model::{Hiding, Layout, Scalar, Tagging};

/// An index into the graph's nodes.
pub(super) type NodeId = usize;

/// A name and its aliases.
pub(super) type Names = Vec<&'static str>;

#[inline]
pub(super) fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

/// A type, or a variant of an enum.
pub(super) struct Node<'de> {
    /// The node and the index of its part where this one was first met.
    pub parent: Option<(NodeId, usize)>,
    pub depth: usize,
    pub requester: Requester,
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
    #[inline]
    pub fn assemble<'de>(&self, parts: Vec<Option<Script<'de>>>) -> Script<'de> {
        if let Some(labels) = self.labels() {
            let fields = labels.iter().zip(parts);
            return Script::labelled(fields.filter_map(|(names, part)| Some((names[0], part?))));
        }
        let mut given = parts.into_iter().map_while(|part| part);
        match self {
            Form::Option => given.next().map_or(Script::None, |part| Script::Some(Arc::new(part))),
            Form::Map => {
                Script::map(given.next().map(|key| (key, given.next().unwrap_or(Script::Unit))))
            }
            Form::Fields { layout: Layout::Newtype, .. } => {
                Script::Newtype(Arc::new(given.next().unwrap_or(Script::Unit)))
            }
            Form::List
            | Form::Tuple
            | Form::Fields { layout: Layout::Tuple | Layout::Named, .. } => Script::seq(given),
            _ => Script::Unit,
        }
    }
}
