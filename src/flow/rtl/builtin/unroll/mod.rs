//! From a user's flat design to gates that take one whole clock a step.
//!
//! A clock has three moments, as in the players for other simulators. A net gets a gate for each
//! moment at which something needs it. So both edges and asynchronous resets become plain logic,
//! and a design that has only rising edges comes out just as it was written.

mod memories;
mod registers;

use rustc_hash::FxHashMap;

use super::flat::{Flat, NetDriver, refusal};
use crate::error::{Error, Result};
use crate::flow::yosys::json::{Cell, JsonBit};
use crate::sim::{FlipFlop, Gate, GateBuilder, GateId, Gates, HIGH, LOW};
use crate::verify::foreign::Tap;

/// The signals of the gates: the input pins, the output pins, and then those of a trace.
pub(super) const INPUTS: usize = 0;
pub(super) const OUTPUTS: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Moment {
    /// The inputs have changed.
    Start,
    /// The clock has fallen. The outputs are read now.
    Middle,
    /// The clock has risen.
    End,
}

impl Moment {
    pub const ALL: [Self; 3] = [Self::Start, Self::Middle, Self::End];

    fn before(self) -> Option<Self> {
        (self as usize).checked_sub(1).map(|place| Self::ALL[place])
    }
}

/// Why a net has no gate yet.
enum Halt {
    /// This net must have its gate first. It is returned and not built by recursion, so logic may have any depth.
    Needs(usize, Moment),
    Refused(Error),
}

type Built<T> = std::result::Result<T, Halt>;

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// A register or memory whose next state has not been connected yet.
enum Unconnected {
    Register { net: usize, cell: usize },
    Memory { cell: usize },
}

pub(super) struct Unroller<'a> {
    flat: &'a Flat,
    clocks: &'a [Tap],
    out: GateBuilder,
    gates: Vec<[Option<GateId>; 3]>,
    /// This maps the net of each register to its value as the clock begins.
    states: FxHashMap<usize, GateId>,
    /// This maps each memory cell to the number of our memory for it.
    memories: FxHashMap<usize, usize>,
    /// This keeps the word that each read port of each cell gives at each moment.
    words: FxHashMap<(usize, usize, usize), Vec<GateId>>,
    unconnected: Vec<Unconnected>,
    /// All the state that the outputs need is there, and a trace must add none.
    is_closed: bool,
}

impl<'a> Unroller<'a> {
    /// `clocks` are the pins that the clock drives.
    pub fn new(flat: &'a Flat, clocks: &'a [Tap]) -> Result<Self> {
        let mut out = GateBuilder::default();
        let inputs = (0..flat.pins.input_bits()).map(|_| out.source()).collect();
        (out.circuit.signals, out.circuit.inputs, out.circuit.outputs) =
            (vec![inputs], vec![INPUTS], vec![OUTPUTS]);
        let mut unroller = Self {
            flat,
            clocks,
            out,
            gates: vec![[None; 3]; flat.drivers.len()],
            states: FxHashMap::default(),
            memories: FxHashMap::default(),
            words: FxHashMap::default(),
            unconnected: Vec::new(),
            is_closed: false,
        };
        let outputs =
            unroller.gates_of(&flat.pin_bits[flat.pins.input_bits()..], Moment::Middle)?;
        unroller.out.circuit.signals.push(outputs);
        while let Some(part) = unroller.unconnected.pop() {
            unroller.complete(|unroller| match part {
                Unconnected::Register { net, cell } => {
                    unroller.connect_register(net, &flat.cells[cell])
                }
                Unconnected::Memory { cell } => unroller.connect_memory(cell),
            })?;
        }
        unroller.is_closed = true;
        Ok(unroller)
    }

    /// Adds a signal for each moment and returns the first, unless it needs state that no output depends on.
    pub fn watch(&mut self, wires: &[JsonBit]) -> Option<usize> {
        let signals = Moment::ALL.map(|moment| self.gates_of(wires, moment).ok());
        let first = self.out.circuit.signals.len();
        self.out.circuit.signals.extend(signals.into_iter().collect::<Option<Vec<_>>>()?);
        Some(first)
    }

    pub fn finish(self) -> Gates {
        self.out.circuit
    }

    fn gates_of(&mut self, wires: &[JsonBit], moment: Moment) -> Result<Vec<GateId>> {
        wires.iter().map(|&wire| self.complete(|unroller| unroller.get(wire, moment))).collect()
    }

    /// Tries `job` until all the nets that it needs have their gates.
    fn complete<T>(&mut self, mut job: impl FnMut(&mut Self) -> Built<T>) -> Result<T> {
        loop {
            match job(self) {
                Ok(done) => return Ok(done),
                Err(Halt::Refused(error)) => return Err(error),
                Err(Halt::Needs(net, moment)) => self.build(net, moment)?,
            }
        }
    }

    fn build(&mut self, net: usize, moment: Moment) -> Result<()> {
        let mut waiting = vec![(net, moment)];
        let mut places = FxHashMap::from_iter([((net, moment as usize), 0)]);
        while let Some(&(net, moment)) = waiting.last() {
            match self.gate_for(net, moment) {
                Ok(gate) => {
                    self.gates[net][moment as usize] = Some(gate);
                    waiting.pop();
                }
                Err(Halt::Refused(error)) => return Err(error),
                Err(Halt::Needs(net, moment)) => {
                    if let Some(first) = places.insert((net, moment as usize), waiting.len()) {
                        let ring: Vec<_> =
                            waiting[first..].iter().map(|&(net, _)| JsonBit::Net(net)).collect();
                        return Err(refusal(format!(
                            "{} is in a combinational loop",
                            self.flat.name_of(&ring)
                        )));
                    }
                    waiting.push((net, moment));
                }
            }
        }
        Ok(())
    }

