//! Lists what differs between a pattern and a value, and revises just those parts of its text.

mod entries;
mod exemplars;
mod groups;
mod texts;

pub(crate) use self::texts::label;
use self::texts::{quoted, spelled};
use super::diff::{self, Differences};
use super::matcher::Repair;
use super::source::Mark;
use super::walk::{Part, Step, Walk};
use crate::cst::Item;
use crate::edit::{Change, Revision, escape_invisible};
use crate::error::{Error, Quote, Result};
use crate::spelling::{self, Meaning};
use crate::syntax::Rust;
use crate::tree::{Kind, Node, Role};

/// The new text of an item, or `None` if it can stay.
type Revised = Result<Option<Revision>>;

/// How much of the value the new text spells out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent<'w> {
    /// The parts that differ. If the type has read the pattern, that is not all that the walk finds,
    /// and these are the sorted ids of the nodes that differ from what it has made.
    Parts(Option<&'w [usize]>),
    /// Also what `..` stands for where a check is dropped beside it, so that a diff shows the value.
    Shown,
    Whole,
    /// The same, with all labels, quotes and fields.
    Explicit,
}

pub(super) struct Rewriter<'w, 'a, S> {
    walk: &'w Walk<'a, S>,
    extent: Extent<'w>,
    differences: Differences,
    weakens: bool,
    failed_binding: Option<&'a str>,
}

pub(super) struct Rewrite {
    /// It has yet to be seen to match.
    pub repair: Repair,
    pub differences: Differences,
    /// For a Rust value that differs.
    refusal: Option<Error>,
}

impl Rewrite {
    #[inline]
    pub fn into_repair(self) -> Result<Repair> {
        self.refusal.map_or(Ok(self.repair), Err)
    }
}

impl<'w, 'a, S> Rewriter<'w, 'a, S> {
    pub fn rewrite(walk: &'w Walk<'a, S>, root: Node<'a>, extent: Extent<'w>) -> Result<Rewrite> {
        let differences = Differences::default();
        let mut rewriter =
            Rewriter { walk, extent, differences, weakens: false, failed_binding: None };
        let span = walk.pattern.item.span();
        let new =
            rewriter.part(walk.pattern.item.into(), root)?.unwrap_or(Revision::old(span.clone()));
        let is_whole = matches!(extent, Extent::Whole | Extent::Explicit);
        let new = if is_whole { rewriter.value("", root)? } else { new };
        let Rewriter { differences, weakens, failed_binding, .. } = rewriter;
        let repair = Repair { change: Change { span, new, is_value: true }, weakens };
        Ok(Rewrite { repair, differences, refusal: failed_binding.map(failed_binding_error) })
    }

    fn part(&mut self, part: Part<'a>, node: Node<'a>) -> Revised {
        if self.walk.fits(part, node) {
            return Ok(None);
        }
        if !self.walk.has_stack() {
            return Err(self.walk.guard.refusal(0));
        }
        match self.walk.step(part, node) {
            Step::Inner(inner, content) => self.inner(part.item, node, inner, content),
            _ if self.is_read_as_same(node) && !self.walk.pattern.at(part.item).has_hole() => {
                Ok(None)
            }
            Step::Group(group) => self.group(&group, node),
            Step::Hooked(hooked) => self.hooked(part, node, hooked.error),
            Step::Trailed(both) => self.each(part.item, both.into()),
            _ => self.whole(part.item, node, None),
        }
    }

    /// Mends some parts of `item`, which come in their order.
    fn each(&mut self, item: Item, parts: Vec<(Part<'a>, Node<'a>)>) -> Revised {
        let mut changed = Vec::new();
        for (inner, node) in parts {
            changed.extend(self.part(inner, node)?.map(|new| (inner.item.span(), new)));
        }
        Ok((!changed.is_empty()).then(|| Revision::spliced(item.span(), changed)))
    }

    fn inner(&mut self, item: Item, node: Node, inner: Part<'a>, content: Node<'a>) -> Revised {
        if inner.item.span() != item.span() {
            return self.exemplar(item, inner, content);
        }
        match tri!(self.part(inner, content)) {
            // In an Option, `null` is `None`.
            Some(new) if content.ids().len() < 3 && new.flat(item.cst.text) == "null" => {
                self.replaced(item, node).map(Some)
            }
            new => Ok(new),
        }
    }

    /// `refusal` is that of a hook.
    fn whole(&mut self, item: Item<'a>, node: Node<'a>, refusal: Option<Error>) -> Revised {
        let is_hole = self.walk.pattern.mark(item) == Some(Mark::Hole);
        let reason = refusal.map(|error| format!(" ({})", error.message()));
        if node.role() == Role::Name && !is_hole && item.group().is_none() {
            return Ok(Some(self.renamed(item, node)));
        }
        self.weakens |= is_error(node) && !is_hole;
        let pattern = self.walk.pattern;
        let contrast = || match pattern.rust(item).zip(pattern.rust_name(item)) {
            _ if is_hole => "`?` is a hole".to_owned(),
            Some(((Rust::Predicate(_), _), name)) => {
                format!("`{name}` does not hold for {}", diff::summary(Some(node)))
            }
            Some((_, name)) => format!("{} (for `{name}`)", diff::contrast(item, node)),
            None => diff::contrast(item, node),
        };
        self.differences.add(node, || contrast() + &reason.unwrap_or_default());
        self.rewrapped(item, node).map_or_else(|| self.replaced(item, node), Ok).map(Some)
    }

