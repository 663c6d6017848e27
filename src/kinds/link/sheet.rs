//! What a data sheet says of a link's core.

use super::core::LinkCore;
use crate::interface::Format;
use crate::kind::Timing;
use crate::kind::link::Part;
use crate::kind::sheet::Documented;
use crate::shell::shell_word;
use crate::text::plural;

impl Documented for LinkCore {
    fn subject(&self) -> String {
        shell_word(&self.link.name)
    }

    fn summary(&self) -> String {
        let job = if self.is_receiver { "Receiver" } else { "Transmitter" };
        format!("{job} for {}.", self.link.name)
    }

    fn headline(&self) -> Option<String> {
        let frame = match self.link.message_bits() {
            Some(_) => "A frame".into(),
            None => format!(
                "Its frames have any length. One of {}",
                plural(self.message_bits / 8, "byte")
            ),
        };
        Some(format!(
            "{frame} takes {} in its slowest stage.",
            plural(self.clocks_a_frame, "clock")
        ))
    }

    #[cfg(feature = "cli")]
    fn coded_bits_a_clock(&self) -> Option<f64> {
        Some(self.link.sent_bits(self.message_bits) as f64 / self.clocks_a_frame as f64)
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let of_part = |(part, _): (&Part, _)| {
            let facts = part.facts.iter().map(|fact| format!("\n  - {fact}"));
            format!("`{}`: {}{}", part.name, part.summary, String::from_iter(facts))
        };
        let definition =
            format!("In the order of sending, the link is `{}`.", self.link.definition());
        (
            "Stages",
            [definition]
                .into_iter()
                .chain(self.parts_in_order().into_iter().map(of_part))
                .collect(),
        )
    }

    fn bit_order(&self) -> Vec<String> {
        let beat = |format: Format, is_soft: bool| {
            let unit = match format.symbol_bits {
                _ if is_soft => "soft value".into(),
                1 => "bit".into(),
                8 => "byte".into(),
                bits => format!("symbol of {bits} bits"),
            };
            match format.lanes {
                1 => format!("one {unit} a beat"),
                lanes => format!(
                    "{} a beat, the first in the {} lane",
                    plural(lanes, &unit),
                    if format.msb_first { "highest" } else { "lowest" }
                ),
            }
        };
        let ([frame, line], soft) = (self.formats, self.soft().filter(|soft| soft.width() > 1));
        let length = match self.link.message_bits() {
            Some(bits) if bits.is_multiple_of(8) => plural(bits / 8, "byte"),
            Some(bits) => plural(bits, "bit"),
            None => "any length".into(),
        };
        let is_ragged = self.link.marker().is_none()
            && self
                .link
                .message_bits()
                .is_some_and(|bits| !self.link.sent_bits(bits).is_multiple_of(line.lanes));
        let facts = [
            Some(format!("A frame has {length}, and comes as {}. Each byte or symbol is sent top bit first.", beat(frame, false))),
            Some(format!("The line's side has {}.", beat(line, soft.is_some()))),
            is_ragged.then(|| "The spare lanes of a frame's last beat are ignored on input and zero on output.".into()),
            soft.map(|soft| {
                format!("A value runs from -{0} for a sure 0 to {0} for a sure 1. Scale the input so that the values' mean size is about {1:.1}.", soft.largest(), soft.best_mean())
            }),
            self.searches().then(|| "The input is one stream with no ends, so there is no `s_axis_tlast`.".into()),
        ];
        facts.into_iter().flatten().collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let flush = self.flush_bits();
        let facts = [
            self.headline().map(|headline| {
                format!("Throughput: {}", headline.replacen('A', "a", 1).replacen("Its", "its", 1))
            }),
            Some(format!(
                "Latency: at most {} from the first beat in of a frame that comes out to its first beat out, if nothing pauses.",
                plural(timing.latency, "clock")
            )),
            (self.searches() && flush > 0).then(|| {
                format!(
                    "A frame may stay inside until {flush} more values have come. Zeros will do."
                )
            }),
        ];
        facts.into_iter().flatten().collect()
    }
}
