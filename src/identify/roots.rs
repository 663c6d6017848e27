//! Reed-Solomon and BCH codes: their words all vanish on a run of powers of one element. Under a
//! mask they do not vanish there, but they still agree.

use itertools::Itertools;

use super::candidate::{Candidate, search_all, weigh, with_and_without_parity_bit};
use super::fields::{Choice, Effort, choices, minimal_polynomial};
use super::reading::Reading;
use super::spectrum::everywhere;
use crate::code::{Code, DUAL_BASIS_KEY};
use crate::field::{Embedding, Field, Symbol, gcd};
use crate::parallel;

/// A word with more roots has next to no message.
const MOST_ROOTS: usize = 4096;
const FAMILY_COST: f64 = 2.0;

/// The roots alpha^(step * (first + i)) for i below `count`.
#[derive(Clone, Copy)]
struct RootRun {
    first: usize,
    step: usize,
    count: usize,
}

struct RootSearch {
    alphabet: Field,
    field: Field,
    embedding: Embedding,
    /// It gives the elements for the symbols, if they are in its basis.
    dual: Option<Code>,
}

pub(super) fn search(reading: &Reading, given: Option<&Field>, effort: Effort) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (inner, is_extended) in with_and_without_parity_bit(reading) {
        let in_fields = |choice: &Choice| {
            let searches = choice
                .fields()
                .map_or(Vec::new(), |(alphabet, field)| RootSearch::all(alphabet, field));
            let names = searches.iter().flat_map(|search| {
                search.names(&inner.telling_words(), inner.length(), inner.words.len())
            });
            names.filter_map(|(name, cost)| weigh(&name, is_extended, reading, cost)).collect_vec()
        };
        let threads = if effort == Effort::Wide { parallel::all_threads() } else { 1 };
        found.extend(search_all(threads, &choices(&inner, given, effort), in_fields));
    }
    found
}

/// Returns the BCH codes of length n whose generators divide a binary polynomial, with their costs.
pub(super) fn names_from_generator(
    generator: &[Symbol],
    n: usize,
    words: usize,
) -> Vec<(String, f64)> {
    let degrees = (2..=16).filter(|&m| n < 1 << m && m < generator.len());
    degrees
        .flat_map(|m| RootSearch::all(Field::binary(1), Field::binary(m)))
        .flat_map(|search| search.names(&[generator], n, words))
        .collect()
}

impl RootSearch {
    /// Makes a search for each basis.
    fn all(alphabet: Field, field: Field) -> Vec<Self> {
        let is_ccsds = alphabet.size() == 256 && alphabet.polynomial() == 0x187;
        let dual = is_ccsds.then(|| "ccsds-223".parse().expect("it is a preset"));
        let search = |dual| Self {
            embedding: Embedding::new(&alphabet, &field),
            alphabet: alphabet.clone(),
            field: field.clone(),
            dual,
        };
        [None].into_iter().chain(dual.map(Some)).map(search).collect()
    }

    fn period(&self) -> usize {
        self.field.size() - 1
    }

    fn spectrum(&self, word: &[Symbol]) -> Vec<Symbol> {
        let element = |&symbol: &Symbol| {
            self.embedding.up(self.dual.as_ref().map_or(symbol, |code| code.from_wire(symbol)))
        };
        everywhere(word.iter().rev().map(element).collect(), &self.field)
    }

    /// Returns the codes of length n that the words may be of, with their costs. None costs more than `all_words` could repay.
    fn names(&self, words: &[&[Symbol]], n: usize, all_words: usize) -> Vec<(String, f64)> {
        if n > self.period() || words.is_empty() {
            return Vec::new();
        }
        let spectra = words.iter().map(|word| self.spectrum(word)).collect_vec();
        let usual = usual_values(&spectra);
        let exponents = |is_root: &dyn Fn(usize, Symbol) -> bool| {
            let agreed = usual.iter().filter(|&&(element, value)| is_root(element, value));
            agreed
                .filter_map(|&(element, _)| self.field.log(element as Symbol))
                .sorted()
                .collect_vec()
        };
        let mut sets = vec![exponents(&|_, value| value == 0)];
        if words.len() > 1 {
            sets.push(exponents(&|_, _| true));
        } else {
            // One word can show no mask but the erased page's.
            let erased = self.spectrum(&vec![(self.alphabet.size() - 1) as Symbol; n]);
            sets.push(exponents(&|element, value| value == erased[element]));
        }
        let runs = sets
            .iter()
            .dedup()
            .filter(|set| set.len() <= MOST_ROOTS)
            .flat_map(|set| self.longest_runs(set, n));
        // A root at either end may be there by chance.
        let shorter = |run: RootRun| {
            [(0, 0), (0, 1), (1, 1)].map(|(skip, less)| RootRun {
                first: run.first + skip,
                count: run.count - less,
                ..run
            })
        };
        let named =
            runs.flat_map(shorter).filter(|run| run.count > 0).filter_map(|run| self.name(run, n));
        let is_hopeful = |(_, parity, cost): &(String, usize, f64)| {
            (parity * all_words) as f64 * (self.alphabet.size() as f64).log2() > *cost
        };
        let cheapest = named
            .filter(is_hopeful)
            .sorted_by(|a, b| a.2.total_cmp(&b.2))
            .unique_by(|(name, ..)| name.clone());
        let by_parity = cheapest
            .into_group_map_by(|&(_, parity, _)| parity)
            .into_iter()
            .sorted_by_key(|(parity, _)| *parity);
        by_parity
            .flat_map(|(_, names)| names.into_iter().take(3))
            .map(|(name, _, cost)| (name, cost))
            .collect()
    }

