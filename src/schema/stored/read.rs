//! From the stored form to a schema. The file may have been edited or badly merged.

use std::collections::BTreeMap;

use super::tree::Tree;
use crate::error::{Error, Quote, Result};

use crate::schema::model::{
    Definition, Enum, Field, Fields, Hiding, Layout, Scalar, Schema, Shape, Tagging, Variant,
};
use crate::schema::version::Version;

#[inline]
pub(super) fn schema(version: Version, root: &Tree, definitions: &[Tree]) -> Result<Schema> {
    let root = shape(root)?;
    let mut types = BTreeMap::new();
    for tree in definitions {
        let (keyword, name, items) = named(tree, "type")?;
        let body = definition(keyword, items)
            .map_err(|error| Error::data(format!("{} in {}", error.message(), Quote(&name))))?;
        if types.insert(name.clone(), body).is_some() {
            return Err(Error::data(format!("the schema defines {} twice", Quote(&name))));
        }
    }
    let leaves = root.leaves().into_iter().chain(types.values().flat_map(Definition::leaves));
    let undefined = leaves.filter_map(Shape::name).find(|&name| !types.contains_key(name));
    match undefined {
        Some(name) => Err(Error::data(format!("the schema does not define {}", Quote(name)))),
        None => Ok(Schema { version, root, types }),
    }
}

fn malformed(what: &str, head: &str) -> Error {
    Error::data(format!("the schema has a malformed {what} {}", Quote(head)))
}

fn name(tree: &Tree) -> Result<String> {
    match tree.parts() {
        (name, []) => Ok(name.to_owned()),
        (head, _) => Err(malformed("name", head)),
    }
}

/// Takes `(keyword "name" item …)` apart.
fn named<'t>(tree: &'t Tree, what: &str) -> Result<(&'t str, String, &'t [Tree])> {
    match tree.parts() {
        (keyword, [first, items @ ..]) => Ok((keyword, name(first)?, items)),
        (head, []) => Err(malformed(what, head)),
    }
}

/// Takes the bare `keyword` off the front of `items`, if it is there.
fn flag<'t>(keyword: &str, items: &'t [Tree]) -> (bool, &'t [Tree]) {
    match items {
        [first, rest @ ..] if matches!(first.parts(), (head, []) if head == keyword) => {
            (true, rest)
        }
        _ => (false, items),
    }
}

/// Takes each `(alias "name")` off the front of `items`.
fn with_aliases(first: String, mut items: &[Tree]) -> Result<(Vec<String>, &[Tree])> {
    let mut names = vec![first];
    while let Some(("alias", [alias])) = items.first().map(Tree::parts) {
        names.push(name(alias)?);
        items = &items[1..];
    }
    Ok((names, items))
}

#[inline]
fn shape(tree: &Tree) -> Result<Shape> {
    Ok(match tree.parts() {
        ("unit", []) => Shape::Unit,
        ("unknown", []) => Shape::Unknown,
        (word, []) => Scalar::from_word(word).map_or(Shape::Named(word.into()), Shape::Scalar),
        ("option", [inner]) => Shape::Option(shape(inner)?.into()),
        ("list", [item]) => Shape::List(shape(item)?.into()),
        ("map", [key, value]) => Shape::Map(shape(key)?.into(), shape(value)?.into()),
        ("empty", [what]) if name(what)? == "tuple" => Shape::Tuple(Vec::new()),
        ("tuple", items) => Shape::Tuple(items.iter().map(shape).collect::<Result<_>>()?),
        (head, _) => return Err(malformed("shape", head)),
    })
}

#[inline]
fn definition(keyword: &str, items: &[Tree]) -> Result<Definition> {
    Ok(match (keyword, items) {
        ("enum", _) => Definition::Enum(enumeration(items)?),
        ("flattened", _) => {
            let own = items.iter().take_while(|it| !matches!(it.parts(), ("buffered", []))).count();
            let mut list = fields("struct", &items[..own])?.list;
            let own_count = list.len();
            list.extend(fields("struct", flag("buffered", &items[own..]).1)?.list);
            Definition::Flattened(list, own_count)
        }
        ("untagged", []) => Definition::Hidden(Hiding::Untagged),
        ("untagged", _) => Definition::Untagged(
            items.iter().map(|it| shape(it).map(Field::unnamed)).collect::<Result<_>>()?,
        ),
        ("unlearnt", []) => Definition::Hidden(Hiding::Unlearnt),
        ("tagged", []) => Definition::Hidden(Hiding::Tagged),
        ("any", []) => Definition::Hidden(Hiding::Any),
        ("checked" | "transparent", [inner]) => match (keyword, shape(inner)?) {
            ("checked", Shape::Scalar(scalar)) => Definition::Checked(scalar),
            ("checked", _) | (_, Shape::Named(_)) => return Err(malformed("type", keyword)),
            (_, inner) => Definition::Transparent(inner),
        },
        _ => Definition::Struct(fields(keyword, items)?),
    })
}

#[inline]
fn enumeration(items: &[Tree]) -> Result<Enum> {
    let (tagging, variants) = match items.first().map(Tree::parts) {
        Some(("tag", [tag])) => (Tagging::Internal { tag: name(tag)? }, &items[1..]),
        Some(("tag", [tag, content])) => {
            (Tagging::Adjacent { tag: name(tag)?, content: name(content)? }, &items[1..])
        }
        _ => (Tagging::External, items),
    };
    Ok(Enum { tagging, variants: variants.iter().map(variant).collect::<Result<_>>()? })
}

#[inline]
fn variant(tree: &Tree) -> Result<Variant> {
    let (keyword, name, items) = named(tree, "variant")?;
    let (names, items) = with_aliases(name, items)?;
    let (is_fallback, items) = flag("other", items);
    let (holder, items) = match items.first().map(Tree::parts) {
        Some(("holds", [holder])) => (Some(self::name(holder)?), &items[1..]),
        _ => (None, items),
    };
    Ok(Variant { names, fields: fields(keyword, items)?, is_fallback, holder })
}

#[inline]
fn fields(keyword: &str, items: &[Tree]) -> Result<Fields> {
    let (is_closed, items) = flag("closed", items);
    let layout = match (keyword, items) {
        ("unit", []) => Layout::Unit,
        ("hidden", []) => Layout::Hidden,
        ("newtype", [_]) => Layout::Newtype,
        ("tuple", _) => Layout::Tuple,
        ("struct", _) => Layout::Named,
        _ => return Err(malformed("type or variant", keyword)),
    };
    let field = if layout == Layout::Named { named_field } else { unnamed_field };
    Ok(Fields { layout, list: items.iter().map(field).collect::<Result<_>>()?, is_closed })
}

#[inline]
fn named_field(tree: &Tree) -> Result<Field> {
    let (keyword, label, items) = named(tree, "field")?;
    let ("field" | "optional", [of, aliases @ ..]) = (keyword, items) else {
        return Err(malformed("field", &label));
    };
    match with_aliases(label, aliases)? {
        (names, []) => Ok(Field { names, shape: shape(of)?, is_optional: keyword == "optional" }),
        (names, _) => Err(malformed("field", &names[0])),
    }
}

#[inline]
fn unnamed_field(tree: &Tree) -> Result<Field> {
    match tree.parts() {
        ("optional", [of]) => Ok(Field { is_optional: true, ..Field::unnamed(shape(of)?) }),
        _ => shape(tree).map(Field::unnamed),
    }
}
