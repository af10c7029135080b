//! From the graph of a trace to a schema.

use std::any::TypeId;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::buffered;
use super::graph::{Graph, Play, ROOT};
use super::node::{Access, Form, Names, NodeId, owned};
use super::observation::{Question, Request};
use crate::error::Result;
use crate::probe::script::Script;
use crate::probe::{self, Refusal, Start};

use crate::schema::model::{
    Definition, Enum, Field, Fields, Hiding, Layout, Scalar, Schema, Shape, Tagging, Variant,
};
use crate::schema::names::{self, Register};
use crate::serde_internals::SerdeVisitor;
use crate::spelling::{capitalised, folded};
use crate::type_name;

/// What makes two nodes one definition.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Node(NodeId),
    Visitor(TypeId),
    Checked(String, Scalar),
    /// With the whole name of its type, unless nothing is inside.
    Hidden(String, Hiding, Option<&'static str>),
}

struct Export<'g, 'de, P> {
    graph: &'g Graph<'de, P>,
    register: Register<Identity, NodeId>,
    /// The lists, options and so on that the shape in hand is inside of.
    enclosing: Vec<NodeId>,
    /// The types in serde's buffer. They are named last, so that the others keep their names.
    drafts: Vec<(String, Definition)>,
}

impl<'de, P: Play<'de>> Graph<'de, P> {
    pub(in crate::schema) fn schema(&self) -> Result<Schema> {
        let (register, enclosing, drafts) = (Register::new(), Vec::new(), Vec::new());
        let mut export = Export { graph: self, register, enclosing, drafts };
        let root = export.shape(ROOT)?;
        let mut types = BTreeMap::new();
        while let Some((name, id)) = export.register.next_undefined() {
            let definition = export.definition(id, &name)?;
            types.insert(name, definition);
        }
        Ok(buffered::settle(root, types, export.drafts))
    }
}

impl<'de, P: Play<'de>> Export<'_, 'de, P> {
    fn shape(&mut self, id: NodeId) -> Result<Shape> {
        let graph = self.graph;
        let id = graph.body_id(id);
        let node = &graph.nodes[id];
        let Some(question) = &node.question else { return Ok(Shape::Unknown) };
        let name = self.name(id, question);
        let identity = match node.form {
            Form::Unit => return Ok(Shape::Unit),
            Form::Scalar(scalar) if !graph.is_checked(id, scalar) => {
                return Ok(Shape::Scalar(scalar));
            }
            Form::Scalar(scalar) => Identity::Checked(name.clone(), scalar),
            Form::Hidden(Hiding::Any) => Identity::Hidden(name.clone(), Hiding::Any, None),
            Form::Hidden(_) if graph.own_name(id).is_none() => Identity::Node(id),
            Form::Hidden(hiding) => Identity::Hidden(
                name.clone(),
                hiding,
                node.requester.type_name.map(type_name::innermost),
            ),
            Form::Flattened { .. } | Form::Enum { tagging: Tagging::Internal { .. }, .. } => {
                Identity::Visitor(question.visitor)
            }
            Form::Option | Form::List | Form::Map | Form::Tuple
                if !self.enclosing.contains(&id) =>
            {
                let known = |export: &Self| export.register.get(&Identity::Node(id));
                if let Some(named) = known(self) {
                    return Ok(named);
                }
                let shape = self.container(id)?;
                // It has a name by now if it contains itself.
                return Ok(known(self).unwrap_or(shape));
            }
            _ => Identity::Node(id),
        };
        Ok(self.register.refer(identity, &name, id))
    }

    fn name(&self, id: NodeId, question: &Question) -> String {
        if let Some(serde_name) = question.request.container() {
            return names::of_container(serde_name, question.value_name);
        }
        if let Some(variant) = self.variant_with_flatten(id, question) {
            return question.variant_identifier.clone().unwrap_or_else(|| variant.to_owned());
        }
        let visited = names::short(question.value_name);
        let name = match (self.graph.own_name(id), &self.graph.nodes[id].form) {
            (Some(name), _) => name,
            (None, Form::Scalar(scalar))
                if [scalar.rust_name(), "str", "[u8]"].contains(&visited.as_str()) =>
            {
                format!("Checked<{}>", scalar.rust_name())
            }
            (None, Form::Hidden(Hiding::Untagged)) => "Untagged".to_owned(),
            (None, _) if question.serde_visitor.is_some_and(|it| it != SerdeVisitor::Derived) => {
                "Tagged".to_owned()
            }
            (None, _) => visited,
        };
        // The compiler's name for `NonZeroU8` is `NonZero<u8>`.
        match name.strip_prefix("NonZero<").and_then(|rest| rest.strip_suffix('>')) {
            Some(integer) => "NonZero".chars().chain(capitalised(integer)).collect(),
            None => name,
        }
    }

