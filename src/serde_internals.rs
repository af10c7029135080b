//! All that leans on names and messages which serde and serde_json do not promise.

mod expecting;
mod reading;
mod tracing;
mod writing;

pub(crate) use self::expecting::*;
pub(crate) use self::reading::*;
pub(crate) use self::tracing::*;
pub(crate) use self::writing::*;
