//! Finding a signal for each port, from what the user said and from the signals' own names.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::signal::{Mapping, PinExpression};
use super::wiring::{Connection, Wiring};
use crate::error::{Result, bail};
use crate::interface::{Interface, Port, Role};
use crate::kind::Kind;
use crate::verify::protocol::Protocol;

/// The ports that a core may have, with what the user said of each.
pub(crate) struct PortMap<'a> {
    kind: Arc<dyn Kind>,
    interface: &'a Interface,
    protocol: &'a Protocol,
    ignored: &'a [String],
    ports: Vec<(Port, Vec<Option<PinExpression>>)>,
}

impl<'a> PortMap<'a> {
    pub fn new(
        kind: Arc<dyn Kind>,
        interface: &'a Interface,
        mappings: &[Mapping],
        protocol: &'a Protocol,
        ignored: &'a [String],
    ) -> Result<Self> {
        let ports = interface.possible_ports().into_iter();
        let mut ports = ports.map(|port| (port, Vec::new())).collect_vec();
        for Mapping { port: name, signal } in mappings {
            let Some((port, given)) = ports.iter_mut().find(|(port, _)| port.is_called(name))
            else {
                // It is true to say that a core lacks what none of its kind has.
                if signal.is_none() && Role::is_named(name) {
                    continue;
                }
                bail!(
                    "--map: {name:?} is not a port of this kind of core. The left side is one of {}",
                    ports.iter().map(|(port, _)| port.name).join(", ")
                );
            };
            given.push(signal.clone());
            // An input may drive several pins.
            if given.len() > 1 && (!port.is_input || given.contains(&None)) {
                bail!("--map gives {} twice", port.name);
            }
        }
        Ok(Self { kind, interface, protocol, ignored, ports })
    }

    /// Connects each port that has a signal, and refuses too few. `place_of` looks a pin up by name.
    pub fn connect(&self, place_of: impl Fn(&str) -> Option<Range<usize>>) -> Result<Wiring> {
        let wiring = self.connect_some(place_of)?;
        self.check_enough(&wiring)?;
        self.check_timing(&wiring)?;
        Ok(wiring)
    }

    pub fn connect_some(&self, place_of: impl Fn(&str) -> Option<Range<usize>>) -> Result<Wiring> {
        let mut wiring = Wiring(Vec::new());
        let mapped = self.ports.iter().flat_map(|(_, given)| given.iter().flatten());
        let taken = mapped.flat_map(PinExpression::names).collect_vec();
        let ignored = self.ignored.iter().filter_map(|name| place_of(name)).collect_vec();
        for (port @ Port { role, name, .. }, given) in &self.ports {
            // A signal that happens to be called `failed` does not displace a status port,
            // and one that the user gave another role keeps only that.
            let is_displaced = match role {
                Role::Failed | Role::Corrected => wiring.has(Role::OutStatus),
                // Such names often mean something else, as a running total, so only --map gives these.
                Role::Detected | Role::ErrorCount | Role::ErasureCount | Role::InEnd => true,
                Role::InLast => !self.interface.has(*role),
                Role::Request => wiring.has(Role::Read),
                Role::OutErrors => !self.interface.has(*role) && wiring.has(Role::OutData),
                Role::Clock | Role::Reset if !self.interface.has(Role::Clock) => {
                    !self.has_registers()
                }
                _ => false,
            };
            let is_own = given.is_empty() && !is_displaced && !taken.contains(name);
            let own = place_of(name).filter(|place| is_own && !ignored.contains(place));
            let own = own.map(|_| PinExpression::named(name));
            for signal in given.iter().flatten().cloned().chain(own) {
                let connection = Connection::new(port, signal, &place_of)?;
                self.check_form(&connection)?;
                wiring.0.push(connection);
            }
        }
        Ok(wiring)
    }

    /// Says whether a core that would otherwise have no clock has one.
    fn has_registers(&self) -> bool {
        let is_shifted = |signal: &PinExpression| signal.shift != 0;
        self.protocol.latency > Some(0)
            || self.ports.iter().any(|(_, given)| given.iter().flatten().any(is_shifted))
    }

    /// Counts the signals that are looked for and exist, to tell which scope was probably meant.
    pub fn resemblance(&self, exists: impl Fn(&str) -> bool) -> usize {
        let signals = self.ports.iter().flat_map(|(port, given)| {
            let own = given.is_empty().then_some(port.name);
            given.iter().flatten().flat_map(PinExpression::names).chain(own)
        });
        signals.filter(|signal| exists(signal)).count()
    }

