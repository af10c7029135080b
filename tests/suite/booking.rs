//! A right implementation, which the tests spoil in one way each.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use lowertest::exemplars::called;

pub const CASES: &str = r#"$valid = ([Shelley Bossie] 1 2201-01-01 2202-02-02)
(defaults retains: [species] splits: {names: name})

(case two_animals $valid categories: [good] adds: {days: 397})
(case out_of_order (..$valid until: 2200-01-01)
    errors: {until: "is before the start"}
    delegates: [date_order])
"#;

types! {
    pub struct Form<Date = NaiveDate> {
        pub names: Vec<String>,
        pub species: u32,
        pub from: Date,
        pub until: Date,
    }

    pub struct Row {
        pub name: String,
        pub species: u32,
        pub days: i64,
    }
}

pub type Messages = BTreeMap<String, String>;

pub fn message(field: &str, text: &str) -> Messages {
    [(field.to_owned(), text.to_owned())].into()
}

pub fn book(form: Form) -> Result<Vec<Row>, Messages> {
    called("date_order");
    let days = (form.until - form.from).num_days();
    if days < 0 {
        return Err(message("until", "is before the start"));
    }
    Ok(form.names.into_iter().map(|name| Row { name, species: form.species, days }).collect())
}

pub fn spoiled(spoil: impl Fn(&mut Vec<Row>)) -> impl Fn(Form) -> Result<Vec<Row>, Messages> {
    move |form| {
        let mut rows = book(form)?;
        spoil(&mut rows);
        Ok(rows)
    }
}
