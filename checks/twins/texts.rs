//! Texts for the old enums, in all the forms of the language.

use fastrand::Rng;

use crate::model::{Enum, Field, Type, Variant, Versions, snake_case};

pub const SURPLUS: &str = "70000";

/// One value, as any enum takes it and as only a tagged one does.
#[derive(Clone, Default)]
pub struct Text {
    pub short: String,
    pub entries: String,
}

impl Text {
    fn same(text: impl Into<String>) -> Self {
        let short = text.into();
        Text { entries: short.clone(), short }
    }

    fn join(open: &str, parts: &[Text], close: &str) -> Self {
        let join = |part: fn(&Text) -> &str| {
            format!("{open}{}{close}", Vec::from_iter(parts.iter().map(part)).join(" "))
        };
        Text { short: join(|it| &it.short), entries: join(|it| &it.entries) }
    }

    fn labelled(&self, label: &str) -> Self {
        Text::join(&format!("{label}: "), std::slice::from_ref(self), "")
    }
}

pub struct Writer<'a> {
    all: &'a [Versions],
    pub random: Rng,
    depth: usize,
}

impl<'a> Writer<'a> {
    pub fn new(all: &'a [Versions], seed: usize) -> Self {
        Writer { all, random: Rng::with_seed(seed as u64), depth: 0 }
    }

    fn one_of(&mut self, texts: &[&str]) -> Text {
        Text::same(texts[self.random.usize(..texts.len())])
    }

    fn some(&mut self, item: &Type) -> Vec<Text> {
        let count = if self.depth > 2 { 0 } else { self.random.usize(..3) };
        (0..count).map(|_| self.value(item)).collect()
    }

    fn value(&mut self, of_type: &Type) -> Text {
        match of_type {
            Type::Number => Text::same(self.random.u16(..).to_string()),
            Type::Signed => self.one_of(&["-7", "0x1F", "1_000"]),
            Type::Float => self.one_of(&["2", "-0.5", "1e3"]),
            Type::Bool => self.one_of(&["true", "false", "True"]),
            Type::Text => self.one_of(&["word", "0042", "true", "1.50", "\"a b\"", "2027-01-01"]),
            Type::Id => self.one_of(&["7", "(8)"]),
            Type::Point => self.one_of(&["(1 2)", "(3 y: 4)", "(y: 5 x: 6)", "{x: 7 y: 8}"]),
            Type::Hue => {
                self.one_of(&["dark_red", "DarkRed", "(mix 1 2)", "(grey 5)", "(grey 5 note: 007)"])
            }
            Type::Pair => self.one_of(&["[1 a]", "[2 3]"]),
            Type::Option(_) if self.random.u8(..4) == 0 => Text::same("null"),
            Type::Option(content) => self.value(content),
            Type::List(item) => Text::join("[", &self.some(item), "]"),
            Type::Map(value) => {
                let values = self.some(value).into_iter().zip(["key", "12"]);
                Text::join("{", &Vec::from_iter(values.map(|(it, key)| it.labelled(key))), "}")
            }
            &Type::Enum(index) => self.any_variant(&self.all[index].old),
        }
    }

    fn any_variant(&mut self, of: &Enum) -> Text {
        let variant = &of.variants[self.random.usize(..of.variants.len())];
        self.variant(of, variant)
    }

    fn variant(&mut self, of: &Enum, variant: &Variant) -> Text {
        self.depth += 1;
        let count = variant.fields.len();
        let by_position = if variant.is_named() { self.random.usize(..=count) } else { count };
        let (mut short, mut entries) = (Vec::new(), Vec::new());
        for (at, field) in variant.fields.iter().enumerate() {
            if at >= by_position && field.is_optional() && self.random.bool() {
                continue;
            }
            let value = self.value(&field.of_type);
            let entry = value.labelled(&of.label(field.name));
            short.push(if at < by_position { value.clone() } else { entry.clone() });
            entries.push(if variant.is_named() { entry } else { value });
        }
        self.depth -= 1;
        self.random.shuffle(&mut short[by_position..]);
        let exact = of.variant_name(variant.name);
        let name = if self.random.bool() { snake_case(variant.name) } else { exact.clone() };
        let short = match short.is_empty() && self.random.bool() {
            true => name,
            false => Text::join("(", &[vec![Text::same(name)], short].concat(), ")").short,
        };
        let mut entries = match (of.is_adjacent, variant.is_named(), count) {
            (_, _, 0) | (false, true, _) => entries,
            (false, false, _) => return Text::same(short),
            (true, true, _) => vec![Text::join("{", &entries, "}").labelled("with")],
            (true, false, 1) => vec![entries[0].labelled("with")],
            (true, false, _) => vec![Text::join("[", &entries, "]").labelled("with")],
        };
        entries.insert(self.random.usize(..=entries.len()), Text::same(exact).labelled("type"));
        Text { short, entries: Text::join("{", &entries, "}").entries }
    }

    /// A whole text, which may override an exemplar.
    pub fn text(&mut self, of: &Enum) -> Text {
        let variant = &of.variants[self.random.usize(..of.variants.len())];
        let base = self.variant(of, variant);
        if !variant.is_named() || self.random.u8(..3) > 0 {
            return base;
        }
        let Field { name, of_type, .. } =
            &variant.fields[self.random.usize(..variant.fields.len())];
        let change = match of_type {
            Type::Point => Text::same("9").labelled(&format!("{}.y", of.label(name))),
            other => self.value(other).labelled(&of.label(name)),
        };
        Text::join("$base = ", &[base, Text::join("(..$base ", &[change], ")")], "")
    }

    /// `text` with one slip in it.
    pub fn slip(&mut self, text: &str) -> String {
        let is_edge = |it: char| " ()[]{}".contains(it);
        let atoms =
            text.split(is_edge).filter(|it| !it.is_empty() && !it.contains(['$', '=', '"']));
        let atoms = Vec::from_iter(atoms);
        let atom = atoms[self.random.usize(..atoms.len())];
        let start = atom.as_ptr() as usize - text.as_ptr() as usize;
        let wrong = match (atom.strip_suffix(':'), self.random.u8(..4)) {
            (Some(label), _) => format!("{label}s:"),
            (_, 0) => format!("{atom} {SURPLUS}"),
            (_, 1) => "#1".to_owned(),
            _ => format!("{atom}x"),
        };
        format!("{}{wrong}{}", &text[..start], &text[start + atom.len()..])
    }
}
