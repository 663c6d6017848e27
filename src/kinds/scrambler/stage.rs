//! A scrambler as a stage: its place among the names, its facts, its codec and its cores.

use std::sync::Arc;

use serde::Serialize;

use super::core::ScramblerCore;
use super::reference::ScramblerCodec;
use super::sequence::{DVB_PACKET_BITS, PREFIX, STANDARDS, Scrambler};
use crate::codec::Codec;
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::Options;
use crate::kind::link::LinkStage;
use crate::kind::stage::{
    AnyLength, CodecOptions, Detail, Facts, FixedFormat, PacketFormats, Stage, StageKind,
};

use crate::kind::{Kind, Origin};
use crate::text::{Page, Table};

pub(crate) const KIND: StageKind = StageKind {
    claims: |name| name.starts_with("scrambl"),
    parse: |name| Ok(Arc::new(name.parse::<Scrambler>()?)),
    list,
};

#[derive(Serialize)]
struct ScramblerJson {
    code: String,
    family: &'static str,
    poly: String,
    seed: String,
    first_bytes: String,
    frames_to_restart: usize,
    used_by: Option<&'static str>,
}

#[derive(Serialize)]
struct ListedScrambler {
    kind: &'static str,
    name: String,
    used_by: &'static str,
}

fn list() -> Result<Facts> {
    let (mut table, mut objects) = (Table::new(["scrambler", "used by"]), Vec::new());
    for standard in &STANDARDS {
        let name = standard.scrambler.to_string();
        table.row([&name, standard.used_by]);
        objects.push(ListedScrambler { kind: "scrambler", name, used_by: standard.used_by });
    }
    let by_keys = format!(
        "Any other goes by its polynomial and seed, as in {PREFIX}poly=x^9+x^5+1,seed=0x1FF."
    );
    Ok(Facts::new(format!("\n{table}{by_keys}\n\n"), objects))
}

impl Stage for Scrambler {
    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        let packet = FixedFormat::new(&Field::binary(8), DVB_PACKET_BITS / 8);
        Ok(match self.is_dvb {
            true => PacketFormats::Fixed { message: packet.clone(), sent: packet },
            false => PacketFormats::AnyLength(AnyLength::default()),
        })
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(ScramblerCodec::new(self, options.symbol_bits, false)))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(ScramblerCodec::new(self, options.symbol_bits, true)))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        if detail.low_first {
            bail!("--low-first does not apply to a scrambler; leave it out");
        }
        let json = ScramblerJson {
            code: self.to_string(),
            family: "scrambler",
            poly: self.polynomial().to_hex(),
            seed: format!("{:#X}", self.seed),
            first_bytes: self.first_bytes(),
            frames_to_restart: self.starts().len(),
            used_by: self.standard().map(|standard| standard.used_by),
        };
        let mut table = Table::default();
        table.row(["poly", &format!("{} ({})", self.polynomial(), json.poly)]);
        table.row(["sequence", &self.recurrence()]);
        table.row(["seed", &format!("{} (bit 0 is s[-1])", json.seed)]);
        table.row(["starts", &json.first_bytes]);
        table.row([
            "restarts",
            if self.is_dvb {
                "after every eighth sync byte, which is inverted"
            } else {
                "with each frame"
            },
        ]);
        json.used_by.into_iter().for_each(|used_by| table.row(["used by", used_by]));
        let mut page = Page::default();
        page.section(self);
        page.table(table);
        Ok(Facts::new(page, json))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(ScramblerCore::new(self, options, origin)?))
    }

    fn in_link(&self) -> Option<Vec<Arc<dyn LinkStage>>> {
        Some(vec![Arc::new(*self)])
    }

    /// Standards differ in which way they write a polynomial, so one that is copied may be mirrored.
    fn cautions(&self) -> Vec<String> {
        let mirrored = (u128::from(self.taps) << 1 | 1).reverse_bits() >> (128 - self.degree());
        let alike = STANDARDS
            .iter()
            .map(|standard| standard.scrambler)
            .filter(|other| other.taps != self.taps && u128::from(other.taps) == mirrored);
        let caution = |other: Scrambler| {
            format!(
                "{self} starts {}. Its mirror image is the polynomial of {other}, which starts {}",
                self.first_bytes(),
                other.first_bytes()
            )
        };
        alike.map(caution).collect()
    }
}
