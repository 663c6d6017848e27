//! Having Yosys read a user's Verilog.

mod arrays;
mod assertions;
pub(super) mod json;

use std::time::Instant;

use itertools::Itertools;

use super::sources::Staged;
use super::tool::{Finished, Workspace};
use crate::error::{Result, bail};
use arrays::{guarded, has_arrays, with_whole_indices};
use assertions::without_assertions;

/// The design as Yosys has elaborated it, before any other step.
const ELABORATED: &str = "design.il";

/// The core's own assertions, assumptions and messages are no part of its circuit.
pub(super) const ONLY_THE_CIRCUIT: &str = "chformal -remove; delete t:$print; \
    setattr -unset keep_hierarchy; setattr -mod -unset keep_hierarchy";

/// Puts an X wherever Verilog has one, by the rules in `unknowns.v`. Newer versions take a Z for
/// one only after `setundef -undef`. Each X must then become a wire before Yosys can choose its value.
/// A divider first loses its operands' leading zeros, since `sum % 255` would take seconds at 32 bits.
pub(super) const SHOW_UNKNOWNS: &str =
    "wreduce -keepdc t:$div t:$mod; techmap -max_iter 1 -map unknowns.v; setundef -undef";

/// Returns the commands that write `check`'s report on each net's drivers to `drivers.txt`, and leave the design as it was.
///
/// Yosys takes an `assign` for a second name of one net, and so loses a driver that fights a
/// constant. On a copy with a buffer for each, it counts them all. That copy first takes `steps`.
pub(super) fn check_drivers(steps: &str) -> String {
    format!(
        "design -save whole; insbuf; proc -norom -noopt; {ONLY_THE_CIRCUIT}; insbuf; flatten; \
        {steps}; tee -q -o drivers.txt check; design -load whole"
    )
}

pub(super) struct Yosys<'a> {
    pub workspace: &'a Workspace,
    pub deadline: Instant,
}

