//! Keeps the report and the labels of docs/suites.md true.

use lowertest::exemplars::Suite;

use crate::common::pages::{Page, text_of};
use crate::suite::booking::{Form, book, message, spoiled};
use crate::suite::passes;

fn cases(page: &Page) -> String {
    let (_, rest) = page.blocks("rust")[2].split_once("r#\"").unwrap();
    rest.split_once("\"#").unwrap().0.to_owned()
}

#[test]
fn the_report_is_as_shown() {
    let page = Page::open("suites.md");
    let a_day_more = spoiled(|rows| rows.iter_mut().for_each(|row| row.days += 1));
    let report = Suite::parse(&cases(&page)).unwrap().run(a_day_more).to_string();
    // The page has its cases in a literal, which can be rewritten.
    let by_hand = "edit by hand: `cases(&page)` is no string literal";
    let report = report.replace(by_hand, "run the test with LOWERTEST_REWRITE=1");
    assert_eq!(page.blocks("text")[0], report);
}

#[test]
fn the_sample_of_each_label_passes() {
    let page = Page::open("suites.md");
    let valid = cases(&page).trim().lines().next().unwrap().to_owned();
    let keeping_the_form = |form: Form| {
        let kept = Form { names: form.names.clone(), ..form };
        book(form).map_err(|_| (kept, message("until", "is before the start")))
    };
    let page = page.fill("| Label | Sample | The case passes if |", |rows| {
        let labels: Vec<String> =
            rows.iter().map(|row| format!("{}: {}", text_of(&row[0]), text_of(&row[1]))).collect();
        assert_eq!(labels.len(), 11);
        let (accepted, refused) = (labels[..5].join(" "), labels[5..10].join(" "));
        let ignored = &labels[10];
        let text = format!(
            "{valid} (case a $valid {accepted}) (case b (..$valid until: 2000-01-01) {refused}) \
             (case c unreadable {ignored})"
        );
        passes(Suite::parse(&text).unwrap().run_picking(keeping_the_form, |(_, faults)| faults));
    });
    page.assert_unchanged();
}
