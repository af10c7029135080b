//! One way to read and write, whatever the format.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// How the text of a workload is laid out.
#[derive(Clone, Copy)]
pub enum Layout {
    Compact,
    /// Compact, with lowertest's variants in snake_case. The others only take exact names.
    SnakeCase,
    /// Whatever the format's own pretty printer writes.
    Pretty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Lowertest,
    SerdeJson,
    #[cfg(rivals)]
    SonicRs,
    #[cfg(rivals)]
    Ron,
}

impl Format {
    /// lowertest comes first.
    pub const ALL: &[Format] = &[
        Format::Lowertest,
        Format::SerdeJson,
        #[cfg(rivals)]
        Format::SonicRs,
        #[cfg(rivals)]
        Format::Ron,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Format::Lowertest => "lowertest",
            Format::SerdeJson => "serde_json",
            #[cfg(rivals)]
            Format::SonicRs => "sonic-rs",
            #[cfg(rivals)]
            Format::Ron => "ron",
        }
    }

    pub fn read<T: DeserializeOwned>(self, text: &str) -> T {
        match self {
            Format::Lowertest => lowertest::from_str(text).unwrap(),
            Format::SerdeJson => serde_json::from_str(text).unwrap(),
            #[cfg(rivals)]
            Format::SonicRs => sonic_rs::from_str(text).unwrap(),
            #[cfg(rivals)]
            Format::Ron => ron::from_str(text).unwrap(),
        }
    }

    pub fn write<T: Serialize>(self, value: &T, layout: Layout) -> String {
        match (self, layout) {
            (Format::Lowertest, Layout::Compact) => lowertest::to_string(value).unwrap(),
            (Format::Lowertest, Layout::SnakeCase) => {
                lowertest::Style::new().snake_case().to_string(value).unwrap()
            }
            (Format::Lowertest, Layout::Pretty) => lowertest::to_string_pretty(value).unwrap(),
            (Format::SerdeJson, Layout::Pretty) => serde_json::to_string_pretty(value).unwrap(),
            (Format::SerdeJson, _) => serde_json::to_string(value).unwrap(),
            #[cfg(rivals)]
            (Format::SonicRs, Layout::Pretty) => sonic_rs::to_string_pretty(value).unwrap(),
            #[cfg(rivals)]
            (Format::SonicRs, _) => sonic_rs::to_string(value).unwrap(),
            #[cfg(rivals)]
            (Format::Ron, Layout::Pretty) => {
                ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::default()).unwrap()
            }
            #[cfg(rivals)]
            (Format::Ron, _) => ron::to_string(value).unwrap(),
        }
    }
}