impl Yosys<'_> {
    pub fn run(&self, options: &[&str], script: &str) -> Result<Finished> {
        let arguments = [options, &["-q", "-p", script]].concat();
        let time_left = self.deadline.saturating_duration_since(Instant::now());
        self.workspace.try_run("yosys", &arguments, Some(time_left))
    }

    /// Reads the design under the module `root`, and then takes `steps`.
    pub fn read(&self, sources: &Staged, root: &str, steps: &str) -> Result<Finished> {
        let finished = self.elaborate(sources, root)?;
        if !finished.succeeded {
            return Ok(finished);
        }
        self.workspace.put("unknowns.v", include_str!("unknowns.v"))?;
        self.run(&[], &format!("read_rtlil {ELABORATED}; {steps}"))
    }

    /// The text is rewritten only if Yosys cannot take it as it is, or would get an array wrong.
    fn elaborate(&self, sources: &Staged, root: &str) -> Result<Finished> {
        let language = if sources.has_system_verilog { "-sv" } else { "" };
        // Deferred, a module is never built with parameters that no instance has.
        let read = |files: &str| {
            let build = format!("hierarchy -check -top {root}; write_rtlil {ELABORATED}");
            self.run(&[], &format!("read_verilog -defer {language} {files}; {build}"))
        };
        let read_text = |text: &str| {
            self.workspace.put("rewritten.v", text)?;
            read("-nopp rewritten.v")
        };
        let (mut finished, mut rewritten) = (read(&sources.arguments().join(" "))?, None);
        if !finished.succeeded
            && !finished.timed_out
            && let Some(verilog) = self.preprocessed(sources, language)?
            && let text = without_assertions(&verilog)
            && text != verilog
        {
            (finished, rewritten) = (read_text(&text)?, Some(text));
        }
        if !finished.succeeded {
            return Ok(finished);
        }

        let rtlil = self.elaborated()?;
        // Only SystemVerilog has packed arrays, and they leave no mark in the design.
        if !has_arrays(&rtlil) && !sources.has_system_verilog {
            return Ok(finished);
        }
        if rewritten.is_none() {
            rewritten = self.preprocessed(sources, language)?;
        }
        let Some(verilog) = rewritten else {
            bail!("yosys did not finish preprocessing the design; give a longer --timeout");
        };
        let guarded = guarded(&verilog, &rtlil)?;
        if guarded != verilog {
            finished = read_text(&guarded)?;
        }
        if finished.succeeded {
            self.workspace.put(ELABORATED, with_whole_indices(&self.elaborated()?)?)?;
        }
        Ok(finished)
    }

    /// Returns the elaborated design with its names in full. Yosys 0.71 puts numbers in their place,
    /// unless it gets an option that older versions refuse.
    fn elaborated(&self) -> Result<String> {
        let rtlil = self.workspace.read(ELABORATED)?;
        if !rtlil.contains("\nmetadata\n") {
            return Ok(rtlil);
        }
        let script = format!("read_rtlil {ELABORATED}; write_rtlil -readable {ELABORATED}");
        self.run(&[], &script)?.success()?;
        self.workspace.read(ELABORATED)
    }

    /// Returns the name and width of each parameter of the instance `core` in the module `root`,
    /// once the design has been read.
    pub fn parameter_widths(&self, root: &str) -> Result<Vec<(String, u64)>> {
        let rtlil = self.elaborated()?;
        let body = |module: &str| {
            let heading = format!("module {module}");
            let lines = rtlil.lines().skip_while(move |line| *line != heading);
            lines.take_while(|line| *line != "end")
        };
        let core = body(&format!("\\{root}"))
            .find_map(|line| line.strip_prefix("  cell ")?.strip_suffix(" \\core"));
        let width = |line: &str| {
            let (name, value) = line.strip_prefix("  parameter \\")?.split_once(' ')?;
            // A string or a real is in quotes, and a number of 32 bits is in decimal.
            let size = value.split_once('\'').map_or("32", |(size, _)| size);
            Some((name.into(), size.parse().ok().filter(|_| !value.starts_with('"'))?))
        };
        let Some(core) = core else {
            bail!(Tool: "cannot find the core in the design that yosys wrote")
        };
        Ok(body(core).filter_map(width).collect())
    }

    /// Returns all the sources as one text, with their macros and includes filled in.
    fn preprocessed(&self, sources: &Staged, language: &str) -> Result<Option<String>> {
        let Staged { options, files, .. } = sources;
        let text = files.iter().map(|file| format!("`include \"{file}\"\n")).join("");
        self.workspace.put("all.v", text)?;
        // Yosys logs the text before it parses it.
        let script = format!("read_verilog -defer -ppdump {language} {} all.v", options.join(" "));
        self.run(&["-l", "all.log"], &script)?;
        let log = self.workspace.read("all.log").unwrap_or_default();
        let dump = log.split_once("-- Verilog code after preprocessor --\n");
        let dump = dump.and_then(|(_, rest)| rest.rsplit_once("-- END OF DUMP --"));
        Ok(dump.map(|(text, _)| text.into()))
    }
}

/// Finds the warnings with `phrase` in a report of Yosys's `check`. Returns the net that they are
/// about, and the first lines of the first warning.
pub(super) fn complaint(report: &str, phrase: &str) -> Option<(String, String)> {
    let mut warnings = report.split("Warning: ").filter(|warning| warning.contains(phrase));
    let first = warnings.clone().next()?;
    let net = warnings.find_map(first_net).map(|net| format!("the net {net}"));
    let quoted = first.lines().take_while(|line| !line.starts_with("Found and reported"));
    Some((net.unwrap_or_else(|| "a net with no name".into()), quoted.take(6).join("\n  ")))
}

/// Reads the name from `for top.\stage.sum [2]:` or from a loop's `wire \stage.sum [2]`.
fn first_net(warning: &str) -> Option<String> {
    let lines = warning.lines().enumerate();
    let nets = lines.filter(|(number, line)| *number == 0 || line.trim().starts_with("wire "));
    let named = nets.filter(|(_, line)| !line.contains('$')).find_map(|(_, line)| {
        let (_, net) = line.split_once('\\')?;
        net.split(" is used").next()?.split(" source: ").next()
    });
    named.map(|net| net.trim_end_matches(':').replace(" [", "["))
}
