//! Error trapping. The syndrome of a burst, shifted until the burst's place reaches the top of the
//! register, is the burst itself with zeros below it. Nothing is fed back from what is found, so
//! a wide beat looks through all its windows side by side, and that logic can be pipelined.
//!
//! ```text
//! beats --> divider --> syndrome * x^lane --> zeros below the window? --> its bits --> errors
//! ```

use itertools::Itertools;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::{divider, tally};
use crate::circuit::remainder::Modulus;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, wires};

/// What the windows that start in one beat have caught.
struct Catch {
    /// The burst's bits, from the beat's first lane on, and into the beats after it.
    burst: Net,
    is_trapped: Net,
}
wires!(Catch { burst, is_trapped });

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let modulus = Modulus::new(plan.code, 1);
    let remainder = divider::divide(m, plan, &modulus, received.data);
    let summary =
        "Shifts the syndrome, and takes the burst from each window that has only zeros below it.";
    let (errors, failed) = m.module("trap", summary, |m| {
        let catch = look(m, plan, &modulus, remainder);
        gather(m, catch, plan.shape.input.lanes)
    });
    let verdict = m.module("status", "Counts the corrected bits.", |m| {
        let count = tally::count(m, "count", errors, plan.shape.status_bits - 1);
        Verdict::attach(m, received.descriptor, failed, count)
    });
    Findings::new(errors, verdict, Failures::Untouched)
}

fn look(m: &mut Builder, plan: &Plan, modulus: &Modulus, remainder: Timed<Net>) -> Timed<Catch> {
    let (lanes, degree) = (plan.shape.input.lanes, modulus.degree());
    let bits = plan.code.burst().expect("trapping is for burst codes");
    m.comment("The search takes a clock for each beat.");
    let beat = m.each_beat("search", remainder.beat);
    m.show(beat.valid, Radix::States(&["idle", "searching"]));
    let syndrome = m.declare("syndrome", degree);
    m.show_while(syndrome, Radix::Stages, beat.valid);
    let stepped = m.xors("syndrome", modulus.shifted(syndrome.into(), lanes));
    m.next(syndrome, remainder.beat.valid.select(remainder.value, stepped));
    m.figure("The syndrome register", "s", plan.code.alphabet(), &[syndrome]);

    m.comment(
        "A burst does not wrap round, so only the windows that lie wholly inside the word count.",
    );
    let windows = plan.code.n() + 1 - bits;
    let inside = match plan.shape.input.beats(windows) {
        all if all == beat.clocks() => beat,
        beats => m.starting_with("inside", beat, beats),
    };
    let counts = |lane| {
        if lane < plan.shape.input.last_lanes(windows) {
            inside.valid
        } else {
            inside.valid & !inside.last
        }
    };

    m.comment(format!(
        "The syndrome at each lane's position. Its top {bits} stages are the window."
    ));
    let shifts = std::iter::successors(Some(Linear::from(syndrome)), |before| {
        Some(modulus.shifted(before.clone(), 1))
    });
    let shifts = m.shared_xors("shifted", shifts.take(lanes.min(windows)).collect());
    let trap =
        |(lane, shifted): (usize, &Net)| counts(lane) & shifted.slice(0..degree - bits).is_zero();
    let trapped = m.wire("trapped", Net::concat(shifts.iter().enumerate().map(trap)));
    m.show_while(trapped, Radix::Stages, beat.valid);

    m.comment("The windows that trap a burst all agree on it.");
    let bit = |place: usize| {
        let covering = place.saturating_sub(bits - 1)..shifts.len().min(place + 1);
        Net::any(
            covering.map(|lane| trapped.bit(lane) & shifts[lane].bit(degree - 1 - (place - lane))),
        )
    };
    let burst = Net::concat((0..lanes + bits - 1).map(bit).collect_vec());
    m.leave_room("caught", beat.with(Catch { burst, is_trapped: trapped.is_nonzero() }), 1)
}

/// Returns the errors of each beat, and with the last whether the word failed.
fn gather(m: &mut Builder, catch: Timed<Catch>, lanes: usize) -> (Timed<Net>, Timed<Net>) {
    let Timed { value: Catch { mut burst, mut is_trapped }, beat } = catch;
    if !beat.is_pulse() {
        let (width, goes_on) = (burst.width(), beat.valid & !beat.last);
        if width > lanes {
            m.comment("The part of the burst that lies in later beats waits for them.");
            let rest = m.declare("rest_of_burst", width - lanes);
            burst = m.wire("burst", burst | rest.resize(width));
            m.next(rest, burst.slice(lanes..width).only_if(beat.valid));
        }
        m.comment("A word fails if no window traps anything.");
        let was_trapped = m.declare("was_trapped", 1);
        is_trapped = m.wire("is_trapped", is_trapped | was_trapped);
        m.next(was_trapped, is_trapped & goes_on);
    }
    let errors = m.stage("errors", beat.with(burst.slice(0..lanes).only_if(beat.valid)));
    let failed = m.stage("untrapped", beat.with(!is_trapped));
    m.explain(errors.value, "The lanes that are in error.");
    m.explain(
        failed.value,
        "On a word's last beat, this is high if no window has trapped a burst.",
    );
    (errors, failed)
}
