//! What is behind a block's ports: our simulator for rust_hdl's runs, and the core's Verilog.

use itertools::Itertools;
use rust_hdl::prelude::{Verilog, Wrapper};

use super::port::AnySignal;
use crate::error::{Result, bail};
use crate::interface::Options;
use crate::kind::Core;
use crate::sim::{Instances, Program, Simulator};
use crate::text::plural;

pub(super) struct SimulatedCore {
    pub core: Core,
    simulator: Simulator<1>,
}

impl SimulatedCore {
    /// `widths` has each const parameter of the type `block`, with the port that it sizes.
    pub fn new(core: Core, block: &str, ports: &[&str], widths: &[(&str, usize)]) -> Result<Self> {
        let Options { syndrome, positions, combinational, erasures, error_mask, .. } = core.options;
        let unfit = [
            ("syndrome", syndrome),
            ("positions", positions),
            ("erasures", combinational && erasures),
            ("error_mask", combinational && error_mask),
        ];
        if let Some((option, _)) = unfit.into_iter().find(|&(_, is_given)| is_given) {
            bail!(Options: "{block} has no ports for `{option}`; leave it out, or use the Verilog of a Core");
        }
        if let Some(port) = core.interface.ports.iter().find(|port| !ports.contains(&port.name)) {
            let kind = if core.interface.is_decoder() { "Decoder" } else { "Encoder" };
            bail!(
                Options: "{} has the port `{}`, and {block} has not; use Packet{kind}",
                core.name(),
                port.name
            );
        }
        let netlist = &core.netlist;
        // A block's port that the core lacks has one bit.
        let width_of = |port: &str| netlist.port(port).map_or(1, |id| netlist.signals[id].width);
        if let Some((port, given)) = widths.iter().find(|(port, given)| width_of(port) != *given) {
            bail!(
                Options: "the port `{port}` of {} has {}, not {given}; write {block}<{}>",
                core.name(),
                plural(width_of(port), "bit"),
                widths.iter().map(|(port, _)| width_of(port)).join(", ")
            );
        }
        let program = Program::of(netlist);
        Ok(Self { core, simulator: Simulator::new(program) })
    }

    /// One step of rust_hdl's search for a steady state. Like its `DFF`, the core samples its
    /// inputs in the step that shows it the edge.
    pub fn update(&mut self, ports: &mut [(&str, &mut dyn AnySignal)]) {
        let netlist = &self.core.netlist;
        for (name, port) in ports.iter() {
            if let (Some(id), Some(bits)) = (netlist.port(name), port.input()) {
                self.simulator.set(id, bits.into_iter().map(Instances::splat));
            }
        }
        if ports.iter().any(|(_, port)| port.has_risen()) {
            self.simulator.clock();
        }
        self.simulator.settle();
        for (name, port) in ports {
            if let Some(id) = netlist.port(name) {
                port.drive(&self.simulator.instance(id, 0));
            }
        }
    }

    /// rust_hdl prints this once for each instance, and a block cannot see the others. So the
    /// modules get a name that no different core has, and a guard that skips every later copy.
    pub fn hdl(&self, ports: &[&str]) -> Verilog {
        let name = format!("{}_{:08x}", self.core.name(), fingerprint(&self.core.arguments()));
        let connections = self.core.interface.connections("    ");
        let (header, modules) = (self.core.header("// "), self.core.modules(&name));
        let is_absent =
            |port: &&&str| port.starts_with("m_axis") && self.core.netlist.port(port).is_none();
        let zeros =
            ports.iter().filter(is_absent).map(|port| format!("\nassign {port} = 0;")).join("");
        Verilog::Wrapper(Wrapper {
            code: format!("{name} core (\n{connections}\n);{zeros}"),
            cores: format!(
                "\n`ifndef FECGEN_{name}\n`define FECGEN_{name}\n{header}\n{modules}`endif\n"
            ),
        })
    }
}

/// FNV-1a. Unlike the standard hasher, it is the same on every platform and in every release.
fn fingerprint(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
