//! Which cases run.

use std::fmt;

use super::cases::{Case, Cases};
use crate::error::{Error, Quote};
use crate::spelling;

/// The environment variable that picks one case.
pub(super) const CASE: &str = "LOWERTEST_CASE";

#[derive(Clone, Debug)]
pub(super) enum Filter {
    Category(String),
    PartOfName(String),
    /// It also selects a case that is ignored.
    Name(String),
}

#[inline]
pub(super) fn nothing_selected(cases: &Cases, filters: &[Filter]) -> Error {
    if cases.list.is_empty() {
        return Error::data("there is no case").hint("a case is `(case name input label: …)`");
    }
    let wishes: Vec<String> = filters.iter().map(Filter::to_string).collect();
    let error = Error::data(format!("no case has {}", wishes.join(" and ")));
    let categories = cases.list.iter().flat_map(|case| cases.categories_of(case));
    let mut categories = Vec::from_iter(categories.map(|name| &**name));
    categories.sort_unstable();
    categories.dedup();
    let names = || cases.list.iter().map(|case| &*case.name);
    filters.iter().fold(error, |error, filter| match filter {
        _ if cases.list.iter().any(|case| filter.keeps(case, cases)) => error,
        Filter::Category(typo) => error.choices("categories", typo, &categories),
        Filter::PartOfName(typo) => match spelling::nearest(typo, names()) {
            Some(name) => error.hint(format!("did you mean {}?", Quote(name))),
            None => error,
        },
        Filter::Name(typo) => error.choices("cases", typo, &Vec::from_iter(names())),
    })
}

#[inline]
pub(super) fn select<'a, 'de>(
    cases: &'a Cases<'de>,
    filters: &[Filter],
) -> impl Iterator<Item = &'a Case<'de>> {
    cases.list.iter().filter(move |case| filters.iter().all(|filter| filter.keeps(case, cases)))
}

impl Filter {
    #[inline]
    fn keeps(&self, case: &Case, cases: &Cases) -> bool {
        match self {
            Filter::Category(wanted) => cases.categories_of(case).iter().any(|c| c == wanted),
            Filter::PartOfName(part) => case.name.contains(part),
            Filter::Name(name) => case.name == *name,
        }
    }
}

impl fmt::Display for Filter {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Filter::Category(category) => write!(f, "the category {}", Quote(category)),
            Filter::PartOfName(part) => write!(f, "{} in its name", Quote(part)),
            Filter::Name(name) => write!(f, "the name {}, which {CASE} asks for", Quote(name)),
        }
    }
}
