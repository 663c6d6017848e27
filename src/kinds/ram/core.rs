//! A RAM whose options have been accepted.

use std::sync::OnceLock;

use super::reference::WordCodec;
use super::{circuit, ports};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::interface::{Interface, Options};
use crate::kind::{Given, Kind, Origin, Timing};
use crate::kinds::block::{BlockCore, WholeWord, module_stem};
use crate::netlist::Builder;

const MOST_WORDS: usize = 1 << 20;

/// The simulator takes eight bytes for each bit that is stored.
const MOST_BITS: usize = 1 << 26;

pub(crate) struct Ram {
    /// The combinational decoder whose logic it has. That gives the message alone, and the syndrome.
    pub decoder: BlockCore,
    pub codec: WordCodec,
    pub depth: usize,
    pub interface: Interface,
    /// Once its circuit is built: the clocks from a write to the one on which the array takes it.
    pub store_clocks: OnceLock<usize>,
}

impl Ram {
    pub fn new(name: String, code: &Code, options: &Options, origin: Origin) -> Result<Self> {
        let mut given = Given::new(options, origin)?;
        given.take_budget_if(true);
        let (depth, architecture) =
            (given.take(|o| &mut o.depth), given.take(|o| &mut o.architecture));
        let (has_strobes, scrubs) =
            (given.take(|o| &mut o.byte_writes), given.take(|o| &mut o.scrub));
        given.refuse_the_rest("ram core")?;

        let whole = Options {
            combinational: true,
            strip_parity: true,
            syndrome: true,
            ..Options::default()
        };
        if BlockCore::new(name.clone(), code, &whole, origin).is_err() {
            bail!(
                "--core ram needs a code with a combinational decoder, and {code} has none; take secded, bch or rs with t up to 2, in words of up to 2200 bits"
            );
        }
        let decoder = BlockCore::new(name, code, &Options { architecture, ..whole }, origin)?;
        let (data_bits, word_bits) = (code.k() * code.symbol_bits(), code.n() * code.symbol_bits());
        let deepest = MOST_WORDS.min(MOST_BITS / word_bits);
        let depth = match depth {
            Some(depth) if (2..=deepest).contains(&depth) => depth,
            Some(depth) => bail!(
                "--depth {depth} is out of range for {code}: give 2 to {deepest}, and build a larger memory from banks"
            ),
            None => bail!("--core ram needs its number of words; add --depth N"),
        };
        if has_strobes && !data_bits.is_multiple_of(8) {
            bail!(
                "--byte-writes needs a message of whole bytes, and that of {code} has {data_bits} bits; leave it out, or choose another k"
            );
        }
        let mut table = ports::table(code, &decoder.interface.shape, depth, has_strobes, scrubs);
        table.retain(|port| port.width > 0);
        let name = given.name(format!("{}_ram", module_stem(code)));
        let interface = Interface { name, ports: table, ..decoder.interface.clone() };
        Ok(Self {
            decoder,
            codec: WordCodec::new(code)?,
            depth,
            interface,
            store_clocks: OnceLock::new(),
        })
    }
}

impl Kind for Ram {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let (latency, store_clocks) =
            circuit::build(m, &self.interface, &WholeWord(&self.decoder), self.depth);
        self.store_clocks.get_or_init(|| store_clocks);
        Timing::of(latency)
    }
}
