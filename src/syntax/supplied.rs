//! Reads a text in which some items stand for values from elsewhere, as the wildcards of a pattern do.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::hooked::Hooks;
use super::{Hooked, Syntax};
use crate::de::{Deserializer, Strictness};
use crate::error::Result;
use crate::limits::Guard;
use crate::terse::{self, SyntaxView};
use crate::tree::{Tree, Type};

use crate::value::Value;

/// Says what the wildcards of a text stand for, before any hook is asked.
/// It is a trait object, so that only those who assert compile one.
pub(crate) trait Wildcards<'de> {
    /// What the item at `offset` stands for, where the type of this name is wanted.
    fn value(&self, offset: usize, type_name: &str) -> Option<Value>;

    /// What a hook gets for the atom at `offset`.
    #[inline]
    fn atom(&self, _offset: usize) -> Option<&'de str> {
        None
    }

    #[inline]
    fn allows_hooks(&self, _offset: usize) -> bool {
        true
    }
}

/// By offset. Each also stands there as text, for where the reader takes no value.
#[derive(Default)]
pub(crate) struct Values {
    pub values: HashMap<usize, Value>,
    /// The spans that are in the default syntax.
    pub unhooked: Vec<Range<usize>>,
}

impl Wildcards<'_> for Values {
    #[inline]
    fn value(&self, offset: usize, _: &str) -> Option<Value> {
        self.values.get(&offset).cloned()
    }

    #[inline]
    fn allows_hooks(&self, offset: usize) -> bool {
        !self.unhooked.iter().any(|span| span.contains(&offset))
    }
}

pub(crate) type SharedWildcards<'de> = Rc<dyn Wildcards<'de> + 'de>;

/// Takes a copy through its type, and records that.
pub(crate) type Record = fn(&Value, &dyn SyntaxView) -> Result<Tree>;

pub(crate) fn record<T: Serialize + DeserializeOwned>(
    copy: &Value,
    syntax: &dyn SyntaxView,
) -> Result<Tree> {
    let guard = Guard::new(syntax.style().limits).for_copy();
    terse::record(&T::deserialize(copy.replay(&guard))?, syntax)
}

impl<S> Syntax<S> {
    /// Reads the one value of `text`, and records it.
    pub(crate) fn read_supplied<'de, T: Serialize + Deserialize<'de>>(
        &mut self,
        text: &'de str,
        least: Strictness,
        wildcards: Option<SharedWildcards<'de>>,
    ) -> Result<Tree> {
        let value: T = self.supplied(text, least, wildcards).read_all()?;
        terse::record(&value, self)
    }

    /// The index of the read hook for a type.
    pub(crate) fn read_hook(&self, of_type: Type) -> Option<usize> {
        let key = of_type.key();
        self.find(key, key.name)
    }

    /// What that hook makes of the one value of `text`, unless it declines.
    pub(crate) fn run_read_hook<'de>(
        &mut self,
        hook: usize,
        text: &'de str,
        wildcards: SharedWildcards<'de>,
    ) -> Result<Option<Tree>> {
        let mut text = self.supplied(text, Strictness::Full, Some(wildcards));
        text.begin_only()?;
        let made = Hooked::call(&mut text.reader, hook)?;
        if made.is_some() {
            text.end()?;
        }
        made.map(|made| (self.read_hooks[hook].record)(&made, self)).transpose()
    }

    pub(crate) fn supplied<'de>(
        &mut self,
        text: &'de str,
        least: Strictness,
        wildcards: Option<SharedWildcards<'de>>,
    ) -> Deserializer<'de, Hooked<'_, 'de>> {
        let mut deserializer = self.deserializer(text);
        deserializer.reader.make_strict(least);
        let memory = &mut deserializer.reader.extension.memory;
        memory.wildcards = wildcards.or(memory.wildcards.take());
        deserializer
    }
}
