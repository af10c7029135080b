//! Which new field each old one has become. The list of changes and the migration both go by this.

use super::model::{Field, Scalar, Schema, Shape};
use super::names::unnumbered;
use crate::pairing::{Fits, Pairs};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Successor {
    /// `None` if it is gone.
    Sure(Option<usize>),
    /// The first if the fields have kept their order, and the second if they have kept their types.
    Either([Option<usize>; 2]),
}

impl Successor {
    #[inline]
    pub fn in_order(self) -> Option<usize> {
        let (Successor::Sure(index) | Successor::Either([index, _])) = self;
        index
    }
}

/// For each item of a tuple, its index in one of the same length. Also whether any may have moved.
#[inline]
pub(super) fn of_tuple(schemas: [&Schema; 2], old: &[Shape], new: &[Shape]) -> (Vec<usize>, bool) {
    let all = of_items(schemas, &Vec::from_iter(old), &Vec::from_iter(new));
    let has_moved = all.iter().enumerate().any(|(at, it)| *it != Successor::Sure(Some(at)));
    (all.into_iter().filter_map(Successor::in_order).collect(), has_moved)
}

/// Whether the key and the value of a map may have changed places.
#[inline]
pub(super) fn is_inverted(schemas: [&Schema; 2], old: [&Shape; 2], new: [&Shape; 2]) -> bool {
    of_items(schemas, &old, &new)[0] != Successor::Sure(Some(0))
}

/// For each of `old`, its index in `new`. Fields that have no names on either side go by their types.
#[inline]
pub(super) fn of_fields(schemas: [&Schema; 2], old: &[&Field], new: &[&Field]) -> Vec<Successor> {
    if old.iter().chain(new).any(|field| field.names.is_empty()) {
        let [old, new] = [old, new].map(|all| Vec::from_iter(all.iter().map(|it| &it.shape)));
        return of_items(schemas, &old, &new);
    }
    let is_namesake = |was: usize, is: usize| old[was].names[0] == new[is].names[0];
    let shares_name =
        |was: usize, is: usize| old[was].names.iter().any(|it| new[is].names.contains(it));
    paired(old.len(), new.len(), &[&is_namesake, &shares_name])
        .into_iter()
        .map(Successor::Sure)
        .collect()
}

/// For each of the `old` variants of an untagged enum, its index in `new`.
#[inline]
pub(super) fn of_variants(
    schemas: [&Schema; 2],
    old: &[Field],
    new: &[Field],
) -> Vec<Option<usize>> {
    let name = |it: &Field| it.shape.name().map_or_else(|| it.shape.to_string(), unnumbered);
    let is_same = |was: usize, is: usize| name(&old[was]) == name(&new[is]);
    let is_like = |was: usize, is: usize| could_become(schemas, &old[was].shape, &new[is].shape);
    paired(old.len(), new.len(), &[&is_same, &is_like])
}

/// An item has moved with its type only if the types cannot as well have changed where they stand.
#[inline]
fn of_items(schemas: [&Schema; 2], old: &[&Shape], new: &[&Shape]) -> Vec<Successor> {
    let count = |all: &[&Shape], shape| all.iter().filter(|it| **it == shape).count();
    let is_same =
        |was: usize, is: usize| old[was] == new[is] && count(old, old[was]) == count(new, new[is]);
    let is_like = |was: usize, is: usize| could_become(schemas, old[was], new[is]);
    let pair = |fits: Fits| paired(old.len(), new.len(), &[fits, &|_, _| true]);
    let in_place = pair(&|was, is| was == is);
    let widens = |(was, is): (&&Shape, &&Shape)| {
        schemas[0].scalar(was).zip(schemas[1].scalar(is)).is_some_and(|(was, is)| was.widens_to(is))
    };
    let is_unchanged = old.iter().zip(new).all(|(was, is)| was == is);
    let is_reordered = old.iter().chain(new).all(|shape| count(old, shape) == count(new, shape));
    // Every text then still reads and means the same, which is how a harmless change is known.
    let is_widened = old.len() == new.len()
        && old.iter().zip(new).all(|pair| pair.0 == pair.1 || widens(pair))
        && !is_reordered;
    let mut by_type = if is_unchanged || is_widened { in_place.clone() } else { pair(&is_same) };
    // Two that are only widened or wrapped if they change places, and not otherwise.
    let holds = |was: usize, is: Option<usize>| {
        is.is_some_and(|is| is_like(was, is) && still_holds(schemas, old[was], new[is]))
    };
    for (a, b) in (0..old.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| !is_unchanged)
    {
        if holds(a, by_type[b])
            && holds(b, by_type[a])
            && !(holds(a, by_type[a]) && holds(b, by_type[b]))
        {
            by_type.swap(a, b);
        }
    }
    // If no type has come or gone, a field that has kept its place and its type is beyond doubt.
    let stays = |was, is| is_reordered && was == is && by_type[was] == Some(is);
    let in_order = if by_type == in_place {
        in_place
    } else {
        paired(old.len(), new.len(), &[&stays, &is_like, &|_, _| true])
    };
    let judge = |(a, b)| if a == b { Successor::Sure(a) } else { Successor::Either([a, b]) };
    in_order.into_iter().zip(by_type).map(judge).collect()
}

/// By each of `rules` in turn, each old one that is left takes the first free new one that fits.
#[inline]
fn paired(old: usize, new: usize, rules: &[Fits]) -> Vec<Option<usize>> {
    let mut pairs = Pairs::new(old, new);
    for fits in rules {
        for was in pairs.lone_left() {
            pairs.join_first(was, 0..new, &|is| fits(was, is));
        }
    }
    pairs.left
}

/// Whether a person might give a field of type `old` the type `new`, and keep its text.
#[inline]
fn could_become([before, after]: [&Schema; 2], old: &Shape, new: &Shape) -> bool {
    let (old, new) = (layers(before, old), layers(after, new));
    let [was, is] = [&old, &new].map(|layers| layers.iter().find_map(|it| it.name()));
    // Two types that are both there before and after are not one under two names.
    if let (Some(was), Some(is)) = (was, is) {
        return was == is || !after.types.contains_key(was) || !before.types.contains_key(is);
    }
    let (old, new) = (old[old.len() - 1], new[new.len() - 1]);
    match (before.scalar(old), after.scalar(new), old, new) {
        (Some(old), Some(new), ..) => old.is_like(new),
        (.., Shape::List(_) | Shape::Tuple(_), Shape::List(_) | Shape::Tuple(_)) => true,
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

/// Whether `new` has room for every value of `old`, whatever is round either.
#[inline]
fn still_holds([before, after]: [&Schema; 2], old: &Shape, new: &Shape) -> bool {
    let [old, new] = [layers(before, old), layers(after, new)].map(|all| all[all.len() - 1]);
    match before.scalar(old).zip(after.scalar(new)) {
        Some(both @ (old, new)) => old.widens_to(new) || both == (Scalar::F32, Scalar::F64),
        None => old == new,
    }
}

/// The shape, and what each `Option` and newtype in it holds.
#[inline]
fn layers<'s>(schema: &'s Schema, shape: &'s Shape) -> Vec<&'s Shape> {
    // A newtype may hold itself.
    const MOST: usize = 8;
    let inner = |shape: &&'s Shape| match shape {
        Shape::Option(inner) => Some(&**inner),
        _ => schema.newtype_content(shape),
    };
    std::iter::successors(Some(shape), inner).take(MOST).collect()
}
