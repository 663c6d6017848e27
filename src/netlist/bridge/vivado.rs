//! The attributes that tell Vivado's block designs about the clock and the reset.
//!
//! Vivado finds the AXI4-Stream buses by the names of their ports. It cannot tell which clock they
//! are on, or whether the reset is active high. Other tools ignore these attributes.

use itertools::Itertools;

/// The attributes of one of the top module's `ports`, a line each.
pub(super) fn attributes(port: &str, ports: &[&str]) -> Vec<String> {
    let (interface, parameters) = match port {
        "clk" => {
            let buses = ports.iter().filter_map(|port| port.strip_suffix("_tvalid")).join(":");
            let buses = (!buses.is_empty()).then(|| format!("ASSOCIATED_BUSIF {buses}"));
            let reset = ports.contains(&"rst").then(|| "ASSOCIATED_RESET rst".into());
            ("clock:1.0 clk CLK", buses.into_iter().chain(reset).join(", "))
        }
        "rst" => ("reset:1.0 rst RST", "POLARITY ACTIVE_HIGH".into()),
        _ => return Vec::new(),
    };
    let parameters =
        (!parameters.is_empty()).then(|| format!("(* X_INTERFACE_PARAMETER = \"{parameters}\" *)"));
    let info = format!("(* X_INTERFACE_INFO = \"xilinx.com:signal:{interface}\" *)");
    [info].into_iter().chain(parameters).collect()
}
