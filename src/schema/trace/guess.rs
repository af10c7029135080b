//! Finding values for a type whose shape serde hides, by mending a guess until it is accepted.
//!
//! The clues are the errors: a missing field is added, a short list is lengthened, and an unknown
//! variant is replaced by a known one. A guess is followed up only if it yields a new clue.

use super::graph::{Graph, Play};
use super::node::NodeId;
use super::observation::Fingerprint;
use crate::probe::Refusal;
use crate::probe::script::{Script, scalars};
use crate::samples;
use crate::schema::model::Scalar;

const FIRST_STRING: &str = samples::STRINGS[0];
const MOST_TRIALS: usize = 4000;
const MOST_REPAIRS: usize = 100;
const MOST_LEVELS: usize = 8;

pub(super) struct Search<'g, 'de, P> {
    graph: &'g Graph<'de, P>,
    id: NodeId,
    guesses: Vec<Script<'de>>,
    trials: usize,
    wants_each_variant: bool,
    found: Vec<(Fingerprint, Script<'de>)>,
}

/// A value with a gap, and what led to it.
#[derive(Clone, Default)]
struct Partial<'de> {
    /// What surrounds the gap, outermost first.
    open: Vec<Open<'de>>,
    /// The clues from before the last repair, but for the one that it answers.
    stale: Vec<Refusal>,
    repairs: usize,
}

/// A list or a map that lacks its last value.
#[derive(Clone)]
enum Open<'de> {
    Seq(Vec<Script<'de>>),
    Map(Vec<(Script<'de>, Script<'de>)>, &'static str),
}

impl<'de> Open<'de> {
    #[inline]
    fn close(self, last: Script<'de>) -> Script<'de> {
        match self {
            Open::Seq(items) => Script::seq(items.into_iter().chain([last])),
            Open::Map(entries, label) => {
                Script::map(entries.into_iter().chain([(Script::Str(label), last)]))
            }
        }
    }

    /// `value` with room for what `clue` misses, if it can be about `value`.
    #[inline]
    fn widening(value: &Script<'de>, clue: &Refusal) -> Option<Self> {
        match (value, clue) {
            (Script::Seq(items), &Refusal::Length(len, _)) if items.len() == len => {
                Some(Open::Seq(items.to_vec()))
            }
            (Script::Map(entries), &Refusal::MissingField(label))
                if !entries.iter().any(|(key, _)| key.is_one_of(&[label])) =>
            {
                Some(Open::Map(entries.to_vec(), label))
            }
            _ => None,
        }
    }
}

impl<'g, 'de, P: Play<'de>> Search<'g, 'de, P> {
    pub fn new(graph: &'g Graph<'de, P>, id: NodeId) -> Self {
        // A string goes first, because a tag would take a number for the index of a variant.
        let mut guesses = vec![
            Script::Str(FIRST_STRING),
            Script::Unsigned(1),
            Script::Bool(true),
            Script::map([]),
            Script::seq([]),
            Script::Unit,
            Script::Float(0.5),
        ];
        guesses.extend(
            [Scalar::String, Scalar::I64].map(scalars).iter().flat_map(|s| s[1..].to_vec()),
        );
        Search { graph, id, guesses, trials: 0, wants_each_variant: false, found: Vec::new() }
    }

    /// One accepted value, grown from `start` if there is one.
    pub fn first(mut self, start: Option<Script<'de>>) -> Option<Script<'de>> {
        match start {
            Some(start) => self.attempt(&Partial::default(), start),
            None => self.fill(&Partial::default()),
        };
        self.found.pop().map(|(_, value)| value)
    }

    /// One value for each variant of an untagged enum that the clues lead to.
    pub fn each_variant(mut self) -> impl Iterator<Item = Script<'de>> {
        self.wants_each_variant = true;
        self.fill(&Partial::default());
        self.found.into_iter().map(|(_, value)| value)
    }

    /// Whether a success below `partial` ends the work on it.
    fn settles(&self, partial: &Partial<'de>) -> bool {
        partial.repairs > 0 || !self.wants_each_variant
    }

    fn fill(&mut self, partial: &Partial<'de>) -> bool {
        let samples = self.graph.samples.iter().map(|sample| sample.script.clone());
        let mut guesses = self.guesses.clone().into_iter().chain(samples);
        guesses.any(|guess| self.attempt(partial, guess) && self.settles(partial))
    }

    /// Puts `value` in the gap, and says whether that led to an accepted value.
    fn attempt(&mut self, partial: &Partial<'de>, value: Script<'de>) -> bool {
        if self.trials >= MOST_TRIALS
            || partial.repairs > MOST_REPAIRS
            || partial.open.len() > MOST_LEVELS
        {
            return false;
        }
        self.trials += 1;
        let whole =
            partial.open.iter().cloned().rfold(value.clone(), |last, open| open.close(last));
        let mut seen = self.graph.judge(self.id, whole.clone());
        seen.clues.retain_mut(|clue| match clue {
            Refusal::Length(_, expected) => {
                expected.clear();
                true
            }
            _ => matches!(clue, Refusal::MissingField(_) | Refusal::UnknownVariant(..)),
        });
        let mut is_solved = false;
        if let Some(Ok(print)) = seen.verdict {
            if !self.found.iter().any(|(known, _)| *known == print) {
                self.found.push((print, whole));
            }
            if self.settles(partial) {
                return true;
            }
            is_solved = true;
        }
        let mut unseen = partial.stale.clone();
        for (index, clue) in seen.clues.iter().enumerate() {
            if let Some(seen) = unseen.iter().position(|other| other == clue) {
                unseen.swap_remove(seen);
                continue;
            }
            let mut stale = seen.clues.clone();
            if !matches!(clue, Refusal::UnknownVariant(..)) {
                // It may come again, about a value further out.
                stale.remove(index);
            }
            let next = Partial { open: partial.open.clone(), stale, repairs: partial.repairs + 1 };
            is_solved |= self.repair(next, value.clone(), clue);
            if is_solved && self.settles(partial) {
                break;
            }
        }
        is_solved
    }

    fn repair(
        &mut self,
        mut partial: Partial<'de>,
        mut value: Script<'de>,
        clue: &Refusal,
    ) -> bool {
        if let Refusal::UnknownVariant(_, names) = clue {
            // Only the first string guess is taken up: the others would all lead to the same.
            return value == Script::Str(FIRST_STRING)
                && (names.iter().any(|name| self.attempt(&partial, Script::Str(name)))
                    || names
                        .iter()
                        .any(|name| self.fill_in(&partial, Open::Map(Vec::new(), name))));
        }
        // The clue is about the newest value or about one round it.
        loop {
            if Open::widening(&value, clue).is_some_and(|open| self.fill_in(&partial, open)) {
                return true;
            }
            let Some(outer) = partial.open.pop() else { return false };
            value = outer.close(value);
        }
    }

    fn fill_in(&mut self, partial: &Partial<'de>, open: Open<'de>) -> bool {
        let mut partial = partial.clone();
        partial.open.push(open);
        self.fill(&partial)
    }
}
