//! The tagged, flattened and untagged types of lsp-types and openapiv3: read, guarded and migrated.

use lowertest::schema::{self, Migration, Schema};
use lowertest_real_types::{Fixture, assert_same, reads, reads_as_json};
use lsp_types::{CodeActionResponse, HoverParams, ResourceOp, WorkDoneProgress};
use openapiv3::SecurityScheme;

fn stored<T: Fixture>() -> String {
    lowertest::to_string(&schema::of::<T>().unwrap()).unwrap()
}

/// The schema that `T` would have had with these two fields the other way round.
fn with_swapped<T: Fixture>([first, second]: [&str; 2]) -> Schema {
    let (now, pair) = (stored::<T>(), format!("{first} {second}"));
    assert!(now.contains(&pair), "{now}");
    lowertest::from_str(&now.replace(&pair, &format!("{second} {first}"))).unwrap()
}

/// The change since `old` is reported, and `text` is migrated to what `json` is.
fn migrates<T: Fixture>(old: &Schema, change: &str, text: &str, json: &str) {
    let new = schema::of::<T>().unwrap();
    assert_eq!(new.changes_since(&lowertest::from_str(&stored::<T>()).unwrap()), []);
    let changes = Vec::from_iter(new.changes_since(old).iter().map(ToString::to_string));
    assert!(changes.iter().all(|it| it.contains(change)) && !changes.is_empty(), "{changes:#?}");
    let migrated = Migration::between(old, &new).apply(text).unwrap_or_else(|it| panic!("{it:#}"));
    assert_same(&migrated, lowertest::from_str_strict(&migrated), &reads_as_json::<T>(json));
}

#[test]
fn tagged_variants_read_in_their_short_forms() {
    let begin = r#"{"kind": "begin", "title": "2027", "percentage": 5}"#;
    reads("(begin 2027 percentage: 5)", &reads_as_json::<WorkDoneProgress>(begin));
    reads("end", &reads_as_json::<WorkDoneProgress>(r#"{"kind": "end"}"#));

    let json =
        r#"{"kind": "rename", "oldUri": "a.rs", "newUri": "b.rs", "options": {"overwrite": true}}"#;
    let rename = reads_as_json::<ResourceOp>(json);
    reads("(rename a.rs b.rs (true))", &rename);
    reads("$a = (rename a.rs c.rs (false)) (..$a newUri: b.rs options.overwrite: true)", &rename);

    let http = r#"{"type": "http", "scheme": "basic"}"#;
    reads("(http scheme: basic)", &reads_as_json::<SecurityScheme>(http));
}

#[test]
fn pasted_debug_output_reads() {
    let json = r#"{"kind": "report", "message": "None", "percentage": 5}"#;
    let report = reads_as_json::<WorkDoneProgress>(json);
    reads(&format!("{report:?}"), &report);
    reads(&format!("{report:#?}"), &report);
}

#[test]
fn a_typo_is_found() {
    let error = lowertest::from_str::<WorkDoneProgress>("(begin a percentag: 5)").unwrap_err();
    assert!(format!("{error:#}").contains("did you mean `percentage`?"), "{error:#}");
}

#[test]
fn a_swap_in_a_tagged_variant_is_caught_and_migrated() {
    let fields =
        [r#"(optional "message" (option string))"#, r#"(optional "percentage" (option u32))"#];
    migrates::<WorkDoneProgress>(
        &with_swapped::<WorkDoneProgress>(fields),
        "WorkDoneProgress",
        "(report true 5 half)",
        r#"{"kind": "report", "cancellable": true, "message": "half", "percentage": 5}"#,
    );
}

#[test]
fn untagged_enums_inside_each_other_show_their_variants() {
    let sheet = schema::of::<CodeActionResponse>().unwrap().to_string();
    for line in [
        "DocumentChanges = [TextDocumentEdit ...] | [DocumentChangeOperation ...]",
        "DocumentChangeOperation = ResourceOp | TextDocumentEdit ",
        "OneOf = TextEdit | AnnotatedTextEdit",
        "edits: [OneOf ...])",
    ] {
        assert_eq!(sheet.matches(line).count(), 1, "{line}\n{sheet}");
    }
}

const POSITION: [&str; 2] = [r#"(field "line" u32)"#, r#"(field "character" u32)"#];

#[test]
fn a_swap_under_flatten_is_caught_and_migrated() {
    migrates::<HoverParams>(
        &with_swapped::<HoverParams>(POSITION),
        "Position: field",
        "{textDocument: {uri: a.rs} position: (1 2)}",
        r#"{"textDocument": {"uri": "a.rs"}, "position": {"line": 2, "character": 1}}"#,
    );
}

#[test]
fn a_swap_in_an_untagged_variant_is_caught_and_migrated() {
    migrates::<CodeActionResponse>(
        &with_swapped::<CodeActionResponse>(POSITION),
        "Position: field",
        "[{title: a command: b} {title: c diagnostics: [{range: ((1 2) (3 4)) message: d}]}]",
        r#"[{"title": "a", "command": "b"}, {"title": "c", "diagnostics": [{"message": "d",
            "range": {"start": {"line": 2, "character": 1}, "end": {"line": 4, "character": 3}}}]}]"#,
    );
}
