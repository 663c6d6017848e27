//! What a data sheet says of a RAM.

use super::Ram;
use crate::interface::Role;
use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::kinds::block::facts::{code_facts, order_of_a_word, summary, syndrome_layout};
use crate::netlist::RAM_CONTRACT;
use crate::text::plural;

impl Documented for Ram {
    fn subject(&self) -> String {
        self.decoder.subject()
    }

    fn summary(&self) -> String {
        let what = format!(
            "RAM of {} words of {}",
            self.depth,
            plural(self.interface[Role::InData].width, "bit")
        );
        summary(&what, &self.decoder.code, &[], &self.interface).replacen(
            " for the ",
            ", stored in the ",
            1,
        )
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let (interface, depth) = (&self.interface, self.depth);
        let array = format!(
            "The array is the one module `{}_ram_{depth}x{}`, which a macro can replace. {RAM_CONTRACT}",
            interface.name,
            interface[Role::Inject].width
        );
        let rules = [
            (true, "A read does not change the stored word."),
            (
                interface.has(Role::WriteStrobe),
                "A write with any strobe low reads its word, corrects it, merges its bytes and writes it. If the word cannot be \
                 corrected, that is reported and the write is dropped, so the word stays flagged until a whole write.",
            ),
            (
                interface.has(Role::Scrub),
                "The scrubber never delays a request, and never overwrites a newer write. It reports each word with errors on every pass, \
                 and repairs those that can be corrected.",
            ),
        ];
        let rules = rules.into_iter().filter(|&(applies, _)| applies).map(|(_, rule)| rule.into());
        (
            "Code and array",
            code_facts(interface, &self.decoder.code)
                .into_iter()
                .chain([array])
                .chain(rules)
                .collect(),
        )
    }

    fn bit_order(&self) -> Vec<String> {
        let code = &self.decoder.code;
        let ports = "Its first symbol is the lowest of `write_data`, `read_data` and `inject`.";
        let strobes = "Bit i of `write_strobe` is for `write_data[8 * i +: 8]`.";
        [order_of_a_word(code), ports.into()]
            .into_iter()
            .chain(self.interface.has(Role::WriteStrobe).then(|| strobes.into()))
            .chain(self.decoder.order_of_a_symbol())
            .chain([syndrome_layout(code, "error_syndrome")])
            .collect()
    }

    fn timing(&self, &Timing { latency, .. }: &Timing) -> Vec<String> {
        let (depth, wait) = (self.depth, latency + 1);
        let lines = [
            Some(format!("Latency: {latency} clocks from a read to `read_valid`, and to the report of any error.")),
            Some("Throughput: a read and a whole write on every clock.".into()),
            Some(format!("After reset, `ready` is low for {depth} clocks.")),
            self.interface.has(Role::WriteStrobe).then(|| format!("After a partial write it is low for {wait} clocks, on the last of which any error is reported.")),
            self.interface.has(Role::Scrub).then(|| {
                format!(
                    "For each word the scrubber needs a clock with no read, and {wait} or more clocks later one with no write. With no requests, a pass takes {} clocks.",
                    depth * (wait + 1)
                )
            }),
        ];
        lines.into_iter().flatten().collect()
    }
}
