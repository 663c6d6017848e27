//! What is gathered while a word arrives: its syndromes, and where its erasures are.

use itertools::Itertools;

use crate::circuit::gf::Gf;
use crate::circuit::mode::Mode;
use crate::circuit::solver::{Erasures, Problem, Task};
use crate::circuit::{puncture, syndrome};
use crate::code::Roots;
use crate::kinds::block::decoder::receive::Received;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Timed, wires};

/// A Reed-Solomon code with symbols of up to this many bits keeps the textbook's syndromes.
const LARGEST_TEXTBOOK_FIELD: usize = 5;
/// The levels of LUTs in a step of Horner's rule.
const LEVELS_OF_A_STEP: usize = 2;

pub(super) struct Front<'a> {
    plan: &'a Plan<'a>,
    /// The roots that the solver works with.
    roots: Roots,
    /// The lane at whose point the Chien registers stand. The syndromes are scaled
    /// so that the search starts there with no multiplier, however short the code.
    /// It is -1 for a code of the textbooks, whose syndromes then come out unscaled.
    pub home_lane: i64,
}

/// What a beat adds to a word's syndromes and erasures.
struct BeatTerms {
    values: Vec<(String, Net)>,
    erased: Net,
    has_erasure: Net,
}
wires!(BeatTerms { values, erased, has_erasure });

impl<'a> Front<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (code, lanes) = (plan.code, plan.shape.input.lanes as i64);
        let roots = puncture::free_roots(code);
        // The codes of the textbooks keep the textbooks' syndromes, for a few cells more.
        let is_small = code.is_binary() || roots.field.degree() <= LARGEST_TEXTBOOK_FIELD;
        let is_textbook =
            lanes == 1 && is_small && syndrome::beta(&roots, code.mother().n() as i64) == 1;
        Self { plan, roots, home_lane: if is_textbook { -1 } else { (lanes - 1) / 2 } }
    }

    pub fn task(&self) -> Task<'a> {
        Task {
            modes: self.plan.modes,
            syndromes: self.roots.count,
            is_binary: syndrome::has_squares(self.plan.code),
            has_erasures: self.plan.options.erasures,
            varies: false,
            is_textbook: self.home_lane < 0,
        }
    }

    pub fn problem(&self, m: &mut Builder, received: &Received) -> Problem<'a> {
        let Self { plan, ref roots, home_lane } = *self;
        let summary = match home_lane + 1 - plan.code.mother().n() as i64 {
            _ if home_lane < 0 => {
                "Evaluates the received word at each root of the generator.".into()
            }
            shift => format!(
                "Evaluates x^{shift} r(x) at each root. That scaling starts the Chien search at 1."
            ),
        };
        let (share, syndromes) = m.module("syndromes", &summary, |m| {
            let share = self.share(m, received);
            let syndromes = self.accumulate(m, &share);
            (share, syndromes)
        });
        let mode = Mode::first(plan.modes);
        let erasures = plan.options.erasures.then(|| {
            m.module("erasures", "Notes where the erased symbols are.", |m| {
                let BeatTerms { erased, has_erasure, .. } = share.value;
                let list = Erasures::record(
                    m,
                    mode,
                    roots.count,
                    share.with(erased),
                    has_erasure,
                    home_lane,
                );
                let list = m.wait_for("list", list, syndromes.beat).value;
                list.explain(m);
                list
            })
        });
        let task = self.task();
        Problem { task, syndromes, erasures, unsent: None, descriptor: received.descriptor }
    }

    /// The power of x that a word's last lane counts as.
    fn last_lane(&self) -> i64 {
        self.home_lane + 1 - (self.plan.shape.beats_in() * self.plan.shape.input.lanes) as i64
    }

    /// Whether the scaling is one more step of Horner's rule, as in a code of full length. The
    /// loop's own multipliers then do it, and the input needs none.
    fn steps_once_more(&self, m: &Builder) -> bool {
        let is_a_step = syndrome::beta(&self.roots, self.last_lane() - 1) == 1;
        is_a_step && self.plan.shape.input.lanes == 1 && m.budget().levels > LEVELS_OF_A_STEP
    }

    fn share(&self, m: &mut Builder, received: &Received) -> Timed<BeatTerms> {
        let (data, erased) = (received.data, received.erased.value);
        let last_lane = if self.steps_once_more(m) { 0 } else { self.last_lane() };
        let values = syndrome::beat_values(m, self.plan.code, data.value, last_lane);
        let share = m.leave_room(
            "beat",
            data.with(BeatTerms { values, erased, has_erasure: erased.is_nonzero() }),
            2,
        );
        m.explain(share.value.erased, "The lanes of a beat that are erased.");
        m.explain(share.value.has_erasure, "At least one lane of the beat is erased.");
        share
    }

    fn accumulate(&self, m: &mut Builder, share: &Timed<BeatTerms>) -> Timed<Vec<Net>> {
        let (code, lanes, beat) = (self.plan.code, self.plan.shape.input.lanes, share.beat);
        let first = m.first("first", beat);
        let whole = m.later("", beat.end());
        let (values, once_more) = (&share.value.values, self.steps_once_more(m));
        let syndromes =
            m.when(beat.valid, |m| syndrome::accumulate(m, code, values, first, lanes, once_more));
        let syndromes = self.unmasked(m, syndromes);
        let syndromes = self.unpunctured(m, syndromes);
        let named = (self.roots.first..).map(|j| format!("s{j}")).zip(syndromes).collect_vec();
        let syndromes = m.leave_room("whole", whole.with(named), 1);
        m.bus("values", "The syndromes of a whole word.", syndromes.value.iter().cloned());
        syndromes.with(syndromes.value.iter().map(|&(_, value)| value).collect())
    }

    fn unmasked(&self, m: &mut Builder, syndromes: Vec<Net>) -> Vec<Net> {
        let (code, gf) = (self.plan.code, Gf(&self.roots.field));
        if code.layers().mask.is_empty() {
            return syndromes;
        }
        m.comment("The mask's own syndromes are taken out.");
        let (roots, mask) = (syndrome::roots_of(code), code.whole_mask());
        let unmask = |(syndrome, j): (Net, usize)| {
            let masked =
                mask.iter().take(code.mother().n()).zip(0..).filter(|&(&symbol, _)| symbol != 0);
            let of_mask = masked.fold(0, |sum, (&symbol, index)| {
                let power = syndrome::beta(roots, j as i64 * (self.home_lane - index));
                sum ^ gf.0.mul(code.from_wire(symbol), power)
            });
            m.wire(format!("s{j}_unmasked"), syndrome ^ gf.constant(of_mask))
        };
        syndromes.into_iter().zip(roots.first..).map(unmask).collect()
    }

    fn unpunctured(&self, m: &mut Builder, syndromes: Vec<Net>) -> Vec<Net> {
        let (gf, unsent) =
            (Gf(&self.roots.field), puncture::unsent_locator(self.plan.code, self.home_lane));
        if unsent.degree() == 0 {
            return syndromes;
        }
        m.comment("Multiplying S(x) by the locator of the unsent symbols leaves syndromes that do not depend on those symbols.");
        let product = |run: &[Net]| {
            let terms = run.iter().rev().zip(unsent.coefficients());
            terms.fold(Linear::zero(gf.bits()), |sum, (&syndrome, &factor)| {
                sum + gf.times(syndrome, factor)
            })
        };
        let products =
            m.shared_xors("free", syndromes.windows(unsent.degree() + 1).map(product).collect());
        products
            .into_iter()
            .zip(self.roots.first..)
            .map(|(sum, j)| m.wire(format!("free_s{j}"), sum))
            .collect()
    }
}
