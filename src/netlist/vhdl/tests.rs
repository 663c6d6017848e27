//! Each kind of expression, and awkward names, in GHDL.

use itertools::Itertools;

use super::expression::literal;
use super::vhdl_type;
use crate::netlist::design::{Budget, Netlist};
use crate::netlist::expressions::{ExpressionTrial, expression_trials};
use crate::netlist::tools;

const STANDARDS: [&str; 2] = ["--std=93", "--std=08"];

#[test]
#[ignore = "needs ghdl"]
fn each_kind_of_expression_has_its_value_as_a_wire_and_as_a_register() {
    let bits =
        |value: u64, width| literal(&(0..width).map(|bit| value >> bit & 1 == 1).collect_vec());
    for ExpressionTrial { name, netlist, width, inputs, values } in expression_trials() {
        let steps = inputs.iter().zip(values).map(|(inputs, value)| {
            let ([a, b, c], value) = (inputs.map(|input| bits(input, 6)), bits(value, width));
            format!(
                "a <= {a}; b <= {b}; c <= {c}; wait for 1 ns; clk <= '1'; wait for 1 ns; clk <= '0';\n\
                 assert current = {value} and later = {value} severity failure;\n"
            )
        });
        let bench = format!(
            "library ieee; use ieee.std_logic_1164.all;\nentity bench is end;\narchitecture test of bench is\n\
             signal clk : std_logic := '0'; signal a, b, c : {}; signal current, later : {};\n\
             begin dut : entity work.of_{name} port map (clk, a, b, c, current, later);\n\
             process begin\n{}report \"done\"; wait; end process; end;\n",
            vhdl_type(6),
            vhdl_type(width),
            steps.format("")
        );
        let files = [("all.vhd", netlist.vhdl(&format!("of_{name}")).unwrap() + &bench)];
        for standard in STANDARDS {
            let printed =
                tools::run(&files, &[&["ghdl", "-c", standard, "all.vhd", "-r", "bench"]]);
            assert!(
                printed.lines().exactly_one().is_ok_and(|line| line.ends_with("done")),
                "{name}: {printed}"
            );
        }
    }
}

#[test]
#[ignore = "needs ghdl"]
fn a_name_changes_only_if_vhdl_cannot_have_it() {
    let names = [
        "next",
        "Sum",
        "sum",
        "sum_s",
        "two__gaps",
        "last_",
        "resize",
        "result_i",
        "top_range",
        "is_equal",
    ];
    let netlist = Netlist::build("", Budget::default(), |m| {
        let input = m.input("data", 4);
        let result = m.module("range", "", |m| {
            let chained =
                names.into_iter().fold(input, |value, name| m.register(name, value + input));
            let result = m.declare("result", 4);
            m.next(result, (result ^ chained).only_if(chained.equals(input)));
            result
        });
        m.output("answer", result);
    });
    let text = netlist.vhdl("top").unwrap();
    let declared =
        text.lines().filter_map(|line| line.trim().strip_prefix("signal ")?.split(' ').next());
    assert_eq!(
        declared.take(11).join(" "),
        "result_i_2 next_s Sum sum_s_2 sum_s two_gaps_s last_s resize_s result_i top_range_s is_equal_s"
    );
    for standard in STANDARDS {
        tools::run(
            &[("top.vhd", text.clone())],
            &[&["ghdl", "--synth", standard, "top.vhd", "-e", "top"]],
        );
    }
    for refused in ["entity", "Signal", "work", "DATA", "_top", "top_", "a__b"] {
        assert!(netlist.vhdl(refused).unwrap_err().to_string().contains("--name"), "{refused}");
    }
}
