//! Damages some leaves of a valid text. The check must list just those.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::num::NonZeroU8;
use std::ops::Range;

use fastrand::Rng;

use crate::check::Code;
use crate::common::model::{Hue, Marker, Newtype};

fixtures! {
    enum Node {
        List(Vec<Node>),
        Map(BTreeMap<String, Node>),
        Pair(Box<Node>, Box<Node>),
        Maybe(Option<Box<Node>>),
        Record(Box<Record>),
        Named { hue: Hue, next: Box<Node> },
        Scalars(u8, bool, f64, char),
        Validated(NonZeroU8, Ipv4Addr),
        Coded(Code, Newtype<Code>, (Code, u8)),
    }

    struct Record {
        code: Code,
        count: Option<u8>,
        node: Node,
        end: Marker,
    }
}

/// Writes a text from left to right, so that it knows the place and the path of each leaf.
struct Author {
    rng: Rng,
    text: String,
    /// Out of 16 leaves, how many are damaged.
    rate: u8,
    damaged: Vec<(Range<usize>, String)>,
    has_sound_code: bool,
}

impl Author {
    fn put(&mut self, text: &str) {
        self.text += text;
        self.text.push(if self.rng.u8(..8) == 0 { '\n' } else { ' ' });
    }

    /// Gives whether the leaf is sound.
    fn leaf(&mut self, path: String, sound: &str, damaged: &[&str]) -> bool {
        let is_sound = self.rng.u8(..16) >= self.rate;
        let leaf = if is_sound { sound } else { damaged[self.rng.usize(..damaged.len())] };
        if !is_sound {
            let start = self.text.len();
            self.damaged.push((start..start + leaf.len(), path.trim_start_matches('.').into()));
        }
        self.put(leaf);
        is_sound
    }

    fn byte(&mut self, path: String) {
        self.leaf(path, "7", &["256", "-1", "1.5", "é", "[1 2]", "\"7\"", "#7"]);
    }

    fn code(&mut self, path: String) {
        self.has_sound_code |= self.leaf(path, "X-1", &["Y-1", "\"\"", "[X-1]"]);
    }

    fn group(&mut self, opener: &str, closer: &str, inside: impl FnOnce(&mut Self)) {
        self.put(opener);
        inside(self);
        self.put(closer);
    }

    fn node(&mut self, at: String, depth: usize) {
        let (below, count) = (depth + 1, self.rng.usize(..4));
        match self.rng.u8(if depth < 4 { 0..10 } else { 6..10 }) {
            0 => self.group("(list [", "])", |it| {
                (0..count).for_each(|index| it.node(format!("{at}.List[{index}]"), below));
            }),
            1 => self.group("(map {", "})", |it| {
                for index in 0..count {
                    it.put(&format!("k{index}:"));
                    it.node(format!("{at}.Map.k{index}"), below);
                }
            }),
            2 => self.group("(pair", ")", |it| {
                (0..2).for_each(|index| it.node(format!("{at}.Pair[{index}]"), below));
            }),
            3 => self.group("(maybe", ")", |it| it.node(format!("{at}.Maybe"), below)),
            4 => self.group("(record (", "))", |it| it.record(format!("{at}.Record"), below)),
            5 => self.group("(named", ")", |it| {
                it.leaf(format!("{at}.Named.hue"), "dark_red", &["blue", "7"]);
                it.node(format!("{at}.Named.next"), below);
            }),
            6 => self.group("(scalars", ")", |it| {
                it.byte(format!("{at}.Scalars[0]"));
                it.leaf(format!("{at}.Scalars[1]"), "true", &["yes", "1"]);
                it.leaf(format!("{at}.Scalars[2]"), "1.5", &["1.5.0", "7e999"]);
                it.leaf(format!("{at}.Scalars[3]"), "x", &["xy", "{}"]);
            }),
            7 => self.group("(validated", ")", |it| {
                it.leaf(format!("{at}.Validated[0]"), "1", &["0"]);
                it.leaf(format!("{at}.Validated[1]"), "10.0.0.1", &["10.0.0"]);
            }),
            8 => self.group("(coded", ")", |it| {
                it.code(format!("{at}.Coded[0]"));
                it.code(format!("{at}.Coded[1]"));
                it.group("[", "]", |it| {
                    it.code(format!("{at}.Coded[2][0]"));
                    it.byte(format!("{at}.Coded[2][1]"));
                });
            }),
            _ => drop(self.leaf(at, "(maybe null)", &["nothing"])),
        }
    }

    fn record(&mut self, at: String, depth: usize) {
        self.code(format!("{at}.code"));
        if self.rng.bool() {
            self.byte(format!("{at}.count"));
            return self.node(format!("{at}.node"), depth);
        }
        self.put("node:");
        self.node(format!("{at}.node"), depth);
        self.put("count:");
        self.byte(format!("{at}.count"));
    }
}

#[test]
fn k_damaged_leaves_give_just_those_k_errors() {
    let mut counts = Vec::new();
    for seed in 0..2000 {
        let rate = [0, 1, 3, 8][seed as usize % 4];
        let (rng, text, damaged) = (Rng::with_seed(seed), String::new(), Vec::new());
        let mut author = Author { rng, text, rate, damaged, has_sound_code: false };
        author.node(String::new(), 0);
        // A tuple's fields after a faulty `Code` can be reached only with a sound one in hand.
        if author.text.contains("(coded") && !author.has_sound_code {
            continue;
        }
        let errors = lowertest::check::<Node>(&author.text);
        let found: Vec<_> = errors.iter().map(|error| (error.span(), error.path())).collect();
        assert_eq!(found, author.damaged, "seed {seed}: {}", author.text);
        counts.push(found.len());
    }
    assert!(counts.len() > 1900 && (0..12).all(|k| counts.contains(&k)));
}
