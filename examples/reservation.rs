//! A form that is validated and becomes several database rows, tested from a file of cases.
//!
//! Run with `cargo run --example reservation`. Change a rule or a case to see a report.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use lowertest::exemplars::{self, Report, Suite};
use serde::{Deserialize, Serialize};

/// What a keeper has typed to reserve some animals of one species.
#[derive(Serialize, Deserialize)]
struct Form {
    /// With commas between them.
    names: String,
    species: String,
    from: String,
    until: String,
    #[serde(default)]
    note: Option<String>,
}

/// One for each animal.
#[derive(Serialize, Deserialize)]
struct Row {
    name: String,
    species: Species,
    from: NaiveDate,
    days: u16,
    note: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Species {
    Cow,
    Horse,
}

/// The form is shown again, with a message beside each faulty field.
#[derive(Serialize, Deserialize)]
struct Refusal {
    form: Box<Form>,
    messages: BTreeMap<String, String>,
}

fn reserve(form: Form) -> Result<Vec<Row>, Refusal> {
    let names = names(&form.names);
    let species = species(&form.species);
    let (from, until) = (date(&form.from), date(&form.until));
    let days = match (from, until) {
        (Ok(from), Ok(until)) => days_between(from, until),
        _ => until.map(|_| 0),
    };

    if let (Ok(names), Ok(species), Ok(from), Ok(days)) = (&names, species, from, days) {
        let note = || form.note.clone();
        let row = |name: &&str| Row { name: name.to_string(), species, from, days, note: note() };
        return Ok(names.iter().map(row).collect());
    }
    let faults = [names.err(), species.err(), from.err(), days.err()];
    let faults = ["names", "species", "from", "until"].into_iter().zip(faults);
    let messages = faults.filter_map(|(field, fault)| Some((field.into(), fault?.into())));
    Err(Refusal { messages: messages.collect(), form: Box::new(form) })
}

fn names(typed: &str) -> Result<Vec<&str>, &'static str> {
    let names: Vec<&str> = typed.split(',').map(str::trim).filter(|n| !n.is_empty()).collect();
    if names.is_empty() {
        return Err("names no animal");
    }
    if (1..names.len()).any(|at| names[..at].contains(&names[at])) {
        return Err("names an animal twice");
    }
    Ok(names)
}

fn species(typed: &str) -> Result<Species, &'static str> {
    match typed.to_lowercase().as_str() {
        "cow" => Ok(Species::Cow),
        "horse" => Ok(Species::Horse),
        _ => Err("is not kept here"),
    }
}

fn date(typed: &str) -> Result<NaiveDate, &'static str> {
    typed.parse().map_err(|_| "is no date")
}

/// Every form with a period shares this rule, so the cases only check that it is used. In a
/// library, the call would stand behind `#[cfg(test)]`.
fn days_between(from: NaiveDate, until: NaiveDate) -> Result<u16, &'static str> {
    exemplars::called("date_order");
    if until < from {
        return Err("is before the start");
    }
    (until - from).num_days().try_into().map_err(|_| "is too far off")
}

fn run_cases() -> lowertest::Result<Report> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/reservation.cases");
    let suite = Suite::from_file(file)?.split_with("names", |typed: String| {
        typed.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned).collect()
    });
    Ok(suite.run_picking(reserve, |refusal| refusal.messages))
}

fn main() -> lowertest::Result<()> {
    let report = run_cases()?;
    report.assert_passed();
    println!("{report}");
    Ok(())
}

#[test]
fn every_case_passes() {
    assert_eq!(run_cases().unwrap().to_string(), "11 passed, 0 failed");
}
