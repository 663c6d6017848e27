//! The textbook circuits, ours and a student's: run, read from a trace and proved.

use crate::common::folder::Folder;
use crate::fixtures::{pasted, with_fixtures};

const OURS: [&str; 8] = [
    "cyclic:7,3,g=0x17 --core remainder",
    "rs:15,9 --core remainder --premultiplied --parallel 4",
    "ccsds-223,n=9,k=6 --core remainder --parallel 3 --msb-first",
    "bch:15,5 --core syndrome",
    "bch:31,21 --core syndrome --parallel 4",
    "rs:12,8,first-root=0,root-step=2 --core chien",
    "gf:256 --core multiplier --by a^100",
    "crc-16/kermit --core remainder --parallel 16 --combinational",
];

/// Each with its map, and where its broken form first differs.
const STUDENTS: [(&str, &str, &str); 4] = [
    (
        "cyclic:7,3,g=0x17 --core remainder --map data_in=din,remainder=r",
        "divider",
        "the coefficient of x^1 is 0 and should be 0 + feedback 1 * tap 1 = 1",
    ),
    ("gf:16 --core multiplier --by a^3 --map data_in=x,data_out=y", "times_a3", "the product is"),
    (
        "bch:15,7 --core syndrome --map rst=clear,enable=en,data_in=din,syndromes={none,s3,none,s1}",
        "syndromes",
        "should be a^3 * a^3 + 0 = a^6",
    ),
    (
        "bch:15,7 --core chien --map locator={sigma2,sigma1,none},is_root=found",
        "search",
        "is_root is",
    ),
];

#[test]
#[ignore = "needs iverilog"]
fn ours_pass_and_so_do_their_traces() {
    let folder = Folder::new();
    for core in OURS {
        folder.generate(&format!("{core} --name dut --force"));
        let verify = format!("verify {core} --rtl dut.v --top dut --words 40");
        assert_eq!(folder.json(0, &verify)["words"], 40, "{core}");
        folder.json(0, &format!("{verify} --replay 10 --vcd t.vcd"));
        assert_eq!(folder.json(0, &format!("check {core} t.vcd"))["words"], 10, "{core}");
    }
    folder.fecgen("simulate bch:15,5 --core syndrome 100000000100100 --vcd t.vcd").text();
    folder.json(0, "check bch:15,5 --core syndrome t.vcd");
    folder
        .fecgen("check bch:15,5,poly=0x19 --core syndrome t.vcd")
        .ends(1, "Its field polynomial is x^4 + x + 1.");
}

#[test]
#[ignore = "needs iverilog"]
fn a_students_slip_is_shown_at_its_first_clock() {
    let folder = with_fixtures();
    for (core, top, slip) in STUDENTS {
        let sources = format!("--rtl student.v --top {top} --words 40");
        folder.json(0, &format!("verify {core} {sources}"));
        let shrunk = &folder.json(1, &format!("verify {core} {sources} -D BROKEN"))["first_mismatch"]
            ["shrunk"];
        assert!(shrunk["problem"].as_str().unwrap().contains(slip), "{shrunk}");
        let seen =
            &folder.json(1, &format!("check {core} mismatch.vcd --scope core"))["findings"][0];
        assert_eq!(seen["problem"], shrunk["problem"]);

        let unmapped = core.split(" --map").next().unwrap();
        let proposal = folder.fecgen(&format!("verify {unmapped} {sources}"));
        proposal.ends(2, "This passes:");
        pasted(&folder, &proposal.stderr, "-D BROKEN").ends(1, "FAIL");
    }
    let (divider, ..) = STUDENTS[0];
    folder
        .fecgen(&format!("verify {divider} --rtl student.v --top divider -D BROKEN"))
        .ends(1, "Its generator is 0x1D.");
}

#[test]
#[ignore = "needs iverilog"]
fn a_crc_block_may_be_emptied_by_a_reset_and_have_a_late_output() {
    let folder = with_fixtures();
    folder.write(
        "cleared.v",
        "module cleared(input clk, rst, enable, input [7:0] data_in, output reg [15:0] remainder);
            reg is_fresh; wire [15:0] crc;
            always @(posedge clk) {is_fresh, remainder} <= {rst || is_fresh && !enable, crc};
            own_crc inner(clk, enable, is_fresh, data_in, crc);
        endmodule",
    );
    let verify = "verify crc-16/xmodem --core remainder --parallel 8 --rtl cleared.v own_crc.v --top cleared --words 20";
    folder.json(0, &format!("{verify} --latency 2"));
    folder.fecgen(verify).ends(1, "remainder comes 1 clock late.");
}

