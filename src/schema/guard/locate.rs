//! Finds the type of a file among those of the guarded schema.

use crate::error::{Error, Quote, Result};
use crate::schema::model::{Definition, Schema, Shape};
use crate::schema::names::unnumbered;
use crate::schema::version::Version;

/// The root of `own` in the names of `guarded`. A type that has nothing to do with it is `Unknown`.
pub(super) fn shape_in(guarded: &Schema, own: &Schema) -> Result<Shape> {
    if own == guarded {
        return Ok(guarded.root.clone());
    }
    let mut root = own.root.clone();
    for leaf in root.leaves_mut() {
        let Some(name) = leaf.name() else { continue };
        *leaf = match counterpart(name, guarded, own) {
            Some(found) => found,
            None => refuse_holder(name, guarded, own).map(|()| Shape::Unknown)?,
        };
    }
    Ok(root)
}

/// Two schemas may number the types of one name in different ways.
fn counterpart(name: &str, guarded: &Schema, own: &Schema) -> Option<Shape> {
    let namesakes = guarded.types.keys().filter(|other| unnumbered(other) == unnumbered(name));
    let (mut shapes, was) =
        (namesakes.map(|other| Shape::Named(other.clone())), Shape::Named(name.into()));
    let [own, guarded] = own.beside(guarded);
    // In serde's buffer, a type does not show its aliases.
    let is_like = |is: &Shape| {
        let may_lack_aliases = guarded.version > Version::One;
        own.changes_between(&guarded, [is, &was]).iter().all(|it| may_lack_aliases && it.is_alias())
    };
    shapes.find(is_like)
}

/// Nothing says what the type `name` was like, so the guarded types inside it cannot be found.
fn refuse_holder(name: &str, guarded: &Schema, own: &Schema) -> Result<()> {
    for (inner, definition) in own.reachable(&Shape::Named(name.to_owned())) {
        let has_fields = !matches!(definition, Definition::Checked(_) | Definition::Hidden(_));
        if has_fields && counterpart(inner, guarded, own).is_some() {
            let (name, inner) = (Quote(name), Quote(inner));
            let error =
                Error::data(format!("{name} holds the guarded {inner}, but is not in the schema"));
            return Err(error.hint("guard the schema of a tuple of all the types of the files"));
        }
    }
    Ok(())
}
