//! Finding the phase in software. It has the circuit's checks, but holds values back, so that a new phase
//! applies from where it began and a burst loses no frame.

use std::collections::VecDeque;

use itertools::Itertools;

use super::phases::{LEAD_TO_TAKE_OVER, Phases, WEAK_SHARE};
use crate::simd::Simd;

/// Votes are summed over a run of so many periods, and so many runs are worked on at once.
const RUN: usize = 16;
const RUNS_AT_ONCE: usize = 64;

/// So many runs are held before the earliest at which another phase may have begun, but no more than the most.
const RUNS_BEFORE: usize = 32;
const MOST_RUNS_HELD: usize = 512;

/// A phase had a signal if its votes rose by this much. At a stream's end, this lead is enough to take over.
const EVIDENCE: f32 = 16.0;

#[derive(Clone)]
pub(super) struct PhaseSearch {
    phases: Phases,
    simd: Simd,
    /// The values from run number `first` on, after `lead_in` earlier ones.
    values: Vec<i8>,
    lead_in: usize,
    first: usize,
    /// Each check's votes in each of those runs that is whole.
    votes: Vec<VecDeque<i16>>,
    /// For each check, its lead and the run from which that has been above zero.
    leads: Vec<(i32, usize)>,
    current: usize,
    /// The delay that holds from each aligned value on, for as long as that may be asked.
    delays: VecDeque<(usize, usize)>,
}

impl PhaseSearch {
    pub fn new(phases: Phases) -> Self {
        let (lead_in, checks) =
            (phases.span().next_multiple_of(2 * phases.period), phases.checks.len());
        Self {
            simd: Simd::widest(),
            values: vec![0; lead_in],
            lead_in,
            first: 0,
            votes: vec![VecDeque::new(); checks],
            leads: vec![(0, 0); checks],
            current: 0,
            delays: [(0, phases.period)].into(),
            phases,
        }
    }

    /// Says where in the recording an aligned value was. The places that are asked for do not go back.
    pub fn place_of(&mut self, aligned: usize) -> usize {
        while self.delays.get(1).is_some_and(|&(from, _)| from <= aligned) {
            self.delays.pop_front();
        }
        aligned.saturating_sub(self.delays[0].1)
    }

    fn run_length(&self) -> usize {
        RUN * self.phases.period
    }

    fn runs_voted(&self) -> usize {
        self.first + self.votes[0].len()
    }

    /// Takes more values, and appends those whose phase is settled.
    pub fn push(&mut self, values: &[i8], aligned: &mut Vec<i8>) {
        self.values.extend_from_slice(values);
        loop {
            let runs = (self.values.len() - self.lead_in) / self.run_length() - self.votes[0].len();
            if runs == 0 {
                return;
            }
            let done = self.runs_voted();
            self.simd.run(
                #[inline(always)]
                || self.vote(runs.min(RUNS_AT_ONCE)),
            );
            for run in done..self.runs_voted() {
                let own = self.votes[self.current][run - self.first];
                for ((lead, since), votes) in self.leads.iter_mut().zip(&self.votes) {
                    *lead += i32::from(votes[run - self.first] - own);
                    if *lead <= 0 {
                        (*lead, *since) = (0, run + 1);
                    }
                }
                self.change_if_ahead(LEAD_TO_TAKE_OVER, run + 1, aligned);
            }
            let earliest = self
                .leads
                .iter()
                .map(|&(_, since)| since)
                .min()
                .unwrap_or(0)
                .saturating_sub(RUNS_BEFORE);
            self.release(earliest.max(self.runs_voted().saturating_sub(MOST_RUNS_HELD)), aligned);
        }
    }

    pub fn finish(&mut self, aligned: &mut Vec<i8>) {
        self.change_if_ahead(2 * EVIDENCE as i32, self.runs_voted(), aligned);
        let count =
            self.values.len() - self.lead_in + self.phases.checks[self.current].alignment.delay;
        self.values.resize(self.lead_in + count, 0);
        self.align(count, aligned);
    }

