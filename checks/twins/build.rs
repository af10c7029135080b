//! Writes each enum of the model four times: old and new, with an external tag and with another.

#[allow(dead_code)]
mod model;

use std::{env, fs, path::Path};

use model::{Enum, Field, Type, Variant};

fn rust(of_type: &Type) -> String {
    match of_type {
        Type::Number => "u16".into(),
        Type::Signed => "i64".into(),
        Type::Float => "f64".into(),
        Type::Bool => "bool".into(),
        Type::Text => "String".into(),
        Type::Pair => "(u8, String)".into(),
        Type::Id | Type::Point | Type::Hue => format!("{of_type:?}"),
        Type::Option(content) => format!("Option<{}>", rust(content)),
        Type::List(item) => format!("Vec<{}>", rust(item)),
        Type::Map(value) => format!("BTreeMap<String, {}>", rust(value)),
        Type::Enum(index) => format!("Box<E{index}>"),
    }
}

fn variant(variant: &Variant) -> String {
    let field = |field: &Field| {
        let default = if field.has_default { "#[serde(default)] " } else { "" };
        let colon = if variant.is_named() { ": " } else { "" };
        format!("{default}{}{colon}{},", field.name, rust(&field.of_type))
    };
    let (name, fields) = (variant.name, String::from_iter(variant.fields.iter().map(field)));
    match variant.is_named() {
        true => format!("{name} {{ {fields} }},"),
        false if fields.is_empty() => format!("{name},"),
        false => format!("{name}({fields}),"),
    }
}

fn definition(of: &Enum, is_tagged: bool) -> String {
    let attributes = [
        (is_tagged, r#"tag = "type","#),
        (is_tagged && of.is_adjacent, r#"content = "with","#),
        (of.is_renamed, r#"rename_all = "snake_case", rename_all_fields = "camelCase","#),
        (of.is_closed, "deny_unknown_fields"),
    ];
    let attributes = String::from_iter(attributes.iter().filter(|it| it.0).map(|it| it.1));
    let (name, variants) = (of.name(), String::from_iter(of.variants.iter().map(variant)));
    format!(
        "#[derive(Debug, Deserialize)] #[serde({attributes})] pub enum {name} {{ {variants} }}\n"
    )
}

fn main() {
    let (all, mut source) = (model::all(), String::new());
    for version in ["old", "new"] {
        for tagging in ["plain", "tagged"] {
            source += &format!("pub mod {version}_{tagging} {{ use crate::parts::{version}::*;\n");
            for it in &all {
                let of = if version == "old" { &it.old } else { &it.new };
                source += &definition(of, tagging == "tagged");
            }
            let subject = |it| format!("crate::Subject::of::<E{it}>(),");
            let subjects = String::from_iter((0..all.len()).map(subject));
            source += &format!("pub const ALL: &[crate::Subject] = &[{subjects}]; }}\n");
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("types.rs"), source).unwrap();
    println!("cargo::rerun-if-changed=model.rs");
}
