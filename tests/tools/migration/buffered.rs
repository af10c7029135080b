//! Tagged, untagged and flattened types, which serde reads from its buffer.

use std::path::{Path, PathBuf};
use std::{env, fs};

use lowertest::schema::{self, Schema};
use serde::de::DeserializeOwned;

use super::between;
use super::guard::{FOLDER, command_for, outcome};

versions! {
    old {
        #[serde(tag = "type", rename_all = "snake_case")]
        pub enum Pay { Card { month: u8, year: u8 }, Batch { items: Vec<Pay> }, At(Size) }
        pub struct Size { w: u8, h: u8 }
        #[serde(untagged)]
        pub enum Loose { Number(u8), Size(Size), Span { from: u8, to: u8 } }
        pub struct Page { id: u8, #[serde(flatten)] at: At }
        pub struct At { size: Size, spare: Option<Size> }
        pub struct Event { id: u8, #[serde(flatten)] pay: Pay }
    }
    new {
        #[serde(tag = "type", rename_all = "snake_case")]
        pub enum Pay { Card { year: u8, month: u8 }, Batch { items: Vec<Pay> }, At(Size) }
        pub struct Size { h: u8, w: u8 }
        #[serde(untagged)]
        pub enum Loose { Number(u8), Size(Size), Span { start: u8, to: u8 } }
        pub struct Page { id: u8, #[serde(flatten)] at: At }
        pub struct At { size: Size, spare: Option<Size> }
        pub struct Event { id: u8, #[serde(flatten)] pay: Pay }
    }
}

fn changes<Old: DeserializeOwned, New: DeserializeOwned>() -> Vec<String> {
    let stored = lowertest::to_string(&schema::of::<Old>().unwrap()).unwrap();
    let changes =
        schema::of::<New>().unwrap().changes_since(&lowertest::from_str(&stored).unwrap());
    changes.iter().map(ToString::to_string).collect()
}

#[test]
fn a_swap_is_reported_wherever_it_is() {
    let swap = "breaking: Size: field `w` moved from position 1 to 2".to_owned();
    for changes in [
        changes::<old::Pay, new::Pay>(),
        changes::<old::Loose, new::Loose>(),
        changes::<old::Page, new::Page>(),
        changes::<old::Event, new::Event>(),
    ] {
        assert!(changes.contains(&swap), "{changes:#?}");
    }
}

#[test]
fn a_tagged_enum_is_migrated_in_each_of_its_forms() {
    between::<old::Pay, new::Pay>().gives(&[
        ("(card 12 30)", "(card 30 12)"),
        ("(batch [(card 12 year: 30) (at 1 2)])", "(batch [(card month: 12 year: 30) (at 2 1)])"),
        ("(at (1 2))", "(at (2 1))"),
        ("{type: batch items: [(card 12 30)]}", "{type: batch items: [(card 30 12)]}"),
        ("{month: 12 type: card year: 30}", "{month: 12 type: card year: 30}"),
        ("$a = (card 12 30) (..$a month: 1)", "$a = (card 30 12) (..$a month: 1)"),
    ]);
}

#[test]
fn a_change_beside_a_tagged_enum_flags_nothing() {
    type Both<Size> = (Vec<old::Pay>, Size);
    fixtures! { struct Box { w: u8, h: u8 } struct Cube { w: u8, h: u8, depth: u8 } }
    between::<Both<Box>, Both<Cube>>()
        .with(|it| it.fill("Cube.depth", "9"))
        .gives(&[("[[(card 1 2) (at 3 4)] (5 6)]", "[[(card 1 2) (at 3 4)] (5 6 9)]")]);
}

#[test]
fn an_untagged_variant_is_migrated_as_the_one_that_serde_reads() {
    let loose = between::<Vec<old::Loose>, Vec<new::Loose>>();
    loose.refuses("[{from: 1 to: 2}]", "from: 1", r#".rename("Loose::Span.from", "start")"#);
    loose.refuses("[[3 4]]", "[3 4]", "mend it by hand");
    loose.with(|it| it.rename("Loose::Span.from", "start")).gives(&[(
        "[7 (1 2) {w: 5 h: 6} {from: 1 to: 2}]",
        "[7 (w: 1 h: 2) {w: 5 h: 6} {start: 1 to: 2}]",
    )]);
}

#[test]
fn what_flatten_shows_is_migrated_and_the_rest_is_listed() {
    let pages = between::<old::Page, new::Page>();
    pages.gives(&[("{id: 1 size: (2 3)}", "{id: 1 size: (w: 2 h: 3)}")]);
    let spare = "{id: 1 size: (2 3) spare: (4 5)}";
    pages.refuses(spare, spare, "may hold a changed `Size`");
    fixtures! {
        #[serde(tag = "type", rename_all = "snake_case")]
        enum Pay { Card { months: u8, year: u8 }, Batch { items: Vec<Pay> }, At(old::Size) }
        struct Event { id: u8, #[serde(flatten)] pay: Pay }
    }
    between::<old::Event, Event>().with(|it| it.rename("Pay::card.month", "months")).gives(&[(
        "{id: 1 type: batch items: [{type: card month: 12 year: 30}]}",
        "{id: 1 type: batch items: [{type: card months: 12 year: 30}]}",
    )]);
}

#[test]
fn a_struct_keeps_its_meaning_with_one_field_or_none() {
    versions! {
        old {
            #[serde(tag = "t")] pub enum Call { Go { to: Option<To> } }
            pub struct To { a: Option<u8>, b: Option<u8> }
        }
        new {
            #[serde(tag = "t")] pub enum Call { Go { to: Option<To> } }
            pub struct To { b: Option<u8> }
        }
    }
    between::<old::Call, new::Call>()
        .with(|it| it.discard("To.a"))
        .gives(&[("(go (a: 1))", "(go {})"), ("(go (1 null))", "(go (b: null))")]);
}

#[test]
fn an_untagged_variant_may_take_the_text_of_a_later_one() {
    versions! {
        old {
            #[serde(untagged)] pub enum Count { Small(u8), Big(u64) }
            #[serde(untagged)] pub enum Host { Address(std::net::Ipv4Addr), Name(String) }
        }
        new {
            #[serde(untagged)] pub enum Count { Small(u16), Big(u64) }
            #[serde(untagged)] pub enum Host { Name(String), Address(std::net::Ipv4Addr) }
        }
    }
    let widened = "breaking: Count: variant `u16` may now take the text of a later one";
    assert_eq!(changes::<old::Count, new::Count>()[0], widened);
    let counts = between::<Vec<old::Count>, Vec<new::Count>>();
    counts.keeps(&["[7 70000]"]);
    counts.refuses("[7 300]", "300", "serde may not take this for the same untagged variant");
    between::<old::Host, new::Host>().refuses("1.2.3.4", "1.2.3.4", "untagged variant");
}

#[test]
fn a_schema_with_all_of_these_is_stored_in_version_2() {
    type All = (old::Event, old::Page, old::Loose);
    let stored = include_str!("version-2.schema");
    assert_eq!(lowertest::from_str::<Schema>(stored).unwrap(), schema::of::<All>().unwrap());
}

#[test]
#[ignore = "run by the other tests of this module"]
fn users_test() {
    let Some(folder) = env::var_os(FOLDER).map(PathBuf::from) else { return };
    (schema::of::<(new::Pay, new::Page)>().unwrap().guard(folder.join("pay.schema")))
        .fixtures::<new::Pay>(folder.join("pay"))
        .fixtures::<new::Page>(folder.join("page"))
        .assert_matches();
}

fn project(name: &str, schema: &str, page: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    for (file, text) in [("pay.schema", schema), ("pay", "(card 12 30)"), ("page", page)] {
        fs::write(folder.join(file), text).unwrap();
    }
    folder
}

fn run(folder: &Path, rewrite: &str) -> (bool, String) {
    outcome(&mut command_for("buffered::users_test", folder, rewrite))
}

fn text(folder: &Path, file: &str) -> String {
    fs::read_to_string(folder.join(file)).unwrap()
}

#[test]
fn a_guard_migrates_these() {
    let stored = lowertest::to_string(&schema::of::<(old::Pay, old::Page)>().unwrap()).unwrap();
    let folder = project("guard-buffered", &stored, "{id: 1 size: (2 3) spare: (w: 4 h: 5)}");
    let (passed, said) = run(&folder, "");
    assert!(!passed && said.contains("Pay::card: field `month` moved"), "{said}");
    assert!(run(&folder, "1").0 && run(&folder, "").0);
    assert_eq!(text(&folder, "pay"), "(card 30 12)");
    assert_eq!(text(&folder, "page"), "{id: 1 size: (w: 2 h: 3) spare: (w: 4 h: 5)}");
}

#[test]
fn version_1_passes_until_it_is_upgraded_and_then_blind_positions_are_listed() {
    let stored = r#"{version: 1 root: (tuple "Pay" "Page") types: [
        (enum "Pay" (tag "type") (hidden "card") (hidden "batch") (hidden "at"))
        (flattened "Page" (field "id" u8))]}"#;
    let folder = project("guard-upgrade", stored, "{id: 1 size: (2 3)\n spare: (4 5)}");
    let (passed, said) = run(&folder, "");
    assert!(
        passed && said.contains("To upgrade it, run this test with LOWERTEST_REWRITE=1"),
        "{said}"
    );
    assert_eq!(text(&folder, "pay.schema"), stored);

    for rewrite in ["1", ""] {
        let (passed, said) = run(&folder, rewrite);
        assert!(!passed && said.matches("this goes by position").count() == 1, "{said}");
        assert!(
            said.contains("line 2 column 9") && said.contains("give each field its label"),
            "{said}"
        );
        assert!(text(&folder, "pay.schema").contains("version: 2"));
        assert_eq!(text(&folder, "pay"), "(card 12 30)");
    }
    for (page, words) in [("spare: (4)", "by position"), ("extra: null", "unknown field `extra`")] {
        fs::write(folder.join("page"), format!("{{id: 1 size: (2 3) {page}}}")).unwrap();
        let (passed, said) = run(&folder, "");
        assert!(!passed && said.contains(words), "{said}");
    }
    fs::write(folder.join("page"), "{id: 1 size: (2 3) spare: (h: 4 w: 5)}").unwrap();
    assert_eq!(run(&folder, ""), (true, String::new()));
}

#[test]
fn a_rewrite_writes_no_positions_that_a_guard_would_list() {
    fixtures! {
        enum Mark { Line(u8, u8), Rect { w: u8, h: u8 } }
        struct Marks { marks: Option<Vec<Mark>> }
        struct Sheet { size: Option<old::Size>, own: Option<Mark>, #[serde(flatten)] marks: Marks }
    }
    let expected = "{size: (w: 1 h: 2) own: {Line: [3 4]} marks: [{Line: [1 2]} (Rect w: 3 h: 4)]}";
    let sheet: Sheet = lowertest::from_str(expected).unwrap();
    assert_eq!(lowertest::Style::new().readable().to_string_terse(&sheet).unwrap(), expected);
}
