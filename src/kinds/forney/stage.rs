//! `forney:I,M` as a stage of a link.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::reference::ForneyCodec;
use super::sizes::{Forney, ForneyJob};
use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, number};
use crate::interface::Format;
use crate::kind::link::{LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{AnyLength, CodecOptions, Detail, Facts, LinkStageKind, PacketFormats};

const LONGEST_DELAY: usize = 1 << 20;

pub(crate) const KIND: LinkStageKind = LinkStageKind {
    claims: |name| name.starts_with("forney"),
    parse: |name, _| parse(name),
    listed: &[[
        "forney:12,17",
        "A convolutional interleaver of 12 branches, each 17 bytes longer than the last",
    ]],
};

fn parse(name: &str) -> Result<Arc<dyn LinkStage>> {
    let [branches, step] =
        Arguments::parse(name.strip_prefix("forney:").unwrap_or(""), &[])?.values[..]
    else {
        bail!("write it like forney:12,17, with the branches and the bytes by which they grow");
    };
    let (branches, step) = (number(branches)?, number(step)?);
    let delay = branches.saturating_mul(branches.saturating_sub(1)).saturating_mul(step);
    if !(1..=LONGEST_DELAY).contains(&delay) {
        bail!(
            "it needs 2 branches or more, which grow by 1 byte or more, and a delay I (I - 1) M of at most {LONGEST_DELAY} bytes"
        );
    }
    Ok(Arc::new(Forney { branches, step }))
}

#[derive(Serialize)]
struct ForneyJson {
    code: String,
    family: &'static str,
    branches: usize,
    step: usize,
    delay_bytes: usize,
}

impl Forney {
    fn job(self, place: &Place, undoes: bool) -> ForneyJob {
        ForneyJob { sizes: self, undoes, drops_start: undoes && place.bits.is_some() }
    }
}

impl LinkStage for Forney {
    fn nature(&self) -> Nature {
        Nature {
            symbol_bits: Some(8),
            has_memory: true,
            delay_bits: 8 * self.delay(),
            ..Nature::default()
        }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength::default()))
    }

    fn check(&self, place: &Place) -> Result<()> {
        match place.bits.map(|[bits, _]| bits / 8) {
            None if place.is_alone() => {}
            None => bail!(
                "{self} delays the bytes of a link by whole frames, so those need one length; put frame:BYTES or a block code before it"
            ),
            Some(bytes) if bytes % self.branches != 0 || !self.delay().is_multiple_of(bytes) => {
                bail!(
                    "{self} needs frames whose length is a multiple of {} and divides its delay of {} bytes, and these have {bytes}",
                    self.branches,
                    self.delay()
                )
            }
            Some(_) => {}
        }
        if place.after.iter().any(Nature::is_a_check) {
            bail!(
                "{self} would spread a failed word over later frames that are not flagged; put every block code and CRC before it"
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, _: Detail) -> Result<Facts> {
        let Self { branches, step } = *self;
        let text = format!(
            "{self}\nByte i comes out {} (i mod {branches}) bytes late, and it starts full of zeros. With its inverse, every byte is {} late.\n",
            branches * step,
            self.delay()
        );
        Ok(Facts::new(
            text,
            ForneyJson {
                code: self.to_string(),
                family: "forney",
                branches,
                step,
                delay_bytes: self.delay(),
            },
        ))
    }

    fn encoder(&self, place: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", ForneyCodec::new(self.job(place, false))))
    }

    fn decoder(&self, place: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", ForneyCodec::new(self.job(place, true))))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let job = self.job(place, wanted.is_receiver);
        let (name, does) =
            if job.undoes { ("deinterleaver", "Undoes") } else { ("interleaver", "Is") };
        let summary = format!(
            "{does} the convolutional interleaver {self}, in {} bytes of one RAM.",
            job.places()
        );
        let start = match place.bits.filter(|_| job.drops_start) {
            Some([bits, _]) => format!(
                "The first {} frames after reset only fill it, and as many fail after a new lock.",
                8 * self.delay() / bits
            ),
            None => "It starts full of zeros, and runs on across frames.".into(),
        };
        let part = Part::new(name, summary, [Format::plain(1, 8); 2], job);
        Ok(vec![Part {
            facts: vec![
                start,
                format!("With its inverse it delays each byte by {} bytes.", self.delay()),
            ],
            ..part
        }])
    }
}

impl fmt::Display for Forney {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "forney:{},{}", self.branches, self.step)
    }
}
