//! `serde_json::Value`'s numbers stay numbers, whichever way serde_json holds them.
//!
//! Its `arbitrary_precision` feature changes every build that it is part of, so it gets a run of
//! its own:
//!
//! ```sh
//! cargo test --test json_numbers --features serde_json/arbitrary_precision -- --include-ignored
//! ```

use lowertest::{Style, from_str, from_value, to_string, to_string_checked, to_value};
use serde::{Deserialize, Serialize};
use serde_json::{Number, Value as Json, json};

#[test]
fn numbers_are_written_and_read_as_numbers() {
    let numbers = json!({"n": [0, -1, 1.5, u64::MAX]});
    let text = r#"{"n": [0 -1 1.5 18446744073709551615]}"#;
    assert_eq!(to_string(&numbers).unwrap(), text);
    assert_eq!(to_string_checked(&numbers).unwrap(), text);
    assert_eq!(Style::new().labelled().pretty(80).to_string(&numbers).unwrap(), text);
    assert_eq!(from_str::<Json>(text).unwrap(), numbers);

    let value = to_value(&numbers).unwrap();
    assert_eq!(value["n"][2].as_f64(), Some(1.5));
    assert_eq!(from_value::<Json>(value).unwrap(), numbers);
}

#[test]
fn numbers_are_fields_like_any_other() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Reading(Number, Option<Number>, Json);

    let reading = Reading(1.into(), Some(2.into()), json!(0.5));
    assert_eq!(to_string(&reading).unwrap(), "(1 2 0.5)");
    assert_eq!(from_str::<Reading>("(1 2 0.5)").unwrap(), reading);
}

#[test]
#[ignore = "needs serde_json's arbitrary_precision feature"]
fn long_numbers_keep_their_digits() {
    let wide: Json = serde_json::from_str(&u128::MAX.to_string()).unwrap();
    assert_eq!(to_string(&wide).unwrap(), u128::MAX.to_string());
    assert_eq!(from_str::<Json>(&u128::MAX.to_string()).unwrap(), wide);

    let digits = "0.1234567890123456789012345678901234567890";
    assert_eq!(to_string(&serde_json::from_str::<Json>(digits).unwrap()).unwrap(), digits);

    let text = format!("[{digits}, 1.10, 1e400, -0, {{\"n\": 1E2}}]");
    let json: Json = serde_json::from_str(&text).unwrap();
    assert_eq!(from_str::<Json>(&text).unwrap(), json);
    assert_eq!(lowertest::from_str_strict::<Json>(&text).unwrap(), json);
    assert_eq!(from_str::<Number>("1.10").unwrap().to_string(), "1.10");
}
