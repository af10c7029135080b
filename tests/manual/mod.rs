//! The manual as a whole: its samples run, and its links lead somewhere.

// Some samples have fields that are only printed.
#[allow(dead_code)]
#[rustfmt::skip]
mod samples;

use std::fmt::Write;
use std::path::Path;

use crate::common::pages::Page;

/// Rustdoc would link a program for each sample that has a `#[test]`, so they are copied here.
#[test]
fn each_test_of_the_manual_is_among_the_samples() {
    let mut source = String::from("//! Copied from the manual by `UPDATE_EXPECT=1 cargo test`.\n");
    for page in Page::all() {
        let tests = page.blocks("rust").into_iter().filter(|block| block.contains("#[test]"));
        for (number, test) in (1..).zip(tests) {
            let name = page.name().to_lowercase().replace('-', "_");
            let gate = match name.as_str() {
                "migration" => "#[cfg(feature = \"tools\")]\n",
                "original" => "#[cfg(feature = \"tokens\")]\n",
                _ => "",
            };
            writeln!(source, "\n{gate}mod {name}_{number} {{\n{test}\n}}").unwrap();
        }
    }
    expect_test::expect_file!["samples.rs"].assert_eq(&source);
}

#[test]
fn each_other_sample_is_a_doctest() {
    for page in Page::all() {
        let file = format!("{}.md\")", page.name());
        let has_doctest = page.blocks("rust").iter().any(|block| !block.contains("#[test]"));
        let is_included = include_str!("../../src/lib.rs").contains(&file);
        assert!(is_included || !has_doctest, "{} is missing from the module `manual`", page.name());
        assert!(page.blocks("rust,test_harness").is_empty(), "tag a test as plain `rust`");
    }
}

#[test]
fn each_link_leads_to_a_file_or_a_heading() {
    // A copy of the package has the pages, but not every other file.
    let is_repository = Path::new(env!("CARGO_MANIFEST_DIR")).join(".ci").exists();
    for page in Page::all() {
        for link in page.links().filter(|link| is_repository || link.contains(".md")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { page.path().into() } else { page.path().with_file_name(file) };
            let is_there =
                path.exists() && (heading.is_empty() || Page::at(path).has_heading(heading));
            assert!(is_there, "{} links to {link}", page.name());
        }
    }
}
