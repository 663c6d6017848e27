//! Masks that take turns. They are put on at a core's output and taken off at its input, so the
//! pipeline between has the code with no mask.

use itertools::Itertools;

use super::options::BlockOptions;
use super::plan::Plan;
use crate::circuit::outgoing::Outgoing;
use crate::circuit::{mask, tail};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::gcd;
use crate::interface::Shape;
use crate::netlist::{Builder, Cycle, Net, Radix, Timed, Wires};
use crate::reference::interleaved;

/// Refuses a core that could not keep count of its words.
pub(super) fn check(code: &Code, options: &BlockOptions, shape: &Shape) -> Result<()> {
    if code.has_masks_in_turn() && options.combinational {
        bail!(
            "--combinational: {code} has masks in turn, and it takes a clock to count the words; leave it out, or name one mask"
        );
    }
    if code.has_masks_in_turn() && options.no_backpressure && shape.beats_in() > 1 {
        bail!(
            "--no-backpressure drops the word after a slip, which would put the masks of {code} out of turn; leave it out"
        );
    }
    Ok(())
}

/// Puts the masks on whole words that go out.
pub(super) fn put_on(m: &mut Builder, plan: &Plan, words: Timed<Outgoing>) -> Timed<Outgoing> {
    if !plan.code.has_masks_in_turn() {
        return words;
    }
    let words = m.leave_room("unmasked", words, 0);
    let Timed { value: (word, mask), beat } = with_masks(m, plan, "sent", words);
    beat.with(Outgoing { data: m.wire("masked_data", word.data ^ mask), ..word })
}

/// Brings each beat of whole words into step with the same beat of their masks.
pub(super) fn with_masks<T: Wires>(
    m: &mut Builder,
    plan: &Plan,
    name: &str,
    words: Timed<T>,
) -> Timed<(T, Net)> {
    let (masks, beat) = (plan.code.turns().iter().map(Code::whole_mask).collect_vec(), words.beat);
    let depth = plan.shape.depth;
    let turns = masks.len() / gcd(masks.len(), depth);
    let of_turn = |turn: usize| {
        let block = interleaved(masks.iter().cycle().skip(turn * depth).take(depth));
        mask::rows(&block, &plan.shape, 1)
    };
    let tables = (0..turns).map(of_turn).collect_vec();
    let side_by_side = |row: usize| tables.iter().flat_map(|rows| rows[row].clone()).collect_vec();
    let rows = (0..tables[0].len()).map(side_by_side).collect_vec();

    m.comment("This beat of every mask, side by side.");
    let count = |m: &mut Builder| Cycle::new(m, "masked_beat", rows.len());
    let all = tail::by_beat(m, &format!("{name}_masks"), beat, &rows, count);
    let turn = one_hot_turn(m, &format!("{name}_turn"), turns, all.beat.last);
    let each = all.value.split(plan.shape.input.data_bits()).into_iter().zip(turn.split(1));
    let mask = Net::any(each.map(|(mask, is_due)| mask.only_if(is_due)));
    let mask = m.leave_room(&format!("{name}_mask"), all.with(mask), 1);
    m.align((&format!("{name}_word"), words), (&format!("late_{name}_mask"), mask))
}

fn one_hot_turn(m: &mut Builder, name: &str, turns: usize, packet_ends: Net) -> Net {
    if turns == 1 {
        return Net::high();
    }
    m.comment("A bit for each turn. It starts at the first, and moves on with each packet.");
    let turn = m.declare(name, turns);
    let next = Net::concat([turn.top_bit(), turn.slice(0..turns - 1)]);
    m.when(packet_ends, |m| m.next_from(turn, Net::constant(turns, 1), next));
    m.show(turn, Radix::Stages);
    turn
}
