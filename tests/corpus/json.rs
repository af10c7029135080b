//! The files of Nicolas Seriot's JSONTestSuite that every parser must accept.

use serde_json::Value as Json;

use crate::common::cases::{reads_only, round_trips};
use crate::corpus;

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn each_file_reads_as_serde_json_reads_it() {
    let paths = corpus("json").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension() == Some("json".as_ref())).collect();
    assert_eq!(paths.len(), 95);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let expected: Json = serde_json::from_str(&text).unwrap();
        reads_only(&text, &expected);
        round_trips(&expected);
        let value: lowertest::Value = lowertest::from_file(&path).unwrap();
        assert_eq!(lowertest::from_value::<Json>(value).unwrap(), expected, "{text}");
    }
}
