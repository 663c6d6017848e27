//! `verify --rtl` and `prove` on a CRC's cores.

use crate::common::folder::Folder;
use crate::fixtures::with_fixtures;

const OWN: &str = "verify crc-16/xmodem --core remainder --parallel 8 --rtl own_crc.v --top own_crc \
    --map enable=valid,first=start,data_in=data,remainder=crc --words 20";

#[test]
#[ignore = "needs iverilog"]
fn a_block_with_other_parameters_is_told_which() {
    let folder = with_fixtures();
    folder.fecgen(OWN).shows("PASS: no mismatches");
    for (parameters, verdict) in [
        ("INIT=65535", "The core has init=0xFFFF."),
        ("INIT=65535", "or crc-16/ibm-3740."),
        ("REFIN=1", "The core has refin=true."),
        ("REFOUT=1 --parameter XOROUT=1", "The core has refout=true, xorout=0x0001."),
        ("INIT=4660 --parameter XOROUT=22136", "The core has init=0x"),
    ] {
        folder.fecgen(&format!("{OWN} --parameter {parameters}")).ends(1, verdict);
    }

    folder.edit("own_crc.v", "crc[i] <=", "crc[i ^ 8] <=");
    folder.fecgen(OWN).ends(1, "in the other order");
    folder.edit("own_crc.v", "crc[i ^ 8] <=", "crc[i] <=");

    // x + 1 divides g(x), so two pairs of init and xorout give the same CRCs. Either will do.
    let odd = format!("{OWN} --parameter INIT=4660 --parameter XOROUT=22136 --parameter REFOUT=1");
    let report = folder.json(1, &odd);
    let real = report["first_mismatch"]["real_crc"]["code"].as_str().unwrap();
    folder.fecgen(&odd.replace("crc-16/xmodem", real)).shows("PASS: no mismatches");
}

#[test]
#[ignore = "needs iverilog"]
fn so_is_a_stream_core_but_none_that_has_another_fault() {
    let folder = Folder::new();
    for core in ["--parallel 32", "--parallel 8 --strip-parity", "--parallel 24 --core encoder"] {
        let verify = format!("verify crc-32 {core} --rtl dut.v --top dut --words 20");
        folder.generate(&format!("crc-32/mpeg-2 {core} --name dut --force"));
        folder.fecgen(&verify).ends(1, "refin=false, refout=false, xorout=0x00000000.");

        folder.generate(&format!("crc-32 {core} --name dut"));
        folder.edit("dut.v", "m_axis_tdata <= ", "m_axis_tdata <= ~");
        folder.fecgen(&verify).ends(1, "No other CRC that was tried explains it.");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_core_with_no_keep_gets_whole_beats() {
    let folder = Folder::new();
    for (core, keep) in [
        ("--core remainder", "keep"),
        ("--core encoder", "s_axis_tkeep"),
        ("--strip-parity", "s_axis_tkeep"),
    ] {
        let verify = format!("verify crc-16 --parallel 32 {core} --rtl dut.v --top dut --words 60");
        folder.generate(&format!("crc-16 --parallel 32 {core} --name dut"));
        folder.fecgen(&format!("{verify} --map {keep}=none --tie {keep}=15")).text();
        folder
            .fecgen(&format!("{verify} --map {keep}=none --tie {keep}=7 --no-guessing"))
            .ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_wide_step_is_proved_and_another_crcs_is_refuted() {
    let folder = Folder::new();
    for (core, property) in [
        ("--parallel 128 --core remainder --combinational", "step"),
        ("--parallel 24 --core remainder", "steps"),
        ("--parallel 24 --core encoder", "appends"),
        ("--parallel 3 --msb-first", "checks"),
        ("--parallel 24 --strip-parity", "checks"),
    ] {
        let report = folder.json(0, &format!("prove crc-16/kermit {core}"));
        assert_eq!(report["properties"][0]["name"], property);

        folder.generate(&format!("crc-16/kermit,poly=0x1023 {core} --name dut"));
        let line = format!("prove crc-16/kermit {core} --rtl dut.v --top dut --only {property}");
        assert_eq!(folder.json(1, &line)["properties"][0]["result"], "refuted", "{core}");
    }
    for core in ["--parallel 16 --logic-levels 1", "--parallel 16 --core encoder --optimize speed"]
    {
        folder.fecgen(&format!("prove crc-8,refout=true {core}")).ends(0, "PASS: 6 of 6 proved");
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_proof_notes_a_doubtful_polynomial_once() {
    let run =
        Folder::new().fecgen("prove crc:width=16,poly=0xA001 --core remainder --combinational");
    run.ends(0, "PASS");
    assert_eq!(run.stderr.matches("Note: 0xA001 is the reversed form").count(), 1);
}

#[test]
#[ignore = "needs iverilog"]
fn a_block_may_be_wider_than_ours() {
    let folder = Folder::new();
    folder.write(
        "wide.v",
        "module wide(input [7:0] state_in, input [2047:0] data_in, output reg [7:0] state_out);
            integer i;
            always @(*) begin
                state_out = state_in;
                for (i = 0; i < 2048; i = i + 1)
                    state_out = (state_out << 1) ^ (state_out[7] ^ data_in[i ^ 7] ? 8'h07 : 8'h00);
            end
        endmodule",
    );
    let core = "crc-8 --core remainder --combinational --parallel 2048";
    folder.fecgen(&format!("verify {core} --rtl wide.v --top wide --words 8")).ends(0, "PASS");
    folder.fecgen(&format!("generate {core}")).is_refused("give 1 to 1024 bits");

    // This one has more byte lanes than the report keeps track of.
    folder.write(
        "stuck.v",
        "module stuck(input clk, enable, first, input [16383:0] data_in, input [2047:0] keep,
            output [7:0] remainder);
            assign remainder = 0;
        endmodule",
    );
    let core = "crc-8 --core remainder --parallel 16384 --rtl stuck.v --top stuck";
    folder.fecgen(&format!("verify {core} --words 2 --no-guessing")).ends(1, "the CRC is wrong");
}