    /// Adds each check's votes for the next runs. A term is a byte with its sign on top and whether it is weak
    /// below, so one sum gives both the parity and the count of weak terms.
    #[inline(always)]
    fn vote(&mut self, runs: usize) {
        let (period, start) = (self.phases.period, self.votes[0].len() * self.run_length());
        let values = &self.values[start..start + self.lead_in + runs * self.run_length()];
        let total = values.iter().map(|value| u32::from(value.unsigned_abs())).sum::<u32>();
        let least = (WEAK_SHARE * total as f32 / values.len() as f32).ceil().max(1.0) as u8;
        let terms = values
            .iter()
            .map(|&value| u8::from(value > 0) << 7 | u8::from(value.unsigned_abs() < least))
            .collect_vec();
        let rows = values.len() / period;
        let mut columns = vec![0; values.len()];
        match period {
            2 => {
                let (even, odd) = columns.split_at_mut(rows);
                for ((even, odd), pair) in even.iter_mut().zip(odd).zip(terms.as_chunks::<2>().0) {
                    [*even, *odd] = *pair;
                }
            }
            _ => {
                for (place, column) in columns.chunks_mut(rows).enumerate() {
                    column
                        .iter_mut()
                        .zip(terms.chunks_exact(period))
                        .for_each(|(term, row)| *term = row[place]);
                }
            }
        }
        let mut sums = vec![0_u8; runs * RUN];
        for (check, votes) in self.phases.checks.iter().zip(&mut self.votes) {
            sums.fill(u8::from(check.is_odd) << 7);
            for lag in &check.lags {
                let place = self.lead_in + period - 1 - lag;
                let column = &columns[place % period * rows + place / period..];
                sums.iter_mut().zip(column).for_each(|(sum, term)| *sum = sum.wrapping_add(*term));
            }
            let vote = |&sum: &u8| i8::from(sum == 0) - i8::from(sum == 0x80);
            votes.extend(
                sums.as_chunks::<RUN>()
                    .0
                    .iter()
                    .map(|run| i16::from(run.iter().map(vote).sum::<i8>())),
            );
        }
    }

    /// The change is put halfway between the end of the old phase's signal and the start of the new one's.
    fn change_if_ahead(&mut self, enough: i32, end: usize, aligned: &mut Vec<i8>) {
        let Some(new) = self
            .leads
            .iter()
            .position_max_by_key(|(lead, _)| lead)
            .filter(|&new| self.leads[new].0 >= enough)
        else {
            return;
        };
        let (since, end) = (self.leads[new].1.max(self.first) - self.first, end - self.first);
        let votes = |check: usize| self.votes[check].range(..end).map(|&vote| f32::from(vote));
        // A signal lasts for as long as its votes are above half their usual level.
        let half = (votes(new).skip(since).sum::<f32>() / (2 * (end - since)) as f32).max(0.25);
        let best_start = |votes: &mut dyn Iterator<Item = f32>| {
            let sums =
                votes.scan(0.0, |sum, vote| Some(*sum + vote - half).inspect(|&next| *sum = next));
            sums.zip(1..).fold((0.0, 0), |best, own| if own.0 > best.0 { own } else { best })
        };
        let ((evidence, old_end), (_, new_runs)) =
            (best_start(&mut votes(self.current)), best_start(&mut votes(new).skip(since).rev()));
        // A stretch of zeros passes the checks of several phases, and is no evidence for either.
        let lead = votes(self.current).zip(votes(new)).take(old_end).map(|(old, new)| old - new);
        let evidence = evidence.min(lead.sum());
        let run = if evidence < EVIDENCE { 0 } else { (old_end + end - new_runs) / 2 };
        let next = self.first + end;
        self.release(self.first + run.min(end), aligned);
        self.current = new;
        self.leads.fill((0, next));
        self.delays
            .push_back((self.first * self.run_length(), self.phases.checks[new].alignment.delay));
        // Noise changes the phase again and again, and gives no frame that would ask for a place.
        self.delays.drain(..self.delays.len().saturating_sub(MOST_RUNS_HELD));
    }

    /// Aligns the runs before one, and forgets them.
    fn release(&mut self, run: usize, aligned: &mut Vec<i8>) {
        let runs = run.saturating_sub(self.first);
        self.align(runs * self.run_length(), aligned);
        self.values.drain(..runs * self.run_length());
        self.votes.iter_mut().for_each(|votes| drop(votes.drain(..runs)));
        self.first += runs;
    }

    fn align(&self, count: usize, aligned: &mut Vec<i8>) {
        let alignment = self.phases.checks[self.current].alignment;
        if !alignment.is_turned && !alignment.is_inverted {
            return aligned
                .extend_from_slice(&self.values[self.lead_in - alignment.delay..][..count]);
        }
        let sources = [0, 1].map(|place| alignment.source(place));
        aligned.extend((0..count).map(|place| {
            let (back, changes_sign) = sources[place % 2];
            self.values[self.lead_in + place - back] * if changes_sign { -1 } else { 1 }
        }));
    }
}
