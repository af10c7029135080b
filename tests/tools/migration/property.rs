//! Generated types, changes, values and spellings: the migrated text has the same values.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use lowertest::schema::Migration;

use super::generated::{Data, Definition, Field, Layout, Record, Type, Types};

const TYPES: usize = 5;

struct Generator {
    random: Rng,
    ids: usize,
    definitions: String,
}

/// What was done to the types.
#[derive(Default)]
struct Changes {
    renamed: Vec<(String, &'static str)>,
    /// Each with the id of its record, and its own.
    filled: Vec<(String, usize, usize)>,
    discarded: Vec<(String, usize)>,
}

impl Generator {
    fn name(&mut self, stem: &str) -> (usize, &'static str) {
        self.ids += 1;
        (self.ids, format!("{stem}{}", self.ids).leak())
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    /// Only later types are used, so that every value ends.
    fn any_type(&mut self, owner: usize) -> Type {
        let plain = match self.random.u32(..4) {
            0 => Type::Text,
            1 | 2 if owner + 1 < TYPES => Type::Defined(self.random.usize(owner + 1..TYPES)),
            _ => Type::Number,
        };
        match self.random.u32(..5) {
            0 => Type::Maybe(plain.into()),
            1 => Type::List(plain.into()),
            _ => plain,
        }
    }

    fn field(&mut self, of_type: Type) -> Field {
        let (id, name) = self.name("f");
        Field { id, name, of_type }
    }

    fn record(&mut self, stem: &str, owner: usize, is_variant: bool) -> Record {
        let (id, name) = self.name(stem);
        let layout = match self.random.u32(..6) {
            0 if is_variant => Layout::Unit,
            0..=2 => Layout::Unnamed,
            _ => Layout::Named,
        };
        let count = if layout == Layout::Unit { 0 } else { self.random.usize(1..5) };
        let types = Vec::from_iter((0..count).map(|_| self.any_type(owner)));
        Record { id, name, layout, fields: types.into_iter().map(|it| self.field(it)).collect() }
    }

    fn types(&mut self) -> Types {
        Types(Vec::from_iter((0..TYPES).map(|index| match self.random.bool() {
            true => Definition::Struct(self.record("Struct", index, false)),
            false => {
                let variants = (0..3).map(|_| self.record("BigVariant", index, true)).collect();
                Definition::Enum(self.name("Enum").1, variants)
            }
        })))
    }

    fn change(&mut self, path: &str, record: &mut Record, changes: &mut Changes) {
        let is_named = record.layout == Layout::Named;
        let label = |field: &Field, at: usize| {
            if is_named { field.name.to_owned() } else { at.to_string() }
        };
        if record.fields.len() > 1 && self.one_in(4) {
            let at = self.random.usize(..record.fields.len());
            let field = record.fields.remove(at);
            changes.discarded.push((format!("{path}.{}", label(&field, at)), field.id));
        }
        if is_named && self.one_in(3) {
            let (at, name) = (self.random.usize(..record.fields.len()), self.name("g").1);
            changes.renamed.push((format!("{path}.{}", record.fields[at].name), name));
            record.fields[at].name = name;
        }
        if is_named && self.one_in(2) {
            self.random.shuffle(&mut record.fields);
        }
        if is_named && self.one_in(3) {
            let (at, field) = (
                self.random.usize(..=record.fields.len()),
                self.field(Type::Maybe(Type::Text.into())),
            );
            record.fields.insert(at, field);
        }
        if self.one_in(3) {
            let (at, field) = (self.random.usize(..=record.fields.len()), self.field(Type::Number));
            changes.filled.push((format!("{path}.{}", label(&field, at)), record.id, field.id));
            record.fields.insert(at, field);
            record.layout = if is_named { Layout::Named } else { Layout::Unnamed };
        }
    }

    /// Changes only the types that the root reaches, as a traced schema has no others.
    fn changed(&mut self, old: &Types) -> (Types, Changes) {
        let (mut new, mut changes, mut reached) =
            (old.clone(), Changes::default(), BTreeSet::from([0]));
        for (index, definition) in new.0.iter_mut().enumerate() {
            if !reached.contains(&index) {
                continue;
            }
            let records = match definition {
                Definition::Struct(record) => {
                    self.change(record.name, record, &mut changes);
                    std::slice::from_mut(record)
                }
                Definition::Enum(name, variants) => {
                    for variant in variants.iter_mut() {
                        let path = format!("{name}::{}", variant.name);
                        self.change(&path, variant, &mut changes);
                        if self.one_in(4) {
                            variant.name = self.name("NewName").1;
                            changes.renamed.push((path, variant.name));
                        }
                    }
                    self.random.shuffle(variants);
                    variants
                }
            };
            for field in records.iter().flat_map(|record| &record.fields) {
                let (Type::Maybe(inner) | Type::List(inner)) = &field.of_type else {
                    reached.extend(defined(&field.of_type));
                    continue;
                };
                reached.extend(defined(inner));
            }
        }
        (new, changes)
    }

    /// Some text of the type. The old types' reader says what it means.
    fn text(&mut self, types: &Types, of_type: &Type) -> String {
        let text = match of_type {
            Type::Number => format!("{:#x}", self.random.u32(..1000)),
            Type::Text => {
                ["word", "\"two words\"", "'(// no comment'"][self.random.usize(..3)].to_owned()
            }
            Type::Maybe(_) if self.one_in(3) => "null".to_owned(),
            Type::Maybe(inner) if self.one_in(4) => format!("Some({})", self.text(types, inner)),
            Type::Maybe(inner) => self.text(types, inner),
            Type::List(item) => {
                let items =
                    Vec::from_iter((0..self.random.usize(1..3)).map(|_| self.text(types, item)));
                format!("[{}]", self.joined(items))
            }
            &Type::Defined(index) => match &types.0[index] {
                Definition::Struct(record) => self.record_text(types, record, false),
                Definition::Enum(_, variants) => {
                    let variant = &variants[self.random.usize(..variants.len())];
                    self.record_text(types, variant, true)
                }
            },
        };
        if self.one_in(10) { self.exemplar(&text) } else { text }
    }

    fn exemplar(&mut self, text: &str) -> String {
        let name = self.name("$e").1;
        self.definitions += &format!("{name} = {text}\n");
        name.to_owned()
    }

    fn joined(&mut self, items: Vec<String>) -> String {
        let separator = [" ", ", ", "\n  "][self.random.usize(..3)];
        let items = items.into_iter().map(|item| match self.random.u32(..8) {
            0 => format!("{item} /* {} */", self.name("note").1),
            1 => format!("{item} // {}\n", self.name("note").1),
            2 => format!("\n// {}\n{item}", self.name("note").1),
            _ => item,
        });
        Vec::from_iter(items).join(separator)
    }

    fn record_text(&mut self, types: &Types, record: &Record, is_variant: bool) -> String {
        let (name, is_named) = (record.name, record.layout == Layout::Named);
        let head = if self.random.bool() { name.to_owned() } else { name.replace("BigV", "big_v") };
        if record.layout == Layout::Unit {
            return [head, format!("({name})"), format!("{{{name:?}: null}}")]
                [self.random.usize(..3)]
            .clone();
        }
        let (form, count) = (self.random.u32(..6), record.fields.len());
        let positional = match form {
            _ if !is_named => count,
            0 | 1 => 0,
            _ => self.random.usize(..=count + 1),
        };
        let mut items = Vec::new();
        for (index, field) in record.fields.iter().enumerate() {
            match (index < positional, &field.of_type) {
                (true, _) => items.push(self.text(types, &field.of_type)),
                (false, Type::Maybe(_)) if self.random.bool() => {}
                _ if form == 0 => {
                    items.push(format!("{:?}: {}", field.name, self.text(types, &field.of_type)))
                }
                _ => items.push(format!("{}: {}", field.name, self.text(types, &field.of_type))),
            }
        }
        let is_bare =
            items.len() == 1 && positional > 0 && !items[0].starts_with(['(', '[', '{', '$']);
        let text = match (form, is_variant) {
            (0, true) if !is_named && count == 1 => format!("{{{name:?}: {}}}", items[0]),
            (0 | 2, false) if is_bare => items.remove(0),
            (0, false) if !is_named && count == 1 => format!("({})", items[0]),
            (0, _) => {
                let inside = self.joined(items);
                let payload =
                    if is_named { format!("{{{inside}}}") } else { format!("[{inside}]") };
                if is_variant { format!("{{{name:?}: {payload}}}") } else { payload }
            }
            (1, _) if is_named => format!("{name} {{ {} }}", self.joined(items)),
            (1, _) => format!("{name}({})", self.joined(items)),
            (_, true) => format!("({head} {})", self.joined(items)),
            (_, false) => format!("({})", self.joined(items)),
        };
        if !(is_named && self.one_in(5)) {
            return text;
        }
        let field = &record.fields[self.random.usize(..count)];
        let (base, value) = (self.exemplar(&text), self.text(types, &field.of_type));
        format!("(..{base} {}: {value})", field.name)
    }
}

fn defined(of_type: &Type) -> Option<usize> {
    if let Type::Defined(index) = of_type { Some(*index) } else { None }
}

impl Changes {
    fn tell(&self, mut migration: Migration) -> Migration {
        for (path, name) in &self.renamed {
            migration = migration.rename(path, name);
        }
        for (path, _, id) in &self.filled {
            migration = migration.fill(path, &id.to_string());
        }
        self.discarded.iter().fold(migration, |migration, (path, _)| migration.discard(path))
    }