    /// Lists the ports that the user has said nothing of, and that have no signal.
    #[cfg(feature = "cli")]
    pub fn open_ports(&self, wiring: &Wiring) -> Vec<Port> {
        let open =
            self.ports.iter().filter(|(port, given)| given.is_empty() && !wiring.has(port.role));
        open.map(|(port, _)| *port).collect()
    }

    /// Lists the ports that it cannot do without.
    pub fn missing(&self, wiring: &Wiring) -> Vec<Port> {
        let (shape, has) = (&self.interface.shape, |port| wiring.has(port));
        let is_needed = |(port, given): &&(Port, Vec<Option<PinExpression>>)| match port.role {
            Role::Clock => self.interface.has(Role::Clock) || self.has_registers(),
            Role::OutData => !has(Role::OutErrors) && !has(Role::IsRoot),
            Role::InData | Role::InErased | Role::InKeep | Role::InMode | Role::InTag => true,
            Role::InState | Role::Load | Role::Write | Role::WriteAddress => true,
            Role::WriteStrobe => true,
            Role::Reset if self.interface.has_addresses() => given.is_empty(),
            Role::First => !has(Role::Reset),
            Role::InLast => shape.is_variable && self.interface.has(Role::InLast),
            Role::InValid if has(Role::InReady) => true,
            Role::InValid => !has(Role::InStart) && shape.beats_in() > 1 && given.is_empty(),
            Role::OutValid if has(Role::OutReady) => true,
            Role::OutValid => !has(Role::OutStart) && self.protocol.latency.is_none(),
            _ => false,
        };
        let needed = self.ports.iter().filter(is_needed).map(|(port, _)| *port);
        needed.filter(|port| !has(port.role)).collect()
    }

    fn check_enough(&self, wiring: &Wiring) -> Result<()> {
        let missing = self.missing(wiring);
        let Some(first) = missing.first() else { return Ok(()) };
        let instead = |port: &Port| match port.role {
            Role::InKeep if self.interface.shape.is_endless => {
                Some(format!(". If it takes only whole beats, give {}=none", port.name))
            }
            Role::OutValid if !wiring.has(Role::OutReady) => {
                Some(". If it has no output strobe, give --latency".into())
            }
            Role::Reset => Some(". If it has no reset, give rst=none".into()),
            Role::First => Some(". If a reset empties it instead, name that as rst".into()),
            _ => None,
        };
        bail!(
            "no signal was found for {}; name each, as in --map {}=SIGNAL{}",
            missing.iter().map(|port| port.name).join(", "),
            first.name,
            missing.iter().filter_map(instead).join("")
        )
    }

    /// Refuses a core that lacks a port without which a pass would mean nothing.
    pub fn check_verdict(&self, wiring: &Wiring) -> Result<()> {
        if self.interface.resyncs {
            self.check_framing_ports(wiring)?;
        }
        // With no errors in it, a plain RAM would pass.
        let is_waived =
            |role| self.ports.iter().any(|(port, given)| port.role == role && given == &[None]);
        if self.interface.has(Role::Inject) && !wiring.has(Role::Inject) && !is_waived(Role::Inject)
        {
            bail!(
                "no signal was found for inject, so no error would be tried; name it with --map inject=SIGNAL, or give inject=none to check it as a plain RAM"
            );
        }
        // A decoder that corrects nothing and has no flag could be a wire.
        let flags = [Role::OutStatus, Role::Failed, Role::Detected];
        if self.interface.is_decoder()
            && !flags.into_iter().any(|port| wiring.has(port))
            && !self.kind.can_correct()
        {
            bail!(
                "no signal was found for failed, and this decoder does nothing but flag words; name it, as in --map failed=SIGNAL"
            );
        }
        Ok(())
    }

    fn check_framing_ports(&self, wiring: &Wiring) -> Result<()> {
        let is_decoder = self.interface.is_decoder();
        let needs = [
            (Role::InValid, true),
            (Role::InLast, true),
            (Role::OutValid, true),
            // Words of several lengths cannot be counted off, once one of them may be missing.
            (Role::OutLast, self.interface.shape.is_flexible()),
            (Role::Failed, is_decoder && !wiring.has(Role::OutStatus)),
        ];
        if let Some((port, _)) =
            needs.into_iter().find(|&(port, is_needed)| is_needed && !wiring.has(port))
        {
            bail!("--resync needs a signal for {0}; name it with --map {0}=SIGNAL", port.name());
        }
        if wiring.has(Role::InParity) {
            bail!(
                "--resync does not go with s_axis_parity, which leaves the counting to the source"
            );
        }
        Ok(())
    }

