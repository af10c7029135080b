//! Lists every error of a fixture in one run.
//!
//! `cargo run --example check` checks the text below. Give it a path to check a file instead.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::process::ExitCode;

use serde::Deserialize;

#[derive(Deserialize)]
#[expect(dead_code, reason = "a check reads the fields and drops them")]
struct Server {
    address: Ipv4Addr,
    port: u16,
    role: Role,
}

#[derive(Deserialize)]
enum Role {
    Leader,
    Follower,
}

type Cluster = BTreeMap<String, Server>;

const FAULTY: &str = "{
  north: (10.0.0.1 70000 leader)
  south: (10.0.0 8080 folower)
  north: (10.0.0.3 8080)
}";

fn report(text: &str) -> usize {
    let errors = lowertest::check::<Cluster>(text);
    errors.iter().for_each(|error| println!("{error:#}\n"));
    println!("errors: {}", errors.len());
    errors.len()
}

fn main() -> std::io::Result<ExitCode> {
    let Some(path) = std::env::args_os().nth(1) else {
        assert_eq!(report(FAULTY), 5);
        return Ok(ExitCode::SUCCESS);
    };
    let is_sound = report(&std::fs::read_to_string(path)?) == 0;
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
