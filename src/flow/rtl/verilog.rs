//! A core in Verilog, as Icarus or Verilator elaborates it with the user's parameters.

use itertools::Itertools;

use super::design::{Design, MARK, PLAYER, PROBE, Probed};
use super::hdl_simulator::HdlSimulator;
use super::{icarus, verilator};
use crate::error::{Error, Result, bail};
use crate::flow::elaboration::known_cause;
use crate::flow::sources::Staged;
use crate::flow::template::{context, render};
use crate::flow::tool::{self, Version, Workspace};
use crate::verify::foreign::Pins;

const TEMPLATE: &str = include_str!("player.v");

const FIRST_VERILATOR_WITHOUT_XML: Version = (5, 46);

/// Lists the arguments that compile the user's files under a module of ours, which is in `top`.v.
fn compiler_arguments(simulator: HdlSimulator, sources: &Staged, top: &str) -> Vec<String> {
    let options: &[&str] = match simulator {
        HdlSimulator::Icarus if sources.has_system_verilog => &["-g2012", "-s", top],
        HdlSimulator::Icarus => &["-s", top],
        HdlSimulator::Verilator => &["--top-module", top],
    };
    let arguments = options.iter().copied().chain(sources.arguments());
    arguments.map(String::from).chain([format!("{top}.v")]).collect()
}

pub(super) fn build(
    design: &Design,
    simulator: HdlSimulator,
    pins: &Pins,
    workspace: &Workspace,
    sources: &Staged,
) -> Result<()> {
    let inputs = pins.input_bits();
    let mut joined = pins.iter().map(|(pin, place)| {
        let (bus, first) =
            if pin.is_input { ("inputs", place.start) } else { ("outputs", place.start - inputs) };
        // Escaped, a port's name may be anything.
        format!("\n        .\\{} ({bus}[{first} +: {}])", pin.name, pin.width)
    });
    let core = format!("{} core ({});", design.instance(), joined.join(","));
    let values = context! { inputs, outputs => pins.bits() - inputs, core, mark => MARK };
    workspace.put(&format!("{PLAYER}.v"), render(TEMPLATE, values))?;
    let compile =
        |sources| simulator.compile(workspace, &compiler_arguments(simulator, sources, PLAYER));
    if simulator == HdlSimulator::Icarus
        && let Some(guarded) = icarus::guarded(workspace, sources)?
    {
        let cause = "\nIcarus reads the design, but not with its indices held to their ranges; use --simulator builtin or verilator";
        return compile(&guarded).map_err(|error| error.followed_by(cause));
    }
    compile(sources)
}

/// Returns the name of its file.
pub(super) fn write_probe(design: &Design, workspace: &Workspace) -> Result<String> {
    if [PROBE, PLAYER].contains(&design.top.as_str()) {
        bail!("--top: {} is the name of fecgen's own testbench; rename the core", design.top);
    }
    let (core, file) = (design.instance(), format!("{PROBE}.v"));
    workspace.put(&file, format!("module {PROBE};\n    {core} core ();\nendmodule\n"))?;
    Ok(file)
}

pub(super) fn pins(
    design: &Design,
    simulator: HdlSimulator,
    workspace: &Workspace,
    sources: &Staged,
) -> Result<Pins> {
    write_probe(design, workspace)?;
    let in_verilator =
        |output: &str| format!("{output} probe --timing -Wno-fatal -Wno-lint -Wno-style");
    let has_xml = |version| version < FIRST_VERILATOR_WITHOUT_XML;
    let (options, read): (_, fn(&str) -> _) = match simulator {
        HdlSimulator::Icarus => ("-o probe".into(), |text| Some(icarus::from_assembly(text))),
        HdlSimulator::Verilator if tool::find("verilator")?.version.is_some_and(has_xml) => {
            (in_verilator("--xml-only --xml-output"), verilator::from_xml)
        }
        HdlSimulator::Verilator => {
            (in_verilator("--json-only --json-only-output"), verilator::from_json)
        }
    };
    let mut command = workspace.command_for(design.engine.tool().as_ref())?;
    command.args(options.split(' ')).args(compiler_arguments(simulator, sources, PROBE));
    command.env("IVERILOG_ICONFIG", icarus::SETTINGS);
    // A constant function or a generate loop may never end.
    let mut finished = workspace.wait_for(&mut command, Some(design.timeout * 6))?;
    finished.log = finished.log.lines().filter(|line| !line.ends_with(icarus::SETTINGS)).join("\n");
    known_cause(&finished, &design.instance())?;
    finished.success().map_err(|error| match simulator {
        HdlSimulator::Icarus if !sources.has_system_verilog => {
            error.followed_by("\nIf this is SystemVerilog, end the file's name in .sv.")
        }
        _ => error,
    })?;
    let Probed { pins, parameters } = read(&workspace.read("probe")?).ok_or_else(|| {
        Error::new(format!(
            "{} has a port that is not a packed vector, or whose types nest more than {} deep; wrap it in a module with plain ports",
            design.top,
            verilator::DEEPEST_TYPE
        ))
    })?;
    design.instance().check_widths(&parameters)?;
    Ok(Pins::new(pins))
}
