//! Reading the ports of a core out of a VCD, one rising edge at a time.

mod bus;
mod dialect;
mod header;
mod signals;
mod timescale;

use std::io::{self, BufRead, BufReader, ErrorKind};

use rustc_hash::FxHashMap;
use vcd::{Command, IdCode, Parser, SimulationCommand, Value};

pub(crate) use timescale::Timescale;

use self::dialect::Standardised;
use self::header::Header;
use super::monitor::{Connection, PortMap, Sample};
use crate::error::{Error, Result, bail};
use crate::outline::Role;

pub(crate) enum Event<'a> {
    /// The clock rose at this time, and the ports stood so just before.
    Edge(u64, &'a Sample),
    /// `$dumpon` at this time ended a stretch that was not recorded.
    Gap(u64),
    /// The file stops in the middle of a line or a command.
    CutOff,
    End,
}

/// Where one bit of a variable goes.
struct Tap {
    /// Counted from the right.
    source: usize,
    port: Role,
    bit: usize,
    inverted: bool,
}

pub(crate) struct Trace<R: BufRead> {
    parser: Parser<BufReader<Standardised<R>>>,
    pub timescale: Timescale,
    pub scope: String,
    pub connections: Vec<Connection>,
    /// What had to be assumed of the ports.
    pub remarks: Vec<String>,
    /// The command that ended a header with no `$enddefinitions`.
    first_command: Option<Command>,
    taps: FxHashMap<IdCode, Vec<Tap>>,
    time: u64,
    /// The ports at the end of the time step before this one, and now.
    before: Sample,
    now: Sample,
    /// The ports in which those two may differ.
    changed: Vec<Role>,
    step_has_ended: bool,
    is_dumping: bool,
    ending: Option<fn() -> Event<'static>>,
}

impl<R: BufRead> Trace<R> {
    /// Reads the header and finds the core: in `scope`, or else wherever its ports are.
    pub fn open(reader: R, map: &PortMap, scope: Option<&str>) -> Result<Self> {
        let mut parser = Parser::new(BufReader::new(Standardised::new(reader)));
        let Header { timescale, signals, first_command } = Header::read(&mut parser)?;
        let (scope, connections) = signals.find_core(map, scope)?;

        let (mut taps, mut now) = (FxHashMap::<_, Vec<_>>::default(), Sample::default());
        let mut remarks = Vec::new();
        for Connection { port, signal, bits, inverted } in &connections {
            let bus = signals.bus(&scope, signal).expect("it was connected");
            remarks.extend(bus.doubt(port.name, signal));
            let sources = bus.bits();
            now[port.role] = vec![None; bits.len()];
            for (bit, &(code, source)) in sources[bits.clone()].iter().enumerate() {
                taps.entry(code).or_default().push(Tap {
                    source,
                    port: port.role,
                    bit,
                    inverted: *inverted,
                });
            }
        }
        Ok(Self {
            parser,
            timescale,
            scope,
            connections,
            remarks,
            first_command,
            taps,
            time: 0,
            before: now.clone(),
            now,
            changed: Vec::new(),
            step_has_ended: false,
            is_dumping: true,
            ending: None,
        })
    }

    pub fn next_event(&mut self) -> Result<Event<'_>> {
        loop {
            if std::mem::take(&mut self.step_has_ended) {
                for port in self.changed.drain(..) {
                    self.before[port].clone_from(&self.now[port]);
                }
            }
            if let Some(ending) = self.ending {
                return Ok(ending());
            }
            let time = self.time;
            match self.first_command.take().map(Ok).or_else(|| self.parser.next()) {
                None => self.end(|| Event::End),
                Some(Err(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.end(|| Event::CutOff)
                }
                Some(Err(error)) => return Err(damaged(error)),
                Some(Ok(Command::Timestamp(next))) if next < time => {
                    bail!("time runs backwards at line {}", self.parser.line())
                }
                Some(Ok(Command::Timestamp(next))) => {
                    (self.time, self.step_has_ended) = (next, next > time)
                }
                Some(Ok(Command::ChangeScalar(code, value))) => self.change(code, 1, |_| value),
                Some(Ok(Command::ChangeVector(code, vector))) => {
                    self.change(code, vector.len(), |index| vector.get(index).unwrap_or(Value::X))
                }
                Some(Ok(Command::ChangeString(code, _))) if self.is_dumping => {
                    if let Some(taps) = self.taps.get(&code) {
                        let (line, port) = (self.parser.line(), taps[0].port.name());
                        bail!(
                            "line {line} gives {port} a real number or a string, and not bits; dump it as a vector"
                        );
                    }
                }
                Some(Ok(Command::VarDef(..))) => {
                    bail!("it is damaged: line {} has a $var among the values", self.parser.line())
                }
                Some(Ok(Command::Begin(SimulationCommand::Dumpoff))) => self.is_dumping = false,
                Some(Ok(Command::Begin(SimulationCommand::Dumpon))) if !self.is_dumping => {
                    self.is_dumping = true;
                    self.before[Role::Clock][0] = None;
                    self.changed.push(Role::Clock);
                    return Ok(Event::Gap(time));
                }
                Some(Ok(_)) => {}
            }
            let rose = self.before[Role::Clock][0] == Some(false)
                && self.now[Role::Clock][0] == Some(true);
            if self.step_has_ended && rose {
                return Ok(Event::Edge(time, &self.before));
            }
        }
    }

    fn end(&mut self, how: fn() -> Event<'static>) {
        (self.ending, self.step_has_ended) = (Some(how), true);
    }

    /// `digit` gives the `length` digits that were written, from the left.
    fn change(&mut self, code: IdCode, length: usize, digit: impl Fn(usize) -> Value) {
        let Some(taps) = self.taps.get(&code).filter(|_| self.is_dumping) else {
            return;
        };
        for tap in taps {
            // A short value is extended with zeros, or with its leftmost X or Z.
            let value = match length.checked_sub(tap.source + 1) {
                Some(index) => digit(index),
                None if digit(0) == Value::V1 => Value::V0,
                None => digit(0),
            };
            self.now[tap.port][tap.bit] = match value {
                Value::V0 => Some(tap.inverted),
                Value::V1 => Some(!tap.inverted),
                Value::X | Value::Z => None,
            };
            if !self.changed.contains(&tap.port) {
                self.changed.push(tap.port);
            }
        }
    }
}

fn damaged(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::InvalidData => Error::new(format!("it is damaged: {error}")),
        _ => error.into(),
    }
}
