//! The input, the output or the error of a case, as a tree that still knows its type.
//!
//! What a tree does not show, such as the value of a skipped field, is found out by experiment:
//! change the tree, read it as the type, and see what tree that makes.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::case_reader::SuiteSyntax;
use super::field_path::{self, FieldPath, FoundFields};
use super::outline;
use super::user_type::{Role, UserType};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::samples;
use crate::ser::Style;
use crate::tree::Tree;
use crate::value::Value;

pub(super) struct Snapshot<X: SuiteSyntax> {
    pub of_type: UserType<X>,
    pub role: Role,
    pub recorded: Tree,
    pub outline: Value,
    /// The outline without its marks.
    pub tree: Value,
    limits: Limits,
}

/// A field and a value for it. `None` leaves it out.
pub(super) type FieldChange = (FieldPath, Option<Value>);

impl<X: SuiteSyntax> Snapshot<X> {
    pub fn new(of_type: UserType<X>, recorded: Tree, limits: Limits) -> Self {
        let (outline, tree) = (outline::of(recorded.root()), outline::plain(recorded.root()));
        Snapshot { of_type, role: of_type.role, recorded, outline, tree, limits }
    }

    pub fn changed(&self, changes: impl IntoIterator<Item = FieldChange>) -> Value {
        let mut tree = self.tree.clone();
        changes.into_iter().for_each(|(path, new)| path.set(&mut tree, new));
        tree
    }

    /// The changed tree after a round trip through the type, if the type takes it.
    pub fn reread(&self, changes: impl IntoIterator<Item = FieldChange>) -> Option<Value> {
        let style = Style::new().with_limits(self.limits);
        Some(outline::plain(self.of_type.reread(&self.changed(changes), &style).ok()?.root()))
    }

    fn reread_with(&self, paths: &[FieldPath], value: &Value) -> Option<Value> {
        self.reread(paths.iter().map(|path| (path.clone(), Some(value.clone()))))
    }

    /// Whether the type reads its own tree and heeds these fields in it. It would pass over one
    /// with `skip_deserializing`, and any value would seem right for that.
    pub fn heeds(&self, paths: &[FieldPath]) -> bool {
        let odd = Value::Bytes(b"\xFFlowertest".to_vec());
        self.reread([]).is_some_and(|usual| self.reread_with(paths, &odd) != Some(usual))
    }

    /// The value that all these skipped fields have, if it is `guess` or an empty one.
    pub fn skipped_value(&self, paths: &[FieldPath], guess: Option<&Value>) -> Option<Value> {
        let (list, map) = (Value::Array(Vec::new()), Value::Map(Vec::new()));
        let empty = [Value::Null, list, "".into(), 0.into(), false.into(), map];
        let stays_out = |value: &Value| {
            let tree = self.reread_with(paths, value);
            tree.is_some_and(|tree| paths.iter().all(|path| path.get(&tree).is_none()))
        };
        // A type that cannot read its tree without the field heeds it if it can with the field.
        let is_heeded = self.heeds(paths) || self.reread([]).is_none();
        guess.cloned().into_iter().chain(empty).find(stays_out).filter(|_| is_heeded)
    }

    pub fn find(&self, labels: &[String]) -> Result<FoundFields> {
        self.find_from(vec![FieldPath::default()], labels)
    }

    pub fn find_from(&self, starts: Vec<FieldPath>, labels: &[String]) -> Result<FoundFields> {
        let mut found = FoundFields::default();
        for start in starts {
            let marked = start.get(&self.outline).unwrap_or(&Value::Null);
            found.follow(marked, start, labels, &self.role)?;
        }
        match found.doubtful.take() {
            Some((paths, lack)) if !self.are_skipped(&paths) => Err(lack),
            _ => Ok(found),
        }
    }

    /// Whether some value makes these fields appear, which it would not do under any name.
    fn are_skipped(&self, paths: &[FieldPath]) -> bool {
        let appears = |paths: &[FieldPath], value: &Value| {
            let tree = self.reread_with(paths, value);
            tree.is_some_and(|tree| paths.iter().all(|path| path.get(&tree).is_some()))
        };
        let texts = samples::STRINGS.iter().map(|&text| text.into());
        let scalars = [1.into(), true.into(), false.into()].into_iter().chain(texts);
        let mut values = scalars.flat_map(|scalar: Value| {
            let map = Value::Map(vec![("1".into(), scalar.clone())]);
            [scalar.clone(), Value::Array(vec![scalar]), map]
        });
        let strangers: Vec<FieldPath> = paths.iter().map(|path| path.beside("\0")).collect();
        self.heeds(paths)
            && values.find(|value| appears(paths, value)).is_some_and(|v| !appears(&strangers, &v))
    }

    /// Fails if `text`, which is the untyped reading of this value, has a key that the type has
    /// passed over. The reader cannot tell where serde buffers, as under `flatten`.
    pub fn heeds_all_of(&self, text: &Value) -> Result<()> {
        self.heeds_keys(text, &self.outline, &FieldPath::default(), &mut HashSet::new())
    }

    fn heeds_keys<'t>(
        &self,
        text: &'t Value,
        read: &Value,
        path: &FieldPath,
        tried: &mut HashSet<Cow<'t, str>>,
    ) -> Result<()> {
        match (field_path::content(text), field_path::content(read)) {
            (Value::Array(texts), Value::Array(items)) => {
                let mut pairs = texts.iter().zip(items).enumerate();
                pairs.try_for_each(|(at, (a, b))| self.heeds_keys(a, b, &path.item(at), tried))
            }
            (text @ Value::Map(_), read @ Value::Map(_))
            | (text @ Value::StructVariant(..), read @ Value::StructVariant(..)) => {
                let known = HashMap::<_, _>::from_iter(field_path::fields(read));
                field_path::fields(text).try_for_each(|(label, value)| {
                    let inner = path.field(&label);
                    if let Some(field) = known.get(&label) {
                        return self.heeds_keys(value, field, &inner, tried);
                    }
                    let is_new = tried.insert(label.clone());
                    if is_new && self.reread([]).is_some() && !self.heeds(&[inner]) {
                        return Err(field_path::lacks(read, path, self.role, &label));
                    }
                    Ok(())
                })
            }
            _ => Ok(()),
        }
    }

    /// The error for a field that is in an empty list, or inside a `null`.
    pub fn void(&self, path: &FieldPath) -> Error {
        let what = match path.get(&self.tree).map(field_path::content) {
            Some(Value::Array(_)) => "an empty list",
            Some(_) => "`null`",
            None => "left out",
        };
        let place = field_path::describe(path, self.role);
        Error::data(format!("{place} is {what}, so it has no field to check"))
    }
}
