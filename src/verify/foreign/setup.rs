//! All that a command line says of someone else's core.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::harness::Harness;
use super::map::PortMap;
use super::pins::Pins;
use super::signal::Mapping;
#[cfg(feature = "cli")]
use super::signal::PinExpression;
#[cfg(feature = "cli")]
use super::wiring::{Connection, Wiring};
use crate::error::{Result, bail};
use crate::interface::{Coding, Interface, Options, Port, Role};
use crate::kind::stage::Stage;
use crate::kind::{Kind, Origin};
use crate::simd::Simd;
use crate::verify::protocol::{DriverConstraints, Protocol};
use crate::verify::spec::Spec;

#[derive(Clone)]
pub(crate) struct Setup {
    /// What the name on the command line stands for.
    pub stage: Arc<dyn Stage>,
    pub options: Options,
    pub mappings: Vec<Mapping>,
    pub ties: Vec<Tie>,
    /// The outputs that are not to be checked.
    pub ignored: Vec<String>,
    /// It is held to the framing rule.
    pub resync: bool,
    pub protocol: Protocol,
    pub constraints: DriverConstraints,
}

/// An input that is held at a constant.
#[derive(Clone, PartialEq)]
pub(crate) struct Tie {
    pub name: String,
    pub value: BigUint,
}

impl Setup {
    /// Describes a core that has our ports and our protocol.
    pub fn new(stage: Arc<dyn Stage>, options: Options) -> Self {
        Self {
            stage,
            options,
            mappings: Vec::new(),
            ties: Vec::new(),
            ignored: Vec::new(),
            resync: false,
            protocol: Protocol::default(),
            constraints: DriverConstraints::default(),
        }
    }

    /// Gives the kind of the module `name`.
    pub fn kind(&self, name: &str) -> Result<Arc<dyn Kind>> {
        self.stage.core(&self.options, Origin::Foreign { name, resyncs: self.resync })
    }

    /// Gives the interface of the module `name`.
    pub fn interface(&self, name: &str) -> Result<Interface> {
        self.interface_of(&*self.kind(name)?)
    }

    pub fn spec(&self, name: &str, simd: Simd) -> Result<Spec> {
        let kind = self.kind(name)?;
        Ok(Spec { interface: self.interface_of(&*kind)?, ..Spec::new(&kind, simd)? })
    }

    fn interface_of(&self, kind: &dyn Kind) -> Result<Interface> {
        let mut interface = kind.interface().clone();
        // With no way to mark a partial beat, packets of any length are whole beats.
        let is_left_out = |port: &Port| {
            self.mappings.iter().any(|given| port.is_called(&given.port) && given.signal.is_none())
        };
        if interface.shape.is_endless {
            interface.ports.retain(|port| port.role != Role::InKeep || !is_left_out(port));
        }
        let DriverConstraints { shortest_packet, longest_packet, .. } = self.constraints;
        let shortest = interface.shape.packet_lengths.0.max(shortest_packet as usize);
        let longest = longest_packet.map_or(usize::MAX, |most| most as usize);
        if (shortest, longest) != interface.shape.packet_lengths {
            if !interface.shape.is_endless || !interface.has_streams() {
                bail!(
                    "--shortest-packet and --longest-packet are for a core whose packets have any length; leave them out"
                );
            }
            if longest < shortest.max(interface.parity(0) + interface.shape.input.lanes) {
                bail!(
                    "--longest-packet {longest} leaves no room for the shortest packet; give more"
                );
            }
            interface.shape.packet_lengths = (shortest, longest);
        }
        self.check_protocol(&interface)?;
        self.check_resync(&interface)?;
        Ok(interface)
    }

    /// Joins a core that is to be driven.
    #[cfg(feature = "cli")]
    pub fn harness(&self, spec: &Spec, pins: &Pins) -> Result<Harness> {
        let mut harness =
            Harness::new(spec, self.wiring(&spec.interface, pins)?, &self.protocol, pins);
        (harness.contract.constraints, harness.resting) =
            (self.constraints.clone(), self.resting_levels(pins));
        Ok(harness)
    }

    /// Joins a core whose pins were recorded.
    pub fn passive_harness(&self, spec: &Spec, pins: &Pins) -> Result<Harness> {
        let wiring = self.port_map(&spec.interface)?.connect(|name| pins.place(name))?;
        Ok(Harness::new(spec, wiring, &self.protocol, pins))
    }

    /// Refuses `--resync` where the framing rule says nothing.
    pub fn check_resync(&self, interface: &Interface) -> Result<()> {
        if !self.resync {
            return Ok(());
        }
        if !interface.has_streams() || interface.shape.is_endless {
            bail!("--resync is for a block code's encoder or decoder with streams; leave it out");
        }
        let Protocol { latency, parity_slots, push_words, .. } = self.protocol;
        let clashes = [
            ("--latency", latency.is_some()),
            ("--parity-slots", parity_slots),
            ("--push-words", push_words > 0),
        ];
        match clashes.into_iter().find(|&(_, is_given)| is_given) {
            Some((flag, _)) => bail!(
                "--resync does not go with {flag}, under which a word that is cut short has no set time to come out"
            ),
            None => Ok(()),
        }
    }