    fn get(&mut self, wire: JsonBit, moment: Moment) -> Built<GateId> {
        match wire {
            JsonBit::Net(net) => self.gates[net][moment as usize].ok_or(Halt::Needs(net, moment)),
            JsonBit::Constant(level) => Ok(GateId::from(level)),
            JsonBit::Unknown => Ok(self.noise()),
        }
    }

    fn get_all(&mut self, wires: &[JsonBit], moment: Moment) -> Built<Vec<GateId>> {
        wires.iter().map(|&wire| self.get(wire, moment)).collect()
    }

    /// Makes a gate that is high when the wire has the level of `polarity`.
    fn is_active(&mut self, wire: JsonBit, polarity: JsonBit, moment: Moment) -> Built<GateId> {
        let gate = self.get(wire, moment)?;
        Ok(if polarity == JsonBit::Constant(false) { self.out.add(Gate::Not(gate)) } else { gate })
    }

    /// Makes a bit that is random in each instance, and independent of all others.
    fn noise(&mut self) -> GateId {
        if self.is_closed {
            return LOW;
        }
        let output = self.out.source();
        self.out.circuit.flip_flops.push(FlipFlop {
            output,
            next: output,
            enable: LOW,
            initial: None,
        });
        output
    }

    /// A net that is X or Z has one random value at every moment.
    fn unknown(&mut self, net: usize, moment: Moment) -> Built<GateId> {
        match moment {
            Moment::Middle => Ok(self.noise()),
            _ => self.get(JsonBit::Net(net), Moment::Middle),
        }
    }

    fn gate_for(&mut self, net: usize, moment: Moment) -> Built<GateId> {
        let (number, bit) = match self.flat.drivers[net] {
            NetDriver::Undriven => return self.unknown(net, moment),
            NetDriver::Input(bit) => {
                return Ok(match self.clocks.iter().find(|tap| tap.bit == bit) {
                    Some(tap) => GateId::from((moment != Moment::Middle) != tap.inverted),
                    None => self.out.circuit.signals[INPUTS][bit],
                });
            }
            NetDriver::Cell(number, bit) => (number, bit),
        };
        let cell = &self.flat.cells[number];
        match cell.family() {
            _ if cell.kind == "$mem_v2" => self.read_bit(number, bit, moment),
            _ if cell.kind == "$anyseq" => self.unknown(net, moment),
            _ if !cell.kind.starts_with("$_") => self.logic(cell, net, moment),
            "DFF" | "ALDFF" | "DFFSR" => self.register(net, number, moment),
            "DLATCH" if self.is_active(cell.pin("E"), cell.letter(0), moment)? == HIGH => {
                self.get(cell.pin("D"), moment)
            }
            "DLATCH" => Err(refusal(format!(
                "Yosys makes {}{} a latch",
                self.flat.name_of(cell.port("Q")),
                cell.place()
            ))
            .into()),
            _ => self.logic(cell, net, moment),
        }
    }

    /// An operand that cannot matter is left alone, so that what a parameter turns off is never refused.
    fn logic(&mut self, cell: &Cell, net: usize, moment: Moment) -> Built<GateId> {
        let mut pin = |name| self.get(cell.pin(name), moment);
        let gate = match cell.kind.as_str() {
            "$_BUF_" => return pin("A"),
            "$_NOT_" => Gate::Not(pin("A")?),
            "$_XOR_" => Gate::Xor(pin("A")?, pin("B")?),
            "$_XNOR_" => {
                let differ = Gate::Xor(pin("A")?, pin("B")?);
                Gate::Not(self.out.add(differ))
            }
            "$_AND_" => match pin("A")? {
                LOW => return Ok(LOW),
                a => Gate::And(a, pin("B")?),
            },
            "$_OR_" => match pin("A")? {
                HIGH => return Ok(HIGH),
                a => Gate::Or(a, pin("B")?),
            },
            "$_MUX_" => match pin("S")? {
                LOW => return pin("A"),
                HIGH => return pin("B"),
                choice => Gate::Select(choice, pin("B")?, pin("A")?),
            },
            kind => {
                let name = self.flat.name_of(&[JsonBit::Net(net)]);
                return Err(refusal(format!(
                    "{name} comes from {kind}, a cell that Yosys has no gates for"
                ))
                .into());
            }
        };
        Ok(self.out.add(gate))
    }

    /// Finds the moment that follows the clock's active edge, if it ever has one. `owner` names what it clocks.
    fn edge(
        &mut self,
        clock: JsonBit,
        polarity: JsonBit,
        owner: impl Fn() -> String,
    ) -> Built<Option<Moment>> {
        let levels = [
            self.is_active(clock, polarity, Moment::Start)?,
            self.is_active(clock, polarity, Moment::Middle)?,
        ];
        match levels {
            [HIGH, LOW] => return Ok(Some(Moment::End)),
            [LOW, HIGH] => return Ok(Some(Moment::Middle)),
            [LOW, LOW] | [HIGH, HIGH] => return Ok(None),
            _ => {}
        }
        let (owner, name) = (owner(), self.flat.name_of(&[clock]));
        Err(Halt::Refused(match clock {
            JsonBit::Net(net) if matches!(self.flat.drivers[net], NetDriver::Input(_)) => {
                Error::new(format!(
                    "{}. If {name} is the same clock, add --map clk={name} beside the first",
                    refusal(format!("{owner} runs on {name}, an unrelated clock"))
                ))
            }
            _ => refusal(format!("{owner} runs on {name}, a gated or derived clock")),
        }))
    }

    fn new_state(&mut self, part: Unconnected) -> Built<()> {
        if self.is_closed {
            return Err(Error::new("the outputs do not depend on it").into());
        }
        self.unconnected.push(part);
        Ok(())
    }
}
