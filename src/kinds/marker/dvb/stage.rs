//! `sync:dvb` as a stage of a link.

use std::fmt;

use serde::Serialize;

use super::circuit::DvbCircuit;
use super::plan::{CONFIRMATIONS, MOST_MISSES, PACKET_BYTES};
use super::reference::{DvbDeframer, SyncByteGuard};
use crate::codec::Chain;
use crate::error::Result;
use crate::field::Field;
use crate::interface::Format;
use crate::kind::link::{Layer, LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{CodecOptions, Detail, Facts, FixedFormat, PacketFormats};

pub(crate) struct DvbSync;

#[derive(Serialize)]
struct DvbSyncJson {
    code: String,
    family: &'static str,
}

impl LinkStage for DvbSync {
    fn nature(&self) -> Nature {
        Nature { layer: Layer::Marker, first_byte: Some(0x47), ..Nature::default() }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        let packet = FixedFormat::new(&Field::binary(8), PACKET_BYTES);
        Ok(PacketFormats::Fixed { message: packet.clone(), sent: packet })
    }

    fn facts(&self, _: &Place, _: Detail) -> Result<Facts> {
        let text = format!(
            "{self}\nIt sends nothing. A receiver finds the 47 or B8 that starts every {PACKET_BYTES} bytes.\n"
        );
        Ok(Facts::new(text, DvbSyncJson { code: self.to_string(), family: "marker" }))
    }

    fn encoder(&self, _: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.regrouping(8, 1).after("", SyncByteGuard))
    }

    fn decoder(&self, _: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", DvbDeframer::default()))
    }

    fn parts(&self, _: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let (lanes, summary) =
            (wanted.marker_lanes, "Finds the packets by their sync bytes.".into());
        let mut part = Part::new(
            "synchroniser",
            summary,
            [Format::plain(1, 8), Format::plain(lanes, 1)],
            DvbCircuit(lanes),
        );
        part.facts = vec![
            format!(
                "Locking: packets start with the third sync byte, or the fifth if a B8 is among them, and `locked` rises {CONFIRMATIONS} packets later. \
                 They may be at any bit, in either polarity."
            ),
            format!(
                "The lock lasts through {MOST_MISSES} wrong sync bytes in a row. The search goes on meanwhile, so after a slip packets start again within a packet of that."
            ),
        ];
        Ok(Vec::from_iter(wanted.is_receiver.then_some(part)))
    }
}

impl fmt::Display for DvbSync {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("sync:dvb")
    }
}
