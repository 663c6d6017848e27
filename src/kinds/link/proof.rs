//! What is claimed of a link's core: that with its other stages undone, it is its anchor.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::core::LinkCore;
use crate::error::Result;
use crate::flow::prove::flattened_name;
use crate::flow::template::{context, render};
use crate::interface::{Interface, Port, Role};
use crate::kind::Kind;
use crate::kind::proof::{Property, Provable, StreamWires, UnderProof};

impl Provable for LinkCore {
    /// A link with a stage that cannot be undone has only the rules of the handshake.
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>> {
        let interface = &Interface {
            name: format!("{}_undone", target.interface.name),
            ..target.interface.clone()
        };
        let Some(shell) = self.shell(target.interface, &flattened_name(&interface.name)) else {
            return Ok(Vec::new());
        };
        let mut properties = self.anchor.properties(&UnderProof { interface, ..*target })?;
        for property in &mut properties {
            property.claim += " Models outside the core undo its scramblers.";
            if let Some(checker) = &mut property.checker {
                let lemmas = checker.lemmas.iter_mut().map(|(verilog, _)| verilog);
                for verilog in lemmas.chain([&mut checker.verilog]) {
                    *verilog = Rc::from(format!("{verilog}{shell}"));
                }
            }
        }
        Ok(properties)
    }
}

impl LinkCore {
    /// Writes the module `name`, which has the link's ports and holds it.
    fn shell(&self, link: &Interface, name: &str) -> Option<String> {
        let takes = |valid: Role, ready: Role| {
            [valid, ready].into_iter().filter(|&role| link.has(role)).map(Role::name).join(" && ")
        };
        let wire = |name: &str, role| format!("    wire [{}:0] {name};\n", link.width(role) - 1);
        let (data_in, inputs) = undo(
            &self.before,
            "s_axis",
            &takes(Role::InValid, Role::InReady),
            "s_axis_tdata",
            link.width(Role::InData),
        )?;
        let (data_out, outputs) = undo(
            &self.after,
            "m_axis",
            &takes(Role::OutValid, Role::OutReady),
            "link_tdata",
            link.width(Role::OutData),
        )?;
        let port = |&Port { name, is_input, width, .. }: &Port| {
            format!(
                "    {} wire [{}:0] {name}",
                if is_input { "input" } else { "output" },
                width - 1
            )
        };
        let connection = |port: &Port| match port.role {
            Role::InData => format!("        .{}({data_in})", port.name),
            Role::OutData => format!("        .{}(link_tdata)", port.name),
            _ => format!("        .{0}({0})", port.name),
        };
        let values = context! {
            name,
            link => flattened_name(&link.name),
            ports => link.ports.iter().map(port).join(",\n"),
            models => format!("{}{inputs}{outputs}    assign m_axis_tdata = {data_out};", wire("link_tdata", Role::OutData)),
            connections => link.ports.iter().map(connection).join(",\n"),
        };
        Some(render(include_str!("shell.v"), values))
    }
}

/// Undoes some stages, from the last to the first. Returns the wire that has the result, and the Verilog.
fn undo(
    stages: &[Arc<dyn Kind>],
    stream: &str,
    takes: &str,
    data: &str,
    bits: usize,
) -> Option<(String, String)> {
    let (mut data_in, mut verilog) = (data.to_owned(), String::new());
    for (index, stage) in stages.iter().enumerate().rev() {
        let data_out = format!("{stream}_undone{index}");
        let model = stage.inverse(&StreamWires {
            stream,
            takes,
            data_in: &data_in,
            data_out: &data_out,
        })?;
        verilog += &format!("    wire [{}:0] {data_out};\n{model}", bits - 1);
        data_in = data_out;
    }
    Some((data_in, verilog))
}
