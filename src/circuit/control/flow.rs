//! The AXI4-Stream handshake, and the `advance` signal that it gives the pipeline.

use crate::netlist::{Builder, Net, Radix};
use crate::outline::{Outline, Role};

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
    pub fn new(m: &mut Builder, outline: &Outline, early: bool) -> Self {
        if !outline.has(Role::OutReady) {
            let advance = Net::high();
            return Self { advance, paused: !advance, advance_next: advance, early: false };
        }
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
    pub fn send(self, m: &mut Builder, outline: &Outline, beat: Output) -> usize {
        let fields = [
            (Role::OutData, Some(beat.data)),
            (Role::OutLast, Some(beat.last)),
            (Role::OutStatus, beat.status),
        ];
        let named =
            |(role, value): (_, Option<Net>)| Some((role, m.wire(field_name("out", role), value?)));
        let fields: Vec<_> = fields.into_iter().filter_map(named).collect();
        if !outline.has(Role::OutReady) {
            plain_register(m, outline, beat.valid, fields);
            return 1;
        }
        let room_next = if self.early {
            let full = m.declare("spare_is_full", 1);
            let (valid, fields) = m.when(self.advance, |m| {
                let fields = fields
                    .iter()
                    .map(|&(field, value)| (field, m.register(field_name("final", field), value)))
                    .collect();
                (m.flag("final_valid", beat.valid), fields)
            });
            let (valid, fields) = self.catch_late_beat(m, full, valid, fields);
            let room_next = output_register(m, outline, full, !full, valid, fields);
            m.next(full, !room_next);
            m.reset() | !full
        } else {
            output_register(m, outline, self.paused, self.advance, beat.valid, fields)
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
            let late = m.when(self.advance, |m| m.register(field_name("late", field), value));
            (field, m.wire(field_name("offered", field), caught.select(late, value)))
        };
        (offered, fields.into_iter().map(offer).collect())
    }
}

/// The payload of a beat, by the roles of its ports.
type Fields = Vec<(Role, Net)>;

/// As in `spare_tdata`.
fn field_name(place: &str, role: Role) -> String {
    format!("{place}_{}", role.name().rsplit('_').next().unwrap_or_default())
}

fn output_port(m: &mut Builder, outline: &Outline, role: Role) -> Net {
    let port = outline[role].declare(m);
    m.show(port, if role == Role::OutData { Radix::Symbols } else { Radix::Number });
    port
}

/// The output ports of a core that is never stalled.
fn plain_register(m: &mut Builder, outline: &Outline, offered: Net, fields: Fields) {
    m.comment("The output register.");
    let valid = output_port(m, outline, Role::OutValid);
    m.next_from_zero(valid, offered);
    for (role, value) in fields {
        let port = output_port(m, outline, role);
        m.next(port, value);
    }
}

/// The output ports, behind a spare register that catches the beat already on its way
/// when they stall. It is `full`, or has `room`. Returns whether it will have room next.
fn output_register(
    m: &mut Builder,
    outline: &Outline,
    full: Net,
    room: Net,
    offered: Net,
    fields: Fields,
) -> Net {
    let valid = output_port(m, outline, Role::OutValid);
    let ready = outline[Role::OutReady].declare(m);

    m.comment("The output register, and its spare.");
    let stalled = m.wire("stalled", valid & !ready);
    m.next_from_zero(valid, stalled | full | offered);
    let spares: Vec<_> = m.when(room, |m| {
        fields
            .iter()
            .map(|(field, value)| m.register(field_name("spare", *field), *value))
            .collect()
    });
    for ((field, value), spare) in fields.into_iter().zip(spares) {
        let port = output_port(m, outline, field);
        m.when(!stalled, |m| m.next(port, full.select(spare, value)));
    }
    m.reset() | !stalled | (!full & !offered)
}

/// Drives `framing_error`: high on the clock after a beat whose `s_axis_tlast` is not `expected`.
pub(crate) fn framing_error(m: &mut Builder, accepted: Net, last: Net, expected: Net) -> Net {
    m.when(Net::high(), |m| m.flag(Role::FramingError.name(), accepted & (last ^ expected)))
}
