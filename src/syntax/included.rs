//! The definitions that a text has from outside: included texts, and Rust values.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::binding::{Binding, Rust};
use crate::cst::{Cst, Document, Item};
use crate::de;
use crate::error::{Error, Location, Origin, Quote, Result};
use crate::limits::Limits;

/// Later texts shadow earlier ones.
#[derive(Clone, Default)]
pub(crate) struct Included<'a> {
    pub texts: Vec<Rc<IncludedText<'a>>>,
    /// How many of the last are the bindings of a macro, which it is an error not to use.
    pub required: usize,
}

pub(crate) struct IncludedText<'a> {
    pub text: Arc<str>,
    pub rust: Option<Rust<'a>>,
    pub(super) definitions: Result<HashMap<String, Definition>>,
}

pub(super) struct Definition {
    pub value: Range<usize>,
    /// Its own name and then those that it uses, without their `$`.
    pub names: Vec<Range<usize>>,
}

impl<'a> Included<'a> {
    #[inline]
    pub fn include(&mut self, text: &str) {
        self.texts.push(Rc::new(IncludedText::new(text, None)));
    }

    #[inline]
    pub fn define(&mut self, name: &str, binding: &Binding<'a>) {
        let name = name.trim_start_matches("r#").trim_start_matches('$');
        let text = format!("${name} = {}", binding.text.as_deref().unwrap_or("null"));
        let mut text = IncludedText::new(&text, Some(binding.rust.clone()));
        if let Err(error) = &binding.text {
            let message = format!("`{name}` cannot be serialized: {}", error.message());
            text.definitions = Err(error.clone().reworded(message));
        }
        self.texts.push(Rc::new(text));
    }

    /// These, and the bindings of a macro.
    #[inline]
    pub fn with(&self, bindings: &[(&str, Binding<'a>)]) -> Self {
        let mut all = Included { required: self.required + bindings.len(), ..self.clone() };
        bindings.iter().for_each(|(name, binding)| all.define(name, binding));
        all
    }
}

#[cfg(feature = "tools")]
impl Included<'_> {
    /// Those that are no Rust values.
    pub fn written(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().filter(|it| it.rust.is_none()).map(|it| &*it.text)
    }

    pub fn has(&self, text: &str) -> bool {
        self.written().any(|it| it == text)
    }

    pub fn replace(&mut self, old: &str, new: &str) {
        let found = self.texts.iter_mut().filter(|it| it.rust.is_none() && &*it.text == old);
        found.for_each(|it| *it = Rc::new(IncludedText::new(new, None)));
    }
}

impl<'a> IncludedText<'a> {
    #[inline]
    fn new(text: &str, rust: Option<Rust<'a>>) -> Self {
        let definitions = Ok(HashMap::new());
        let this = IncludedText { text: text.into(), rust, definitions };
        let relocated = |error: Error| error.relocated(&|span| Some(this.location(span, 0..0)));
        IncludedText { definitions: definitions_of(text).map_err(relocated), ..this }
    }

    #[inline]
    pub(super) fn origin(&self) -> Origin {
        if self.rust.is_some() { Origin::Rust } else { Origin::Included }
    }

    /// `site` is what leads there in the user's text.
    #[inline]
    pub(super) fn location(&self, span: Range<usize>, site: Range<usize>) -> Location {
        let location = Location::of(&self.text, span);
        Location { span: site, origin: self.origin(), ..location }
    }
}

/// Depth and escapes count only where a part is read.
#[inline]
pub(super) fn split(text: &str) -> Result<Cst<'_>> {
    de::split_undecoded(text, Limits::new().depth(usize::MAX))
}

#[inline]
fn definitions_of(text: &str) -> Result<HashMap<String, Definition>> {
    let cst = split(text)?;
    let Document { definitions, values, repeated } = Document::of_definitions(&cst);
    let location = |item: Item| Location::of(text, item.span());
    let unfinished = definitions.values().find(|(whole, value)| whole.span() == value.span());
    if let Some(&item) = values.first().or(unfinished.map(|it| &it.0)) {
        let message = format!("expected `$name = value`, found {}", Quote(item.text()));
        return Err(Error::data(message).at(location(item)));
    }
    if let Some([first, again]) = repeated {
        let message = format!("the exemplar {} is defined twice", Quote(again.text()));
        let error = Error::data(message).at(location(again));
        return Err(error.related("first defined here".to_owned(), location(first)));
    }
    let name_in = |atom: Item| Some(atom.span().end - atom.exemplar()?.len()..atom.span().end);
    let definition = |(name, (whole, value)): (&str, (Item, Item))| {
        let names = whole.atoms().filter_map(name_in).collect();
        (name.to_owned(), Definition { value: value.span(), names })
    };
    Ok(definitions.into_iter().map(definition).collect())
}
