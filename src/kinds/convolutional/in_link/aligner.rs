//! The circuit that finds the phase, and delays and turns the values to suit the decoder.
//!
//! It gives a beat for each that it takes, so a change of phase only repeats or skips a few values.

use itertools::Itertools;

use super::aligner_model::{AlignerModel, least_sure};
use super::phases::{LEAD_TO_TAKE_OVER, PhaseCheck, Phases};
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::circuit::lanes::after_any;
use crate::codec::{Chain, SoftBits};
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, Radix, bits_for};
use crate::simd::Simd;

pub(super) struct PhaseAligner {
    pub phases: Phases,
    pub soft: SoftBits,
}

impl PartLogic for PhaseAligner {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let (width, phases) = (self.soft.width(), &self.phases);
        let lanes = input.beat.data.width() / width;
        let stream = AxiStream::buffered(m, |m, advance| {
            input.take_when(m, advance);
            let (values, current, starts_odd) = m.when(input.valid, |m| {
                let beat = input.beat.data.split(width).into_iter().map(symmetric).collect_vec();
                let values = history(m, "values", &beat, phases.period + lanes + 1).split(width);
                let summary = "Runs a parity check for each phase, and follows the one that holds most often.";
                let current = m.module("search", summary, |m| self.search(m, &beat));
                let was_odd = m.declare("next_starts_odd", 1);
                m.next_from_zero(was_odd, !was_odd);
                (values, current, if lanes % 2 == 1 { !was_odd } else { Net::low() })
            });
            m.comment("Each lane takes its value from where the phase has it.");
            let of_lane = |lane: usize| {
                let from = |place: usize| {
                    let choices =
                        phases.checks.iter().zip(current.split(1)).map(|(check, is_chosen)| {
                            let (back, changes_sign) = check.alignment.source(place);
                            Net::concat([
                                values[lanes - 1 - lane + back],
                                Net::constant(1, changes_sign.into()),
                            ])
                            .only_if(is_chosen)
                        });
                    Net::any(choices.collect_vec())
                };
                let chosen = m.register(
                    format!("chosen{lane}"),
                    starts_odd.select(from(lane + 1), from(lane)),
                );
                let value = chosen.slice(0..width);
                let negated = if width == 1 { !value } else { (!value).plus(1) };
                m.wire(format!("aligned{lane}"), chosen.top_bit().select(negated, value))
            };
            let data = Net::concat((0..lanes).rev().map(of_lane).collect_vec());
            let valid =
                (0..2).fold(input.valid, |valid, rank| m.flag(format!("valid{rank}"), valid));
            (valid, FrameBeat::plain(data, Net::low()))
        });
        (stream, 3)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", AlignerModel::new(&self.phases, self.soft)))
    }
}

/// The most negative value has no opposite, so it becomes the next one up.
fn symmetric(value: Net) -> Net {
    let width = value.width();
    let is_lowest = value.is(1 << (width - 1));
    if width == 1 { value } else { Net::concat([value.bit(0) | is_lowest, value.slice(1..width)]) }
}

/// Keeps so many of the latest items, with the newest lowest.
fn history(m: &mut Builder, name: &str, beat: &[Net], count: usize) -> Net {
    let line = m.declare(name, count * beat[0].width());
    m.next_from_zero(line, Net::concat(beat.iter().copied().chain([line])).slice(0..line.width()));
    line
}

impl PhaseAligner {
    /// Returns a bit for each phase, of which one is high.
    fn search(&self, m: &mut Builder, beat: &[Net]) -> Net {
        let (phases, width, least) =
            (&self.phases, self.soft.width(), least_sure(self.soft) as usize);
        let is_one = |value: &Net| if width == 1 { *value } else { !value.top_bit() };
        let is_sure = |value: &Net| match least {
            1 => value.is_nonzero(),
            _ => !value.is_below(least) & value.is_below((1 << width) - least + 1),
        };
        let ones = history(m, "ones", &beat.iter().map(is_one).collect_vec(), phases.span());
        let sure = (width > 1)
            .then(|| history(m, "sure", &beat.iter().map(is_sure).collect_vec(), phases.span()));
        let starts = Cycle::new(m, "beat", phases.period / beat.len()).at(m, "starts_period", 0);
        m.when(starts, |m| {
            m.comment("A check votes 1 if it holds and -1 if not, unless one of its values is weak.");
            let vote = |(index, check): (usize, &PhaseCheck)| {
                let counts = sure.map_or(Net::high(), |sure| Net::all(check.lags.iter().map(|&lag| sure.bit(lag))));
                let fails = Net::sum(check.lags.iter().map(|&lag| ones.bit(lag))).is(usize::from(!check.is_odd));
                m.flag(format!("vote{index}"), Net::concat([counts, counts & fails]))
            };
            let votes = phases.checks.iter().enumerate().map(vote).collect_vec();
            let current = m.declare("phase", votes.len());
            let own = m.wire("own_vote", Net::any(votes.iter().zip(current.split(1)).map(|(vote, is_own)| vote.only_if(is_own))));

            m.comment("A lead adds up how far a phase's votes are above the present one's, and never falls below zero.");
            let bits = bits_for(LEAD_TO_TAKE_OVER as usize);
            let leads = (0..votes.len()).map(|index| m.declare(format!("lead{index}"), bits)).collect_vec();
            let ahead = m.wire("is_far_ahead", Net::concat(leads.iter().map(|lead| lead.top_bit())));
            let changes = m.wire("changes_phase", ahead.is_nonzero());
            for (index, (vote, &lead)) in votes.iter().zip(&leads).enumerate() {
                let gain = m.flag(format!("gain{index}"), vote.sign_extended(3) - own.sign_extended(3));
                let sum = m.wire(format!("next_lead{index}"), lead.widened() + gain.sign_extended(bits + 1));
                m.next_from_zero(lead, sum.slice(0..bits).unless(changes | sum.top_bit()));
            }
            m.when(changes, |m| m.next_from(current, Net::constant(current.width(), 1), ahead & !after_any(ahead)));
            m.show(current, Radix::Stages);
            m.explain(current, "A bit for each phase, of which the one in use is high.")
        })
    }
}