    fn check_protocol(&self, interface: &Interface) -> Result<()> {
        let (latency, coding) = (self.protocol.latency, interface.coding);
        let applies = |flag: &str| match flag {
            "--no-clearing" => interface.has_addresses(),
            "--symbol-gap" | "--word-gap" | "--unbroken-words" | "--push-words"
                if interface.has_addresses() =>
            {
                false
            }
            "--guaranteed-only" => coding.corrects(),
            "--parity-slots" => coding == Coding::Encodes && interface.parity_slots == 0,
            "--first-clears" => interface.has(Role::First),
            "--latency" | "--reset-clocks" | "--symbol-gap" | "--word-gap" | "--unbroken-words" => {
                true
            }
            _ => interface.takes_words(),
        };
        let flags = [self.protocol.flags(), self.constraints.flags()].concat();
        if let Some(flag) =
            flags.iter().filter_map(|flag| flag.split(' ').next()).find(|flag| !applies(flag))
        {
            bail!(
                "{flag} does not apply to the {} core of {}; leave it out",
                self.options.core,
                self.stage
            );
        }
        if latency.is_some()
            && interface.shape.is_variable
            && matches!(coding, Coding::Decodes { strips: true, .. })
        {
            bail!(
                "--latency cannot tell where a message of any length ends; with --strip-parity it needs a signal for m_axis_tvalid"
            );
        }
        Ok(())
    }

    pub fn port_map<'a>(&'a self, interface: &'a Interface) -> Result<PortMap<'a>> {
        PortMap::new(self.kind("")?, interface, &self.mappings, &self.protocol, &self.ignored)
    }
}

/// Only the commands drive a core's pins.
#[cfg(feature = "cli")]
impl Setup {
    /// Wires a core that is to be driven. Every input needs just one driver, and every port a pin
    /// that points the right way.
    pub fn wiring(&self, interface: &Interface, pins: &Pins) -> Result<Wiring> {
        let wiring = self.port_map(interface)?.connect(|name| pins.place(name))?;
        let is_input = |name: &str| pins.find(name).is_some_and(|(pin, _)| pin.is_input);
        for Connection { port, signal, .. } in &wiring.0 {
            // An output may be made up with inputs, as the codeword of an encoder that gives only parity.
            if signal.names().all(is_input) != port.is_input {
                let direction = if port.is_input { "an input" } else { "an output" };
                bail!("{} must be {direction} of the core, and {signal} is not", port.name);
            }
        }
        let repeats = |found: &&Connection| !found.taps().map(|tap| tap.bit).all_unique();
        if let Some(Connection { port, signal, .. }) = wiring.inputs().find(repeats) {
            bail!("--map {}={signal} has a bit twice", port.name);
        }
        let overlaps = |(a, b): &(&Connection, &Connection)| {
            !a.taps().chain(b.taps()).map(|tap| tap.bit).all_unique()
        };
        if let Some((a, b)) = wiring.inputs().tuple_combinations().find(overlaps) {
            bail!("--map gives {} to both {} and {}", a.signal, a.port.name, b.port.name);
        }
        self.check_ties(&wiring, pins)?;
        let loose = self.loose_inputs(&wiring, pins);
        if let Some(first) = loose.first() {
            bail!(
                "nothing drives {}; give each a role with --map PORT={first}, or a value with --tie {first}=0",
                loose.join(", ")
            );
        }
        self.check_gaps(&wiring)?;
        Ok(wiring)
    }

    /// Does what [`wiring`](Self::wiring) does, for a run that gives a verdict. No output may go unchecked
    /// unless the command says so.
    pub fn whole_wiring(&self, interface: &Interface, pins: &Pins) -> Result<Wiring> {
        let is_output = |name: &String| pins.find(name).is_some_and(|(pin, _)| !pin.is_input);
        if let Some(name) = self.ignored.iter().find(|name| !is_output(name)) {
            bail!("--ignore: the core has no output {name}");
        }
        let wiring = self.wiring(interface, pins)?;
        for name in &self.ignored {
            let place = pins.place(name).unwrap_or_default();
            let uses = |found: &&Connection| found.taps().any(|tap| place.contains(&tap.bit));
            if let Some(Connection { port, .. }) = wiring.0.iter().find(uses) {
                bail!("--ignore: {name} is mapped as {}; leave one of the two out", port.name);
            }
        }
        self.port_map(interface)?.check_verdict(&wiring)?;
        let loose = self.loose_outputs(&wiring, pins);
        if let Some(first) = loose.first() {
            bail!(
                "nothing checks {}; give each a role with --map PORT={first}, or leave it unchecked with --ignore {first}",
                loose.join(", ")
            );
        }
        Ok(wiring)
    }

