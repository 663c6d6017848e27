//! An additive scrambler as a stage of a link.

use super::core::ScramblerCore;
use super::dvb_receiver::{DvbDescrambler, DvbReceiver};
use super::sequence::{DVB_PACKET_BITS, SYNC, Scrambler};
use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::interface::{Format, Options};
use crate::kind::link::{LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{CodecOptions, Detail, Facts, PacketFormats, Stage};
use crate::kind::{Kind, Origin};

/// The header of a transport packet that carries nothing. All its other bytes are FF.
const NULL_HEADER: [Symbol; 4] = [SYNC, 0x1F, 0xFF, 0x10];

impl LinkStage for Scrambler {
    fn nature(&self) -> Nature {
        let null_packet = || {
            NULL_HEADER
                .into_iter()
                .chain(std::iter::repeat(0xFF))
                .take(DVB_PACKET_BITS / 8)
                .collect()
        };
        Nature {
            sequence: Some(self.taps),
            has_memory: self.is_dvb,
            null_packet: self.is_dvb.then(null_packet),
            ..Nature::default()
        }
    }

    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        Stage::formats(self, options)
    }

    fn check(&self, place: &Place) -> Result<()> {
        if self.is_dvb && !place.before.is_empty() {
            bail!(
                "{self} takes transport packets, whose sync bytes a receiver must correct before it reads them; name that stage first"
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, detail: Detail) -> Result<Facts> {
        Stage::facts(self, detail)
    }

    fn encoder(&self, _: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after_boxed(self, Stage::encoder(self, options)?))
    }

    fn decoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(match self.is_dvb {
            true => later.after("", DvbReceiver::new(self, place)),
            false => later.after_boxed(self, Stage::decoder(self, options)?),
        })
    }

    fn parts(&self, _: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let bits = if self.is_dvb { 8 } else { wanted.beat_bits };
        let options = Options {
            parallel: Some(bits),
            msb_first: bits != 8 && bits > 1,
            ..wanted.of_a_core()
        };
        let core = std::sync::Arc::new(ScramblerCore::new(self, &options, Origin::Generated)?);
        if !(self.is_dvb && wanted.is_receiver) {
            return Ok(vec![Part::of_core(core, options)]);
        }
        let logic = DvbDescrambler { scrambler: *self, interface: core.interface().clone() };
        let whole = Part::of_core(core, options);
        let mut part = Part::new(&whole.name, whole.summary, [Format::plain(1, 8); 2], logic);
        part.facts = whole.facts;
        part.facts.push(DvbDescrambler::fact());
        Ok(vec![part])
    }

    fn cautions(&self) -> Vec<String> {
        Stage::cautions(self)
    }
}
