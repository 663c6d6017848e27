//! Modules inside modules: a chain of stream cores, each with its own stall, stages and tables.

use itertools::Itertools;

use super::pipeline_tests::{BITS, run_words};
use super::{Gates, Program, Simulator, VcdWriter};
use crate::netlist::{Budget, Builder, Net, Netlist, tools};
use crate::simd::Simd;

const BEATS: usize = 4;

/// Adds to each beat an entry of a table, which the sum of its word picks.
/// It moves on the clocks when `go` was high a clock before.
fn core(m: &mut Builder, factor: u16) {
    m.reset();
    let [valid, last, go] = ["valid", "last", "go"].map(|name| m.input(name, 1));
    let (data, advance) = (m.input("data", BITS), m.flag("advance", go));
    let output = m.when(advance, |m| {
        let words = m.stream(valid, valid & last, BEATS).with(data);
        let words = m.stage("in", words);
        let sum = m.module("adder", "", |m| {
            let (first, sum) = (m.first("first", words.beat), m.declare("sum", BITS));
            m.when(words.beat.valid, |m| m.next(sum, sum.unless(first) + words.value));
            m.later("whole", words.beat.end()).with(sum)
        });
        m.module("back", "", |m| {
            let entry = m.module("pick", "", |m| {
                let table = m.table("multiples", "", BITS, (0..16).map(|i| i * factor).collect());
                m.look_up("entry", table, sum.with(sum.value.slice(0..4) ^ sum.value.slice(12..16)))
            });
            let tag = m.attach("tag", "", entry);
            let beat = m.each_beat("replay", entry.beat);
            let data = m.module("buffer", "", |m| m.replay(words, beat)) ^ m.fetch(tag, beat);
            m.stage("out", beat.with(data))
        })
    });
    m.output("result", output.value);
    m.output("moves", advance);
    m.output("has_result", output.beat.valid);
    m.output("ends", output.beat.last);
    m.sort_ports(|name| if name == "rst" { 0 } else { name.len() });
}

fn model(word: Vec<u64>, &factor: &u16) -> Vec<u64> {
    let sum = word.iter().sum::<u64>() % (1 << BITS);
    word.iter().map(|beat| beat ^ (((sum & 15) ^ (sum >> 12)) * u64::from(factor))).collect()
}

const BUDGET: Budget = Budget { levels: 4, lut_inputs: 4 };

/// A core for each factor, all under one name. Only the first one's `moves` is read.
fn chain(factors: &[u16]) -> Netlist {
    Netlist::build("", BUDGET, |m| {
        let [mut valid, mut last, go] = ["valid", "last", "go"].map(|name| m.input(name, 1));
        let (mut data, mut moves) = (m.input("data", BITS), None);
        for &factor in factors {
            let ((), ports) = m.instance("core", "", |m| core(m, factor));
            for (name, value) in [("valid", valid), ("last", last), ("go", go), ("data", data)] {
                m.assign(ports[name], value);
            }
            (valid, last, data) = (ports["has_result"], ports["ends"], ports["result"]);
            moves.get_or_insert(ports["moves"]);
        }
        for (name, value) in [("moves", moves.unwrap()), ("has_result", valid), ("result", data)] {
            m.output(name, value);
        }
    })
}

/// Checks a chain against the model, and returns its trace.
fn run(netlist: &Netlist, factors: &[u16]) -> String {
    let mut simulator = Simulator::<1>::new(Program::traced(&Gates::new(netlist), Simd::widest()));
    let mut trace = Vec::new();
    let mut writer = VcdWriter::new(&mut trace, netlist, "top").unwrap();
    let model = |word: &[u64]| factors.iter().fold(word.to_vec(), model);
    run_words(netlist, &mut simulator, BEATS, model, |after| writer.record(after, 0).unwrap());
    writer.finish(&simulator, 0).unwrap();
    String::from_utf8(trace).unwrap()
}

#[test]
fn cores_of_one_kind_keep_their_own_tables_and_scopes() {
    let factors = [3, 1001, 3];
    let netlist = chain(&factors);
    let trace = run(&netlist, &factors);
    let header = vcd::Parser::new(trace.as_bytes()).parse_header().unwrap();
    for (id, _) in netlist.live_signals() {
        let path = format!("top.{}", netlist.path(id));
        assert!(header.find_var(&path.split('.').collect_vec()).is_some(), "{path}");
    }
    assert!(header.find_var(&["top", "core_3", "back", "pick", "entry"]).is_some());

    let verilog = netlist.verilog("top");
    let modules =
        verilog.lines().filter_map(|line| line.strip_prefix("module ")?.split('(').next());
    let modules = modules.collect_vec();
    assert!(
        modules.iter().all_unique() && modules.contains(&"top_core_2_back_pick"),
        "{modules:?}"
    );
    let tables = modules.into_iter().filter(|name| name.contains("multiples")).collect_vec();
    assert_eq!(tables, ["top_multiples", "top_multiples_2"]);
}

#[test]
fn a_core_in_a_chain_has_the_verilog_that_it_has_alone() {
    let code = |verilog: &str| {
        let lines = verilog.lines().map(str::trim).filter(|line| !line.is_empty());
        lines.filter(|line| !line.starts_with("//") && !line.starts_with("(* X_")).join("\n")
    };
    let alone = code(&Netlist::build("", BUDGET, |m| core(m, 3)).verilog("top_core"));
    assert!(alone.contains("if (in_valid_enable)"), "{alone}");
    let chained = chain(&[3, 3]);
    assert_eq!(chained.too_deep, []);
    let chained = code(&chained.verilog("top"))
        .replace("top_multiples", "top_core_multiples")
        .replace("top_ram", "top_core_ram");
    for module in alone.split("endmodule") {
        assert!(chained.contains(module.trim()), "{module}\nis not in\n{chained}");
    }
}

#[test]
fn a_path_that_is_too_deep_only_across_two_cores_is_reported() {
    let netlist = Netlist::build("", Budget { levels: 1, lut_inputs: 4 }, |m| {
        let ((), ports) = m.instance("core", "", |m| {
            let input = m.input("a", 4);
            let parity = m.register("parity", input.parity());
            m.expose(parity);
        });
        let input = m.input("a", 16);
        m.assign(ports["a"], Net::sum(input.split(4)));
        m.output("y", ports["parity"]);
    });
    let deep = netlist.too_deep.iter().map(|&(id, levels)| (netlist.path(id), levels));
    assert_eq!(deep.collect_vec(), [("core.parity".to_owned(), 2)]);
}

#[test]
#[ignore = "needs verilator and yosys"]
fn nested_modules_lint_and_their_verilog_replays_the_trace() {
    let factors = [3, 1001];
    let netlist = chain(&factors);
    let files = [("top.v", netlist.verilog("top")), ("t.vcd", run(&netlist, &factors))];
    let script =
        "read_verilog top.v; prep -top top; sim -clock clk -zinit -r t.vcd -scope top -sim-cmp";
    // A trace has each signal once, in its own module, and not in those that it passes through.
    tools::run(&files, &[tools::LINT, &["yosys", "-q", "-w", "Unable to find wire", "-p", script]]);
}
