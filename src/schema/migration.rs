//! Rewrites text that was written for one schema, so that it means the same under another.
//!
//! A [`plan`] pairs the two schemas. The real reader reads the text as the old one, which gives its
//! [`outline`]. The [`walk`] goes through that, and edits what has to change.

mod arrange;
mod fit;
mod json;
mod notation;
mod outline;
mod plan;
mod rules;
mod source;
mod walk;

use std::borrow::Cow;
use std::path::Path;

use self::notation::Notation;
use self::outline::{Context, Reading};
use self::plan::{Plan, RouteId};
use self::rules::{Action, Rules};
use self::walk::Content;
pub(super) use self::walk::UsedAs;
use super::model::{Schema, Shape};
use crate::de::Slot;
use crate::error::{Error, Quote, Result};
use crate::syntax::Syntax;

/// Mends text after a type has changed. This needs the feature `tools`.
///
/// ```
/// use lowertest::schema::{self, Migration};
///
/// mod old {
///     #[derive(serde::Deserialize)]
///     pub struct Size { width: u8, height: u8 }
/// }
/// #[derive(serde::Deserialize)]
/// struct Size { height: u8, width: u8, depth: u8 }
///
/// let (old, new) = (schema::of::<old::Size>()?, schema::of::<Size>()?);
/// let migration = Migration::between(&old, &new).fill("Size.depth", "9");
/// assert_eq!(migration.apply("(1 /* wide */ 0x2)")?, "(0x2 1 /* wide */ 9)");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// By itself it moves fields and passes over new optional ones. It never guesses: for anything
/// else, the error gives the place and the method to call. Those methods name a field as
/// `Type.field` or `Enum::Variant.field`, with its index if it has no name, and a variant as
/// `Enum::Variant`.
///
/// A [`Guard`](super::Guard) migrates files from a test.
#[derive(Clone, Debug)]
pub struct Migration {
    old: Schema,
    new: Schema,
    rules: Rules,
}

/// What the values of a file are, in the terms of the new schema.
#[derive(Clone, PartialEq)]
pub(super) enum FileShape {
    Values(Shape),
    /// The input, the output and the error.
    Cases([Shape; 3]),
}

impl Migration {
    /// Types are paired by where they stand, as in [`Schema::changes_since`].
    pub fn between(old: &Schema, new: &Schema) -> Self {
        let [old, new] = old.beside(new).map(Cow::into_owned);
        Migration { old, new, rules: Rules::default() }
    }

    pub(super) fn listing_positions(mut self) -> Self {
        self.rules.lists_positions = true;
        self
    }

    /// The old field or variant at `path` is now called `new_name`.
    #[must_use]
    pub fn rename(mut self, path: &str, new_name: &str) -> Self {
        self.rules.add(path, Action::Rename(new_name.to_owned()));
        self
    }

    /// The new field at `path` is given `text` wherever it has no value.
    #[must_use]
    pub fn fill(mut self, path: &str, text: &str) -> Self {
        self.rules.add(path, Action::Fill(text.to_owned()));
        self
    }

    /// The old field at `path` is dropped, with its comments.
    ///
    /// A value of a discarded variant is dropped from its list, map or stream, and becomes `null`
    /// in an `Option`. Anywhere else it is an error.
    #[must_use]
    pub fn discard(mut self, path: &str) -> Self {
        self.rules.add(path, Action::Discard);
        self
    }

    /// The exemplar `name`, such as `"$home"`, has the old type `path`, or that of the old field
    /// `path`. This is for one that its own file does not use, and that reads as several types.
    #[must_use]
    pub fn exemplar(mut self, name: &str, path: &str) -> Self {
        self.rules.add(path, Action::Exemplar(format!("${}", name.trim_start_matches('$'))));
        self
    }

