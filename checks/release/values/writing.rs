//! What was written then is written the same now.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::generate::{Generate, Source};
use crate::common::tree::Tree;
use crate::mixed::Mixed;
use crate::{assert_none, now, seeds, then};

fn compare<T: Generate + Serialize + DeserializeOwned + PartialEq + Debug>() {
    let (mut differences, mut written) = (Vec::new(), 0);
    for seed in seeds(1000) {
        let mut source = Source::new(seed);
        let (value, width): (T, _) = (source.any(), source.rng.usize(..100));
        let texts = then::calls::write(&value, width).into_iter();
        for ((writer, then), (_, now)) in texts.zip(now::calls::write(&value, width)) {
            written += usize::from(then.is_ok());
            if then.is_ok() && then != now {
                differences
                    .push(format!("{writer} of {value:?}\n  then: {then:?}\n   now: {now:?}"));
            }
        }
    }
    assert!(written > 10_000, "the release wrote only {written} texts");
    assert_none(differences);
}

#[test]
fn each_shape_is_written_as_it_was() {
    compare::<Tree>();
}

#[test]
fn each_attribute_is_written_as_it_was() {
    compare::<Mixed>();
}
