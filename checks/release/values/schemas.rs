//! The release's schema files work as they did.

use std::path::Path;

use crate::common::tree::Tree;
use crate::mixed::Mixed;
use crate::reading::differences;
use crate::subjects::Subject;
use crate::types::*;
use crate::{assert_none, now, then};

/// Written by the first release.
const STORED: &str = include_str!("../../../target/first-release/tests/schema/version-1.schema");

type Attributes = (Job, Note, Cells, Channel, Fill, Step, Loose, Bounded, Server);

#[test]
fn an_unchanged_type_still_matches_its_file() {
    macro_rules! assert_matches {
        ($($type:ty => $version:literal),*) => {$(
            let name = format!("{}-{}.schema", stringify!($type), std::process::id());
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
            let file = then::calls::schema_file::<$type>();
            std::fs::write(&path, &file).unwrap();
            then::calls::assert_matches_file::<$type>(&path);
            now::calls::assert_matches_file::<$type>(&path);
            let written = now::calls::schema_file::<$type>();
            assert!(written.contains(concat!("version: ", $version)), "{written}");
            assert_eq!(written == file, $version == 1);
            std::fs::remove_file(path).unwrap();
        )*};
    }
    assert_matches!(Tree => 1, Mixed => 2, Attributes => 2);
}

#[test]
fn a_file_gives_the_same_sheet_and_the_same_verdicts() {
    let subject = Subject {
        name: "a stored schema",
        then: |text| then::calls::open_schema(text, STORED),
        now: |text| now::calls::open_schema(text, STORED),
        texts: vec![STORED.to_owned(), then::calls::schema_file::<Attributes>()],
        names: &[],
    };
    assert_none(differences(&subject, 2000));
}
