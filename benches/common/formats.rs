//! One way to read and write, whatever the format.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// How the text of a workload is laid out.
#[derive(Clone, Copy)]
pub enum Layout {
    Compact,
    /// Compact, with lowertest's variants in snake_case. The others only take exact names.
    SnakeCase,
    /// Compact, with lowertest's labels, which untagged enums need.
    Labelled,
    /// Whatever the format's own pretty printer writes.
    Pretty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Lowertest,
    SerdeJson,
    #[cfg(feature = "release")]
    Release,
    #[cfg(feature = "rivals")]
    SonicRs,
    #[cfg(feature = "rivals")]
    Ron,
}

impl Format {
    /// lowertest comes first.
    pub const ALL: &[Format] = &[
        Format::Lowertest,
        Format::SerdeJson,
        #[cfg(feature = "release")]
        Format::Release,
        #[cfg(feature = "rivals")]
        Format::SonicRs,
        #[cfg(feature = "rivals")]
        Format::Ron,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Format::Lowertest => "lowertest",
            Format::SerdeJson => "serde_json",
            #[cfg(feature = "release")]
            Format::Release => "release",
            #[cfg(feature = "rivals")]
            Format::SonicRs => "sonic-rs",
            #[cfg(feature = "rivals")]
            Format::Ron => "ron",
        }
    }

    pub fn read<T: DeserializeOwned>(self, text: &str) -> T {
        match self {
            Format::Lowertest => lowertest::from_str(text).unwrap(),
            Format::SerdeJson => serde_json::from_str(text).unwrap(),
            #[cfg(feature = "release")]
            Format::Release => released::from_str(text).unwrap(),
            #[cfg(feature = "rivals")]
            Format::SonicRs => sonic_rs::from_str(text).unwrap(),
            #[cfg(feature = "rivals")]
            Format::Ron => ron::from_str(text).unwrap(),
        }
    }

    pub fn write<T: Serialize>(self, value: &T, layout: Layout) -> String {
        macro_rules! write_with {
            ($version:ident) => {
                match layout {
                    Layout::Compact => $version::to_string(value),
                    Layout::SnakeCase => $version::Style::new().snake_case().to_string(value),
                    Layout::Labelled => $version::Style::new().labelled().to_string(value),
                    Layout::Pretty => $version::to_string_pretty(value),
                }
            };
        }
        match (self, layout) {
            (Format::Lowertest, _) => write_with!(lowertest).unwrap(),
            #[cfg(feature = "release")]
            (Format::Release, _) => write_with!(released).unwrap(),
            (Format::SerdeJson, Layout::Pretty) => serde_json::to_string_pretty(value).unwrap(),
            (Format::SerdeJson, _) => serde_json::to_string(value).unwrap(),
            #[cfg(feature = "rivals")]
            (Format::SonicRs, Layout::Pretty) => sonic_rs::to_string_pretty(value).unwrap(),
            #[cfg(feature = "rivals")]
            (Format::SonicRs, _) => sonic_rs::to_string(value).unwrap(),
            #[cfg(feature = "rivals")]
            (Format::Ron, Layout::Pretty) => {
                ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::default()).unwrap()
            }
            #[cfg(feature = "rivals")]
            (Format::Ron, _) => ron::to_string(value).unwrap(),
        }
    }
}
