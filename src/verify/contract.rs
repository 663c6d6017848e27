//! All that a driver and a checker know of one core: its ports, its protocol and its promises.

use super::framing::FramingRule;
use super::protocol::{DriverConstraints, Protocol};
use super::spec::{Spec, error_format};
use super::value::PinValue;
use crate::interface::{Format, Interface, Role};
use crate::kind::Core;
use crate::kind::check::{BareWiring, FramingError, Sample, Word};

pub(crate) struct Contract {
    pub spec: Spec,
    pub protocol: Protocol,
    pub constraints: DriverConstraints,
    /// Only a generated core has these. It is held to all that its data sheet says.
    pub promises: Option<Promises>,
    /// It has a place for each port that the core has, the inputs first.
    ports: Sample<()>,
    pub input_bits: usize,
    /// The outputs that belong to a beat, and so must hold still while that waits.
    pub payload: Vec<Role>,
    /// The clocks by which the earliest signal comes before its port, and the latest after.
    pub lead: usize,
    pub lag: usize,
    pub bare: BareWiring,
    pub(super) lanes: LanePlaces,
}

#[derive(Clone, Copy)]
pub(crate) struct Promises {
    /// It is a bound, in clocks.
    pub latency: usize,
    /// The core holds its input off only to give each word so many clocks, if it promises that.
    pub fewest_clocks: Option<usize>,
    /// A word also waits for as many clocks as the one before it had beats.
    pub waits_for_longer_words: bool,
}

/// The place in a sample of each bit of a beat, in the order of the beat's symbols. A port that takes a
/// word whole may lack the last lanes.
pub(super) struct LanePlaces {
    pub data_in: Vec<Option<usize>>,
    pub erased: Vec<Option<usize>>,
    pub data_out: Vec<Option<usize>>,
    pub errors: Vec<Option<usize>>,
    pub error_format: Format,
}

impl Promises {
    pub fn of(core: &Core) -> Self {
        let fewest_clocks = core.kind.limits_backpressure().then(|| core.fewest_clocks_per_word());
        Self {
            latency: core.latency(),
            fewest_clocks,
            waits_for_longer_words: core.options.min_length.is_none(),
        }
    }
}

impl Contract {
    /// Describes a core that has these ports, each with its width and whether it is an input.
    pub fn new(spec: &Spec, mut ports: Vec<(Role, usize, bool)>) -> Self {
        ports.sort_by_key(|&(.., is_input)| !is_input);
        let inputs = ports.iter().take_while(|&&(.., is_input)| is_input);
        let input_bits = inputs.map(|&(_, width, _)| width).sum();
        let payload = spec.interface.possible_ports().into_iter().filter(|port| {
            !port.is_input && port.is_payload() && ports.iter().any(|&(role, ..)| role == port.role)
        });
        let payload = payload.map(|port| port.role).collect();
        let ports = Sample::new(ports.iter().map(|&(role, width, _)| (role, width)), ());
        let (input, output) = (spec.interface.shape.input, spec.interface.shape.output);
        let error_format = error_format(&spec.interface);
        let lanes = LanePlaces {
            data_in: lane_places(&ports, Role::InData, input),
            erased: lane_places(&ports, Role::InErased, Format { symbol_bits: 1, ..input }),
            data_out: lane_places(&ports, Role::OutData, output),
            errors: lane_places(&ports, Role::OutErrors, error_format),
            error_format,
        };
        Self {
            spec: spec.clone(),
            protocol: Protocol::default(),
            constraints: DriverConstraints::default(),
            promises: None,
            ports,
            input_bits,
            payload,
            lead: 0,
            lag: 0,
            bare: BareWiring::default(),
            lanes,
        }
    }

    /// Describes the netlist of a generated core, whose pins are just its ports but the clock.
    pub fn of_netlist(core: &Core, spec: &Spec) -> Self {
        let ports = core.pins().map(|(port, _)| (port.role, port.width, port.is_input));
        Self { promises: Some(Promises::of(core)), ..Self::new(spec, ports.collect()) }
    }

