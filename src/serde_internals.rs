//! All that leans on names and messages which serde and serde_json do not promise.

mod writing;

pub(crate) use self::writing::*;