    fn apply(&self, data: Data) -> Data {
        match data {
            Data::List(items) => Data::List(items.into_iter().map(|it| self.apply(it)).collect()),
            Data::Record(record, fields) => {
                let kept = fields
                    .into_iter()
                    .filter(|(id, _)| self.discarded.iter().all(|it| it.1 != *id));
                let mut fields: BTreeMap<_, _> =
                    kept.map(|(id, it)| (id, self.apply(it))).collect();
                let filled = self.filled.iter().filter(|it| it.1 == record);
                fields.extend(filled.map(|it| (it.2, Data::Number(it.2 as u32))));
                Data::Record(record, fields)
            }
            scalar => scalar,
        }
    }
}

fn notes(text: &str) -> Vec<&str> {
    let mut notes = Vec::from_iter(text.split_whitespace().filter(|word| word.starts_with("note")));
    notes.sort_unstable();
    notes
}

#[test]
fn migrated_text_means_what_the_old_text_meant() {
    const ROUNDS: u64 = 1000;
    let (mut read, mut rewritten) = (0, 0);
    for seed in 0..ROUNDS {
        let mut generator =
            Generator { random: Rng::with_seed(seed), ids: 0, definitions: String::new() };
        let old = generator.types();
        let (new, changes) = generator.changed(&old);
        let value = generator.text(&old, &Types::root());
        let text = generator.definitions + &value;
        // A few spellings do not go together.
        let Ok(before) = old.read(&text) else { continue };
        let (old_schema, new_schema) = (old.schema(), new.schema());
        assert_eq!(Migration::between(&old_schema, &old_schema).apply(&text).unwrap(), text);

        let migrated = changes.tell(Migration::between(&old_schema, &new_schema)).apply(&text);
        let context = format!("seed {seed}\n{old_schema}\n{new_schema}\n{text}\n");
        let migrated = match migrated {
            // No label reaches through a newtype that has gained a field.
            Err(error) if error.message().starts_with("it is not clear what") => continue,
            other => other.unwrap_or_else(|error| panic!("{context}\n{error:#}")),
        };
        let after =
            new.read(&migrated).unwrap_or_else(|error| panic!("{context}\n{migrated}\n{error:#}"));
        assert!(after == changes.apply(before), "{context}\n{migrated}");
        if changes.discarded.is_empty() {
            assert_eq!(notes(&migrated), notes(&text), "{context}\n{migrated}");
        }
        (read, rewritten) = (read + 1, rewritten + u64::from(migrated != text));
    }
    assert!(read > ROUNDS * 8 / 10 && rewritten > ROUNDS / 2, "{read} read, {rewritten} rewritten");
}

fn json(types: &Types, data: &Data) -> serde_json::Value {
    let (id, fields) = match data {
        Data::Number(number) => return (*number).into(),
        Data::Text(text) => return text.clone().into(),
        Data::Null => return ().into(),
        Data::List(items) => return items.iter().map(|item| json(types, item)).collect(),
        Data::Record(id, fields) => (id, fields),
    };
    let mut records = types.0.iter().flat_map(|definition| match definition {
        Definition::Struct(record) => vec![(record, false)],
        Definition::Enum(_, variants) => variants.iter().map(|it| (it, true)).collect(),
    });
    let (record, is_variant) = records.find(|it| it.0.id == *id).unwrap();
    let mut given =
        record.fields.iter().filter_map(|it| Some((it.name, json(types, fields.get(&it.id)?))));
    let payload = match (record.layout, record.fields.len()) {
        (Layout::Unit, _) => return record.name.into(),
        (Layout::Unnamed, 1) => given.next().unwrap().1,
        (Layout::Unnamed, _) => given.map(|it| it.1).collect(),
        (Layout::Named, _) => given.collect(),
    };
    if is_variant { serde_json::json!({ record.name: payload }) } else { payload }
}

#[test]
fn json_becomes_the_json_of_the_new_types() {
    let mut compared = 0;
    for seed in 0..500 {
        let mut generator =
            Generator { random: Rng::with_seed(seed), ids: 0, definitions: String::new() };
        let old = generator.types();
        let (new, changes) = generator.changed(&old);
        let value = generator.text(&old, &Types::root());
        let Ok(before) = old.read(&(generator.definitions + &value)) else { continue };
        let text = json(&old, &before).to_string();
        // JSON cannot say that a newtype round `None` is there.
        if !text.contains([',', ':']) || old.read(&text).ok().as_ref() != Some(&before) {
            continue;
        }
        let migration = changes.tell(Migration::between(&old.schema(), &new.schema()));
        let migrated = migration.apply(&text).unwrap();
        let after = serde_json::from_str::<serde_json::Value>(&migrated).ok();
        assert_eq!(
            after,
            Some(json(&new, &changes.apply(before))),
            "seed {seed}\n{text}\n{migrated}"
        );
        compared += 1;
    }
    assert!(compared > 300, "only {compared} texts were compared");
}
