//! Patterns that grow from the texts of seeded values.

use lowertest::{Style, Syntax};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::generate::{Generate, Source};
use crate::common::tree::Tree;
use crate::mixed::Mixed;
use crate::patterns::{compare, failure};

fn judge<T: Generate + Serialize + DeserializeOwned>() {
    for seed in 0..200 {
        let value: T = Source::new(seed).any();
        let texts = [
            Style::new().snake_case().to_string(&value).ok(),
            Style::new().labelled().to_string(&value).ok(),
            serde_json::to_string(&value).ok(),
        ];
        let patterns = Vec::from_iter(texts.iter().flatten().map(String::as_str).chain(["_"]));
        compare(&patterns, 12, &mut |it| failure(|| Syntax::new().assert_value(&value, it)));
    }
}

#[test]
fn each_shape() {
    judge::<Tree>();
}

#[test]
fn each_attribute() {
    judge::<Mixed>();
}
