//! What a `Syntax` says of types that were not made for this language.

use std::rc::Rc;

use crate::de::{Layouts, Role};
use crate::error::Result;
use crate::limits::Guard;
use crate::serde_internals::is_buffer;
use crate::tree::{self, Kind, Member, Node};
use crate::type_name::{self, TypeFamily, TypeKey};
use crate::value::Value;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub omits_empty: bool,
    hidden: Vec<Hidden>,
    /// The names that `hide_field` and `hide_type` were given.
    pub unlisted: Unlisted,
    inline: Vec<TypeFamily>,
    pub(super) layouts: Layouts,
}

#[derive(Clone, Default)]
pub(crate) struct Unlisted {
    pub fields: Vec<String>,
    pub types: Vec<String>,
}

type Make = dyn Fn(&Guard) -> Result<Value>;

#[derive(Clone)]
struct Hidden {
    family: TypeFamily,
    make: Rc<Make>,
}

impl Unlisted {
    pub fn has_field(&self, label: &str) -> bool {
        !label.is_empty() && self.fields.iter().any(|it| it == label)
    }

    /// Also behind `Option`, `Box` and the like.
    pub fn has_type(&self, mut name: &str) -> bool {
        while let Some(inner) =
            type_name::unwrapped(name).or_else(|| type_name::option_content(name))
        {
            name = inner;
        }
        self.types.iter().any(|it| it == type_name::identifier(name))
    }
}

impl Settings {
    pub fn hide(&mut self, family: TypeFamily, make: Rc<Make>) {
        self.hidden.retain(|earlier| earlier.family != family);
        self.hidden.push(Hidden { family, make });
        self.layouts = Layouts::default();
    }

    pub fn unlist(&mut self) -> &mut Unlisted {
        self.layouts = Layouts::default();
        &mut self.unlisted
    }

    pub fn inline(&mut self, family: TypeFamily) {
        self.inline.push(family);
    }

    pub fn is_default(&self) -> bool {
        !self.omits_empty && !self.hides_any() && self.inline.is_empty()
    }

    pub fn hides_any(&self) -> bool {
        !self.hidden.is_empty()
            || !self.unlisted.fields.is_empty()
            || !self.unlisted.types.is_empty()
    }

    /// The index of the hidden type that a field of this type has, if any.
    pub fn hidden(&self, field: TypeKey) -> Option<usize> {
        type_name::find(self.hidden.iter().map(|hidden| &hidden.family), field, field.name)
    }

    pub fn is_inline(&self, key: TypeKey) -> bool {
        type_name::find(self.inline.iter(), key, key.name).is_some()
    }

    /// The label of an unnamed field is empty.
    pub fn role(&self, label: &str, field: TypeKey) -> Role {
        match self.hidden(field) {
            Some(hidden) => Role::Hidden(hidden),
            None if self.unlisted.has_field(label) || self.unlisted.has_type(field.name) => {
                Role::Unlisted
            }
            None if field.name.starts_with("core::marker::PhantomData<") => Role::Marker,
            None => Role::Written,
        }
    }

    /// Serde's buffer has lost the types of its content, and kept the names of structs and enums.
    /// `Debug` text has just the names that it shows.
    pub fn role_of(&self, node: Node, member: Member) -> tree::Role {
        let key = node.of_type().key();
        let (role, label) = match member {
            Member::Field(label) => (self.role(label, key), label),
            Member::Entry(label) => (Role::Written, label),
            Member::Other => (Role::Written, ""),
        };
        let content = if let Kind::Some = node.kind() { node.content() } else { node };
        let buffered = match content.kind() {
            Kind::Variant { .. } | Kind::Opaque(_) if node.tree().is_debug() => {
                Some(type_name::identifier(content.name()))
            }
            _ => content.container().filter(|_| is_buffer(node.of_type().name())),
        };
        let buffered = buffered.filter(|_| member != Member::Other);
        let is_unlisted =
            self.unlisted.has_field(label) || buffered.is_some_and(|it| self.unlisted.has_type(it));
        let is_hidden = buffered
            .is_some_and(|it| self.hidden_names().any(|name| type_name::identifier(name) == it));
        match role {
            Role::Hidden(_) => tree::Role::Hidden,
            _ if is_hidden => tree::Role::Hidden,
            _ if role == Role::Unlisted || is_unlisted => tree::Role::Unlisted,
            _ if self.is_inline(key) => tree::Role::Inline,
            _ => tree::Role::Plain,
        }
    }

    pub fn make(&self, hidden: usize, guard: &Guard) -> Result<Value> {
        (self.hidden[hidden].make)(guard)
    }

    pub fn hidden_names(&self) -> impl Iterator<Item = &'static str> {
        self.hidden.iter().map(|hidden| hidden.family.name())
    }

    pub fn inline_names(&self) -> impl Iterator<Item = &'static str> {
        self.inline.iter().map(TypeFamily::name)
    }
}
