//! Seeded enums, each before and after a change. The build script and the tests make the same.

use fastrand::Rng;

pub const COUNT: usize = 104;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number,
    Signed,
    Float,
    Bool,
    Text,
    /// `struct Id(u32)`
    Id,
    /// `struct Point { x: i32, y: i32 }`, whose fields the change swaps.
    Point,
    /// `enum Hue { DarkRed, Mix(u8, u8), Grey { level: u8, note: Option<String> } }`
    Hue,
    Pair,
    Option(Box<Type>),
    List(Box<Type>),
    Map(Box<Type>),
    Enum(usize),
}

#[derive(Clone, Debug)]
pub struct Field {
    /// Empty in a tuple.
    pub name: &'static str,
    pub of_type: Type,
    pub has_default: bool,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: &'static str,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub index: usize,
    pub is_adjacent: bool,
    /// Variants in snake_case and fields in camelCase.
    pub is_renamed: bool,
    pub is_closed: bool,
    pub variants: Vec<Variant>,
}

/// What a migration has to be told.
pub enum Rule {
    Rename(String, String),
    Fill(String),
    Discard(String),
}

pub struct Versions {
    pub old: Enum,
    pub new: Enum,
    pub rules: Vec<Rule>,
}

const VARIANTS: [&str; 6] = ["Card", "BankWire", "Refund", "SetUp", "Batch", "KeyDown"];
const FIELDS: [&str; 7] = ["id", "exp_month", "note", "last_four", "at", "items", "fee"];

impl Field {
    pub fn is_optional(&self) -> bool {
        self.has_default || !self.name.is_empty() && matches!(self.of_type, Type::Option(_))
    }
}

impl Variant {
    pub fn is_named(&self) -> bool {
        self.fields.first().is_some_and(|field| !field.name.is_empty())
    }
}

pub fn snake_case(name: &str) -> String {
    let lower = |(at, letter): (usize, char)| match letter.is_uppercase() && at > 0 {
        true => format!("_{}", letter.to_lowercase()),
        false => letter.to_lowercase().to_string(),
    };
    name.char_indices().map(lower).collect()
}

impl Enum {
    pub fn name(&self) -> String {
        format!("E{}", self.index)
    }

    /// As serde has it.
    pub fn variant_name(&self, name: &str) -> String {
        if self.is_renamed { snake_case(name) } else { name.to_owned() }
    }

    pub fn label(&self, name: &str) -> String {
        match name.split_once('_').filter(|_| self.is_renamed) {
            Some((first, rest)) => format!("{first}{}{}", rest[..1].to_uppercase(), &rest[1..]),
            None => name.to_owned(),
        }
    }
}

fn any_type(random: &mut Rng, owner: usize) -> Type {
    use Type::*;
    let plain = match random.choice([Number, Signed, Float, Bool, Text, Text, Id, Point, Hue, Pair])
    {
        _ if owner > 0 && random.u8(..8) == 0 => Enum(random.usize(..owner)),
        plain => plain.unwrap(),
    };
    match random.u8(..12) {
        0..=2 => Option(plain.into()),
        3 => List(plain.into()),
        4 => Map(plain.into()),
        5 => List(Enum(owner).into()),
        _ => plain,
    }
}

fn variant(random: &mut Rng, name: &'static str, owner: usize, is_adjacent: bool) -> Variant {
    let mut names = FIELDS;
    random.shuffle(&mut names);
    let unnamed = |of_type| Field { name: "", of_type, has_default: false };
    let fields = match random.u8(..10) {
        0 => Vec::new(),
        1 => vec![unnamed(Type::Point)],
        // Serde allows these only beside the tag.
        2 | 3 if is_adjacent => {
            (0..random.usize(1..4)).map(|_| unnamed(any_type(random, owner))).collect()
        }
        _ => Vec::from_iter(names[..random.usize(1..5)].iter().map(|&name| {
            let of_type = any_type(random, owner);
            let can_default = matches!(of_type, Type::Number | Type::Text | Type::List(_));
            Field { name, of_type, has_default: can_default && random.u8(..3) == 0 }
        })),
    };
    Variant { name, fields }
}

/// Makes at most one change to `variant`, which is one of `old`.
fn change(random: &mut Rng, old: &Enum, variant: &mut Variant) -> Option<Rule> {
    let path = format!("{}::{}", old.name(), old.variant_name(variant.name));
    let field_path = |name: &str| format!("{path}.{}", old.label(name));
    let (is_named, count) = (variant.is_named(), variant.fields.len());
    let at = random.usize(..count.max(1));
    match random.u8(..9) {
        0 | 1 if is_named => variant.fields.swap(at, (at + 1) % count),
        2 if is_named => {
            let name = std::mem::replace(&mut variant.fields[at].name, "new_name");
            return Some(Rule::Rename(field_path(name), old.label("new_name")));
        }
        3 | 4 if is_named => {
            let is_required = random.bool();
            let of_type =
                if is_required { Type::Number } else { Type::Option(Type::Number.into()) };
            variant.fields.insert(at, Field { name: "added_one", of_type, has_default: false });
            return is_required.then(|| Rule::Fill(field_path("added_one")));
        }
        5 if is_named && count > 1 => {
            return Some(Rule::Discard(field_path(variant.fields.remove(at).name)));
        }
        6 => {
            variant.name = format!("{}Again", variant.name).leak();
            return Some(Rule::Rename(path, old.variant_name(variant.name)));
        }
        _ => {}
    }
    None
}

pub fn all() -> Vec<Versions> {
    let versions = |index: usize| {
        let random = &mut Rng::with_seed(index as u64);
        let (is_adjacent, mut names) = (index % 2 == 1, VARIANTS);
        random.shuffle(&mut names);
        let count = random.usize(1..4);
        let variants = names[..count].iter().map(|name| variant(random, name, index, is_adjacent));
        let (variants, is_renamed) = (variants.collect(), random.bool());
        let old = Enum { index, is_adjacent, is_renamed, is_closed: random.u8(..4) == 0, variants };
        let mut new = old.clone();
        let rules = new.variants.iter_mut().filter_map(|it| change(random, &old, it)).collect();
        random.shuffle(&mut new.variants);
        Versions { old, new, rules }
    };
    (0..COUNT).map(versions).collect()
}