    /// Returns the longest runs among the exponents that a code of length n can have.
    fn longest_runs(&self, exponents: &[usize], n: usize) -> Vec<RootRun> {
        let (period, mut has) = (self.period(), vec![false; self.period()]);
        exponents.iter().for_each(|&exponent| has[exponent] = true);
        let steps = |&start: &usize| {
            exponents.iter().map(move |&next| {
                (start, if next == start { 1 } else { (next + period - start) % period })
            })
        };
        let run = |(start, step): (usize, usize)| {
            let count = (0..n - 1).take_while(|index| has[(start + index * step) % period]).count();
            let common = gcd(step, period);
            (start.is_multiple_of(common) && period / common >= n).then_some((start, step, count))
        };
        let starts = exponents
            .iter()
            .flat_map(steps)
            .filter(|&(start, step)| !has[(start + period - step) % period]);
        let longest = starts.filter_map(run).max_set_by_key(|&(.., count)| count);
        // Each run is found from both ends, and once for each conjugate.
        let run = |(start, step, count): (usize, usize, usize)| {
            Some(RootRun {
                first: (0..period).find(|first| first * step % period == start)?,
                step,
                count,
            })
        };
        longest
            .into_iter()
            .sorted_by_key(|&(_, step, _)| step)
            .take(4 * self.field.degree() + 4)
            .filter_map(run)
            .collect()
    }

    /// Returns the name of a run's code, its parity symbols, and the bits that it takes to choose it.
    fn name(
        &self,
        RootRun { first, step, count }: RootRun,
        n: usize,
    ) -> Option<(String, usize, f64)> {
        let (q, period, first) = (self.alphabet.size(), self.period(), first % self.period());
        let cosets =
            (first..first + count).flat_map(|index| self.embedding.coset(index * step % period));
        let parity = cosets.unique().count();
        let k = n.checked_sub(parity).filter(|&k| k > 0)?;
        let (m, any) = (self.field.degree() / self.alphabet.degree(), (period as f64).log2());
        let (mut keys, mut step) = (self.field.keys(), step);
        // In a binary code, a step is another polynomial for the field.
        if q == 2 && gcd(step, period) == 1 {
            let polynomial = minimal_polynomial(&self.embedding, step);
            keys = if polynomial == self.field.polynomial() {
                String::new()
            } else {
                format!(",poly={polynomial:#x}")
            };
            step = 1;
        }
        let family = match m {
            1 => format!("rs:{n},{k},q={q}"),
            _ => format!("bch:{n},{k},q={q},m={m}"),
        };
        let basis = if self.dual.is_some() { DUAL_BASIS_KEY } else { "" };
        let costs = [
            FAMILY_COST + 1.0 + 1.5 * (count as f64).log2(),
            if keys.is_empty() { 0.0 } else { 2.0 + any - (self.field.degree() as f64).log2() },
            match first {
                1 => 1.0,
                0 => 2.0,
                _ => 2.0 + any,
            },
            // Of two ways to write one run, the one with the smaller step is the usual.
            if step == 1 { 0.5 } else { 2.0 + any + step as f64 / period as f64 },
        ];
        Some((
            format!("{family}{keys},first-root={first},root-step={step}{basis}"),
            parity,
            costs.iter().sum(),
        ))
    }
}

/// Returns the elements at which most spectra have one value, with that value. It uses Boyer and Moore's vote.
fn usual_values(spectra: &[Vec<Symbol>]) -> Vec<(usize, Symbol)> {
    let (mut leaders, mut leads) = (spectra[0].clone(), vec![0_u16; spectra[0].len()]);
    for spectrum in spectra {
        for (leader, lead, &value) in itertools::izip!(&mut leaders, &mut leads, spectrum) {
            *leader = if *lead == 0 { value } else { *leader };
            *lead = if *leader == value { *lead + 1 } else { *lead - 1 };
        }
    }
    let mut votes = vec![0_u16; leaders.len()];
    for spectrum in spectra {
        itertools::izip!(&mut votes, &leaders, spectrum)
            .for_each(|(votes, leader, value)| *votes += u16::from(leader == value));
    }
    leaders
        .into_iter()
        .enumerate()
        .filter(|&(element, _)| 2 * usize::from(votes[element]) > spectra.len())
        .collect()
}
