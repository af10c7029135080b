//! toml's untyped tree.

use lowertest_real_types::{reads, round_trips};
use toml::{Table, Value};

#[test]
fn a_document_reads_back_from_every_writer() {
    let document: Table = r#"
        name = "true"
        "a key" = [1, -2.5, inf, 9223372036854775807, "007", [], {}]
        1 = false
        [[pets]]
        inf = 'C:\dir'
        [[pets]]
        tags.null = """two
        lines"""
    "#
    .parse()
    .unwrap();
    round_trips(&document);
    round_trips(&Value::Table(document));
}

#[test]
fn a_table_reads_from_what_a_person_types() {
    let expected: Table = "name = 'demo'\nports = [80, 443]\n[tls]\non = true".parse().unwrap();
    reads("{name: demo ports: [80 443] tls: (on: true)}", &expected);
}

#[test]
fn dates_and_times_stay_what_they_are() {
    for text in ["1979-05-27T07:32:00Z", "1979-05-27T00:32:00.5", "1979-05-27", "07:32:00"] {
        let document: Table = format!("at = {text}\nall = [{text}, '{text}']").parse().unwrap();
        round_trips(document["at"].as_datetime().unwrap());
        round_trips(&document["at"]);
        round_trips(&document);
    }
}
