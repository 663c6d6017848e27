//! Each kind of expression alone, in Icarus, on random inputs.

use std::fmt::Write;

use itertools::Itertools;

use crate::netlist::design::{Budget, Netlist};
use crate::netlist::expressions::{ExpressionTrial, expression_trials};
use crate::netlist::tools;

/// Each input is set at time zero too, where an `always @(*)` would sleep through it.
#[test]
#[ignore = "needs iverilog"]
fn each_kind_of_expression_has_its_value_as_a_wire_and_as_a_register() {
    for ExpressionTrial { name, netlist, width, inputs, values } in expression_trials() {
        let [a, b, c] = inputs[0];
        let mut bench = format!(
            "module bench;\nreg clk = 0;\nreg [5:0] a = {a}, b = {b}, c = {c};\n\
             wire [{}:0] now, later;\n{name} dut (clk, a, b, c, now, later);\ninitial begin\n",
            width - 1
        );
        for [a, b, c] in &inputs {
            let clock = "#1 clk = 1; #1 clk = 0; $display(\"%0d %0d\", now, later);";
            writeln!(bench, "a = {a}; b = {b}; c = {c}; {clock}").unwrap();
        }
        let wanted = values.iter().map(|value| format!("{value} {value}\n")).join("");
        assert_eq!(icarus(bench + "end\nendmodule\n" + &netlist.verilog(name)), wanted, "{name}");
    }
}

fn icarus(verilog: String) -> String {
    tools::run(
        &[("all.v", verilog)],
        &[&["iverilog", "-g2012", "-Wall", "all.v"], &["vvp", "a.out"]],
    )
}

#[test]
fn a_comment_keeps_its_text_however_much_it_looks_like_code() {
    let text = "x = a && b || c << d >> e; ".repeat(9);
    let netlist = Netlist::build(&text, Budget::default(), |m| {
        let input = m.input("in", 1);
        m.comment(&text);
        let inverted = m.wire("inverted", !input);
        let output = m.register("out", inverted);
        m.expose(output);
    });
    let verilog = netlist.verilog("top");
    let (comments, code): (Vec<_>, Vec<_>) =
        verilog.lines().map(str::trim).partition(|line| line.starts_with("//"));
    let words = comments.iter().flat_map(|line| line.split(' ').skip(1)).join(" ");
    assert_eq!(words.matches(text.trim()).count(), 3, "{verilog}");
    assert!(code.iter().all(|line| !line.contains("&&")), "{verilog}");
}

#[test]
#[ignore = "needs verilator and yosys"]
fn a_ram_is_a_block_ram_and_arithmetic_is_a_carry_chain_on_every_family() {
    let netlist = Netlist::build("", Budget::default(), |m| {
        let [to, from, data] = ["to", "from", "data"].map(|name| m.input(name, 10));
        let [write, read] = ["write", "read"].map(|name| m.input(name, 1));
        let words = ["first", "second"].map(|name| {
            let ram =
                m.when(write, |m| m.memory(name, to, if name == "first" { data } else { !data }));
            m.when(read, |m| m.read(&format!("{name}_word"), ram, from))
        });
        let results = [
            ("sum", words[0].widened() + data.widened()),
            ("difference", words[1].widened() - data.widened()),
            ("is_less", to.is_less_than(from)),
            ("is_behind", data - from),
        ];
        for (name, value) in results {
            let result = m.module(name, "", |m| {
                let value = m.wire("value", value);
                if name == "is_behind" { m.wire("sign", value.top_bit()) } else { value }
            });
            m.output(&format!("{name}_out"), result);
        }
    });
    let verilog = netlist.verilog("top");
    assert_eq!(verilog.matches("module top_ram_1024x10(").count(), 1);
    let script = |synth: &str, ram: &str, carry: &str| {
        let stages = ["sum", "difference", "is_less", "is_behind"];
        let chains = stages.map(|stage| format!("select -assert-any top_{stage}/t:{carry}"));
        format!(
            "{synth} -top top; select -assert-any top_ram_1024x10/t:{ram}; \
             select -assert-none t:*DFF* t:*_FF t:FD*; {}",
            chains.join("; ")
        )
    };
    let files = [("top.v", verilog)];
    tools::run(&files, &[tools::LINT]);
    for script in [
        script("synth_ice40 -noflatten", "SB_RAM*", "SB_CARRY"),
        script("synth_ecp5 -noflatten", "DP16KD", "CCU2C"),
        script("synth_xilinx -family xc7", "RAMB*", "CARRY4"),
    ] {
        tools::run(&files, &[&["yosys", "-qq", "-p", &script, "top.v"]]);
    }
}
