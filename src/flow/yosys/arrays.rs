//! Two more ways in which Yosys loses an index, even that of an array with one dimension:
//!
//! - It turns an array of wires, or one with blocking assignments, into a `case` among registers,
//!   and keeps only as many bits of the index as the array needs.
//! - It takes a narrow negative index for an unsigned one.
//!
//! So those indices get guards too. Then each such `case` in the RTLIL is made to look at the bits that it dropped.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use regex::Regex;

use crate::error::{Result, bail};
use crate::flow::indices::{Elaborator, with_guards};
use crate::flow::tokens::tokens;

/// Without one of these words, a design has no signed value that is narrower than 32 bits.
const NARROW_SIGNED: [&str; 4] = ["signed", "$signed", "byte", "shortint"];

/// It finds the wire that Yosys makes for the index of an array of registers, and the array's name in it.
static AS_REGISTERS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\$mem2reg_(?:rd|wr)\$\\(?:\S*\.)?([^\s.]+)\$[^\s$]*\$\d+_ADDR")
        .expect("it is valid")
});

/// It finds the name of a memory. One with negative addresses is left out, since Yosys takes those for unsigned too.
static AS_MEMORY: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?m)^ *memory (?:\w+ \d+ )*\\(?:\S*\.)?(\S+)$").expect("it is valid")
});

/// Says whether an elaborated design has an unpacked array with a variable index.
pub(super) fn has_arrays(rtlil: &str) -> bool {
    AS_REGISTERS.is_match(rtlil) || AS_MEMORY.is_match(rtlil)
}

/// Guards each index that Yosys lost when it made `rtlil` of this Verilog.
pub(super) fn guarded(verilog: &str, rtlil: &str) -> Result<String> {
    let names = |pattern: &Regex| {
        pattern.captures_iter(rtlil).map(|found| found.extract::<1>().1[0]).collect::<HashSet<_>>()
    };
    let mut lost = names(&AS_REGISTERS);
    if tokens(verilog).0.iter().any(|word| NARROW_SIGNED.contains(word)) {
        lost.extend(names(&AS_MEMORY));
    }
    with_guards(verilog, Elaborator::Yosys(lost))
}

/// Gives each `case` on an array's index one more bit, which is high if any dropped bit is. No word
/// then matches, so a read is X and a write does nothing.
pub(super) fn with_whole_indices(rtlil: &str) -> Result<String> {
    // A guard makes every variable index the output of a cell, with 32 bits or more.
    let cut = r"(?m)^ *(?:assign|connect) (\S*\$mem2reg_\S+_ADDR\S*) ((\$\S+) \[(\d+)(?::0)?\])$";
    let mut dropped = HashMap::new();
    for found in Regex::new(cut).expect("it is valid").captures_iter(rtlil) {
        let (_, [address, low_bits, index, top]) = found.extract();
        let kept = top.parse::<usize>().expect("it is a bit's number") + 1;
        dropped.extend([address, low_bits].map(|signal| (signal, (index, kept))));
    }

    // An index that got no guard would be cut unseen.
    let addresses = |text| AS_REGISTERS.captures_iter(text).map(|found| found.extract::<1>());
    let guarded: HashSet<_> = dropped.keys().copied().flat_map(addresses).collect();
    if let Some((_, [array])) = addresses(rtlil).find(|address| !guarded.contains(address)) {
        bail!(
            "Yosys drops the top bits of an index into the array {array}, so a read outside it could pass; use `fecgen verify --simulator icarus`"
        );
    }

    let (mut lines, mut process, mut widened) = (Vec::<String>::new(), 0, Vec::new());
    for (number, line) in rtlil.lines().enumerate() {
        let indent = &line[..line.len() - line.trim_start().len()];
        let (keyword, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let mut line = line.to_owned();
        match keyword {
            "process" => {
                let is_attribute = |line: &String| line.trim_start().starts_with("attribute ");
                process = lines.iter().rposition(|line| !is_attribute(line)).unwrap_or(0);
            }
            "switch" => {
                let found = dropped.get(rest);
                widened.push(found.map(|&(_, kept)| kept));
                if let Some((index, kept)) = found {
                    let outside = format!("$outside${number}");
                    lines[process] += &format!(
                        "\nwire {outside}\ncell $reduce_or {outside}_cell\n\
                        parameter \\A_SIGNED 0\nparameter \\A_WIDTH {}\nparameter \\Y_WIDTH 1\n\
                        connect \\A {index} [31:{kept}]\nconnect \\Y {outside}\nend",
                        32 - kept
                    );
                    line = format!("{indent}switch {{ {outside} {rest} }}");
                }
            }
            "case" => {
                if let (Some(Some(kept)), Some((_, bits))) = (widened.last(), rest.split_once('\''))
                {
                    line = format!("{indent}case {}'0{bits:0>kept$}", kept + 1);
                }
            }
            "end" => drop(widened.pop()),
            _ => {}
        }
        lines.push(line);
    }
    Ok(lines.join("\n") + "\n")
}
