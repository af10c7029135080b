//! Tests an optimizer pass from the cases in `pushdown.cases`.
//!
//! ```text
//! cargo test --example optimizer                        # compares each output with its case
//! LOWERTEST_CASE=join cargo test --example optimizer    # runs one case
//! LOWERTEST_REWRITE=1 cargo test --example optimizer    # mends the cases that fail
//! ```

mod plan;
mod syntax;

use lowertest::exemplars::{Report, Suite};
use lowertest::{Result, Syntax, value};

use crate::plan::push_filters_down;
use crate::syntax::{Catalog, plans};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/optimizer/pushdown.cases");

fn shop() -> Syntax<Catalog> {
    plans(value!("{orders: 3 archive: 3 customers: 2}"))
}

fn run_cases() -> Result<Report> {
    Ok(Suite::from_file_with(CASES, shop())?.run_plain(push_filters_down))
}

fn main() -> Result<()> {
    let report = run_cases()?;
    report.assert_passed();
    println!("{report}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cases_pass() {
        run_cases().unwrap().assert_passed();
    }

    #[test]
    fn a_filter_without_predicates_goes() {
        let mut syntax = shop();
        let plan = syntax.from_str("(limit (filter (get orders) []) 10)").unwrap();
        syntax.assert_value(&push_filters_down(plan), "(limit (get _) ..)");
    }

    #[test]
    fn a_table_must_be_in_the_catalog() {
        let error = shop().from_str::<plan::Plan>("(get order)").err().unwrap();
        assert_eq!(error.message(), "there is no table `order`");
    }

    #[test]
    fn the_manual_shows_a_real_case() {
        let page = include_str!("../../docs/suites.md");
        let shown = page.split("```").find(|block| block.starts_with("text\n//")).unwrap();
        assert!(include_str!("pushdown.cases").contains(&shown["text".len()..]));
    }
}
