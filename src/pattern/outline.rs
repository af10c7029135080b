//! Finds where each part of a value stands in a text that has no wildcards.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::align::Aligner;
use super::matcher::Matcher;
use super::source::{Source, Wildcards};
use super::target::Target;
use super::trace::{Part, Plan, Step};
use super::tracer::Tracer;
use crate::de::Strictness;
use crate::error::{Error, LineCounter, Result};
use crate::tree::{Entries, Form, Kind, Tree};

pub(crate) struct Outline {
    pub tree: Tree,
    /// Each comes before those inside it.
    pub parts: Vec<TypedPart>,
}

pub(crate) struct TypedPart {
    /// The id of its node.
    pub node: usize,
    pub span: Range<usize>,
    /// Where its label or its key starts.
    pub label: Option<usize>,
}

impl<S> Matcher<'_, S> {
    /// Reads `text` strictly. It is an error if the value does not serialize a field that was typed.
    pub fn outline(&mut self, text: &str) -> Result<Outline> {
        let mut source = Source::new(text, Strictness::Full);
        source.push(0..text.len(), Wildcards::None);
        let scanned = source.scan()?;
        let tracer = Rc::new(RefCell::new(Tracer::new(&source, &scanned, None, Plan::new())));
        let guide = Some(tracer.clone() as _);
        let tree = (self.of_type.read)(self.syntax, &scanned.text, source.strictness, guide)?;
        let tree = self.of_type.with_sets(&tree, self.syntax).unwrap_or(tree);
        let whole = tracer.borrow_mut().finish()?.whole;
        let aligner = Aligner { text, comparison: self.comparison() };
        let parts = typed_parts(aligner, &whole, tree.root().into())?;
        Ok(Outline { tree, parts })
    }
}

fn typed_parts(aligner: Aligner, whole: &Part, root: Target) -> Result<Vec<TypedPart>> {
    let (mut parts, mut waiting) = (Vec::new(), vec![(whole, root, None)]);
    while let Some((part, target, label)) = waiting.pop() {
        parts.extend(part.site(0).map(|span| TypedPart { node: target.node.id, span, label }));
        let inner = aligner.counterparts(part, target);
        if let Some(span) = unserialized(aligner.text, part, target, &inner) {
            return Err(Error::data("this field is read but not serialized, so it would be lost")
                .hint("take it out of the text, and put it back afterwards")
                .at(LineCounter::default().location(aligner.text, span)));
        }
        for (at, (child, inner)) in part.children.iter().zip(inner).enumerate().rev() {
            let label = match child.step {
                Step::Key => continue,
                Step::Value => at.checked_sub(1).map(|key| part.children[key].span().start),
                Step::Named(_, label) => label,
                _ => None,
            };
            waiting.extend(inner.map(|inner| (child, inner, label)));
        }
    }
    Ok(parts)
}

/// The first field of `part` that `target` lacks. `inner` has the counterpart of each child.
fn unserialized(
    text: &str,
    part: &Part,
    target: Target,
    inner: &[Option<Target>],
) -> Option<Range<usize>> {
    let node = target.plain().node;
    if node.form() != Some(Form::Named) && node.fields().next().is_none_or(|it| it.label.is_empty())
    {
        return None;
    }
    let entries = target.payload().entries().len();
    // Under `flatten`, `skip_serializing_if` leaves no trace, and is mostly for `None`.
    let is_flattened = matches!(node.kind(), Kind::Map(_, Entries::Flattened));
    let is_skipped = |child: &Part| is_flattened && matches!(&text[child.span()], "null" | "None");
    let children = || part.children.iter().zip(inner);
    let mut lone = children().filter(|(child, inner)| inner.is_none() && !is_skipped(child));
    let is_value = |child: &Part| matches!(child.step, Step::Value);
    // A key that has no counterpart may be an alias.
    let paired = children().filter(|(child, inner)| is_value(child) && inner.is_some()).count();
    let aliases = entries.saturating_sub(paired);
    let field = lone.clone().find(|(child, _)| matches!(child.step, Step::Named(..)));
    field
        .or_else(|| lone.by_ref().filter(|(child, _)| is_value(child)).nth(aliases))
        .map(|it| it.0.span())
}
