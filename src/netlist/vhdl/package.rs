//! The operators that VHDL-93 lacks, as a package, and the clauses that bring libraries into each unit.

use itertools::Itertools;

use crate::netlist::wrap::marked;

const LIBRARIES: &str = "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\n";

/// Gives each function's name, its parameters and its body.
fn functions() -> [(&'static str, &'static str, String); 5] {
    let fold = |start: char, first: &str, step: &str| {
        format!(
            "{first}        variable result : std_logic := '{start}';\n    begin\n        for i in bits'range loop\n            \
             result := result {step};\n        end loop;\n        return result;\n"
        )
    };
    let same = "        constant bits : std_logic_vector(a'length - 1 downto 0) := a xnor b;\n";
    let borrow = "        variable difference : unsigned(a'length downto 0);\n    begin\n        \
        difference := resize(unsigned(a), a'length + 1) - unsigned(b);\n        return difference(a'length);\n";
    [
        ("and_reduce", "bits", fold('1', "", "and bits(i)")),
        ("or_reduce", "bits", fold('0', "", "or bits(i)")),
        ("xor_reduce", "bits", fold('0', "", "xor bits(i)")),
        ("is_equal", "a, b", fold('1', same, "and bits(i)")),
        ("is_less", "a, b", borrow.into()),
    ]
}

/// Joins the units, each of which has its comment and its text. A package of the functions that they call comes first.
pub(super) fn with_contexts(top: &str, units: Vec<(String, String)>) -> String {
    let calls = |text: &str, name: &str| text.contains(&format!("{name}("));
    let is_called = |(name, ..): &(&str, _, _)| units.iter().any(|(_, text)| calls(text, name));
    let called = functions().into_iter().filter(is_called).collect_vec();
    let head = |(name, parameters, _): &(_, _, _)| {
        format!("    function {name}({parameters} : std_logic_vector) return std_logic")
    };
    let package = (!called.is_empty()).then(|| {
        format!(
            "-- Each of these makes one bit of vectors. Unlike `=` and `<`, it gives X if the answer is unknown.\n\
             {LIBRARIES}\npackage {top}_pkg is\n{}end package;\n\npackage body {top}_pkg is\n{}end package body;\n",
            called.iter().map(|function| head(function) + ";\n").format(""),
            called.iter().map(|function| format!("{} is\n{}    end function;\n", head(function), function.2)).format("\n")
        )
    });
    let unit = |(comment, text): &(String, String)| {
        let needs_package = called.iter().any(|(name, ..)| calls(text, name));
        let own = if needs_package { format!("use work.{top}_pkg.all;\n") } else { String::new() };
        format!("{}{LIBRARIES}{own}\n{text}", marked("--", comment, 0))
    };
    package.into_iter().chain(units.iter().map(unit)).join("\n")
}
