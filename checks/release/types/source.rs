//! Writes the Rust source of many types from a seed, since serde's attributes exist only in derived
//! code. This is the crate's build script.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;

const COUNT: usize = 220;
/// How many generated types may be inside one another.
const MOST_LEVELS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Named,
    Tuple,
    Newtype,
    Transparent,
    Converted,
    External,
    Internal,
    Adjacent,
    Untagged,
}

struct Generator {
    random: Rng,
    /// The form of each type so far, and its levels.
    types: Vec<(Form, usize)>,
    /// Those of the type that is being written.
    levels: usize,
    /// Makes each name unique, so that no flattened field meets its like.
    names: usize,
    out: String,
}

/// The declaration of some fields, and an expression that makes them.
struct Fields(String, String);

fn main() {
    use Form::*;
    let random = Rng::with_seed(20);
    let mut generator =
        Generator { random, types: Vec::new(), levels: 0, names: 0, out: String::new() };
    let forms = [
        Named,
        External,
        Tuple,
        Internal,
        Newtype,
        Named,
        Adjacent,
        Transparent,
        Untagged,
        Converted,
        Named,
    ];
    forms.into_iter().cycle().take(COUNT).for_each(|form| generator.add(form));
    let all = String::from_iter((0..COUNT).map(|index| format!("subject::<T{index}>,")));
    let source = format!("{}pub const ALL: [fn() -> Subject; {COUNT}] = [{all}];", generator.out);
    std::fs::write(Path::new(&std::env::var("OUT_DIR").unwrap()).join("types.rs"), source).unwrap();
    println!("cargo::rerun-if-changed=types/source.rs");
}

impl Generator {
    fn add(&mut self, form: Form) {
        let name = format!("T{}", self.types.len());
        self.levels = 0;
        let (attribute, (item, make)) = match form {
            Form::Named => {
                let Fields(fields, make) = self.named();
                (
                    self.case("camelCase"),
                    (format!("struct {name} {fields}"), format!("Self {make}")),
                )
            }
            Form::Tuple | Form::Newtype | Form::Transparent => {
                let count = if form == Form::Tuple { self.random.usize(2..4) } else { 1 };
                let Fields(fields, make) = self.unnamed(count);
                let attribute = if form == Form::Transparent { "transparent" } else { "" };
                (attribute.to_owned(), (format!("struct {name}{fields};"), format!("Self{make}")))
            }
            Form::Converted => {
                let raw = self.any_type();
                let item = format!(
                    "struct {name} {{ raw: {raw} }}
                    impl From<{raw}> for {name} {{ fn from(raw: {raw}) -> Self {{ Self {{ raw }} }} }}
                    impl From<{name}> for {raw} {{ fn from(it: {name}) -> Self {{ it.raw }} }}"
                );
                (
                    format!("from = {raw:?}, into = {raw:?}"),
                    (item, "Self { raw: any(random) }".into()),
                )
            }
            _ => {
                let tagging = match form {
                    Form::Internal => format!("tag = \"tag{}\", ", self.types.len()),
                    Form::Adjacent => {
                        format!("tag = \"t{0}\", content = \"c{0}\", ", self.types.len())
                    }
                    Form::Untagged => "untagged, ".to_owned(),
                    _ => String::new(),
                };
                (tagging + &self.case("kebab-case"), self.variants(&name, form))
            }
        };
        writeln!(
            self.out,
            "#[derive(Clone, Debug, Serialize, Deserialize)] #[serde({attribute})] {item}
            impl Any for {name} {{ fn any(random: &mut Rng) -> Self {{ {make} }} }}
            impl Default for {name} {{ fn default() -> Self {{ any(&mut Rng::with_seed(0)) }} }}"
        )
        .unwrap();
        self.types.push((form, self.levels + 1));
    }

    fn case(&mut self, case: &str) -> String {
        if self.random.u8(..3) == 0 { format!("rename_all = {case:?}") } else { String::new() }
    }