    /// Keeps the wildcards of `old` if the value has only gained or lost a wrapper.
    fn rewrapped(&self, old: Item<'a>, node: Node<'a>) -> Option<Revision> {
        const NEAREST: usize = 4;
        let is_open =
            |item: Item<'a>| item.group().is_some() && self.walk.pattern.at(item).is_open();
        let fits = |item, node| is_open(item) && self.walk.fits(item.into(), node);
        let Some(content) = node.all().take(NEAREST).find(|&it| fits(old, it)) else {
            let inner = old.inside().take(NEAREST).find(|&it| fits(it, node))?;
            return Some(Revision::old(inner.span()));
        };
        let text = self.walk.terse.text(node, &**self.walk.syntax.borrow()).ok()?;
        let span = text.span(content)?;
        let [before, after] =
            [&text.line[..span.start], &text.line[span.end..]].map(escape_invisible);
        Some(Revision::text(before).then(Revision::old(old.span())).then(Revision::text(after)))
    }

    /// Whether the type has read the text for `node` as just that.
    fn is_read_as_same(&self, node: Node) -> bool {
        let Extent::Parts(Some(ids)) = self.extent else { return false };
        let inside = ids.get(ids.partition_point(|&id| id < node.id));
        let is_same = |it: Node| it.role() != Role::Unlisted && ids.binary_search(&it.id).is_err();
        (ids.last() != Some(&usize::MAX) || node.is_leaf())
            && inside.is_none_or(|id| !node.ids().contains(id))
            && node.outward().all(is_same)
    }

    /// Mends the items that the hook reads, if it makes the value from other ones.
    fn hooked(&mut self, part: Part<'a>, node: Node<'a>, refusal: Option<Error>) -> Revised {
        let mut bindings = self.walk.bindings(part, node).unwrap_or_default();
        bindings.sort_by_key(|(inner, _)| inner.item.span().start);
        let are_apart = bindings.is_sorted_by(|a, b| a.0.item.span().end <= b.0.item.span().start);
        if !are_apart || bindings.iter().any(|(inner, _)| !part.item.contains(inner.item)) {
            bindings.clear();
        }
        match self.each(part.item, bindings)? {
            None => self.whole(part.item, node, refusal),
            mended => Ok(mended),
        }
    }

    /// The actual name in place of `typed`, and in its style.
    fn renamed(&mut self, typed: Item, actual: Node<'a>) -> Revision {
        let last = typed.name().unwrap_or(typed);
        let name = if let Kind::Struct { name, .. } = actual.kind() { name } else { actual.name() };
        // `Debug` may print a path.
        let printed = name.rsplit_once("::").filter(|_| actual.tree().is_debug());
        let (path, name) = printed.map_or((actual.container(), name), |it| (Some(it.0), it.1));
        let (old, snake) = (last.string().unwrap_or_default(), spelling::snake_word(name));
        let variants = self.walk.variants(actual);
        let is_meant = variants.is_empty()
            || spelling::meaning(&snake, variants) == spelling::meaning(name, variants);
        let is_snake =
            !old.starts_with(char::is_uppercase) && self.walk.is_variants_name(actual) && is_meant;
        let opens_group = typed.group().is_some() && actual.form().is_none();
        let new = match name {
            _ if last.atom().is_none() => quoted(name),
            _ if opens_group && !is_snake && snake == name => spelling::capitalised(name).collect(),
            _ if is_snake && spelling::is_word(&snake) => snake,
            "None" | "Some" => quoted(name),
            _ => spelled(name, None),
        };
        let is_unknown = spelling::meaning(&old, variants) == Meaning::Unknown;
        let nearest =
            spelling::nearest(&old, variants.iter().copied().chain([name])).filter(|_| is_unknown);
        self.weakens |= is_error(actual) && old != "?";
        self.differences.add(actual, || match &*old {
            "?" => "`?` is a hole".to_owned(),
            _ if actual.tree().is_debug() && actual.content().text() == old => {
                format!("expected {old}, found {new}; if `{old}` is its first field, quote it")
            }
            _ => format!("expected {}, found {new}{}", last.text(), did_you_mean(nearest)),
        });
        let qualifier = typed.qualifier().and(path).filter(|it| !it.is_empty());
        let qualifier = qualifier.map(|it| format!("{it}::"));
        Revision::text(qualifier.unwrap_or_default() + &new)
    }
}

#[inline]
pub(super) fn failed_binding_error(name: &str) -> Error {
    Error::data(format!("`{name}` is given in Rust, and does not match"))
}

#[inline]
fn is_error(node: Node) -> bool {
    matches!(node.kind(), Kind::Variant { of: "Result", name: "Err", .. })
}

#[inline]
fn did_you_mean(name: Option<&str>) -> String {
    name.map(|name| format!("; did you mean {}?", Quote(name))).unwrap_or_default()
}
