//! From what a type asks for to what it is.

use super::graph::{Graph, Play};
use super::node::{Access, Form, Names, NodeId};
use super::observation::{Fingerprint, Question, Request};
use crate::probe::script::Script;
use crate::probe::{Refusal, STRANGER};
use crate::schema::model::{Hiding, Layout, Scalar, Tagging};
use crate::schema::names;
use crate::serde_internals::SerdeVisitor;

/// Serde's flat list of names and aliases, sorted out.
struct Grouped {
    groups: Vec<Names>,
    refuses_strangers: bool,
    /// The group that unknown names fall to.
    fallback: Option<usize>,
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    /// The form of a new node, and the number of its parts.
    pub(super) fn classify(&self, id: NodeId, question: &Question) -> (Form, usize) {
        let form = match question.request {
            Request::Scalar(scalar) => {
                Form::Scalar(scalar.refined(&names::short(question.value_name)))
            }
            Request::Identifier => Form::Scalar(Scalar::String),
            Request::Unit => Form::Unit,
            Request::Option => return (Form::Option, 1),
            Request::List => return (Form::List, 1),
            Request::Tuple(len) => return (Form::Tuple, len),
            Request::Map => match self.ask(id, Script::map([(Script::Ask, Script::Unit)])) {
                Some(Question { request: Request::Identifier, .. }) => {
                    Form::Flattened { labels: Vec::new(), is_complete: false }
                }
                _ => return (Form::Map, 2),
            },
            Request::Fields { layout: Layout::Named, labels, .. } => {
                self.adjacently_tagged(id, labels).unwrap_or_else(|| self.named_fields(id, labels))
            }
            Request::Fields { layout, len, .. } => {
                let access = Access::Position;
                return (Form::Fields { layout, labels: Vec::new(), access }, len);
            }
            Request::Enum { variants, .. } => self.enumeration(id, Tagging::External, variants),
            Request::Any => match question.serde_visitor {
                Some(SerdeVisitor::Buffer) => Form::Hidden(Hiding::Untagged),
                Some(SerdeVisitor::InternalTag) => {
                    self.internally_tagged(id).unwrap_or(Form::Hidden(Hiding::Tagged))
                }
                _ => Form::Hidden(Hiding::Any),
            },
        };
        let parts = match &form {
            Form::Fields { labels: names, .. } | Form::Enum { variants: names, .. } => names.len(),
            _ => 0,
        };
        (form, parts)
    }

    fn ask(&self, id: NodeId, script: Script<'de>) -> Option<Question> {
        self.play_at(id, script).question
    }

    fn named_fields(&self, id: NodeId, labels: &[&'static str]) -> Form {
        let (labels, access) = match self.group(id, labels, as_key) {
            Some(Grouped { groups, refuses_strangers: true, .. }) => (groups, Access::KnownLabel),
            Some(Grouped { groups, .. }) => (groups, Access::Label),
            None => (labels.iter().map(|&label| vec![label]).collect(), Access::Position),
        };
        Form::Fields { layout: Layout::Named, labels, access }
    }

    fn adjacently_tagged(&self, id: NodeId, labels: &[&'static str]) -> Option<Form> {
        let &[tag, content] = labels else { return None };
        let question = self.ask(id, Script::labelled([(tag, Script::Ask)]))?;
        let Request::Enum { variants, .. } = question.request else { return None };
        (question.serde_visitor == Some(SerdeVisitor::AdjacentTag))
            .then(|| self.enumeration(id, Tagging::Adjacent { tag, content }, variants))
    }

    /// Its errors name the tag and the variants, unless it has an `other` variant.
    fn internally_tagged(&self, id: NodeId) -> Option<Form> {
        let refusal = |value| self.judge(id, value).verdict?.err();
        let Refusal::MissingField(tag) = refusal(Script::map([]))? else { return None };
        match refusal(Script::labelled([(tag, Script::Str(STRANGER))]))? {
            Refusal::UnknownVariant(_, names) => {
                Some(self.enumeration(id, Tagging::Internal { tag }, names))
            }
            _ => None,
        }
    }

    fn enumeration(
        &self,
        id: NodeId,
        tagging: Tagging<&'static str>,
        all: &[&'static str],
    ) -> Form {
        let grouped = self.group(id, all, |name| match tagging {
            Tagging::External => as_key(name),
            Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } => {
                Script::labelled([(tag, name)])
            }
        });
        let (variants, fallback) = match grouped {
            Some(Grouped { groups, fallback, .. }) => (groups, fallback),
            None => (all.iter().map(|&name| vec![name]).collect(), None),
        };
        Form::Enum { tagging, variants, fallback }
    }

    /// Two names are aliases if the type reads them as the same variant of its private enum of
    /// names. Gives `None` if the visitor reads no name from where `place` puts it.
    fn group(
        &self,
        id: NodeId,
        names: &[&'static str],
        place: impl Fn(Script<'de>) -> Script<'de>,
    ) -> Option<Grouped> {
        let read = |name| self.play_at(id, place(Script::Str(name).tried())).verdict;
        let stranger = read(STRANGER)?.ok();
        let known: Vec<(&str, Fingerprint)> =
            names.iter().filter_map(|&name| Some((name, read(name)?.ok()?))).collect();

        // Names that are read as a `String`, say, all look alike without being aliases.
        let first = known.first().map(|entry| entry.1);
        let is_enum = known.iter().map(|entry| entry.1).chain(stranger).any(|p| Some(p) != first)
            || first.is_some_and(|p| p.is_zero_sized && (stranger.is_none() || known.len() == 1));

        let mut prints: Vec<Fingerprint> = Vec::new();
        let mut groups: Vec<Names> = Vec::new();
        for (name, print) in known {
            match prints.iter().rposition(|&other| is_enum && other == print) {
                Some(index) => groups[index].push(name),
                None => {
                    prints.push(print);
                    groups.push(vec![name]);
                }
            }
        }
        let fallback = prints.iter().position(|&print| is_enum && Some(print) == stranger);
        Some(Grouped { groups, refuses_strangers: stranger.is_none(), fallback })
    }
}

fn as_key(name: Script<'_>) -> Script<'_> {
    Script::map([(name, Script::Unit)])
}
