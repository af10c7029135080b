//! Where a node is in its tree.

use super::{Form, Kind, Node};
use crate::error::{Error, Step};

impl<'t> Node<'t> {
    #[inline]
    pub fn parent(self) -> Option<Node<'t>> {
        let tree = Some(self.tree).filter(|_| self.id > 0)?;
        let parents = tree.parents.get_or_init(|| {
            let mut parents = vec![0; tree.len()];
            for id in 0..tree.len() {
                tree.node(id).children().for_each(|child| parents[child.id] = id);
            }
            parents
        });
        Some(tree.node(parents[self.id]))
    }

    /// This node and those that it is in, up to the root.
    #[inline]
    pub fn outward(self) -> impl Iterator<Item = Node<'t>> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// The nodes from the root down to this one.
    #[inline]
    pub fn lineage(self) -> Vec<Node<'t>> {
        let mut lineage = Vec::from_iter(self.outward());
        lineage.reverse();
        lineage
    }

    /// Gives `error` the path of this node.
    #[inline]
    pub fn annotate(self, mut error: Error) -> Error {
        for (child, parent) in self.outward().zip(self.outward().skip(1)) {
            let index = parent.children().take_while(|it| it.id != child.id).count();
            let step = match (parent.kind(), child.label()) {
                (_, Some(label)) => Some(Step::Name(label.to_owned())),
                (Kind::Map(..), _) => {
                    parent.entries().nth(index / 2).map(|(key, _)| key.step(index / 2))
                }
                (Kind::Some, _) => None,
                _ => (parent.form() != Some(Form::Newtype)).then_some(Step::Index(index)),
            };
            error = step.into_iter().fold(error, Error::inside);
            if matches!(parent.kind(), Kind::Variant { .. }) && !parent.is_printed_struct() {
                error = error.inside(Step::Name(parent.name().to_owned()));
            }
        }
        error
    }

    /// The step to the value for this key.
    #[inline]
    fn step(self, index: usize) -> Step {
        match *self.kind() {
            Kind::String(_) | Kind::Char(_) => Step::key(&format!("{:?}", self.text())),
            Kind::Signed(key, _) => Step::Key(key.to_string()),
            Kind::Unsigned(key, _) => Step::Key(key.to_string()),
            Kind::Variant { name, form: Form::Unit, .. } => Step::key(name),
            _ => Step::Key(format!("entry {index}")),
        }
    }
}
