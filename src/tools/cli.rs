//! The command `lowertest`, behind the feature `cli`.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Arg, ArgAction, Command, value_parser};

use crate::de::source;
use crate::edit::TextFile;
use crate::error::{Error, Result};
use crate::ser::Style;

const STANDARD_INPUT: &str = "-";

fn command() -> Command {
    let check = Arg::new("check")
        .long("check")
        .action(ArgAction::SetTrue)
        .help("Writes nothing, but shows what would change, and exits with 1 if anything would");
    let width = Arg::new("width")
        .long("width")
        .value_name("N")
        .value_parser(value_parser!(usize))
        .default_value("80")
        .help("The number of columns to fit");
    let paths = Arg::new("paths")
        .value_name("PATH")
        .num_args(0..)
        .value_parser(value_parser!(PathBuf))
        .default_value(STANDARD_INPUT)
        .help("The files to replace; `-` formats standard input to standard output");
    let fmt = Command::new("fmt")
        .about("Lays out fixtures and case files. Only white space changes")
        .args([check, width, paths]);
    Command::new("lowertest")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Tools for lowertest's text")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(fmt)
}

/// Runs the command. As rustfmt does, it exits with 1 for any failure, and goes on past a bad file.
pub fn main() -> ExitCode {
    let matches = match command().try_get_matches() {
        Ok(matches) => matches,
        Err(usage) => return exit_code(usage.print().is_ok() && !usage.use_stderr()),
    };
    let Some(("fmt", arguments)) = matches.subcommand() else { return ExitCode::FAILURE };
    let style =
        arguments.get_one("width").map_or(Style::new(), |&width| Style::new().pretty(width));
    let mut is_success = true;
    for path in arguments.get_many::<PathBuf>("paths").into_iter().flatten() {
        is_success &= fmt(path, style, arguments.get_flag("check")).unwrap_or_else(|error| {
            // There is nowhere else to say that this has failed too.
            let _ = writeln!(io::stderr(), "error: {error:#}");
            false
        });
    }
    exit_code(is_success)
}

fn exit_code(is_success: bool) -> ExitCode {
    if is_success { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Gives `false` if a check finds something to change.
fn fmt(path: &Path, style: Style, is_check: bool) -> Result<bool> {
    let file = (path != Path::new(STANDARD_INPUT)).then(|| TextFile::open(path)).transpose()?;
    let name = if file.is_some() { path } else { Path::new("<stdin>") };
    let named = |error: Error| error.in_file(name);
    let old = match &file {
        Some(file) => file.text().to_owned(),
        None => standard_input().map_err(named)?,
    };
    let new = style.format(&old).map_err(named)?;
    match file {
        _ if is_check && new == old => {}
        _ if is_check => return print(&difference(name, &old, &new)).map(|()| false),
        Some(mut file) => file.replace(&new)?,
        None => print(&new)?,
    }
    Ok(true)
}

fn standard_input() -> Result<String> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(Error::io)?;
    source::decode(bytes)
}

fn print(text: &str) -> Result<()> {
    let mut out = io::stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Error::io)
}

/// Shows the start of what lies between the lines that the two texts share at their ends.
fn difference(name: &Path, old: &str, new: &str) -> String {
    const MOST_LINES: usize = 10;
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let before = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[before..], &new[before..]);
    let after = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let mut shown = format!("Diff in {}:{}:\n", name.display(), before + 1);
    for (sign, lines) in [('-', &old[..old.len() - after]), ('+', &new[..new.len() - after])] {
        for line in lines.iter().take(MOST_LINES) {
            shown += &format!("{sign}{}\n", line.trim_end_matches(['\r', '\n']));
        }
        if lines.len() > MOST_LINES {
            shown += &format!("{sign}… and {} more lines\n", lines.len() - MOST_LINES);
        }
    }
    shown
}