#[test]
#[ignore = "needs yosys"]
fn ours_and_theirs_are_proved_and_a_slip_is_refuted() {
    let folder = with_fixtures();
    for core in OURS {
        folder.json(0, &format!("prove {core}"));
    }
    for (core, top, _) in STUDENTS {
        let prove = format!("prove {core} --rtl student.v --top {top}");
        folder.json(0, &prove);
        let property = &folder.json(1, &format!("{prove} -D BROKEN"))["properties"][0];
        assert_eq!(
            (&property["result"], &property["counterexample"]),
            (&"refuted".into(), &"counterexample.vcd".into()),
            "{top}"
        );
    }
    folder.generate("bch:31,21,poly=0x29 --core syndrome --parallel 4 --name dut");
    folder
        .fecgen("prove bch:31,21 --core syndrome --parallel 4 --rtl dut.v --top dut")
        .ends(1, "FALSE");
}

#[test]
#[ignore = "needs yosys"]
fn a_proof_sees_registers_that_the_output_does_not_show() {
    let folder = Folder::new();
    folder.write(
        "copied.v",
        "module copied #(parameter LIMIT = 0) (input clk, enable, first, data_in, spare, output reg [3:0] remainder);
            reg [3:0] own, count; wire [3:0] held = first ? 0 : own;
            wire [3:0] next = {held[2], held[1:0] ^ {2{held[3]}}, held[3] ^ data_in};
            always @(posedge clk) if (enable) begin
                count <= first ? 4'd1 : count + 4'd1;
                {own, remainder} <= {next, next ^ (spare || !first && LIMIT != 0 && count == LIMIT)};
            end
        endmodule",
    );
    let prove = "prove cyclic:7,3,g=0x17 --core remainder --rtl copied.v --top copied";
    folder.fecgen(prove).is_refused("nothing drives spare");
    folder.json(0, &format!("{prove} --tie spare=0"));
    folder.fecgen(&format!("{prove} --tie spare=0 --parameter LIMIT=13")).ends(1, "FALSE");
    folder
        .fecgen(&format!("{prove} --tie spare=0 --map remainder=remainder@+1"))
        .is_refused("has no place in a proof");
}

#[test]
#[ignore = "needs yosys"]
fn a_map_puts_any_core_behind_the_ports_of_a_proof() {
    let folder = with_fixtures();
    let prove = "prove linear:k=8,checks=0x2B/0x57/0x9D/0xE6/0xF8,mask=0xA --combinational --strip-parity \
        --rtl own_matrix.v --top own_dec --map data_in={ecc_i,data_i},data_out=data_o,failed=err_o[1]";
    folder.fecgen(prove).is_refused("a proof needs a signal for corrected");
    folder.fecgen(&format!("{prove},corrected=err_o[0]")).ends(0, "2 of 2 proved");
    folder.fecgen(&format!("{prove},corrected=err_o[0] -D BROKEN")).ends(1, "1 of 2 proved");
}

#[test]
#[ignore = "needs yosys"]
fn a_port_as_narrow_as_the_message_is_proved_at_the_first_lanes() {
    let folder = Folder::new();
    for (core, port, property) in [
        ("--core encoder", "s_axis_tdata", "encodes"),
        ("--strip-parity", "m_axis_tdata", "corrects"),
    ] {
        let core = format!("bch:7,4 --parallel 7 --msb-first {core}");
        folder.generate(&format!("{core} --name dut"));
        let prove =
            format!("prove {core} --rtl dut.v --top dut --only {property} --map {port}={port}");
        folder.fecgen(&format!("{prove}[6:3]")).ends(0, "1 of 1 proved");
        folder.fecgen(&format!("{prove}[3:0]")).ends(1, "0 of 1 proved");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_register_and_the_other_clock_edge_are_found() {
    let folder = with_fixtures();
    folder.write("late.v", "module late(input clk, input [3:0] x, output reg [3:0] y);
        wire [3:0] product; times_a inner(x, product); always @(posedge clk) y <= product; endmodule");
    folder
        .fecgen("verify gf:16 --core multiplier --by a --rtl late.v student.v --top late")
        .ends(2, "data_out=y --latency 1");

    folder.edit("student.v", "posedge clk or", "negedge clk or");
    let (divider, ..) = STUDENTS[0];
    folder
        .fecgen(&format!("verify {divider} --rtl student.v --top divider --words 40"))
        .ends(1, "other edge of clk.\nThis passes:");
    folder
        .fecgen("simulate cyclic:15,11,g=0x13 --core remainder 100000000100100 --vcd t.vcd")
        .text();
    folder
        .fecgen("check cyclic:15,11,g=0x19 --core remainder t.vcd")
        .ends(1, "Its generator is 0x13.");
}
