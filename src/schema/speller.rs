//! Tells which variant of an enum a spelling finds.

use super::model::{Enum, Tagging};
use crate::spelling::{self, Meaning};

pub(super) struct Speller<'s> {
    pub body: &'s Enum,
    /// Every name and alias, and beside it the index of its variant.
    pub names: Vec<&'s str>,
    pub owners: Vec<usize>,
}

impl<'s> Speller<'s> {
    pub fn new(body: &'s Enum) -> Self {
        let variants = body.variants.iter().enumerate();
        let all = variants.flat_map(|(at, it)| it.names.iter().map(move |name| (&**name, at)));
        let (names, owners) = all.unzip();
        Speller { body, names, owners }
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|&other| other == name).map(|index| self.owners[index])
    }

    pub fn loosely(&self, spelling: &str) -> Option<usize> {
        match spelling::meaning(spelling, &self.names) {
            Meaning::One(index) => Some(self.owners[index]),
            Meaning::Several(_) | Meaning::Unknown => None,
        }
    }

    /// As it is found wherever it may stand: a tag in braces must be spelled exactly.
    pub fn surely(&self, spelling: &str) -> Option<usize> {
        match self.body.tagging {
            Tagging::External => self.loosely(spelling),
            _ => self.exactly(spelling),
        }
    }

    pub fn name(&self, variant: usize) -> &'s str {
        self.body.variants[variant].name()
    }
}
