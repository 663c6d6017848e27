//! A convolutional code as a stage: its place among the names, its facts, its codecs and its cores.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::code::Convolutional;
use super::codec::{ConvolutionalEncoder, ViterbiCodec};
use super::core::ConvolutionalCore;
use super::name::{PRESETS, claims};
use super::spectrum::{SpectrumTerm, spectrum};
use crate::codec::Codec;
use crate::error::{Result, bail};
use crate::interface::Options;
use crate::kind::link::LinkStage;
use crate::kind::stage::{
    AnyLength, CodecOption, CodecOptions, Detail, Facts, PacketFormats, Stage, StageKind,
};
use crate::kind::{Kind, Origin};
use crate::text::{Page, Table};

pub(crate) const KIND: StageKind =
    StageKind { claims, parse: |name| Ok(Arc::new(name.parse::<Convolutional>()?)), list };

#[derive(Serialize)]
struct ConvolutionalJson {
    code: String,
    family: &'static str,
    definition: String,
    constraint_length: usize,
    generators: Vec<String>,
    invert: String,
    puncture: Vec<String>,
    tail: usize,
    rate: f64,
    free_distance: usize,
    spectrum: Vec<SpectrumTerm>,
    traceback: usize,
    used_by: Option<&'static str>,
}

#[derive(Serialize)]
struct ListedConvolutional {
    kind: &'static str,
    name: &'static str,
    definition: String,
    used_by: &'static str,
}

fn list() -> Result<Facts> {
    let (mut table, mut objects) = (Table::new(["convolutional", "is", "used by"]), Vec::new());
    for preset in &PRESETS {
        let (name, used_by) = (preset.name, preset.used_by);
        let definition = name.parse::<Convolutional>()?.definition();
        table.row([name, &definition, used_by]);
        objects.push(ListedConvolutional { kind: "convolutional", name, definition, used_by });
    }
    let by_keys = "Any other goes by its generators in octal, as in conv:7/5. The keys are invert, puncture, rate, tail and, in a link, qpsk.";
    Ok(Facts::new(format!("{table}{by_keys}\n"), objects))
}

impl Convolutional {
    fn check_alone(&self) -> Result<()> {
        if self.is_qpsk {
            bail!(Name: "qpsk=1 is for the receiver of a link with a marker; leave it out of {self}");
        }
        Ok(())
    }
}

impl Stage for Convolutional {
    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        self.check_alone()?;
        Ok(PacketFormats::AnyLength(AnyLength { is_bit_stream: true, ..AnyLength::default() }))
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        if options.explain {
            bail!(Options: "--explain shows how {self} is decoded; to see its encoder at work, run simulate with --core encoder");
        }
        Ok(Box::new(ConvolutionalEncoder::new(self)))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(ViterbiCodec::new(self, options)?))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        if detail.low_first {
            bail!("--low-first does not apply to a convolutional code; leave it out");
        }
        let terms = spectrum(self).take(if detail.full { 10 } else { 5 }).collect_vec();
        let ((steps, sent), length) = (self.rate().fraction(), self.constraint_length());
        let json = ConvolutionalJson {
            code: self.to_string(),
            family: "convolutional",
            definition: self.definition(),
            constraint_length: length,
            generators: self.generators.iter().map(|generator| format!("{generator:o}")).collect(),
            invert: self.digits(self.inverted),
            puncture: self.pattern_rows(),
            tail: self.tail(),
            rate: steps as f64 / sent as f64,
            free_distance: terms[0].weight,
            spectrum: terms,
            traceback: self.block_steps(None)?,
            used_by: self.used_by,
        };
        let mut table = Table::default();
        if json.definition != json.code {
            table.row(["is", &json.definition]);
        }
        table.row(["constraint length", &format!("{length} ({} states)", self.states())]);
        for (index, generator) in self.generators.iter().enumerate() {
            let inverted = if self.inverted >> index & 1 == 1 { ", inverted" } else { "" };
            let pattern = self
                .is_punctured()
                .then(|| format!(", sent in the steps {}", json.puncture[index]));
            let taps = format!(
                "{generator:0length$b}, the newest input first{inverted}{}",
                pattern.unwrap_or_default()
            );
            table.row([format!("generator {generator:o}"), taps]);
        }
        table.row(["rate", &format!("{steps}/{sent}")]);
        table.row([
            "tail",
            &if self.has_tail { format!("{} zeros", self.tail()) } else { "none".into() },
        ]);
        table.row(["free distance", &json.free_distance.to_string()]);
        let gain = 10.0 * (json.rate * json.free_distance as f64).log10();
        table.row(["asymptotic gain", &format!("{gain:.2} dB, with soft values")]);
        table.row(["default traceback", &json.traceback.to_string()]);
        json.used_by.into_iter().for_each(|used_by| table.row(["used by", used_by]));

        let mut weights = Table::new(["weight", "paths", "message bits"]).right_aligned();
        for term in &json.spectrum {
            weights.row([term.weight as u64, term.paths, term.message_bits]);
        }
        let mut page = Page::default();
        page.section(self);
        page.table(table);
        page.section(match steps {
            1 => "The paths that leave the zero state and come back".into(),
            _ => format!("The paths that leave the zero state and come back, from all {steps} steps of the pattern"),
        });
        page.table(weights);
        Ok(Facts::new(page, json))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        self.check_alone()?;
        Ok(Arc::new(ConvolutionalCore::new(self, options, origin)?))
    }

    fn in_link(&self) -> Option<Vec<Arc<dyn LinkStage>>> {
        Some(vec![Arc::new(self.clone())])
    }

    fn takes(&self, option: CodecOption) -> bool {
        use CodecOption::*;
        matches!(option, Explain | SoftBits | Traceback)
    }

    fn corrects(&self) -> bool {
        true
    }
}
