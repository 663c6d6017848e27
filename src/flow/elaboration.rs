//! Why a tool could not read a user's Verilog, in our words. Each version of each tool has its own.

use regex::Regex;

use super::instance::Instance;
use super::tool::Finished;
use crate::error::{Result, bail};

/// Icarus, Verilator and Yosys say one of these of a parameter that cannot be set.
const NO_PARAMETER: [&str; 7] = [
    r"parameter `?(\w+)`? not found",
    r"Cannot override (?:localparam|parameter) `(\w+)`",
    r"Parameter (?:pin )?not found: '(\w+)'",
    r"attempts to (?:override|connect to) '(\w+)'",
    r"setting of non-parameter: Param '(\w+)'",
    r"defparam `(\w+)`",
    r"parameter named '(\w+)'",
];

/// Newer versions of Yosys say this of a localparam, and give no name.
const NO_NAMELESS_PARAMETER: &str = "Module name in defparam contains non-constant";

/// The tools say one of these of a module that is in no file.
const NO_MODULE: [&str; 4] = [
    r"Unknown module type: (\S+)",
    r"containing module: '([^']+)'",
    r"Module `\\([^']+)' referenced in module .* is not part of the design",
    r"Module `([^']+)' not found",
];

/// The tools say one of these of the file of an `` `include `` that is in no folder.
const NO_INCLUDE: [&str; 3] = [
    r"Include file (\S+) not found",
    r"Cannot find include file: '?([^'\s]+)",
    r"Can't open include file `([^']+)'",
];

/// Fails if the tool ran out of time, or met a fault that we can name.
pub(super) fn known_cause(finished: &Finished, instance: &Instance) -> Result<()> {
    let Instance { top, parameters } = instance;
    let Finished { tool, log, succeeded, timed_out } = finished;
    if *timed_out {
        bail!(
            "{tool} did not finish reading the design; if it is just large, give a longer --timeout"
        );
    }
    let named = |patterns: &[&str]| {
        let patterns = patterns.iter().map(|pattern| Regex::new(pattern).expect("it is valid"));
        let names = |pattern: Regex| {
            pattern.captures_iter(log).map(|found| found[1].to_owned()).collect::<Vec<_>>()
        };
        patterns.flat_map(names).collect::<Vec<_>>()
    };
    // Older versions of Icarus only warn of this.
    let is_given = |name: &&String| parameters.iter().any(|setting| setting.name == **name);
    if let Some(name) = named(&NO_PARAMETER).iter().find(is_given) {
        bail!("--parameter: {top} has no parameter {name}");
    }
    if *succeeded {
        return Ok(());
    }
    if !parameters.is_empty() && log.contains(NO_NAMELESS_PARAMETER) {
        bail!(
            "--parameter: {top} has no parameter of one of those names; a localparam cannot be set"
        );
    }
    if let Some(file) = named(&NO_INCLUDE).first() {
        bail!("include file {file} not found; give its folder with -I");
    }
    match named(&NO_MODULE).first() {
        Some(module) if module == top => {
            bail!("--top: there is no module {top} in the files of --rtl")
        }
        Some(module) => bail!(
            "the design uses the module {module}, which is in none of the files of --rtl; add its file, or a model of it"
        ),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::{Finished, Instance, known_cause};

    fn top_with(parameters: &[&str]) -> Instance {
        let parameters = parameters.iter().map(|text| text.parse().unwrap()).collect();
        Instance { top: "top".into(), parameters }
    }

    #[test]
    fn each_wording_of_a_missing_parameter_is_known() {
        for log in [
            "fecgen_probe.v:2: warning: parameter B not found in fecgen_probe.core.",
            "fecgen_probe.v:2: error: parameter `B` not found in `fecgen_probe.core`.",
            "fecgen_probe.v:2: error: Cannot override localparam `B` in `fecgen_probe.core`.",
            "%Error-PINNOTFOUND: fecgen_probe.v:2:12: Parameter not found: 'B'",
            "source0.v:1: ERROR: Can't find object for defparam `B`!",
        ] {
            let finished = Finished {
                tool: "tool".into(),
                log: log.into(),
                succeeded: false,
                timed_out: false,
            };
            let cause = known_cause(&finished, &top_with(&["A=1", "B=2"])).unwrap_err();
            assert_eq!(cause.to_string(), "--parameter: top has no parameter B");
            assert!(known_cause(&finished, &top_with(&["A=1"])).is_ok(), "{log}");
        }
    }
}
