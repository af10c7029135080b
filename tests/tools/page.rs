//! The error that docs/migration.md shows.

use lowertest::schema::{self, Migration, Schema};

use crate::common::pages::Page;

fixtures! {
    struct Size { height: u8, width: u8, depth: u8 }
}

#[test]
fn the_manual_shows_a_real_error() {
    let old: Schema = lowertest::from_str(include_str!("../fixtures/size.schema")).unwrap();
    let migration = Migration::between(&old, &schema::of::<Size>().unwrap());
    let error = migration.apply(include_str!("../fixtures/sizes/poster.txt")).unwrap_err();
    assert_eq!(Page::open("migration.md").blocks("text"), [error.message()]);
}
