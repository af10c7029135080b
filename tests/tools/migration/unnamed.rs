//! Fields without names, which may have moved or may have changed their types.

use lowertest::schema::{Migration, Schema};

use super::between;

/// A struct `R` with these fields, beside the newtypes `W` and `H`.
fn schema(fields: &str) -> Schema {
    let types = format!(r#"(tuple "R" {fields}) (newtype "W" u8) (newtype "H" u8)"#);
    let text = format!(r#"{{version: 1 root: (tuple "R" "W" "H") types: [{types}]}}"#);
    lowertest::from_str(&text).unwrap()
}

fn migrated(migration: Migration, fields: &str) -> lowertest::Result<String> {
    let text = migration.apply(&format!("[({fields}) 0 0]"))?;
    Ok(text["[(".len()..text.len() - ") 0 0]".len()].to_owned())
}

#[test]
fn where_they_may_have_moved_or_not_it_asks() {
    for (old, new) in [
        ("i8 u16", "u16 u32"),
        ("u8 u16", "u16 u8"),
        ("u8 f64", "f64 u8"),
        ("u32 i32", "i64 u64"),
        ("u32 f32", "f64 u64"),
        ("u8 u16", r#"u32 "W""#),
        (r#"u8 "W""#, r#""W" u8"#),
    ] {
        let migration = Migration::between(&schema(old), &schema(new));
        let asked = format!("{:#}", migrated(migration.clone(), "1 2").unwrap_err());
        assert!(
            asked.contains(r#"`.rename("R.1", "1")` if the fields have kept their order"#),
            "{asked}"
        );
        assert!(
            asked.contains(r#"`.rename("R.1", "0")` if they have kept their types"#),
            "{asked}"
        );
        assert_eq!(migrated(migration.clone().rename("R.1", "1"), "1 2").unwrap(), "1 2");
        assert_eq!(migrated(migration.rename("R.1", "0"), "1 2").unwrap(), "2 1");
    }
    let moved_too = Migration::between(&schema("string u8 u16"), &schema("u16 u32 string"));
    let asked = format!("{:#}", migrated(moved_too, "a 1 2").unwrap_err());
    assert!(asked.contains("may have moved"), "{asked}");

    let optional =
        Migration::between(&schema("string (option u8) u8"), &schema("u8 (option u16) string"));
    let asked = format!("{:#}", migrated(optional, "a 1 2").unwrap_err());
    assert!(asked.contains("may have moved") && !asked.contains(".fill"), "{asked}");
}

#[test]
fn where_only_one_reading_is_likely_it_does_not() {
    for (old, new, text, expected) in [
        ("u8 u16", "u16 u32", "1 2", "1 2"),
        ("u8 u8", "u16 u8", "1 2", "1 2"),
        ("u8 u16", "u8 u32", "1 2", "1 2"),
        (r#""W" "H""#, r#""H" "W""#, "1 2", "2 1"),
        ("u8 u8 string", "string u8 u8", "1 2 a", "a 1 2"),
        ("u8 u16 string", "string u32 u64", "1 2 a", "a 1 2"),
        ("string (option u8) u8", "u8 (option u8) string", "a 1 2", "2 1 a"),
    ] {
        let migration = Migration::between(&schema(old), &schema(new));
        assert_eq!(migrated(migration, text).unwrap(), expected, "{old} to {new}");
    }
}

#[test]
fn the_guard_reports_a_breaking_change_wherever_a_text_is_changed_or_asked_about() {
    let shapes = ["u8", "u16", "f64", "(option u8)", r#""W""#, r#""H""#];
    let pairs =
        Vec::from_iter(shapes.iter().flat_map(|a| shapes.map(|b| schema(&format!("{a} {b}")))));
    let mut kept = 0;
    for (old, new) in pairs.iter().flat_map(|old| pairs.iter().map(move |new| (old, new))) {
        let stays = migrated(Migration::between(old, new), "1 2").is_ok_and(|text| text == "1 2");
        assert!(stays || new.changes_since(old).iter().any(|it| it.is_breaking()), "{old}{new}");
        kept += usize::from(stays);
    }
    assert!((100..1200).contains(&kept), "{kept} texts stay");
}

#[test]
fn a_tuple_whose_items_may_have_moved_is_left_to_a_person() {
    versions! {
        old {
            pub struct Page { size: (W, H) }
            #[serde(tag = "t", content = "c")]
            pub enum Step { B(u8, String) }
        }
        new {
            pub struct Page { size: (H, W) }
            #[serde(tag = "t", content = "c")]
            pub enum Step { B(String, u8) }
        }
    }
    between::<old::Page, new::Page>().refuses("([1 2])", "[1 2]", r#".leave("Page.size")"#);
    let [old, new] = [lowertest::schema::of::<old::Page>(), lowertest::schema::of::<new::Page>()];
    assert!(new.unwrap().changes_since(&old.unwrap())[0].is_breaking());

    type Sizes<K, V> = std::collections::BTreeMap<K, V>;
    between::<Sizes<W, H>, Sizes<H, W>>().refuses("{1: 2}", "{1: 2}", "mend it by hand");

    let steps = between::<old::Step, new::Step>;
    steps().gives(&[("{t: B c: [1 x]}", "{t: B c: [x 1]}"), ("(b 1 x)", "(b x 1)")]);
}

fixtures! { #[derive(Eq, PartialOrd, Ord)] pub struct W(u8); #[derive(Eq, PartialOrd, Ord)] pub struct H(u8); }

#[test]
fn an_index_in_an_override_follows_its_field() {
    let migration = Migration::between(&schema("u8 string"), &schema("string u8"));
    let new = migration.apply("$all = [(1 a) 0 0] (..$all 0.0: 5 1: 7)").unwrap();
    assert_eq!(new, "$all = [(a 1) 0 0] (..$all 0.1: 5 1: 7)");
    let shorter =
        Migration::between(&schema("u8 string bool"), &schema("string bool")).discard("R.0");
    let new = shorter.apply("$all = [(1 a true) 0 0] (..$all 0.0: 5 0.2: false)").unwrap();
    assert_eq!(new, "$all = [(a true) 0 0] (..$all 0.1: false)");
}
