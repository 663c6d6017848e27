//! What Icarus says of a core, and the sources as it is to get them.

use itertools::Itertools;
use regex::Regex;

use super::design::Probed;
use crate::error::{Result, bail};
use crate::flow::indices::{Elaborator, with_guards};
use crate::flow::sources::Staged;
use crate::flow::tool::Workspace;
use crate::verify::foreign::Pin;

/// Icarus leaves its settings in this file when it compiles the probe.
pub(super) const SETTINGS: &str = "settings.txt";

/// Returns the sources as one file with guards on its indices, if any index needs one.
pub(super) fn guarded(workspace: &Workspace, sources: &Staged) -> Result<Option<Staged>> {
    // `iverilog -E` would leave out the notes that give each line its own file and number.
    let pattern = Regex::new(r#"(?m)^ivlpp:(.*ivlpp) .*-F"([^"]*)""#).expect("it is valid");
    let settings = workspace.read(SETTINGS)?;
    let Some((_, [preprocessor, macros])) =
        pattern.captures(&settings).map(|found| found.extract())
    else {
        bail!(Tool: "iverilog does not say where its preprocessor is; use --simulator builtin or verilator");
    };
    let files = sources.files.iter().map(String::as_str);
    let arguments = ["-L", "-F", macros, "-o", "all.v"].into_iter().chain(files);
    workspace.run(preprocessor, &arguments.collect_vec())?;
    let verilog = workspace.read("all.v")?;
    let mut guarded = with_guards(&verilog, Elaborator::Icarus)?;
    if guarded == verilog {
        return Ok(None);
    }
    let mut staged = sources.clone();
    // Only SystemVerilog has `$low`, and Verilog may use that language's keywords as names.
    if !staged.has_system_verilog && guarded.contains("$low(") {
        guarded = format!("`begin_keywords \"1364-2005\"\n{guarded}\n`end_keywords\n");
        staged.has_system_verilog = true;
    }
    workspace.put("guarded.v", guarded)?;
    staged.files = vec!["guarded.v".into()];
    Ok(Some(staged))
}

/// Under a scope's line are lines such as `.port_info 1 /INPUT 8 "data";` and
/// `P_0x12 .param/l "TAPS" 0 2 1, C4<1011>;`.
pub(super) fn from_assembly(assembly: &str) -> Probed {
    let lines = assembly.lines().skip_while(|line| !line.contains(".scope module, \"core\""));
    let lines = lines.skip(1).take_while(|line| !line.contains(" .scope "));
    let pin = |line: &str| {
        let (_, direction, width, name) =
            line.trim().strip_prefix(".port_info ")?.split(' ').collect_tuple()?;
        Some(Pin {
            name: name.trim_matches(['"', ';']).into(),
            width: width.parse().ok()?,
            is_input: direction == "/INPUT",
        })
    };
    let parameter = |line: &str| {
        let (name, rest) = line.split_once(" .param/l \"")?.1.split_once('"')?;
        let (bits, _) = rest.split_once("C4<")?.1.split_once('>')?;
        Some((name.into(), bits.len() as u64))
    };
    Probed {
        pins: lines.clone().filter_map(pin).collect(),
        parameters: lines.filter_map(parameter).collect(),
    }
}
