//! Writes down the release's verdict on each pattern.

extern crate released as lowertest;

include!("shared.rs");

fn compare(file: &std::path::Path, verdicts: &[patterns::Verdict]) {
    let lines = verdicts.iter().map(|it| format!("{:?} {:?}\n", it.outcome, it.pattern));
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(file, String::from_iter(lines)).unwrap();
}
