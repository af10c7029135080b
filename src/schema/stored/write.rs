//! From a schema to its stored form.

use super::tree::Tree;
use crate::schema::model::{Definition, Field, Fields, Hiding, Layout, Shape, Tagging, Variant};

#[inline]
pub(super) fn shape(of: &Shape) -> Tree {
    match of {
        Shape::Scalar(scalar) => word(scalar.word()),
        Shape::Unit => word("unit"),
        Shape::Unknown => word("unknown"),
        Shape::Named(name) => Tree::name(name),
        Shape::Option(inner) => Tree::new("option", [shape(inner)]),
        Shape::List(item) => Tree::new("list", [shape(item)]),
        Shape::Map(key, value) => Tree::new("map", [shape(key), shape(value)]),
        // A head without items would pass for a name.
        Shape::Tuple(items) if items.is_empty() => Tree::new("empty", [word("tuple")]),
        Shape::Tuple(items) => Tree::new("tuple", items.iter().map(shape)),
    }
}

#[inline]
pub(super) fn definition(name: &str, of: &Definition) -> Tree {
    let (keyword, items) = match of {
        Definition::Struct(of) => fields(of),
        Definition::Enum(of) => {
            let tag = match &of.tagging {
                Tagging::External => None,
                Tagging::Internal { tag } => Some(Tree::new("tag", [Tree::name(tag)])),
                Tagging::Adjacent { tag, content } => {
                    Some(Tree::new("tag", [Tree::name(tag), Tree::name(content)]))
                }
            };
            ("enum", tag.into_iter().chain(of.variants.iter().map(variant)).collect())
        }
        &Definition::Flattened(ref list, own) => {
            let mut items = Vec::from_iter(list.iter().map(field));
            items.splice(own..own, (own < list.len()).then(|| word("buffered")));
            ("flattened", items)
        }
        Definition::Untagged(variants) => ("untagged", variants.iter().map(field).collect()),
        Definition::Hidden(Hiding::Unlearnt) => ("unlearnt", Vec::new()),
        Definition::Checked(scalar) => ("checked", vec![word(scalar.word())]),
        Definition::Hidden(Hiding::Untagged) => ("untagged", Vec::new()),
        Definition::Hidden(Hiding::Tagged) => ("tagged", Vec::new()),
        Definition::Hidden(Hiding::Any) => ("any", Vec::new()),
        Definition::Transparent(of) => ("transparent", vec![shape(of)]),
    };
    Tree::new(keyword, [Tree::name(name)].into_iter().chain(items))
}

#[inline]
fn variant(of: &Variant) -> Tree {
    let (keyword, fields) = fields(&of.fields);
    let name = [Tree::name(of.name())].into_iter();
    let other = of.is_fallback.then(|| word("other"));
    let holder = of.holder.iter().map(|holder| Tree::new("holds", [Tree::name(holder)]));
    Tree::new(keyword, name.chain(aliases(&of.names)).chain(other).chain(holder).chain(fields))
}

#[inline]
fn fields(of: &Fields) -> (&'static str, Vec<Tree>) {
    let keyword = match of.layout {
        Layout::Unit => "unit",
        Layout::Newtype => "newtype",
        Layout::Tuple => "tuple",
        Layout::Named => "struct",
        Layout::Hidden => "hidden",
    };
    let closed = of.is_closed.then(|| word("closed"));
    (keyword, closed.into_iter().chain(of.list.iter().map(field)).collect())
}

#[inline]
fn field(of: &Field) -> Tree {
    if of.names.is_empty() && !of.is_optional {
        return shape(&of.shape);
    }
    let label = of.names.first().map(|label| Tree::name(label));
    let items = label.into_iter().chain([shape(&of.shape)]).chain(aliases(&of.names));
    Tree::new(if of.is_optional { "optional" } else { "field" }, items)
}

fn aliases(names: &[String]) -> impl Iterator<Item = Tree> {
    names.iter().skip(1).map(|alias| Tree::new("alias", [Tree::name(alias)]))
}

fn word(keyword: &'static str) -> Tree {
    Tree::new(keyword, [])
}