    /// Serde passes the fields of such a variant off as the one field of a newtype.
    fn variant_with_flatten(&self, id: NodeId, question: &Question) -> Option<&'static str> {
        let nodes = &self.graph.nodes;
        let (owner, index) = nodes[nodes[id].parent?.0].parent?;
        let Form::Enum { variants, .. } = &nodes[owner].form else { return None };
        let makes_enum = nodes[owner].question.as_ref()?.value_name == question.value_name;
        (makes_enum && question.request == Request::Map).then(|| variants[index][0])
    }

    fn container(&mut self, id: NodeId) -> Result<Shape> {
        self.enclosing.push(id);
        let parts = self.part_shapes(id)?;
        self.enclosing.pop();
        let boxed = |index: usize| Box::new(parts[index].clone());
        Ok(match self.graph.nodes[id].form {
            Form::Option => Shape::Option(boxed(0)),
            Form::List => Shape::List(boxed(0)),
            Form::Map => Shape::Map(boxed(0), boxed(1)),
            _ => Shape::Tuple(parts),
        })
    }

    fn part_shapes(&mut self, id: NodeId) -> Result<Vec<Shape>> {
        let graph = self.graph;
        let parts = &graph.nodes[id].parts;
        let blocker = parts.iter().flatten().find(|&&part| graph.nodes[part].value.is_none());
        let shape = |part: &Option<NodeId>| match (part, blocker) {
            (Some(part), _) => self.shape(*part),
            (None, None) => Err(graph.unread_part(id)),
            (None, Some(&blocker)) => match graph.culprit(blocker) {
                Some(culprit) => Err(graph.needs_sample(culprit)),
                None => Ok(Shape::Unknown),
            },
        };
        parts.iter().map(shape).collect()
    }

    fn definition(&mut self, id: NodeId, name: &str) -> Result<Definition> {
        let (graph, node) = (self.graph, &self.graph.nodes[id]);
        let stem = &names::unnumbered(name);
        let mut learnt = |start, own: &[_]| {
            graph.buffered((id, name), (start, own), &mut self.drafts, |it| {
                it.definition(probe::ROOT, stem)
            })
        };
        Ok(match &node.form {
            &Form::Scalar(scalar) => Definition::Checked(scalar),
            Form::Hidden(Hiding::Any) => Definition::Hidden(Hiding::Any),
            &Form::Hidden(hiding) => match (hiding, learnt(Start::Buffered, &[])) {
                (Hiding::Untagged, it @ Definition::Untagged(_))
                | (Hiding::Tagged, it @ Definition::Enum(_)) => it,
                _ => Definition::Hidden(hiding),
            },
            Form::Fields { .. } => Definition::Struct(self.fields(id)?),
            Form::Flattened { labels, .. } => {
                let values = graph.part_values(id);
                let has_all = !values.contains(&None);
                let others = match node.form.assemble(values) {
                    Script::Map(own) if has_all => learnt(Start::Flattened, &own),
                    _ => Definition::Hidden(Hiding::Unlearnt),
                };
                node.parts.iter().flatten().try_for_each(|&p| self.excuse(p))?;
                let fields = labels.iter().map(|it| owned(it)).zip(self.part_shapes(id)?);
                let field = |(names, shape)| Field { names, ..Field::unnamed(shape) };
                let others =
                    if let Definition::Flattened(list, _) = others { list } else { Vec::new() };
                Definition::Flattened(fields.map(field).chain(others).collect(), labels.len())
            }
            Form::Enum { tagging, variants, fallback } => {
                let mut variants = self.variants(id, *tagging, variants, *fallback)?;
                self.learn_hidden((id, name), *tagging, &mut variants);
                Definition::Enum(Enum { tagging: tagging.map(str::to_owned), variants })
            }
            _ => Definition::Transparent(self.container(id)?),
        })
    }

    /// Fills in the variants that read their fields from serde's buffer.
    fn learn_hidden(
        &mut self,
        owner: (NodeId, &str),
        tagging: Tagging<&'static str>,
        all: &mut [Variant],
    ) {
        let (question, stem) = (&self.graph.nodes[owner.0].question, &names::unnumbered(owner.1));
        let start = match (tagging, question.as_ref().and_then(|it| it.request.container())) {
            (Tagging::Adjacent { tag, content }, Some(name)) => {
                Start::Adjacent { name, tag, content }
            }
            _ => Start::Buffered,
        };
        let mut hidden = all.iter_mut().filter(|it| it.fields.layout == Layout::Hidden).peekable();
        if hidden.peek().is_some() {
            self.graph.buffered(owner, (start, &[]), &mut self.drafts, |buffered| {
                hidden.for_each(|it| match start {
                    Start::Buffered => *it = buffered.variant(probe::ROOT, stem, it.names.clone()),
                    _ => {
                        *it = Variant::new(it.names.clone(), buffered.named_fields(stem, it.name()))
                    }
                })
            });
        }
    }

    /// Without the fields that serde hides.
    fn variants(
        &mut self,
        id: NodeId,
        tagging: Tagging<&str>,
        all_names: &[Names],
        fallback: Option<usize>,
    ) -> Result<Vec<Variant>> {
        let graph = self.graph;
        let mut variants = Vec::new();
        for (index, part) in graph.nodes[id].parts.iter().enumerate() {
            // A type may list a variant that it never reads, as `OsString` does.
            let Some(part) = *part else { continue };
            let question = graph.nodes[part].question.as_ref();
            let asked = question.map(|question| (question.request, question.serde_visitor));
            let fields = match (tagging, asked) {
                (Tagging::External, _) => self.fields(part)?,
                (Tagging::Internal { .. }, _)
                | (_, Some((Request::Any, Some(SerdeVisitor::Derived)))) => Fields::HIDDEN,
                (_, Some((_, Some(SerdeVisitor::UnitVariant)))) => {
                    Fields::new(Layout::Unit, Vec::new())
                }
                (_, Some((Request::Tuple(_), Some(SerdeVisitor::Derived)))) => {
                    let fields = self.part_shapes(part)?.into_iter().enumerate();
                    let is_optional = |index| {
                        let given = graph.part_values(part).into_iter().take(index).flatten();
                        graph.accepts(part, Script::seq(given))
                    };
                    let field = |(index, shape)| Field {
                        is_optional: is_optional(index),
                        ..Field::unnamed(shape)
                    };
                    Fields::new(Layout::Tuple, fields.map(field).collect())
                }
                _ => Fields::newtype(self.shape(part)?),
            };
            let mut names = owned(&all_names[index]);
            let identifier = question.and_then(|question| question.variant_identifier.as_deref());
            put_likeliest_first(&mut names, identifier, all_names);
            variants.push(Variant {
                names,
                fields,
                is_fallback: fallback == Some(index),
                holder: None,
            });
        }
        Ok(variants)
    }

    fn fields(&mut self, id: NodeId) -> Result<Fields> {
        let Form::Fields { layout, labels, access } = &self.graph.nodes[id].form else {
            return Err(self.graph.unread_part(id));
        };
        let mut list = Vec::new();
        for (index, shape) in self.part_shapes(id)?.into_iter().enumerate() {
            let names = labels.get(index).map_or(Vec::new(), |n| self.label_first(id, index, n));
            let is_optional = *layout != Layout::Newtype && self.is_optional(id, index, &shape)?;
            list.push(Field { names, shape, is_optional });
        }
        Ok(Fields { layout: *layout, list, is_closed: *access == Access::KnownLabel })
    }

    /// Leaves the field out, and sees whether the visitor minds.
    fn is_optional(&self, id: NodeId, index: usize, shape: &Shape) -> Result<bool> {
        let (graph, node) = (self.graph, &self.graph.nodes[id]);
        let mut parts = graph.part_values(id);
        parts[index] = None;
        let missed = match graph.judge(id, node.form.assemble(parts)).visit {
            Some(Ok(())) => return Ok(true),
            Some(Err(Refusal::MissingField(label))) => {
                node.form.labels().and_then(|all| all.iter().position(|n| n.contains(&label)))
            }
            _ => None,
        };
        match missed.and_then(|missed| Some((missed, node.parts[missed]?))) {
            // Serde looks for missing fields in order, so it has let this one pass.
            Some((missed, _)) if missed > index => Ok(true),
            // An earlier field has no value, so serde never came to this one.
            Some((missed, blocker)) if missed < index => {
                self.excuse(blocker)?;
                Ok(matches!(shape, Shape::Option(_)))
            }
            _ => Ok(false),
        }
    }

    /// A missing value is an error, unless none can exist or serde hides what it would take.
    fn excuse(&self, id: NodeId) -> Result<()> {
        let graph = self.graph;
        let is_hidden =
            |id| matches!(graph.body(id).form, Form::Hidden(_) | Form::Flattened { .. });
        match graph.culprit(id) {
            Some(culprit) if !is_hidden(culprit) => Err(graph.needs_sample(culprit)),
            _ => Ok(()),
        }
    }

    /// Serde sorts a field's label in among its aliases, but names it when the field comes twice.
    fn label_first(&self, id: NodeId, index: usize, names: &Names) -> Vec<String> {
        let mut sorted = owned(names);
        let value = self.graph.value_of(self.graph.nodes[id].parts[index]);
        if let Some(value) = value.filter(|_| names.len() > 1) {
            let twice = Script::labelled([(names[0], value.clone()), (names[0], value.clone())]);
            if let Some(Err(Refusal::DuplicateField(label))) = self.graph.judge(id, twice).visit {
                let position = sorted.iter().position(|name| name == label);
                sorted[..=position.unwrap_or(0)].rotate_right(1);
            }
        }
        sorted
    }
}

/// Nothing tells a variant's name from its aliases. It is most likely the one that is like the Rust
/// `identifier`, or else the longest that begins like the names of the other variants.
#[inline]
fn put_likeliest_first(names: &mut [String], identifier: Option<&str>, variants: &[Names]) {
    if names.len() > 1 {
        let is_capital = |name: &str| name.starts_with(char::is_uppercase);
        let mut plain = variants.iter().filter(|names| names.len() == 1).peekable();
        let wants_capital = plain.peek().is_none() || plain.any(|names| is_capital(names[0]));
        names.sort_by_key(|name| {
            let is_like = identifier.is_some_and(|identifier| folded(identifier).eq(folded(name)));
            Reverse((is_like, is_capital(name) == wants_capital, name.len()))
        });
    }
}