    /// Tells the type of each exemplar that is used as just one.
    pub(super) fn knowing(&self, used: &UsedAs) -> Self {
        let all = Vec::from_iter(used);
        let sure = all.chunk_by(|a, b| a.0 == b.0).filter(|types| types.len() == 1).map(|it| it[0]);
        sure.fold(self.clone(), |migration, (name, path)| migration.exemplar(name, path))
    }

    /// You have mended by hand what only a person can, at the old field, variant, type or unused
    /// `$name` at `path`. Such text stays as it is, and is no error.
    #[must_use]
    pub fn leave(mut self, path: &str) -> Self {
        self.rules.add(path, Action::Leave);
        self
    }

    /// Migrates a text of one value, or a stream of them. Every byte that need not change stays.
    ///
    /// In a text of definitions alone, each is migrated as any old type that it fits. Beside a
    /// value, an unused definition stays as it is.
    ///
    /// # Errors
    /// If the text is malformed, or a call names nothing, or the migration needs another call or a
    /// person. `{:#}` shows every such place.
    pub fn apply(&self, text: &str) -> Result<String> {
        self.apply_with(text, &mut Syntax::new())
    }

    /// As [`Migration::apply`], for text that is written for `syntax`. Its read hooks run, to tell
    /// which text is theirs.
    ///
    /// The settings are taken to be the same before and after the change. Their types are found in
    /// the schema by name, so one with `#[serde(rename)]` or `#[serde(transparent)]` is not
    /// recognised. One reserved atom that a hook takes, such as `#3`, is never listed as a place to
    /// fix.
    pub fn apply_with<S>(&self, text: &str, syntax: &mut Syntax<S>) -> Result<String> {
        self.apply_to(text, None, syntax).map(|(new, _)| new)
    }

    /// Without a `file`, the values are of the root type.
    pub(super) fn apply_to<S>(
        &self,
        text: &str,
        file: Option<(&Path, &FileShape)>,
        syntax: &mut Syntax<S>,
    ) -> Result<(String, UsedAs)> {
        let notation = Notation::of(syntax);
        let mut plan = Plan::new(&self.old, &self.new, &self.rules, &notation)?;
        self.check_fills(&mut plan, &notation)?;
        let (path, shape) = file.unzip();
        let content = match shape {
            None => Content::Values(plan.root),
            Some(FileShape::Values(shape)) => Content::Values(plan.route_to(shape)?),
            Some(FileShape::Cases([input, output, error])) => Content::Cases([
                plan.route_to(input)?,
                plan.route_to(output)?,
                plan.route_to(error)?,
            ]),
        };
        walk::migrate(text, (content, path), &plan, syntax)
    }

    /// Also spells them as JSON.
    fn check_fills(&self, plan: &mut Plan, notation: &Notation) -> Result<()> {
        let no_rules = Rules::default();
        let mut unchanged = None;
        for (path, text, shape) in Vec::from_iter(plan.fills()) {
            let unchanged = match &mut unchanged {
                Some(plan) => plan,
                none => none.insert(Plan::new(&self.new, &self.new, &no_rules, notation)?),
            };
            let route = unchanged.route_between(shape, shape);
            let json = check_fill(text, route, unchanged).map_err(|error| {
                let (path, text) = (Quote(&path), Quote(text));
                Error::data(format!("cannot fill {path} with {text}: {}", error.message()))
            })?;
            plan.json_fills.extend(json.map(|it| ((text, shape), it)));
        }
        Ok(())
    }
}

/// Fails unless `text` is one value of the shape that `route` starts from. Gives its JSON.
fn check_fill(text: &str, route: RouteId, plan: &Plan) -> Result<Option<String>> {
    walk::with_value(text, plan, |mut outliner| {
        let context = Context { must_read: true, ..Context::default() };
        let node = outliner.read(0, Reading::Value(route), context, Slot::Item)?;
        outliner.end()?;
        if text[node.span.end..].contains("//") {
            return Err(Error::data("a `//` comment would swallow what follows the value"));
        }
        Ok(json::of(&node, outliner.state().input.cst, plan))
    })
}
