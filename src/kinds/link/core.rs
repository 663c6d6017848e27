//! A link's transmitter or receiver: the cores of its stages, each feeding the next.

use std::sync::Arc;

use itertools::Itertools;

use super::frames::Placed;
use crate::circuit::axi_stream::AxiStream;
use crate::error::{Result, bail};
use crate::interface::{CoreKind, Interface, Options, Role, Shape};

use crate::kind::{Given, Kind, Origin, Timing};
use crate::netlist::Builder;

/// One stage, the anchor, takes the options and decides the ports. The others adapt to its streams.
pub(super) struct LinkCore {
    /// The link's name.
    pub link: String,
    pub is_receiver: bool,
    pub anchor: Arc<dyn Kind>,
    /// The cores that the data passes on its way to the anchor, and on its way from it.
    pub before: Vec<Arc<dyn Kind>>,
    pub after: Vec<Arc<dyn Kind>>,
    pub interface: Interface,
}

impl LinkCore {
    /// `stages` are in the order of sending.
    pub fn new(stages: &[Placed], options: &Options, origin: Origin) -> Result<Self> {
        let (link, core) = (stages.iter().map(|placed| &placed.stage).join(" then "), options.core);
        let is_receiver = match core {
            CoreKind::Decoder if options.strip_parity => {
                bail!("--strip-parity: a link's receiver always gives just the frame; leave it out")
            }
            _ if options.combinational => {
                bail!("--combinational does not apply to a link; leave it out")
            }
            CoreKind::Decoder | CoreKind::Encoder => core == CoreKind::Decoder,
            _ => bail!("a link has no --core {core}; its cores are encoder and decoder"),
        };
        let place = anchor_of(stages)?;
        let anchor = anchor_core(&stages[place], options, origin)?;

        let Interface { shape, has_early_status, .. } = *anchor.interface();
        let sides = [(shape.input, shape.symbols_in), (shape.output, shape.symbols_out)];
        let [taken, given] = sides.map(|(format, symbols)| Shape {
            depth: shape.depth,
            is_variable: shape.is_variable,
            is_endless: shape.is_endless,
            ..Shape::fixed(format, symbols, symbols)
        });
        let given = Shape { status_bits: shape.status_bits, ..given };
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (index, Placed { stage, .. }) in
            stages.iter().enumerate().filter(|&(index, _)| index != place)
        {
            let stage = stage.adaptable().expect("only the anchor has ports of its own");
            match (index < place) != is_receiver {
                true => before.push(stage.core_on(&taken, false, core)?),
                false => after.push(stage.core_on(&given, has_early_status, core)?),
            }
        }
        let stems = match is_receiver {
            true => after.iter().chain([&anchor]).chain(&before),
            false => before.iter().chain([&anchor]).chain(&after),
        };
        let stems = stems.map(|kind| split_name(&**kind).0).join("_then_");
        if is_receiver {
            before.reverse();
            after.reverse();
        }

        let mut interface = anchor.interface().clone();
        interface.name = Given::new(options, origin)?.name(format!("{stems}_{core}"));
        for port in &mut interface.ports {
            port.meaning = match (port.role, is_receiver) {
                (Role::InData, false) => "The frame.",
                (Role::OutData, false) => "What is sent.",
                (Role::InData, true) => "What was received.",
                (Role::OutData, true) => "The frame. If it failed, it is not to be trusted.",
                _ => port.meaning,
            };
        }
        Ok(Self { link, is_receiver, anchor, before, after, interface })
    }

    /// Its cores, in the order in which the data passes them.
    pub fn cores(&self) -> impl Iterator<Item = &dyn Kind> {
        self.before.iter().chain([&self.anchor]).chain(&self.after).map(|kind| &**kind)
    }
}

fn anchor_of(stages: &[Placed]) -> Result<usize> {
    let rigid = stages.iter().positions(|placed| placed.stage.adaptable().is_none()).collect_vec();
    if let [first, second, ..] = rigid[..] {
        bail!(
            "a link's core holds one block code or CRC, and this link has {} and {}; generate a core for each, or use `encode` and `decode`",
            stages[first].stage,
            stages[second].stage
        );
    }
    let sets_length = stages.iter().position(|placed| placed.has_own_length);
    Ok(rigid.first().copied().or(sets_length).unwrap_or(0))
}

fn anchor_core(placed: &Placed, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
    let (stage, bits) = (&placed.stage, placed.symbol_bits());
    let has_parity = stage.adaptable().is_none();
    let options = Options {
        name: None,
        strip_parity: options.strip_parity || (has_parity && options.core == CoreKind::Decoder),
        // Without a length of its own it counts bits, and its neighbours need whole symbols.
        parallel: options.parallel.or((has_parity && !placed.has_own_length).then_some(bits)),
        ..options.clone()
    };
    let anchor = stage.core(&options, origin)?;
    let shape = &anchor.interface().shape;
    if shape.modes > 1 {
        bail!("a link's core has no modes; name one code, and leave out --mode");
    }
    if has_parity && shape.input.symbol_bits != bits {
        bail!("in a link {stage} takes whole bytes; give --parallel a multiple of 8");
    }
    if shape.is_variable && shape.input.has_bytes_of_bits() {
        bail!(
            "in a link, bits of varying length cannot be counted in bytes; leave out --whole-bytes"
        );
    }
    Ok(anchor)
}

/// Splits the name of a core's module, such as `dvb_t_encoder`, before its last word.
fn split_name(kind: &dyn Kind) -> (&str, &str) {
    kind.interface().name.rsplit_once('_').unwrap_or_default()
}

impl Kind for LinkCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let start = (AxiStream::from_ports(m, &self.interface), Timing::of(0));
        let (stream, timing) = self.cores().fold(start, |(stream, timing), core| {
            let (stream, own) = core.connect(m, split_name(core).1, stream);
            (stream, timing.then(own))
        });
        stream.into_ports(m, &self.interface);
        timing
    }
}
