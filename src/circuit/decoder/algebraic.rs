//! BCH and Reed-Solomon decoding: syndromes, solver, Chien search, Forney's formula.

use itertools::Itertools;

use super::receive::Received;
use super::{Findings, Timed, Verdict, tally};
use crate::circuit::chien::{Search, Term, register_sums};
use crate::circuit::control::{Flow, Span, delay, hold_for};
use crate::circuit::gf::Gf;
use crate::circuit::solver::erasures::Erasures;
use crate::circuit::solver::{Solution, berlekamp_massey, peterson};
use crate::circuit::{Architecture, Plan, lane_name, syndrome};
use crate::code::Roots;
use crate::netlist::{Builder, Net, Radix};

/// In bits.
const LARGEST_TEXTBOOK_FIELD: usize = 5;

struct Decoder<'a> {
    plan: &'a Plan<'a>,
    roots: &'a Roots,
    gf: Gf<'a>,
    flow: Flow,
    lanes: usize,
    beats: usize,
    /// The lane at whose point the Chien registers stand. The syndromes are scaled
    /// so that the search starts there with no multiplier, however short the code.
    home_lane: i64,
}

/// The polynomials' values at each lane's point.
struct Values {
    /// The locator is `even + odd`, and `odd` is x times its derivative.
    even: Vec<Net>,
    odd: Vec<Net>,
    evaluator: Vec<Net>,
}

pub(super) fn find_errors(
    m: &mut Builder,
    flow: Flow,
    plan: &Plan,
    received: &Received,
) -> Findings {
    let roots =
        plan.code.roots().expect("the plan gives these architectures only to codes with roots");
    let (n, lanes) = (plan.code.n(), plan.shape.lanes);
    // The codes of the textbooks keep the textbooks' syndromes, for a few cells more.
    let is_small = plan.code.is_binary() || roots.field.degree() <= LARGEST_TEXTBOOK_FIELD;
    let textbook = lanes == 1 && is_small && syndrome::beta(roots, n as i64) == 1;
    let home_lane = if textbook { -1 } else { (lanes as i64 - 1) / 2 };
    let decoder = Decoder {
        plan,
        roots,
        gf: Gf(&roots.field),
        flow,
        lanes,
        beats: plan.shape.beats(n),
        home_lane,
    };

    let (solution, time) = decoder.solve(m, received);
    let (search, values) = m.module(
        "chien",
        "The Chien search, highest position first. The sums follow their terms, from registers.",
        |m| {
            let beat = Span::after(m, "search", solution.done, decoder.beats);
            m.show(beat.valid, Radix::States(&["idle", "searching"]));
            let search = Timed { value: &solution, beat, time: time + 1 };
            (search, decoder.evaluate(m, search))
        },
    );
    let (found, errors) = if plan.code.is_binary() {
        let found = m.module(
            "zeros",
            "A root of the locator marks a wrong bit, a clock after its sum.",
            |m| decoder.find_roots(m, &values),
        );
        (found, found)
    } else {
        m.module(
            "forney",
            "Forney's formula: at a root, the error is evaluator / odd part of the locator.",
            |m| {
                let found = decoder.find_roots(m, &values);
                (found, decoder.error_values(m, &values.value, found))
            },
        )
    };
    let verdict = m.module(
        "status",
        "A word fails unless its locator has as many roots as its length.",
        |m| decoder.judge(m, search, found, errors),
    );
    Findings { errors, verdict, clean_failures: false }
}

