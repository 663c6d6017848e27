//! The ports of a core with a part apart, and what is said of it.

use crate::code::Code;
use crate::error::{Result, bail};
#[cfg(feature = "cli")]
use crate::field::Field;
use crate::field::Symbol;
use crate::interface::{Interface, Lengths, Options, Role, Shape};
use crate::kind::sheet::Documented;
use crate::kind::{Kind, Origin, Timing};
#[cfg(feature = "cli")]
use crate::kind::{
    diagnosis::Diagnosable,
    proof::{Property, Provable, UnderProof},
    words::Presented,
};
use crate::kinds::block::plan::Plan;
use crate::kinds::block::sheet::word_layout;
use crate::kinds::block::{BlockCore, core, ports};
use crate::netlist::Builder;
use crate::reference::Interleaving;

pub(crate) struct ApartCore {
    /// The core that interleaves all of a block.
    pub(super) plain: BlockCore,
    pub(super) interleaving: Interleaving,
    interface: Interface,
}

impl ApartCore {
    pub fn new(
        name: String,
        code: &Code,
        interleaving: Interleaving,
        options: &Options,
        origin: Origin,
    ) -> Result<Self> {
        if let Some(lanes) = options.parallel.filter(|&lanes| lanes != 1) {
            bail!("--parallel {lanes}: with apart=, a core takes one symbol a clock; leave it out");
        }
        if code.has_masks_in_turn() || code.generator().is_none() {
            let cause =
                if code.has_masks_in_turn() { "masks in turn" } else { "no generator polynomial" };
            bail!(
                "{code} has {cause}, so apart= is software only for it; leave the key out, or use `encode` and `decode`"
            );
        }
        let options = Options { parallel: Some(1), ..options.clone() };
        let plain = BlockCore::new(name, code, &options, origin)?;
        if plain.interface.parity_slots > 0 {
            bail!(
                "--no-backpressure: with apart=, an encoder must hold its input off; leave it out"
            );
        }
        let (inner, depth) = (&plain.interface, interleaving.depth);
        let status_bits = match plain.options.is_decoder {
            true => ports::status_bits(depth * ports::most_changes(code, &plain.options)),
            false => 0,
        };
        if status_bits > Symbol::BITS as usize {
            bail!(
                "with apart=, the status of {depth} words of {code} is too wide for one port; give a smaller depth"
            );
        }
        let shape = Shape {
            depth: 1,
            symbols_in: depth * inner.shape.symbols_in,
            symbols_out: depth * inner.shape.symbols_out,
            status_bits,
            ..inner.shape
        };
        let mut table = ports::table(
            code,
            &plain.options,
            &shape,
            inner.keeps_failed_words,
            inner.has_early_status,
        );
        for port in table.iter_mut().filter(|_| inner.is_decoder() && inner.keeps_failed_words) {
            if port.role == Role::OutData {
                port.meaning = "The block, or its message. Each codeword is corrected, or else is as received.";
            }
        }
        table.retain(|port| port.width > 0);
        let lengths = Lengths {
            longest_in: Some(shape.symbols_in),
            parity: depth * code.parity(),
            pads_with_ones: false,
        };
        let interface = Interface { shape, ports: table, lengths: vec![lengths], ..inner.clone() };
        Ok(Self { plain, interleaving, interface })
    }
}

impl Kind for ApartCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let (interface, apart) = (&self.interface, self.interleaving.apart);
        core::build(m, &Plan { interface, apart, ..self.plain.plan() })
    }
}

impl Documented for ApartCore {
    fn subject(&self) -> String {
        self.plain.subject()
    }

    fn summary(&self) -> String {
        format!(
            "{} Its word is a block of {} codewords.",
            self.plain.summary(),
            self.interleaving.depth
        )
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        self.plain.facts()
    }

    fn facts_in_link(&self) -> Vec<String> {
        self.plain.facts_in_link()
    }

    fn bit_order(&self) -> Vec<String> {
        let code = &self.plain.code;
        let status = self.interface.is_decoder().then(|| {
            "A block has one status. It has failed if any codeword has, and otherwise counts the changes in them all.".into()
        });
        [
            "Each codeword runs from its highest degree down.".into(),
            self.interleaving.sentence(code.n()),
        ]
        .into_iter()
        .chain(word_layout(&self.interface))
        .chain(status)
        .chain(self.plain.order_of_a_symbol())
        .collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        self.plain.timing(timing)
    }
}

#[cfg(feature = "cli")]
impl Presented for ApartCore {
    fn padding(&self) -> Symbol {
        self.plain.padding()
    }

    fn definition(&self) -> Option<String> {
        self.plain.definition()
    }

    fn lookalikes(&self) -> Vec<String> {
        self.plain.lookalikes()
    }

    fn field(&self) -> Option<&Field> {
        self.plain.field()
    }

    fn element(&self, sent: Symbol) -> Symbol {
        self.plain.element(sent)
    }

    fn table_notes(&self, registers: &[&str], is_whole: bool) -> Vec<String> {
        self.plain.table_notes(registers, is_whole)
    }
}

#[cfg(feature = "cli")]
impl Provable for ApartCore {
    /// It has only the rules of the handshake.
    fn properties(&self, _: &UnderProof) -> Result<Vec<Property>> {
        Ok(Vec::new())
    }
}

#[cfg(feature = "cli")]
impl Diagnosable for ApartCore {
    fn noun(&self) -> Option<&'static str> {
        self.plain.noun()
    }
}
