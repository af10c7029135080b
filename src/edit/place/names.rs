//! Which helpers a call may mean. Where that is not sure, it is all of its name, and they must agree.

use super::files::SourceFile;
use crate::edit::program::module_name;
use crate::edit::rust::{Call, Helper};

/// Gives the files that may define a helper of a name.
pub(super) type Lookup<'a, 'f> = &'a dyn Fn(&str) -> Vec<&'f SourceFile>;

/// A name in the body of a macro means what it does where the macro is used.
#[inline]
pub(super) fn meant_by<'f>(
    (file, call): (&'f SourceFile, Call),
    is_in_macro: bool,
    lookup: Lookup<'_, 'f>,
) -> Vec<(&'f SourceFile, &'f Helper)> {
    let (source, tokens) = (&file.source, &file.source.tokens);
    let namesakes = |home: &'f SourceFile| {
        let is_called = move |it: &&Helper| {
            it.is_macro == call.is_macro
                && source.is_called(call.name, home.source.tokens.get(it.name))
        };
        home.source.helpers.iter().filter(is_called).map(move |helper| (home, helper))
    };
    let before = tokens.get(call.name.wrapping_sub(1));
    if !is_in_macro && !matches!(before, "::" | ".") {
        let near = Vec::from_iter(namesakes(file).filter(|it| source.is_in_scope(it.1, call.name)));
        if near.iter().any(|it| source.is_unshadowed(it.1, call.name)) {
            return near;
        }
    }
    let homes = source.names_of(call.name).flat_map(lookup).filter(|it| !std::ptr::eq(*it, file));
    let mut all = Vec::from_iter(homes.chain([file]).flat_map(namesakes));
    let is_in_named_module = |(home, helper): &(&SourceFile, &Helper)| {
        let inline = home.source.module_round(helper.name).map(|at| home.source.tokens.get(at - 1));
        let module = inline.or_else(|| module_name(&home.path));
        before == "::" && module == Some(tokens.get(call.name.wrapping_sub(2)))
    };
    if all.iter().any(is_in_named_module) {
        all.retain(is_in_named_module);
    }
    all
}
