//! Tracing a type that has no end.

use std::fmt;

use lowertest::schema;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[test]
fn a_type_that_unfolds_for_ever_meets_a_limit() {
    struct Deeper(u32);
    impl<'de> Deserialize<'de> for Deeper {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Deeper(0).deserialize(deserializer)
        }
    }
    impl<'de> DeserializeSeed<'de> for Deeper {
        type Value = Deeper;
        fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(self)
        }
    }
    impl<'de> Visitor<'de> for Deeper {
        type Value = Deeper;
        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a list")
        }
        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
            Ok(seq.next_element_seed(Deeper(self.0 + 1))?.unwrap_or(self))
        }
    }
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let error = thread.spawn(schema::of::<Deeper>).unwrap().join().unwrap().unwrap_err();
    assert!(error.message().starts_with("`Deeper` is past the limits"), "{error}");
}
