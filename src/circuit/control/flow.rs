//! The AXI4-Stream handshake, and the `advance` signal that it gives the pipeline.

use crate::netlist::{Builder, Net, Radix};

/// The pipeline's stall. `advance` is a register, so no combinational path runs
/// from `m_axis_tready` to the wide clock enables or to `s_axis_tready`.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub advance: Net,
    /// The opposite of `advance`, for logic to read.
    pub paused: Net,
    advance_next: Net,
    early: bool,
}

/// A beat that the pipeline offers to the output port.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub valid: Net,
    pub last: Net,
    pub data: Net,
    pub status: Option<Net>,
}

impl Flow {
    /// With `early`, a stall is known a clock ahead, at the cost of two more registers for a beat.
    /// That gives it time to cross the chip.
    pub fn new(m: &mut Builder, early: bool) -> Self {
        let [advance, paused, advance_next] =
            ["advance", "paused", "advance_next"].map(|name| m.declare(name, 1));
        m.explain(advance, "The pipeline moves on this clock.");
        m.explain(
            paused,
            "The opposite of `advance`, from a flip-flop of its own, for logic to read.",
        );
        m.explain(advance_next, "What `advance` will be on the next clock.");
        m.twin(advance, !paused);
        Self { advance, paused, advance_next, early }
    }

    /// `advance & (a | b | ..)` for flags a, b, .. of the pipeline, worked out a clock early so
    /// that a wide clock enable comes straight from a flip-flop.
    pub fn enable(self, m: &mut Builder, name: &str, flags: &[Net]) -> Net {
        let upcoming = Net::any(flags.iter().map(|&flag| m.input_of(flag)));
        let wanted = self.paused.select(Net::any(flags.iter().copied()), upcoming);
        let next = m.wire(format!("{name}_next"), self.advance_next & wanted);
        let [enable, opposite] =
            [name.into(), format!("not_{name}")].map(|name| m.declare(name, 1));
        m.when(Net::high(), |m| {
            m.next_from_zero(enable, next);
            m.next_from(opposite, Net::high(), !next);
        });
        m.explain(enable, "A clock enable: the pipeline moves, and there is a beat to take.");
        m.explain(opposite, format!("The opposite of `{name}`, for logic to read."));
        m.twin(enable, !opposite);
        enable
    }

    /// Drives the output ports, and returns the clocks that a beat takes to reach them.
    pub fn send(self, m: &mut Builder, beat: Output) -> usize {
        let fields =
            [("tdata", Some(beat.data)), ("tlast", Some(beat.last)), ("tuser", beat.status)];
        let named = |(field, value): (_, Option<Net>)| {
            Some((field, m.wire(format!("out_{field}"), value?)))
        };
        let fields: Vec<_> = fields.into_iter().filter_map(named).collect();
        let room_next = if self.early {
            let full = m.declare("spare_is_full", 1);
            let (valid, fields) = m.when(self.advance, |m| {
                let fields = fields
                    .iter()
                    .map(|&(field, value)| (field, m.register(format!("final_{field}"), value)))
                    .collect();
                (m.flag("final_valid", beat.valid), fields)
            });
            let (valid, fields) = self.catch_late_beat(m, full, valid, fields);
            let room_next = output_register(m, full, !full, valid, fields);
            m.next(full, !room_next);
            m.reset() | !full
        } else {
            output_register(m, self.paused, self.advance, beat.valid, fields)
        };
        m.comment("The pipeline stands still while a beat waits in a spare register.");
        m.assign(self.advance_next, room_next);
        m.next(self.advance, self.advance_next);
        m.next(self.paused, !self.advance_next);
        1 + usize::from(self.early)
    }

    /// A second spare register, for the beat that the pipeline gives on the clock
    /// when `full` is already high. Returns the beat on offer to the first.
    fn catch_late_beat(
        self,
        m: &mut Builder,
        full: Net,
        valid: Net,
        fields: Fields,
    ) -> (Net, Fields) {
        m.comment("A stall takes two clocks to reach the pipeline. This catches the second beat.");
        let caught = m.declare("late_valid", 1);
        let offered = m.wire("offered_valid", caught | (valid & !self.paused));
        m.next_from_zero(caught, offered & full);
        let offer = |(field, value)| {
            let late = m.when(self.advance, |m| m.register(format!("late_{field}"), value));
            (field, m.wire(format!("offered_{field}"), caught.select(late, value)))
        };
        (offered, fields.into_iter().map(offer).collect())
    }
}

/// The payload of a beat, by the names of its ports.
type Fields = Vec<(&'static str, Net)>;

/// The output ports, behind a spare register that catches the beat already on its way
/// when they stall. It is `full`, or has `room`. Returns whether it will have room next.
fn output_register(m: &mut Builder, full: Net, room: Net, offered: Net, fields: Fields) -> Net {
    let valid = m.declare("m_axis_tvalid", 1);
    m.expose(valid);
    m.show(valid, Radix::Number);
    let ready = m.input("m_axis_tready", 1);

    m.comment("The output register, and its spare.");
    let stalled = m.wire("stalled", valid & !ready);
    m.next_from_zero(valid, stalled | full | offered);
    let spares: Vec<_> = m.when(room, |m| {
        fields.iter().map(|(field, value)| m.register(format!("spare_{field}"), *value)).collect()
    });
    for ((field, value), spare) in fields.into_iter().zip(spares) {
        let port = m.declare(format!("m_axis_{field}"), value.width());
        m.when(!stalled, |m| m.next(port, full.select(spare, value)));
        m.expose(port);
        m.show(port, if field == "tdata" { Radix::Symbols } else { Radix::Number });
    }
    m.reset() | !stalled | (!full & !offered)
}

/// Drives `framing_error`: high on the clock after a beat whose `s_axis_tlast` is not `expected`.
pub(crate) fn framing_error(m: &mut Builder, accepted: Net, last: Net, expected: Net) -> Net {
    m.when(Net::high(), |m| m.flag("framing_error", accepted & (last ^ expected)))
}
