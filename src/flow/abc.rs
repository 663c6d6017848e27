//! Asking ABC whether a graph's output can go high.

use std::fs;
use std::time::Duration;

use super::tool::{self, Workspace};
use crate::error::{Result, bail};

/// The names that ABC goes by as a program of its own.
const PROGRAMS: [&str; 2] = ["yosys-abc", "berkeley-abc"];

/// Yosys starts ABC only if it has some logic to give it. Our script reads another graph at once.
const ONE_GATE: &str = "module gate(input a, input b, output y); assign y = a & b; endmodule\n";

/// These commands decide an output that depends on no register, which the other solvers refuse.
pub(super) const STATELESS: &str = "orpos; iprove";

#[derive(Clone, Copy)]
pub(crate) enum Abc {
    Alone(&'static str),
    /// Some builds, YoWASP among them, have ABC linked in, where only the `abc` command reaches it.
    InsideYosys,
}

#[derive(PartialEq)]
pub(super) enum AbcAnswer {
    CanRise,
    StaysLow,
    GaveUp,
    TimedOut,
}

impl Abc {
    pub fn find() -> Result<Self> {
        match PROGRAMS.into_iter().find(|program| which::which(program).is_ok()) {
            Some(program) => Ok(Self::Alone(program)),
            None => tool::find("yosys").map(|_| Self::InsideYosys),
        }
    }

    /// Runs the command that reads a graph, the commands that solve it, and then `afterwards`.
    pub(super) fn solve(
        self,
        workspace: &Workspace,
        [read, solve, afterwards]: [&str; 3],
        limit: Duration,
    ) -> Result<AbcAnswer> {
        // The answer comes in a file, since what ABC prints inside Yosys is lost. A solver that
        // refuses the graph ends the script, and leaves the first status standing.
        let status = workspace.path("status.txt");
        let _ = fs::remove_file(&status);
        let text = [read, "write_status status.txt", solve, "write_status status.txt", afterwards];
        workspace.put("solve.abc", text.join("\n") + "\n")?;
        let finished = match self {
            Self::Alone(program) => {
                workspace.try_run(program, &["-s", "-f", "solve.abc"], Some(limit))?
            }
            // Yosys ends with an error, as it does not get its gate back.
            Self::InsideYosys => {
                workspace.put("gate.v", ONE_GATE)?;
                let script = "read_verilog gate.v; simplemap; abc -script solve.abc";
                workspace.try_run("yosys", &["-q", "-p", script], Some(limit))?
            }
        };
        if finished.timed_out {
            return Ok(AbcAnswer::TimedOut);
        }
        let Ok(status) = fs::read_to_string(status) else {
            bail!("{} gave no answer:\n{}", finished.tool, finished.log);
        };
        Ok(match status.split_whitespace().next() {
            Some("snl_SAT") => AbcAnswer::CanRise,
            Some("snl_UNSAT") => AbcAnswer::StaysLow,
            _ => AbcAnswer::GaveUp,
        })
    }
}