    #[inline(always)]
    pub fn interface(&self) -> &Interface {
        &self.spec.interface
    }

    #[inline(always)]
    pub fn has(&self, port: Role) -> bool {
        self.ports.has(port)
    }

    #[inline(always)]
    pub fn width(&self, port: Role) -> usize {
        self.ports[port].len()
    }

    #[inline(always)]
    pub fn is_generated(&self) -> bool {
        self.promises.is_some()
    }

    /// Says whether the monitor must keep the data that goes in. One of our cores takes just what its
    /// driver sends, so where that comes with a prediction, a second copy would only crowd the cache.
    pub fn needs_input_kept(&self) -> bool {
        !self.is_generated() || !self.spec.is_predictable()
    }

    /// Makes a sample with every port low.
    pub fn sample<V: PinValue<W>, const W: usize>(&self) -> Sample<V> {
        self.ports.filled_with(V::splat(false))
    }

    /// Says whether nothing tells the core which clocks carry a beat, so that all do.
    pub fn takes_every_clock(&self) -> bool {
        ![Role::InValid, Role::InStart, Role::Enable].into_iter().any(|port| self.has(port))
    }

    /// Says whether a message is followed by an empty beat for each beat of parity.
    pub fn has_parity_slots(&self) -> bool {
        self.protocol.parity_slots || self.has(Role::InParity)
    }

    /// Gives the clocks from each beat in to its answer, for a core with no output strobe.
    pub fn fixed_latency(&self) -> Option<u32> {
        self.protocol.latency.or((!self.interface().has_streams()).then_some(0))
    }

    /// Gives the clocks without progress that count as a hang. For someone else's core the default
    /// is ample for a solver that is wholly serial.
    pub fn patience(&self) -> u64 {
        let shape = &self.interface().shape;
        let usual = match self.promises {
            Some(Promises { latency, .. }) => {
                2 * (latency + shape.beats_in() + shape.beats_out()) + 16
            }
            None => 10_000 + 64 * shape.beats_in(),
        };
        self.protocol.patience.map_or(usual as u64, u64::from)
    }

    /// Gives all that a circuit with no handshake is told of how it is wired and judged.
    pub fn bare_wiring(&self) -> BareWiring {
        let Protocol { latency, patience, guaranteed_only, no_clearing, .. } = self.protocol;
        let promised = self.promises.map(|promises| promises.latency);
        BareWiring {
            is_generated: self.is_generated(),
            latency: promised.or(latency.map(|clocks| clocks as usize)),
            patience: patience.map(|clocks| clocks as usize),
            guaranteed_only,
            no_clearing,
            ..self.bare.clone()
        }
    }

    pub(super) fn framing_rule(&self) -> FramingRule {
        FramingRule::new(self.interface(), self.is_generated())
    }

    /// Spares a core broken framing unless it reports that, and so has promised to survive it.
    #[inline(always)]
    pub fn fit(&self, word: &mut Word) {
        let interface = self.interface();
        if self.has(Role::FramingError) {
            return;
        }
        if !matches!(word.framing_error, FramingError::Restless(_)) {
            word.framing_error = FramingError::None;
        }
        if interface.shape.is_endless && interface.is_too_short(0, word.symbols.len()) {
            word.symbols.resize(interface.parity(0) + 1, 0);
        }
    }
}

fn lane_places(ports: &Sample<()>, port: Role, format: Format) -> Vec<Option<usize>> {
    let (place, bits) = (ports.place(port), format.symbol_bits);
    let absent = if format.msb_first { format.data_bits().saturating_sub(place.len()) } else { 0 };
    let of_bit = |index: usize| {
        let bit = (format.lane(index / bits) * bits + index % bits).checked_sub(absent)?;
        (bit < place.len()).then_some(place.start + bit)
    };
    (0..if place.is_empty() { 0 } else { format.data_bits() }).map(of_bit).collect()
}
