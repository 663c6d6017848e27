//! What is claimed of a RAM, for all time.

use std::rc::Rc;

use super::Ram;
use crate::error::Result;
use crate::flow::prove::instance;
use crate::flow::template::{context, declarations, render};
use crate::interface::Role;
use crate::kind::proof::{Cone, Property, Provable, UnderProof};
use crate::kinds::block::proof::encode_function;
use crate::text::plural;

/// The invariant names each word.
const DEEPEST_FOR_INDUCTION: usize = 4096;

impl Provable for Ram {
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>> {
        let (interface, code, latency) =
            (target.interface, &self.decoder.code, target.timing.latency);
        let ports = |is_input| interface.ports.iter().filter(move |port| port.is_input == is_input);
        let is_free = |role| {
            ![Role::Clock, Role::Reset, Role::WriteAddress, Role::ReadAddress].contains(&role)
        };
        let (t, most_flagged, has_strobes) =
            (code.t(), code.distance() - 1 - code.t(), interface.has(Role::WriteStrobe));
        let store_clocks = self.store_clocks.get().filter(|_| self.depth <= DEEPEST_FOR_INDUCTION);
        let values = context! {
            store_clocks,
            encode => encode_function(code)?,
            scrubs => interface.has(Role::Scrub),
            inputs => declarations("    input wire", ports(true).filter(|port| is_free(port.role)), ","),
            outputs => declarations("    wire", ports(false), ";"),
            n => code.n(),
            k => code.k(),
            bits => code.symbol_bits(),
            t,
            most_flagged,
            depth => self.depth,
            address_bits => interface[Role::WriteAddress].width,
            latency,
            has_strobes,
            core => instance(interface),
        };
        let verilog: Rc<str> = render(include_str!("ram.v"), values).into();
        let cone = Cone::Datapath(self.depth + 3 * latency + 8);
        let rule = |name, claim: String, goals: [&'static str; 2]| {
            let claim = format!("Under any requests and resets, {claim}.");
            let mut rule =
                Property::inductive(name, claim, verilog.clone(), goals.map(|goal| (goal, cone)));
            let lemma = store_clocks
                .map(|clocks| (verilog.clone(), ("broken", Cone::Inductive(latency + clocks + 3))));
            rule.checker.iter_mut().for_each(|checker| {
                checker.lemmas.extend(lemma.clone().filter(|_| name != "timing"))
            });
            rule
        };
        let reads = format!(
            "a read returns the last data written, as long as its word has had at most {} since its last whole write, whatever the others have",
            plural(t, "error")
        );
        let flagged = format!(
            "a word with {} is flagged and reported with its address, until a whole write",
            match most_flagged {
                most if most == t + 1 => plural(most, "error"),
                most => format!("{} to {most} errors", t + 1),
            }
        );
        let waits = if has_strobes {
            format!(", and for {} clocks after a partial write", latency + 1)
        } else {
            String::new()
        };
        let timing = format!(
            "read_valid follows each read by {latency} clocks, and ready is low for just {} clocks after reset{waits}",
            self.depth
        );
        let rules = [
            Some(rule("reads", reads, ["wrong_data", "hardest_read"])),
            (most_flagged > t).then(|| rule("detects", flagged, ["unflagged", "flagged_read"])),
            Some(rule("timing", timing, ["late", "answered"])),
        ];
        Ok(rules.into_iter().flatten().collect())
    }
}