    fn variants(&mut self, name: &str, form: Form) -> (String, String) {
        let (mut variants, mut arms, count) =
            (String::new(), String::new(), self.random.usize(2..5));
        for index in 0..count {
            let Fields(fields, make) = match (self.random.u8(..5), form) {
                (0, _) => Fields(String::new(), String::new()),
                (1, Form::Internal) => match self.earlier(&[Form::Named]) {
                    Some(inner) => Fields(format!("({inner})"), "(any(random))".into()),
                    None => self.named(),
                },
                (1, _) => self.unnamed(1),
                (2, Form::External | Form::Adjacent | Form::Untagged) => self.unnamed(2),
                _ => self.named(),
            };
            let variant = format!("Kind{}", self.number());
            let attribute = match self.random.u8(..6) {
                0 => format!("rename = \"as {variant}\""),
                1 => format!("alias = \"Old{variant}\""),
                _ => String::new(),
            };
            write!(variants, "#[serde({attribute})] {variant} {fields},").unwrap();
            let arm = if index + 1 == count { "_".to_owned() } else { index.to_string() };
            write!(arms, "{arm} => Self::{variant} {make},").unwrap();
        }
        (
            format!("enum {name} {{ {variants} }}"),
            format!("match random.usize(..{count}) {{ {arms} }}"),
        )
    }

    fn named(&mut self) -> Fields {
        let (mut fields, mut make) = (String::new(), String::new());
        for index in 0..self.random.usize(1..5) {
            let (name, mut of_type) = (format!("my_f{}", self.number()), self.any_type());
            let attribute = match self.random.u8(..20) {
                0 | 1 => "default".to_owned(),
                2 => format!("rename = \"{name} x\""),
                3 => format!("alias = \"old_{name}\""),
                4 => "skip".to_owned(),
                5 => "skip_deserializing".to_owned(),
                6 => "skip_serializing, default".to_owned(),
                7 | 8 => {
                    of_type = "Option<u8>".to_owned();
                    "skip_serializing_if = \"Option::is_none\"".to_owned()
                }
                9..14 if index == 0 => {
                    let forms = [Form::Named, Form::External, Form::Internal, Form::Adjacent];
                    of_type = self.earlier(&forms).unwrap_or("BTreeMap<String, u8>".to_owned());
                    "flatten".to_owned()
                }
                _ => String::new(),
            };
            write!(fields, "#[serde({attribute})] {name}: {of_type},").unwrap();
            write!(make, "{name}: any(random),").unwrap();
        }
        Fields(format!("{{ {fields} }}"), format!("{{ {make} }}"))
    }

    fn unnamed(&mut self, count: usize) -> Fields {
        let types = Vec::from_iter((0..count).map(|_| self.any_type()));
        Fields(format!("({})", types.join(", ")), format!("({})", "any(random),".repeat(count)))
    }

    fn any_type(&mut self) -> String {
        let scalar = self.random.choice(["u8", "i64", "bool", "f64", "String", "String"]).unwrap();
        let earlier = self.random.bool().then(|| self.earlier(&[])).flatten();
        let inner = earlier.unwrap_or(scalar.to_owned());
        match self.random.u8(..12) {
            0 | 1 => format!("Option<{inner}>"),
            2 | 3 => format!("Vec<{inner}>"),
            4 => format!("BTreeMap<String, {inner}>"),
            5 => format!("({inner}, u8)"),
            6 => "BTreeSet<u8>".to_owned(),
            _ => inner,
        }
    }

    /// Of one of `forms`, or of any if that is empty.
    fn earlier(&mut self, forms: &[Form]) -> Option<String> {
        let fits = |&(_, &(form, levels)): &(usize, &(Form, usize))| {
            levels < MOST_LEVELS && (forms.is_empty() || forms.contains(&form))
        };
        let (index, &(_, levels)) =
            self.random.choice(Vec::from_iter(self.types.iter().enumerate().filter(fits)))?;
        self.levels = self.levels.max(levels);
        Some(format!("T{index}"))
    }

    fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }
}
