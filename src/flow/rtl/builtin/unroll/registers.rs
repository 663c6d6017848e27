//! Flip-flops: on either edge, with asynchronous controls, and with the enables that their logic implies.

use super::{Built, Moment, Unconnected, Unroller};
use crate::flow::rtl::builtin::flat::NetDriver;
use crate::flow::yosys::json::{Cell, JsonBit};
use crate::sim::{FlipFlop, Gate, GateId, HIGH, LOW};

/// This many multiplexers before a flip-flop are searched for its own output.
const MOST_MUXES: usize = 64;

impl Unroller<'_> {
    /// Returns the output of a flip-flop at a moment.
    pub(super) fn register(&mut self, net: usize, number: usize, moment: Moment) -> Built<GateId> {
        let cell = &self.flat.cells[number];
        let Some(before) = moment.before() else {
            let state = self.state(net, number)?;
            return self.unless_forced(cell, moment, state);
        };
        if self.edge_of(cell)? == Some(moment) {
            let taken = self.get(cell.pin("D"), before)?;
            let taken = self.unless_forced(cell, before, taken)?;
            return self.unless_forced(cell, moment, taken);
        }
        let held = self.get(JsonBit::Net(net), before)?;
        self.unless_forced(cell, moment, held)
    }

    pub(super) fn connect_register(&mut self, net: usize, cell: &Cell) -> Built<()> {
        let output = self.states[&net];
        // What is only ever forced to a constant keeps its state until it is forced or written.
        let (enable, next) = if cell.family() == "DFF" && self.edge_of(cell)? == Some(Moment::End) {
            let (mut enable, mut next) = self.change(cell.pin("D"), net, &mut { MOST_MUXES })?;
            let forces = [self.force(cell, Moment::Middle)?, self.force(cell, Moment::End)?];
            let (early, reset_value) = self.force(cell, Moment::Start)?;
            if forces.iter().all(|&(condition, _)| condition != early) {
                // A pulse that is over by the edge leaves its value, unless the edge brings another.
                next = self.out.add(Gate::Select(enable, next, reset_value));
                enable = self.out.add(Gate::Or(enable, early));
            }
            for (condition, value) in forces {
                (enable, next) =
                    (self.either(condition, enable), self.choose(condition, value, next));
            }
            (enable, next)
        } else {
            (HIGH, self.get(JsonBit::Net(net), Moment::End)?)
        };
        self.out.circuit.flip_flops.push(FlipFlop {
            output,
            next,
            enable,
            initial: self.flat.initial[net],
        });
        Ok(())
    }

    fn state(&mut self, net: usize, cell: usize) -> Built<GateId> {
        if !self.states.contains_key(&net) {
            self.new_state(Unconnected::Register { net, cell })?;
            self.states.insert(net, self.out.source());
        }
        Ok(self.states[&net])
    }

    fn edge_of(&mut self, cell: &Cell) -> Built<Option<Moment>> {
        let flat = self.flat;
        let owner = || format!("{}{}", flat.name_of(cell.port("Q")), cell.place());
        self.edge(cell.pin("C"), cell.letter(0), owner)
    }

    /// Returns the condition on which an asynchronous control overrides the flip-flop, and the value that it forces.
    fn force(&mut self, cell: &Cell, moment: Moment) -> Built<(GateId, GateId)> {
        let mut control =
            |name, letter| self.is_active(cell.pin(name), cell.letter(letter), moment);
        Ok(match cell.family() {
            "ALDFF" => (control("L", 1)?, self.get(cell.pin("AD"), moment)?),
            "DFFSR" => {
                let (set, clear) = (control("S", 1)?, control("R", 2)?);
                (self.out.add(Gate::Or(set, clear)), self.out.add(Gate::Not(clear)))
            }
            _ if cell.port("R").is_empty() => (LOW, LOW),
            _ => (control("R", 1)?, self.get(cell.letter(2), moment)?),
        })
    }

    fn unless_forced(&mut self, cell: &Cell, moment: Moment, gate: GateId) -> Built<GateId> {
        let (condition, value) = self.force(cell, moment)?;
        Ok(self.choose(condition, value, gate))
    }

    /// Makes a multiplexer, unless `otherwise` is that same one already. A reset that comes from a
    /// pin is the same at every moment, and so costs one gate and not three.
    fn choose(&mut self, condition: GateId, value: GateId, otherwise: GateId) -> GateId {
        let mut operands = self.out.circuit.operands(otherwise).collect::<Vec<_>>().into_iter();
        match operands.any(|inner| self.out.add(Gate::Select(condition, value, inner)) == otherwise)
        {
            true => otherwise,
            false => self.out.add(Gate::Select(condition, value, otherwise)),
        }
    }

    fn either(&mut self, condition: GateId, otherwise: GateId) -> GateId {
        self.choose(condition, HIGH, otherwise)
    }

    /// Returns the condition on which `wire` is not the flip-flop's `own` net, and its value then.
    fn change(
        &mut self,
        wire: JsonBit,
        own: usize,
        muxes_left: &mut usize,
    ) -> Built<(GateId, GateId)> {
        let mux = match wire {
            JsonBit::Net(net) if net == own => return Ok((LOW, LOW)),
            JsonBit::Net(net) => match self.flat.drivers[net] {
                NetDriver::Cell(cell, _) => Some(&self.flat.cells[cell]),
                _ => None,
            },
            _ => None,
        };
        let Some(mux) = mux.filter(|cell| cell.kind == "$_MUX_" && *muxes_left > 0) else {
            return Ok((HIGH, self.get(wire, Moment::Middle)?));
        };
        *muxes_left -= 1;
        // This finds a loop through the multiplexers, and builds all that the search will ask for.
        let whole = self.get(wire, Moment::Middle)?;
        let choice = self.get(mux.pin("S"), Moment::Middle)?;
        let mut side = |name, is_unused| {
            if is_unused { Ok((LOW, LOW)) } else { self.change(mux.pin(name), own, muxes_left) }
        };
        let ((then_changes, then), (otherwise_changes, otherwise)) =
            (side("B", choice == LOW)?, side("A", choice == HIGH)?);
        let changes = self.out.add(Gate::Select(choice, then_changes, otherwise_changes));
        Ok(match (then_changes, otherwise_changes) {
            (HIGH, HIGH) => (HIGH, whole),
            (LOW, _) => (changes, otherwise),
            (_, LOW) => (changes, then),
            _ => (changes, self.out.add(Gate::Select(choice, then, otherwise))),
        })
    }
}