    fn check_form(&self, connection: &Connection) -> Result<()> {
        let (Connection { port, signal, .. }, width) = (connection, connection.width());
        let (name, shape) = (port.name, &self.interface.shape);
        if port.is_input && connection.terms.len() > 1 {
            bail!(
                "--map {name}: an input cannot be an expression; to drive two signals, map it twice"
            );
        }
        let optional = self.kind.bare().map_or(0, |circuit| circuit.optional_bits(port.role));
        let may_lack_bits = connection.taps().next().is_some()
            && connection.terms[0].iter().skip(optional).all(Option::is_some);
        if connection.has_gaps() && !may_lack_bits {
            bail!(
                "--map {name}: only syndromes, and a locator's constant term, can be left out with none, and not all of them"
            );
        }
        // A port that takes a word whole may be no wider than the word.
        let whole = |symbols: usize, bits: usize| (symbols * shape.depth * bits).min(port.width);
        let fits = match port.role {
            // A count may be as wide as its designer liked.
            Role::OutStatus | Role::Corrected | Role::ErrorCount | Role::ErasureCount => {
                width.is_multiple_of(shape.substreams()) && width <= 64 * shape.substreams()
            }
            _ if connection.terms.len() > 1 && width > 64 => {
                bail!("--map {name}: an expression has at most 64 bits")
            }
            _ if width == port.width => true,
            _ if shape.is_variable || !self.interface.has_streams() => false,
            Role::InData => width == whole(shape.symbols_in, shape.input.symbol_bits),
            Role::OutData | Role::OutErrors => {
                width == whole(shape.symbols_out, shape.output.symbol_bits)
            }
            _ => false,
        };
        if !fits {
            let example = format!("{}[{}:0]", signal.names().next().unwrap_or("a"), port.width - 1);
            bail!(
                "{signal} has a width of {width}, but {name} needs {}; check the code, --core and --parallel, or choose bits, as in --map '{name}={example}'",
                port.width
            );
        }
        Ok(())
    }

    /// A handshake answers on the same clock, so what is in it cannot be moved.
    fn check_timing(&self, wiring: &Wiring) -> Result<()> {
        let has = |port| wiring.has(port);
        for Connection { port, signal, .. } in
            wiring.0.iter().filter(|found| found.signal.shift != 0)
        {
            let name = port.name;
            let ready = match port.role {
                Role::Clock | Role::Reset | Role::InReady | Role::OutReady => {
                    bail!(
                        "--map {name}={signal}: {name} cannot be early or late; move the other signals"
                    )
                }
                Role::OutValid => Role::OutReady,
                Role::InValid => Role::InReady,
                _ if port.is_input && signal.shift < 0 => Role::InReady,
                _ => continue,
            };
            if has(ready) {
                bail!(
                    "--map {name}={signal} does not go with {0}; add --map {0}=none",
                    ready.name()
                );
            }
        }
        if self.protocol.first_clears && !(has(Role::First) && has(Role::Enable)) {
            bail!("--first-clears needs signals for first and enable; map them, or leave it out");
        }
        let strobe = [Role::OutValid, Role::OutStart].into_iter().find_map(|port| wiring.of(port));
        if let Some(Connection { port, signal, .. }) =
            strobe.filter(|_| self.protocol.latency.is_some() && !self.interface.has_addresses())
        {
            bail!(
                "--latency is for a core with no output strobe, and this one has {signal}; leave it out, or add --map {}=none",
                port.name
            );
        }
        Ok(())
    }

    /// Lists what a pass says nothing about, for want of a port.
    pub fn unchecked(&self, wiring: &Wiring) -> Vec<&'static str> {
        let has = |port| wiring.has(port);
        let status = wiring.of(Role::OutStatus).map_or(0, Connection::width);
        let has_count = status > self.interface.shape.substreams()
            || has(Role::Corrected)
            || has(Role::ErrorCount);
        let gap = |(port, _): &(Port, _)| match port.role {
            Role::Failed if status == 0 && !has(Role::Failed) => Some("the failure flag"),
            Role::Corrected if !has_count => Some("the count of corrections"),
            Role::OutData if wiring.of(port.role).is_some_and(Connection::has_gaps) => {
                Some("some of the syndromes")
            }
            Role::OutData if has(Role::OutErrors) => None,
            Role::Inject if !has(Role::Inject) => Some("any word with errors"),
            Role::OutData
            | Role::IsRoot
            | Role::OutKeep
            | Role::OutMode
            | Role::OutTag
            | Role::OutErrors
            | Role::Syndrome
            | Role::ErrorValid
            | Role::ErrorAddress
            | Role::ErrorSyndrome
            | Role::ErrorFailed => {
                (self.interface.has(port.role) && !has(port.role)).then_some(port.name)
            }
            _ => None,
        };
        self.ports
            .iter()
            .sorted_by_key(|(port, _)| port.role != Role::Failed)
            .filter_map(gap)
            .collect()
    }
}
