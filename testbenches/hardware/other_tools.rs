//! Verilog that once misbehaved in other people's flows.

use crate::folder::Folder;
use crate::verilog::lint;

#[test]
#[ignore = "needs iverilog"]
fn a_core_with_no_clock_has_its_value_at_time_zero() {
    for (core, ports, width, input, output) in [
        ("gf:16 --core multiplier --by a^3", "a, y", 4, "4'd2", "3"),
        ("hamming:7,4 --combinational", "a, y, , ", 7, "7'd4", "0"),
        ("hamming:7,4 --combinational --core encoder", "a[3:0], y", 7, "7'd15", "127"),
        ("secded:13,8 --combinational --msb-first", "a, y, , ", 13, "13'd3", "3"),
    ] {
        let folder = Folder::new();
        folder.generate(&format!("{core} --name dut"));
        let top = width - 1;
        folder.write(
            "t.v",
            format!(
                "module t; reg [{top}:0] a = {input}; wire [{top}:0] y; dut m({ports});
                initial #1 $display(\"%0d\", y); endmodule"
            ),
        );
        assert_eq!(folder.icarus("-g2012 t.v dut.v"), output, "{core}");
    }
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn any_name_that_is_accepted_compiles() {
    let (long, longest) = ("n".repeat(80), "n".repeat(100));
    let directives =
        ["verilator_dec", "Verilator", "synopsys_rs", "synthesis", "pragma", "cadence"];
    let others = ["translate_off", "_", "a__b", "core", "top", "TOP", "main", "dice", "inputs"];
    for name in directives.into_iter().chain(others).chain([&*long, &*longest]) {
        let folder = Folder::new();
        folder.generate(&format!("rs:7,5 --name {name}"));
        lint(&folder, &format!("{name}.v"));
        assert_eq!(folder.icarus(&format!("{name}_tb.v {name}.v")), "PASS", "{name}");
        let run = folder.run(&format!("yosys -q -p 'hierarchy -check -top {name}' {name}.v"));
        assert_eq!((run.text(), run.stderr.as_str()), ("", ""), "{name}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_table_is_printed_once_with_no_initial_block_and_is_still_block_ram() {
    let folder = Folder::new();
    let name = folder.generate("rs:255,253 --parallel 3");
    let verilog = folder.read(&format!("{name}.v"));
    assert_eq!((verilog.matches("endcase").count(), verilog.matches("initial").count()), (1, 0));
    let report = folder.json(0, "synth rs:255,253 --parallel 3 --no-place");
    assert_eq!(report["stages"]["forney"]["block_rams"], 3);
}

#[test]
fn a_timescale_is_checked_and_reaches_the_core_its_testbench_and_its_data_sheet() {
    let folder = Folder::new();
    folder.generate("bch:15,5 --name plain");
    assert!(!folder.read("plain.v").contains("`timescale"));
    assert!(folder.read("plain.md").contains("--timescale 1ns/1ps"));
    folder.generate("gf:16 --core multiplier --by 2 --name timed --timescale '10 ns / 1 ps'");
    for file in ["timed.v", "timed_tb.v", "timed.md"] {
        assert!(folder.read(file).contains("`timescale 10ns/1ps"), "{file}");
    }
    for (bad, reason) in
        [("1ps/1ns", "swap them"), ("2ns/1ps", "1, 10 or 100"), ("1ns/1ps;x", "1, 10 or 100")]
    {
        folder.fecgen(&format!("generate bch:15,5 --timescale {bad}")).is_refused(reason);
    }
}

#[test]
fn a_linear_code_has_its_h_above_its_sums() {
    for core in ["decoder", "encoder"] {
        let folder = Folder::new();
        let name = folder.generate(&format!("hamming:7,4 --combinational --core {core}"));
        let verilog = folder.read(&format!("{name}.v"));
        let rows = verilog.lines().skip_while(|line| !line.contains("columns 0 to 6")).skip(1);
        let rows: Vec<_> = rows.take(3).filter_map(|row| row.split(' ').next_back()).collect();
        assert_eq!(rows, ["1101001", "0111010", "1110100"], "{core}");
    }
}

/// Yosys reads the attributes as any tool would, and says what each is attached to.
#[test]
#[ignore = "needs yosys"]
fn vendors_tools_are_told_of_the_clock_the_reset_and_the_rams() {
    let folder = Folder::new();
    let read = |core: &str| {
        folder.generate(&format!("{core} --name dut --hdl-only"));
        let run = folder
            .run("yosys -q -p 'hierarchy -top dut; proc; flatten; write_json dut.json' dut.v");
        assert_eq!((run.text(), run.stderr.as_str()), ("", ""), "{core}");
        folder.read("dut.json").parse::<serde_json::Value>().unwrap()["modules"]["dut"].take()
    };
    let decoder = read("rs:63,59");
    for (port, info, parameters) in [
        ("clk", "clock:1.0 clk CLK", "ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET rst"),
        ("rst", "reset:1.0 rst RST", "POLARITY ACTIVE_HIGH"),
    ] {
        let attributes = &decoder["netnames"][port]["attributes"];
        assert_eq!(attributes["X_INTERFACE_INFO"], format!("xilinx.com:signal:{info}"));
        assert_eq!(attributes["X_INTERFACE_PARAMETER"], parameters);
    }
    let memories = decoder["memories"].as_object().unwrap();
    let rams: Vec<_> = memories.iter().filter(|(name, _)| !name.contains('$')).collect();
    assert!(!rams.is_empty());
    assert!(rams.iter().all(|(_, ram)| ram["attributes"]["ramstyle"] == "no_rw_check"));

    // This core has no reset and no bus for its clock to name.
    let clock = &read("bch:15,5 --core remainder")["netnames"]["clk"]["attributes"];
    assert!(clock["X_INTERFACE_INFO"].is_string() && clock["X_INTERFACE_PARAMETER"].is_null());
}
