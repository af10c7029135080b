//! A text, and the votes of tests on what is to stand in some of its spans.
//!
//! Votes must agree within a round. Cargo runs one test program after the other and tells them
//! nothing of that, so a round lasts until a program comes for the second time.

use std::cell::OnceCell;
use std::fmt::Write;
use std::ops::Range;
use std::time::{Duration, SystemTime};

use crate::edit::file::unique;
use crate::edit::program::Times;
use crate::edit::replaced;
use crate::error::{Error, Result};

pub(super) struct Record {
    /// The first line of its stored form, which no other has.
    pub id: String,
    pub began: SystemTime,
    pub original: String,
    /// `None` if there was no file.
    pub times: Option<Times>,
    /// What the votes make of the original.
    text: OnceCell<String>,
    /// In the order of the text.
    entries: Vec<Entry>,
    /// Those of this round.
    voters: Vec<Voter>,
    /// How many bytes of its stored form are in the journal, and the rest of it.
    pub stored: usize,
    pub unstored: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Voter {
    pub program: u64,
    pub run: u64,
}

struct Entry {
    span: Range<usize>,
    /// What stood there when the round began.
    before: String,
    now: String,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Agreed,
    Disputed,
}

/// What has come of a test's vote.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    AlreadySo,
    Rewritten,
    /// Another run of the same expectation had another result. The text is as it was before both.
    Disputed,
    /// The text is not what the test has seen.
    Stale,
}

impl Verdict {
    /// An error if the vote is lost.
    #[inline]
    pub fn has_changed(self) -> Result<bool> {
        match self {
            Verdict::AlreadySo => Ok(false),
            Verdict::Rewritten => Ok(true),
            Verdict::Disputed => Err(Error::data(
                "the expectation ran twice with different results, in one test or in two, so it \
                 stays as it was",
            )),
            Verdict::Stale => Err(Error::data("the file has changed since it was read")),
        }
    }
}

impl Record {
    #[inline]
    pub fn new(original: &str, times: Option<Times>, began: SystemTime) -> Self {
        let nanos = |time: SystemTime| {
            time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos().to_string()
        };
        let id = format!("{} {}\n", unique(), nanos(SystemTime::now()));
        let mut record = Record {
            unstored: id.clone(),
            id,
            began,
            original: original.to_owned(),
            times,
            text: OnceCell::new(),
            entries: Vec::new(),
            voters: Vec::new(),
            stored: 0,
        };
        let [modified, touched] =
            times.map(|it| [it.modified, it.touched].map(nanos)).unwrap_or_default();
        record.store([&nanos(began), &modified, &touched, original]);
        record
    }

    #[inline]
    pub fn parse(stored: &str) -> Option<Self> {
        let time =
            |nanos: &str| Some(SystemTime::UNIX_EPOCH + Duration::from_nanos(nanos.parse().ok()?));
        let (id, mut rest) = stored.split_at(stored.find('\n')? + 1);
        let [began, modified, touched, original] = fields(&mut rest)?;
        let times = time(modified).zip(time(touched));
        let times = times.map(|(modified, touched)| Times { modified, touched });
        let record = Record::new(original, times, time(began)?);
        let stored = stored.len() - rest.len();
        Record { id: id.to_owned(), stored, unstored: String::new(), ..record }.replay(rest)
    }

    /// What the file is to hold. `None` if there was none, and no vote for one stands.
    #[inline]
    pub fn content(&self) -> Option<&str> {
        let is_wanted = || self.entries.iter().any(|entry| entry.state == State::Agreed);
        let all = self.entries.iter().map(|entry| (entry.span.clone(), &entry.now));
        let text = self.text.get_or_init(|| replaced(&self.original, all).unwrap_or_default());
        (self.times.is_some() || is_wanted()).then_some(text)
    }

    /// Whether `voter` is a program that comes for the second time.
    #[inline]
    pub fn ends_round(&self, voter: Voter) -> bool {
        self.voters.iter().any(|other| other.program == voter.program && other.run != voter.run)
    }

    /// Takes the votes that others have stored. `None` if a kill has cut one short.
    #[inline]
    pub fn replay(mut self, mut votes: &str) -> Option<Self> {
        self.stored += votes.len();
        while !votes.is_empty() {
            let [program, run, start, end, seen, wanted] = fields(&mut votes)?;
            let voter = Voter { program: program.parse().ok()?, run: run.parse().ok()? };
            let index = self.entry(start.parse().ok()?..end.parse().ok()?)?;
            self.count(voter, index, seen, wanted);
        }
        Some(self)
    }

    #[inline]
    pub fn vote(&mut self, voter: Voter, span: Range<usize>, seen: &str, wanted: &str) -> Verdict {
        let Some(index) = self.entry(span.clone()) else { return Verdict::Stale };
        let numbers = [voter.program, voter.run, span.start as u64, span.end as u64];
        let [program, run, start, end] = numbers.map(|number| number.to_string());
        self.store([&program, &run, &start, &end, seen, wanted]);

        self.count(voter, index, seen, wanted)
    }

