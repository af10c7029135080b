//! openapiv3's types: `flatten` within untagged and tagged enums, and keys that look like numbers.

use lowertest_real_types::{reads, reads_as_json, round_trips_with_labels};
use openapiv3::{OpenAPI, Schema};

#[test]
fn a_document_reads_as_json_and_back_from_the_checked_writer_and_with_labels() {
    let document: OpenAPI = reads_as_json(include_str!("stables.json"));
    assert_eq!(document.operations().count(), 2);
    round_trips_with_labels(&document);
}

#[test]
fn a_schema_reads_from_what_a_person_types() {
    let json = r#"{"type": "array", "maxItems": 3, "items": {"type": "number", "minimum": -1.5}}"#;
    let typed = "(type: array maxItems: 3 items: (type: number minimum: -1.5))";
    reads(typed, &reads_as_json::<Schema>(json));
}