impl Decoder<'_> {
    /// Returns the solution and the time at which it is valid.
    fn solve(&self, m: &mut Builder, received: &Received) -> (Solution, usize) {
        let Self { plan, roots, gf, flow, lanes, beats, .. } = *self;
        let mut intake = *received;
        let summary = match self.home_lane + 1 - plan.code.n() as i64 {
            _ if self.home_lane < 0 => {
                "Evaluates the received word at each root of the generator.".into()
            }
            shift => format!(
                "Evaluates x^{shift} r(x) at each root. That scaling starts the Chien search at 1."
            ),
        };
        let syndromes = m.module("syndromes", &summary, |m| {
            let last_lane = self.home_lane + 1 - (beats * lanes) as i64;
            let mut values = syndrome::beat_values(m, plan.code, received.data, last_lane);
            if plan.is_fast() {
                values
                    .iter_mut()
                    .for_each(|(j, value)| *value = m.register(format!("s{j}_beat"), *value));
                let erased = m.register("staged_erased", received.erased);
                let [valid, last] =
                    [m.flag("staged_valid", received.valid), m.flag("staged_last", received.last)];
                intake = Received::new(m, flow, "staged", [received.data, erased, valid, last]);
            }
            let first = if beats == 1 { Net::high() } else { intake.first };
            let syndromes =
                m.when(intake.take, |m| syndrome::accumulate(m, plan.code, &values, first, lanes));
            let names = (roots.first..).map(|j| format!("s{j}"));
            let meaning = "The syndromes, whole on the clock after a word's last beat.";
            m.bus("values", meaning, names.zip(syndromes.iter().copied()));
            syndromes
        });
        let erasures = plan.options.erasures.then(|| {
            m.module("erasures", "Notes where the erased symbols are.", |m| {
                m.when(intake.take, |m| {
                    Erasures::record(
                        m,
                        roots,
                        intake.erased,
                        (intake.first, intake.last),
                        self.home_lane,
                        beats,
                    )
                })
            })
        });

        let solution = if plan.architecture == Architecture::Peterson {
            m.module("solver", "Peterson's closed form of the locator, with no division.", |m| {
                peterson::solve(m, gf, &syndromes, intake.done)
            })
        } else {
            let problem = berlekamp_massey::Problem {
                gf,
                syndromes: &syndromes,
                erasures,
                start: intake.done,
                binary: syndrome::has_squares(plan.code),
                clocks_per_word: beats,
                pipelined: plan.is_fast(),
            };
            berlekamp_massey::solve(m, flow, problem)
        };
        let time = solution.clocks + usize::from(plan.is_fast());
        (solution, time)
    }

    fn evaluate(&self, m: &mut Builder, start: Timed<&Solution>) -> Timed<Values> {
        let Self { roots, lanes, .. } = *self;
        let solution = start.value;
        let search = Search { roots, lanes, load: solution.done, valid: start.beat.valid };
        let offsets = (0..lanes as i64).map(|lane| lane - self.home_lane).collect_vec();
        // The solver's evaluator lacks a factor of x^(first root + number of syndromes).
        let evaluator_low = (roots.first + roots.count) as i64;
        let exponents = (0..solution.locator.len() as i64)
            .chain((evaluator_low..).take(solution.evaluator.len()))
            .collect_vec();
        let scale =
            if self.home_lane < 0 { 0 } else { search.cheapest_scale(&exponents, &offsets) };

        let enable = self.flow.enable(m, "working", &[solution.done, start.beat.valid]);
        let (locator, evaluator) = m.when(enable, |m| {
            (
                search.terms(m, "term", &solution.locator, scale),
                search.terms(m, "evaluator_term", &solution.evaluator, evaluator_low + scale),
            )
        });
        let every_other = |from| locator.iter().copied().skip(from).step_by(2).collect();
        let parts: [(_, Vec<Term>); 3] = match evaluator.is_empty() {
            true => [("sum", locator), ("odd", Vec::new()), ("evaluator", evaluator)],
            false => [("even", every_other(0)), ("odd", every_other(1)), ("evaluator", evaluator)],
        };
        let sums = parts.iter().cartesian_product(offsets.iter().enumerate());
        let sums = sums.map(|((name, terms), (lane, &offset))| {
            (lane_name(name, lane, lanes), search.at(terms, offset))
        });
        m.comment("The sums of the terms, at each position of the beat.");
        let (sums, clocks) = register_sums(m, self.gf.bits(), sums.collect(), self.plan.is_fast());
        let [even, odd, evaluator] =
            std::array::from_fn(|part| sums[part * lanes..][..lanes].to_vec());
        let meanings = [
            "The sum of the locator's terms at each lane's position, or of its even ones.",
            "The sum of its odd terms, which is x times its derivative.",
            "The evaluator at each lane's position.",
        ];
        for (((name, _), meaning), values) in
            parts.iter().zip(meanings).zip([&even, &odd, &evaluator])
        {
            m.numbered_bus(name, meaning, values);
        }
        let values = start.later(m, "sums", clocks, Values { even, odd, evaluator });
        sums.iter()
            .filter(|_| lanes == 1)
            .for_each(|&sum| m.show_while(sum, Radix::Element, values.beat.valid));
        values
    }

    /// A bit for each lane.
    fn find_roots(&self, m: &mut Builder, values: &Timed<Values>) -> Timed<Net> {
        let (code, Values { even, odd, evaluator }) = (self.plan.code, &values.value);
        let is_root = |lane: usize| {
            let is_root = even[lane].equals(odd[lane]);
            // Without S(2j) = S(j)^2, the solver may ask for an error value other than 1.
            let checks_value = code.is_binary() && !syndrome::has_squares(code);
            if checks_value { is_root & evaluator[lane].equals(odd[lane]) } else { is_root }
        };
        let found = Net::concat((0..self.lanes).map(is_root));
        let found = self.plan.shape.clear_spare_lanes(found, values.beat.last, code.n());
        let found = m.register("is_root", found.only_if(values.beat.valid));
        m.explain(found, "The lanes whose position is a root of the locator.");
        let found = values.later(m, "root", 1, found);
        m.show_while(found.value, Radix::Stages, found.beat.valid);
        found
    }

    /// `values` are a clock ahead of `found`.
    fn error_values(&self, m: &mut Builder, values: &Values, found: Timed<Net>) -> Timed<Net> {
        let Self { plan, gf, lanes, .. } = *self;
        if values.odd[0].is_always(false) {
            return Timed { value: Net::zero(plan.shape.data_bits()), ..found };
        }
        let (mut inverses, mut clocks) = gf.invert(m, &values.odd);
        if plan.is_fast() {
            // A block RAM's output is slow, so it gets a clock to itself.
            let stage =
                |(lane, &inverse)| m.register(lane_name("reciprocal", lane, lanes), inverse);
            inverses = inverses.iter().enumerate().map(stage).collect();
            clocks += 1;
        }
        let at_root = delay(m, "at_root", found.value, clocks - 1);
        let error = |(lane, inverse): (usize, Net)| {
            let name = lane_name("numerator", lane, lanes);
            let numerator = delay(m, &name, values.evaluator[lane], clocks - 1);
            let factor = gf.factor_in(m, &name, numerator, |error| plan.code.to_wire(error));
            factor
                .named(&name, |name, row| m.register(name, row))
                .times(inverse)
                .only_if(at_root.bit(lane))
        };
        let errors = Net::concat(inverses.into_iter().enumerate().map(error).collect_vec());
        let errors = m.register("errors", errors);
        m.explain(errors, "The error value of each lane, or 0.");
        let errors = found.later(m, "errors", clocks, errors);
        m.show_while(errors.value, Radix::Symbols, errors.beat.valid);
        errors
    }

    fn judge(
        &self,
        m: &mut Builder,
        search: Timed<&Solution>,
        found: Timed<Net>,
        errors: Timed<Net>,
    ) -> Timed<Verdict> {
        let solution = search.value;
        let width = solution.length.width();
        let counts = if self.plan.options.erasures {
            m.comment(
                "An erased symbol may have been right, so changes are counted apart from roots.",
            );
            let changed =
                Net::concat(errors.value.split(self.gf.bits()).into_iter().map(Net::is_nonzero));
            let changed = m.register("changed", changed);
            let was_root = delay(m, "was_root", found.value, errors.time + 1 - found.time);
            let marks = errors.later(m, "changed", 1, [("roots", was_root), ("changes", changed)]);
            tally::count(m, marks, width)
        } else {
            // The verdict must not come before the error values.
            let wait = errors.time.saturating_sub(found.time + tally::clocks(self.lanes));
            let was_root = delay(m, "was_root", found.value, wait);
            let marks = found.later(m, "was_root", wait, [("roots", was_root)]);
            let Timed { value: [roots], beat, time } = tally::count(m, marks, width);
            Timed { value: [roots; 2], beat, time }
        };
        let [roots, corrected] = counts.value;

        m.comment("The solver's L, kept until the count is complete.");
        let [length, too_long] = [("length", solution.length), ("too_long", solution.too_long)]
            .map(|(name, value)| {
                let loaded = m.when(m.enable() & solution.done, |m| {
                    m.register(format!("{name}_loaded"), value)
                });
                hold_for(m, name, loaded, search.beat.last, counts.time - search.time, self.beats)
            });
        let failed = m.wire("failed", too_long | !roots.equals(length));
        tally::verdict(m, self.plan, counts.with(Verdict { failed, corrected }))
    }
}
