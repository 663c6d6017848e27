//! The trellis of a short packet, step by step.

use itertools::Itertools;

use super::code::Convolutional;
use super::reference::Trellis;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::text::{Page, Table};

const MOST_STEPS: usize = 256;
const STEPS_A_TABLE: usize = 10;

/// `decoded` is what the streaming decoder made of these values.
pub(super) fn working(code: &Convolutional, values: &[i8], decoded: &[Symbol]) -> Result<String> {
    let steps = code.rate().message_in(values.len()) + code.tail();
    if steps > MOST_STEPS {
        bail!(Input: "--explain shows up to {MOST_STEPS} steps, and this has {steps}; give a shorter word");
    }
    // Values of one size are hard bits, and their costs are then Hamming distances.
    let is_hard = values.iter().filter(|&&value| value != 0).map(|value| value.abs()).all_equal();
    let values =
        values.iter().map(|value| if is_hard { value.signum() } else { *value }).collect_vec();
    let trellis = Trellis::new(code, &values);

    let mut page = Page::default();
    page.section(format!("The trellis of {code}"));
    page.line(format!("A state is the last {} message bits, the newest first.", code.memory()));
    page.line(match is_hard {
        true => "A branch costs the received bits that differ from what it sends. A ? costs nothing.",
        false => "A branch costs the sizes of the received values whose signs disagree with what it sends.",
    });
    page.line("A cell has the cost of the cheapest path into its state, and after < the oldest bit of the state that it came from.");
    page.line("A tie goes to the lower state. The best path is in brackets.");
    for first in (0..steps).step_by(STEPS_A_TABLE) {
        let shown = first..steps.min(first + STEPS_A_TABLE);
        page.section(format!("Steps {} to {}", first + 1, shown.end));
        page.table(table(code, &trellis, shown, is_hard));
    }

    page.section("Traceback");
    let end = state_name(code, trellis.path[steps - 1]);
    page.line(match code.has_tail {
        true => format!("The tail ends in state {end}, at a cost of {}.", trellis.cost),
        false => format!("The cheapest path ends in state {end}, at a cost of {}.", trellis.cost),
    });
    page.line(format!(
        "The first bits of its states are the message: {}",
        trellis.message.iter().join("")
    ));
    if trellis.message != decoded {
        page.line("The decoder traces back only so far, and gives another message. A larger --traceback gives this one.");
    }
    Ok(page.into())
}

fn state_name(code: &Convolutional, state: usize) -> String {
    format!("{state:00$b}", code.memory())
}

fn table(
    code: &Convolutional,
    trellis: &Trellis,
    steps: std::ops::Range<usize>,
    is_hard: bool,
) -> Table {
    let mut table = Table::default().right_aligned();
    let mut row = |heading: &str, cell: &dyn Fn(usize) -> String| {
        table.row([heading.to_string()].into_iter().chain(steps.clone().map(cell)));
    };
    row("step", &|step| (step + 1).to_string());
    row("received", &|step| match is_hard {
        true => trellis.received[step]
            .iter()
            .map(|value| ['0', '?', '1'][(value + 1) as usize])
            .collect(),
        false => trellis.received[step].iter().join(","),
    });
    for state in 0..code.states() {
        row(&state_name(code, state), &|step| match trellis.survivors[step][state] {
            Some(way) if trellis.path[step] == state => format!("[{}<{}]", way.cost, way.from & 1),
            Some(way) => format!("{}<{} ", way.cost, way.from & 1),
            None => ". ".into(),
        });
    }
    row("best sends", &|step| {
        let before = step.checked_sub(1).map_or(0, |before| trellis.path[before]);
        code.digits(code.label(trellis.path[step] << 1 | before & 1))
    });
    table
}