    /// `None` if `span` overlaps another.
    #[inline]
    fn entry(&mut self, span: Range<usize>) -> Option<usize> {
        let index = self.entries.partition_point(|it| it.span.end <= span.start && it.span != span);
        match self.entries.get(index) {
            Some(next) if next.span == span => return Some(index),
            Some(next) if next.span.start < span.end => return None,
            _ => {}
        }
        let before = self.original.get(span.clone())?.to_owned();
        self.entries.insert(index, Entry { span, now: before.clone(), before, state: State::Open });
        Some(index)
    }

    #[inline]
    fn count(&mut self, voter: Voter, index: usize, seen: &str, wanted: &str) -> Verdict {
        if !self.voters.contains(&voter) {
            if self.ends_round(voter) {
                self.voters.clear();
                for entry in &mut self.entries {
                    (entry.before, entry.state) = (entry.now.clone(), State::Open);
                }
            }
            self.voters.push(voter);
        }
        let entry = &mut self.entries[index];
        let original = &self.original[entry.span.clone()];
        let (verdict, now) = match entry.state {
            State::Disputed => return Verdict::Disputed,
            _ if wanted == entry.now => (Verdict::AlreadySo, wanted),
            State::Open if seen == entry.now => (Verdict::Rewritten, wanted),
            // A program that has not been built again still has the original.
            State::Open if seen == original => (Verdict::Disputed, original),
            State::Agreed if [&entry.before, &entry.now, original].contains(&seen) => {
                (Verdict::Disputed, &*entry.before)
            }
            _ => return Verdict::Stale,
        };
        entry.state = if verdict == Verdict::Disputed { State::Disputed } else { State::Agreed };
        if entry.now != now {
            (entry.now, self.text) = (now.to_owned(), OnceCell::new());
        }
        verdict
    }

    /// Each field has its length in front.
    #[inline]
    fn store<const N: usize>(&mut self, fields: [&str; N]) {
        for field in fields {
            let _ = write!(self.unstored, "{} {field}", field.len());
        }
    }
}

#[inline]
fn fields<'t, const N: usize>(text: &mut &'t str) -> Option<[&'t str; N]> {
    let mut fields = [""; N];
    for field in &mut fields {
        let (length, rest) = text.split_once(' ')?;
        (*field, *text) = rest.split_at_checked(length.parse().ok()?)?;
    }
    Some(fields)
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    /// Each vote is a program, its run, what it has seen at the `1` of `a 1 b 2`, and what it wants.
    fn outcome(votes: &[(u64, u64, &str, &str)]) -> (Vec<Verdict>, String) {
        let now = SystemTime::now();
        let mut record = Record::new("a 1 b 2", Some(Times { modified: now, touched: now }), now);
        assert_eq!(record.vote(Voter { program: 9, run: 9 }, 6..7, "2", "two"), Rewritten);
        let vote =
            |&(program, run, seen, wanted)| record.vote(Voter { program, run }, 2..3, seen, wanted);
        let verdicts = votes.iter().map(vote).collect();
        assert_eq!(Record::parse(&record.unstored).unwrap().content(), record.content());
        assert!(Record::parse(&record.unstored[..record.unstored.len() - 1]).is_none());
        (verdicts, record.content().unwrap().strip_suffix(" b two").unwrap().to_owned())
    }

    #[test]
    fn the_programs_of_one_round_must_agree() {
        let disputed = |first| (vec![first, Disputed], "a 1".to_owned());
        assert_eq!(outcome(&[(1, 1, "1", "1"), (2, 2, "1", "22")]), disputed(AlreadySo));
        assert_eq!(outcome(&[(1, 1, "1", "22"), (2, 2, "1", "1")]), disputed(Rewritten));
        assert_eq!(outcome(&[(1, 1, "1", "22"), (2, 2, "22", "333")]), disputed(Rewritten));
        let agreed = (vec![Rewritten, AlreadySo], "a 22".to_owned());
        assert_eq!(outcome(&[(1, 1, "1", "22"), (2, 2, "1", "22")]), agreed);
    }

    #[test]
    fn a_program_that_comes_again_starts_a_new_round() {
        let votes = [(1, 1, "1", "1"), (2, 2, "1", "1"), (1, 3, "1", "22"), (2, 4, "22", "22")];
        assert_eq!(
            outcome(&votes),
            (vec![AlreadySo, AlreadySo, Rewritten, AlreadySo], "a 22".into())
        );
        let votes = [(1, 1, "1", "22"), (1, 2, "22", "333"), (2, 3, "333", "4")];
        assert_eq!(outcome(&votes), (vec![Rewritten, Rewritten, Disputed], "a 22".into()));
    }

    #[test]
    fn a_vote_on_another_text_does_not_count() {
        assert_eq!(outcome(&[(1, 1, "7", "8")]), (vec![Stale], "a 1".into()));
    }
}
