//! Faults of wiring, with which a proof would be one of some other circuit.

use regex::Regex;

use crate::error::{Result, bail};
use crate::flow::tool::Workspace;
use crate::flow::yosys::{ONLY_THE_CIRCUIT, check_drivers, complaint};

/// Returns the Yosys commands that flatten the design, with `check` on the way.
pub(super) fn flatten_and_check() -> String {
    // Single gates keep the bits of a vector apart, so that one may feed the next.
    let drivers = check_drivers("simplemap; insbuf");
    // Undriven nets are sought in each module, and then across modules.
    let undriven = "tee -q -o undriven.txt check; flatten; tee -q -a undriven.txt check";
    format!("{drivers}; proc -norom -noopt; {ONLY_THE_CIRCUIT}; {undriven}")
}

/// Refuses the design for the first fault in the reports of those checks.
pub(super) fn judge(workspace: &Workspace) -> Result<()> {
    let faults = [
        ("drivers.txt", "conflicting drivers", "has more than one driver"),
        ("undriven.txt", "has no driver", "is used, but nothing drives it"),
        ("drivers.txt", "logic loop", "is in a combinational loop"),
    ];
    for (report, phrase, fault) in faults {
        // A second driver can stop Yosys before its last report.
        let Ok(report) = workspace.read(report) else { continue };
        if let Some((net, quoted)) = complaint(&report, phrase) {
            bail!(
                "{net} {fault}; mend that before the core can be proved. Yosys's `check` says:\n  {quoted}"
            );
        }
    }
    Ok(())
}

/// Lists the latches of a flat design. That comes before `async2sync`, which makes them flip-flops.
/// One that is always open, or that nothing reads, is none.
pub(super) const LIST_LATCHES: &str = "design -save flat; opt_expr -keepdc; \
    opt_dff -keepdc -nodffe -nosdff t:$dlatch; opt_clean; \
    select -write latches.txt t:$*latch* t:$sr %u %co1:+[Q] w:* %i; design -load flat";

/// Lists the registers on any other clock or edge. The graph has one implicit clock, so they would be proved wrongly.
pub(super) const LIST_OTHER_CLOCKS: &str = "select -write clocks.txt \
    t:$_DFF_P_ w:clk %co1:+[C] %d t:$_DFF_N_ %u %co1:+[Q] w:* %i";

/// Refuses the design if one of those lists has a net.
pub(super) fn judge_registers(workspace: &Workspace) -> Result<()> {
    let lists = [("latches.txt", "is a latch"), ("clocks.txt", "is not on the rising edge of clk")];
    for (list, fault) in lists {
        let list = workspace.read(list).unwrap_or_default();
        let nets = list.lines().filter_map(|line| line.split_once('/')).map(|(_, net)| net);
        if let Some(net) = nets.min_by_key(|net| (net.contains('$'), net.len())) {
            let net = if net.contains('$') { "a register with no name" } else { net };
            let net = net.trim_start_matches("core.");
            bail!("{net} {fault}, so the core cannot be proved; use `fecgen verify --rtl`");
        }
    }
    Ok(())
}

/// Refuses a core that Yosys could not join to a property, for want of a port or for its width.
pub(super) fn judge_ports(log: &str) -> Result<()> {
    let find = |pattern| Regex::new(pattern).expect("it is valid").captures(log);
    if let Some(found) = find(r"does not have a port named '(\w+)'") {
        bail!(
            "a proof needs a signal for {0}; name it with --map {0}=SIGNAL, or use `fecgen verify`",
            &found[1]
        );
    }
    if let Some(found) = find(r"Resizing cell port properties\.\S*\.(\w+) from (\d+) bits to (\d+)")
    {
        let (_, [port, ours, theirs]) = found.extract();
        bail!(
            "{port} has a width of {theirs}, but a proof needs {ours}; check the options, or use `fecgen verify`"
        );
    }
    Ok(())
}
