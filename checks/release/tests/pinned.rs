//! One example of each correction: the release's wrong result, and the right one.

use serde::{Deserialize, Serialize};

use crate::{now, then};

/// Such a struct is a private protocol between a crate's type and its format, as toml's dates are.
#[test]
fn a_struct_whose_name_starts_with_a_dollar_keeps_its_label() {
    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(rename = "$date")]
    struct Date {
        #[serde(rename = "$text")]
        text: String,
    }
    let date = Date { text: "1979-05-27".into() };
    assert_eq!(then::calls::write(&date, 0)[0].1.as_deref(), Ok(r#"("1979-05-27")"#));
    assert_eq!(now::calls::write(&date, 0)[0].1.as_deref(), Ok(r#"{"$text": "1979-05-27"}"#));
}