    /// Lists the outputs of which the command says nothing. `PORT=none` speaks of the one of that name.
    pub fn loose_outputs<'p>(&self, wiring: &Wiring, pins: &'p Pins) -> Vec<&'p str> {
        let absent = self.mappings.iter().filter(|given| given.signal.is_none());
        let unchecked = absent.map(|given| &given.port).chain(&self.ignored).map(String::as_str);
        let named =
            wiring.names().chain(unchecked).filter_map(|name| pins.place(name)).collect_vec();
        let loose = pins.iter().filter(|(pin, place)| !pin.is_input && !named.contains(place));
        loose.map(|(pin, _)| pin.name.as_str()).collect()
    }

    fn check_ties(&self, wiring: &Wiring, pins: &Pins) -> Result<()> {
        for Tie { name, value } in &self.ties {
            let Some((pin, place)) = pins.find(name).filter(|(pin, _)| pin.is_input) else {
                bail!("--tie: the core has no input {name}");
            };
            if let Some(role) =
                wiring.inputs().find(|found| found.taps().any(|tap| place.contains(&tap.bit)))
            {
                let port = role.port.name;
                bail!("--tie: {name} is driven as {port}; to tie it, add --map {port}=none");
            }
            if value.bits() > pin.width as u64 {
                bail!("--tie {name}={value}: that does not fit in a width of {}", pin.width);
            }
        }
        Ok(())
    }

    fn check_gaps(&self, wiring: &Wiring) -> Result<()> {
        let has_valid = wiring.has(Role::InValid) || wiring.has(Role::Enable);
        let DriverConstraints { symbol_gap, word_gap, .. } = self.constraints;
        let flag = match () {
            () if symbol_gap > 0 && !has_valid => "--symbol-gap",
            () if word_gap > 0 && wiring.takes_every_clock() => "--word-gap",
            () => return Ok(()),
        };
        bail!(
            "{flag} needs a signal for s_axis_tvalid or enable, to tell the core which clocks carry a symbol"
        )
    }

    /// Lists the inputs with no role and no tie.
    pub fn loose_inputs<'p>(&self, wiring: &Wiring, pins: &'p Pins) -> Vec<&'p str> {
        let driven = wiring.inputs().flat_map(|found| found.signal.names());
        let driven = driven.chain(self.ties.iter().map(|tie| tie.name.as_str()));
        let driven = driven.filter_map(|name| pins.place(name)).collect_vec();
        let loose = pins.iter().filter(|(pin, place)| pin.is_input && !driven.contains(place));
        loose.map(|(pin, _)| pin.name.as_str()).collect()
    }

    /// Gives the levels of the inputs that no port drives: their ties, and else zeros.
    pub fn resting_levels(&self, pins: &Pins) -> Vec<bool> {
        let mut levels = vec![false; pins.input_bits()];
        for tie in &self.ties {
            let place = pins.place(&tie.name).unwrap_or_default();
            levels[place].iter_mut().zip(0..).for_each(|(level, bit)| *level = tie.value.bit(bit));
        }
        levels
    }

    /// Adds a signal for a port.
    pub fn map(&mut self, port: &str, signal: PinExpression) {
        self.mappings.push(Mapping { port: port.into(), signal: Some(signal) });
    }
}

impl Setup {
    /// Lists what a command line has: the code's name, and then each flag with its value.
    pub fn flags(&self) -> Vec<String> {
        let subject = vec![self.stage.to_string()];
        #[cfg(feature = "cli")]
        let subject =
            [subject, self.kind("").map_or(Vec::new(), |kind| kind.name_flags())].concat();
        let listed =
            |flag: &str, list: String| (!list.is_empty()).then(|| format!("{flag} {list}"));
        let ties = self.ties.iter().map(|Tie { name, value }| format!("{name}={value}")).join(",");
        let lists = [
            listed("--map", self.mappings.iter().join(",")),
            listed("--tie", ties),
            listed("--ignore", self.ignored.join(",")),
        ];
        [
            subject,
            self.options.flags(),
            lists.into_iter().flatten().collect(),
            Vec::from_iter(self.resync.then(|| "--resync".into())),
            self.protocol.flags(),
            self.constraints.flags(),
        ]
        .concat()
    }

    /// Gives the same setup with another signal for a port, or with none.
    #[cfg(feature = "cli")]
    pub fn with_signal(&self, port: &Port, signal: Option<PinExpression>) -> Self {
        let (mut setup, mapping) = (self.clone(), Mapping { port: port.name.into(), signal });
        match setup.mappings.iter_mut().find(|given| port.is_called(&given.port)) {
            Some(given) => given.signal = mapping.signal,
            None => setup.mappings.push(mapping),
        }
        setup
    }
}
