//! Having Yosys read a user's Verilog.

use std::time::Instant;

use itertools::Itertools;

use super::File;
use super::assertions::without_assertions;
use super::sources::Staged;
use super::tool::{Finished, Workspace};
use crate::error::Result;

/// The core's own assertions, assumptions and messages are no part of its circuit.
pub(super) const ONLY_THE_CIRCUIT: &str = "chformal -remove; delete t:$print; \
    setattr -unset keep_hierarchy; setattr -mod -unset keep_hierarchy";

/// Puts an X wherever Verilog has one, by the rules in `unknowns.v`. Newer versions take a Z for
/// one only after `setundef -undef`. Each X must then become a wire before Yosys can choose its value.
pub(super) const SHOW_UNKNOWNS: &str = "techmap -max_iter 1 -map unknowns.v; setundef -undef";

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
        let unknowns = File { name: "unknowns.v".into(), text: include_str!("unknowns.v").into() };
        self.workspace.write(&unknowns)?;
        let language = if sources.has_system_verilog { "-sv" } else { "" };
        // Deferred, a module is never built with parameters that no instance has.
        let read = |files: &str| {
            let script = format!(
                "read_verilog -defer {language} {files}; hierarchy -check -top {root}; {steps}"
            );
            self.run(&[], &script)
        };
        // The text is touched only if Yosys cannot take it as it is.
        let finished = read(&sources.arguments.join(" "))?;
        if !finished.succeeded
            && !finished.timed_out
            && let Some(verilog) = self.preprocessed(sources, language)?
            && let text = without_assertions(&verilog)
            && text != verilog
        {
            self.workspace.write(&File { name: "plain.v".into(), text })?;
            return read("-nopp plain.v");
        }
        Ok(finished)
    }

    /// All the sources as one text, with their macros and includes filled in.
    fn preprocessed(&self, sources: &Staged, language: &str) -> Result<Option<String>> {
        let (options, files): (Vec<_>, Vec<_>) =
            sources.arguments.iter().partition(|argument| argument.starts_with('-'));
        let text = files.iter().map(|file| format!("`include \"{file}\"\n")).join("");
        self.workspace.write(&File { name: "all.v".into(), text })?;
        // Yosys logs the text before it parses it.
        let script =
            format!("read_verilog -defer -ppdump {language} {} all.v", options.iter().join(" "));
        self.run(&["-l", "all.log"], &script)?;
        let log = self.workspace.read("all.log").unwrap_or_default();
        let dump = log.split_once("-- Verilog code after preprocessor --\n");
        let dump = dump.and_then(|(_, rest)| rest.rsplit_once("-- END OF DUMP --"));
        Ok(dump.map(|(text, _)| text.into()))
    }
}

/// Of the warnings with `phrase` in a report of Yosys's `check`: the net that they are about, and
/// the first lines of the first.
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
