//! Tests an optimizer pass from the files in `cases/`, with the `datadriven` crate.
//!
//! From the root of the repository:
//!
//! ```text
//! cargo test --example optimizer               # compares each output with the one in the file
//! REWRITE=1 cargo test --example optimizer     # puts each output into the file
//! ```

mod plan;
mod syntax;

use lowertest::{Result, Syntax};

use crate::plan::push_filters_down;
use crate::syntax::{Catalog, plans};

const CASES: &str = "examples/optimizer/cases";

fn run_case(syntax: &mut Syntax<Catalog>, directive: &str, input: &str) -> Result<String> {
    match directive {
        "tables" => {
            let tables: Catalog = lowertest::from_str(input)?;
            syntax.state().extend(tables);
            Ok("ok".to_owned())
        }
        "push" => {
            let plan = syntax.from_str(input)?;
            syntax.to_string(&push_filters_down(plan))
        }
        other => panic!("unknown directive `{other}`"),
    }
}

/// Gives the number of cases. Each file has a catalog of its own.
fn run_files(folder: &str) -> usize {
    let mut count = 0;
    datadriven::walk(folder, |file| {
        let mut syntax = plans();
        file.run(|case| {
            count += 1;
            match run_case(&mut syntax, &case.directive, &case.input) {
                Ok(output) => format!("{output}\n"),
                Err(error) => format!("error: {error}\n"),
            }
        });
    });
    // `walk` itself passes if the folder is missing or empty.
    assert!(count > 0, "no case ran in {folder}");
    count
}

fn main() {
    println!("{} cases ran", run_files(CASES));
}

#[cfg(test)]
mod tests {
    use std::process::Command;
    use std::{env, fs};

    use super::*;

    #[test]
    fn the_cases_pass() {
        run_files(CASES);
    }

    #[test]
    fn the_manual_shows_a_real_case() {
        let page = include_str!("../../docs/designing-tests.md");
        let shown = page.split("```").find_map(|block| block.strip_prefix("text")).unwrap();
        assert!(include_str!("cases/pushdown").contains(shown));
    }

    #[test]
    #[should_panic = "no case ran"]
    fn a_wrong_folder_fails() {
        run_files("examples/optimizer/misspelled");
    }

    #[test]
    fn a_stale_output_fails_until_it_is_rewritten() {
        let root = env::temp_dir().join(format!("lowertest-optimizer-{}", std::process::id()));
        let file = root.join(CASES).join("stale");
        let cases = "tables\n{t: 1}\n----\nok\n\npush\n(filter (get t) [])\n----\n";
        fs::create_dir_all(root.join(CASES)).unwrap();
        fs::write(&file, format!("{cases}stale\n")).unwrap();
        let passes = |variables: &[(&str, &str)]| {
            let mut test = Command::new(env::current_exe().unwrap());
            test.arg("the_cases_pass").current_dir(&root).env_remove("REWRITE").env_remove("RUN");
            test.envs(variables.iter().copied()).output().unwrap().status.success()
        };

        assert!(!passes(&[]));
        assert!(passes(&[("REWRITE", "1")]));
        assert_eq!(fs::read_to_string(&file).unwrap(), format!("{cases}(get t)\n"));
        assert!(passes(&[]));
        fs::remove_dir_all(root).unwrap();
    }
}
