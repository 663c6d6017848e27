//! Cores as other people write them. Each quirk has a sound form that passes and a broken one that does not.

use crate::common::folder::Folder;
use crate::fixtures::{pasted, with_fixtures};

const DECODER: &str = "verify rs:12,10 --rtl odd_decoder.v --top odd_decoder -I include --words 96";
const ENCODER: &str =
    "verify rs:12,10 --core encoder --rtl odd_encoder.v --top odd_encoder -I include --words 400";

/// The command passes the sound form, and fails the broken one.
#[track_caller]
fn tells_apart(folder: &Folder, command: &str, problem: &str) {
    folder.json(0, &format!("{command} --no-guessing"));
    let first = &folder.json(1, &format!("{command} --no-guessing -D BROKEN --patience 200"))["first_mismatch"];
    assert!(first["problem"].as_str().unwrap().contains(problem), "{first}");
}

#[test]
#[ignore = "needs iverilog"]
fn a_decoders_quirks_are_options_and_are_proposed() {
    let folder = with_fixtures();
    let (data, valid) = ("s_axis_tdata=in_data,m_axis_tvalid=out_valid", "s_axis_tvalid=in_valid");
    let plain = format!("{data},m_axis_tdata=out_data");
    for (quirk, options, problem) in [
        ("EARLY_START", format!("--map {plain},failed=bad,s_axis_start=start@-1"), ""),
        ("LATE_STATUS", format!("--map {plain},{valid},failed=bad@+1"), "was not flagged"),
        (
            "ERROR_VALUES",
            format!("--map {data},{valid},failed=bad,m_axis_errors=out_mask"),
            "data is wrong",
        ),
        ("PUSHED", format!("--map {plain},{valid},failed=bad --push-words 1"), ""),
        (
            "COUNTS",
            format!(
                "--erasures --map {plain},{valid},failed=bad,s_axis_tuser=in_erased,error_count=error_num,erasure_count=erasure_num"
            ),
            "the count of erasures is 1, and should be 2",
        ),
    ] {
        tells_apart(&folder, &format!("{DECODER} -D {quirk} {options}"), problem);

        if quirk == "ERROR_VALUES" {
            let mistaken = options.replace("m_axis_errors", "m_axis_tdata");
            folder
                .fecgen(&format!("{DECODER} -D {quirk} {mistaken}"))
                .ends(1, "out_mask is m_axis_errors.");
        }

        // The same options read its trace.
        folder.json(0, &format!("{DECODER} -D {quirk} {options} --replay 30 --vcd t.vcd"));
        assert_eq!(
            folder.json(0, &format!("check rs:12,10 t.vcd {options}"))["words"],
            24,
            "{quirk}"
        );

        // With nothing said of it, the proposal is as strict as those options.
        let proposal = folder.fecgen(&format!("{DECODER} -D {quirk}"));
        proposal.ends(2, "This passes:");
        pasted(&folder, &proposal.stderr, "").ends(0, "PASS");
        pasted(&folder, &proposal.stderr, "-D BROKEN --no-guessing --patience 200").ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn only_a_latency_and_a_second_clock_are_worked_out_unasked() {
    let folder = with_fixtures();
    for (quirk, options, sentence) in [
        ("NO_STROBE", "--latency 2", "Its output follows its input by 2 clocks."),
        ("SLOTS", "--parity-slots", "It needs a beat going in for each beat of parity."),
        ("TWO_CLOCKS", "--map clk=clk,clk=~clk2", "~clk2 is a clock too."),
        ("FALLING", "", ""),
    ] {
        let command = format!("{ENCODER} -D {quirk} --patience 200");
        tells_apart(&folder, &format!("{ENCODER} -D {quirk} {options}"), "");
        if quirk == "SLOTS" {
            let report = folder.json(1, &command);
            assert_eq!(report["diagnosis"]["causes"][0], sentence);
            assert_eq!(report["diagnosis"]["passes"], true);
        } else {
            assert_eq!(folder.json(0, &command)["worked_out"][0].as_str().unwrap_or(""), sentence);
        }
        folder.fecgen(&format!("{command} -D BROKEN")).ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_late_flag_is_found_though_it_has_a_fault_and_a_running_total_is_no_count() {
    let folder = with_fixtures();
    folder.edit(
        "odd_decoder.v",
        "left == 1 && has_failed",
        "left == 1 && (has_failed || values[47:44] != 0)",
    );
    folder.edit(
        "odd_decoder.v",
        "output wire bad",
        "output wire bad, output wire [7:0] error_count",
    );
    let map =
        "s_axis_tdata=in_data,s_axis_tvalid=in_valid,m_axis_tvalid=out_valid,m_axis_tdata=out_data";
    let verify = format!("{DECODER} -D LATE_STATUS --map {map}");
    folder
        .fecgen(&format!("{verify} --ignore bad --no-guessing"))
        .is_refused("nothing checks error_count");
    folder.json(0, &format!("{verify} --ignore bad,error_count --no-guessing"));
    folder
        .fecgen(&format!("{verify},failed=bad --ignore error_count"))
        .ends(1, "bad comes 1 clock late.");
}

#[test]
#[ignore = "needs verilator"]
fn the_first_reset_covers_a_falling_edge_with_no_x_too() {
    with_fixtures().json(0, &format!("{ENCODER} -D FALLING --simulator verilator --no-guessing"));
}

#[test]
#[ignore = "needs iverilog"]
fn a_matrix_is_read_off_and_only_its_promises_are_judged() {
    let folder = with_fixtures();
    let name = "linear:k=8,checks=0x2B/0x57/0x9D/0xE6/0xF8,mask=0xA";
    for top in ["own_enc", "own_dec"] {
        folder.fecgen(&format!("verify secded:13,8 --rtl own_matrix.v --top {top}")).ends(2, name);
    }
    let map = "--combinational --strip-parity --map data_in={ecc_i,data_i},data_out=data_o,failed=err_o[1],corrected=err_o[0]";
    let decoder = format!("verify {name} {map} --rtl own_matrix.v --top own_dec --exhaustive");
    folder.fecgen(&decoder).ends(1, "--guaranteed-only");
    tells_apart(&folder, &format!("{decoder} --guaranteed-only"), "was not flagged");
    // Three of the 16 odd syndromes are no column, and take three errors.
    assert_eq!(folder.json(0, &format!("{decoder} --guaranteed-only"))["unjudged_words"], 3 * 256);

    folder.json(0, &format!("{decoder} --guaranteed-only --replay 0 --vcd t.vcd"));
    let check = format!("check {name} t.vcd {map} --scope core");
    assert!(folder.json(0, &format!("{check} --guaranteed-only"))["words"].as_u64() >= Some(2048));
    folder.fecgen(&check).ends(1, "an uncorrectable word was not flagged");
}

#[test]
#[ignore = "needs iverilog"]
fn a_word_at_once_may_pass_through_registers() {
    let folder = Folder::new();
    folder.generate("hamming:15,11 --combinational --name inner");
    folder.write(
        "piped.v",
        "module piped(input clk, input [14:0] data_in, output reg [14:0] data_out, output reg failed);
            reg [14:0] held; wire [14:0] mended; wire bad;
            inner inner(.data_in(held), .data_out(mended), .corrected(), .failed(bad));
            always @(posedge clk) {held, data_out, failed} <= {data_in, mended, bad};
        endmodule",
    );
    let verify =
        "verify hamming:15,11 --combinational --rtl piped.v inner.v --top piped --words 64";
    assert_eq!(
        folder.json(0, &format!("{verify} --latency 2 --replay 0 --vcd t.vcd"))["words"],
        16
    );
    folder.json(0, "check hamming:15,11 t.vcd --combinational --latency 2 --scope core");
    folder
        .fecgen(&format!("{verify} --latency 1"))
        .ends(1, "Its output follows its input by 2 clocks.");
    folder.fecgen(verify).ends(0, "Worked out: Its output follows its input by 2 clocks.");
}

#[test]
#[ignore = "needs ghdl"]
fn vhdl_runs_in_ghdl_with_its_generics() {
    let folder = with_fixtures();
    let verify = r#"verify bch:15,7 --core encoder --rtl cyclic_encoder.vhd --top Cyclic_Encoder --words 64
        --parameter K=7 --parameter Taps=0xD1 --parameter ResetIs=active_low --parameter 'Title=a"); b'"#;
    let map = "--map clk=Clock,rst=~Reset,s_axis_tdata=InBit,s_axis_tvalid=InValid,s_axis_tready=InReady,m_axis_tvalid=OutValid,m_axis_tdata=OutBit[0]";
    assert_eq!(folder.json(0, &format!("{verify} {map}"))["words"], 64);
    folder.fecgen(verify).ends(2, "This passes:");

    let first = &folder.json(1, &format!("{verify} {map} --parameter Broken=true --no-guessing"))["first_mismatch"];
    let seen = &folder.json(1, &format!("check bch:15,7 mismatch.vcd --core encoder {map}"))["findings"]
        [0];
    assert_eq!(seen["got"], first["shrunk"]["got"]);

    for (from, to, message) in [
        ("K=7", "L=7", "has no generic L"),
        ("--top Cyclic_Encoder", "--top other", "there is no entity other"),
        ("--words 64", "--simulator icarus", "cyclic_encoder.vhd is VHDL"),
        ("--words 64", "-D A", "set a generic with --parameter"),
        (
            "cyclic_encoder.vhd",
            "cyclic_encoder.vhd own_crc.v --simulator ghdl",
            "own_crc.v is neither",
        ),
    ] {
        folder.fecgen(&format!("{} {map}", verify.replace(from, to))).is_refused(message);
    }
    folder.edit("cyclic_encoder.vhd", "place <= 0;", "place <= 0");
    folder.fecgen(verify).is_refused("cyclic_encoder.vhd:57");
}

#[test]
#[ignore = "needs iverilog"]
fn protocols_that_cannot_work_are_refused() {
    let folder = with_fixtures();
    let sound = "verify bch:15,5 --rtl bch_15_5_decoder.v --top bch_15_5_decoder --no-guessing";
    for (options, message) in [
        ("--latency 3", "this one has m_axis_tvalid"),
        ("--parity-slots", "does not apply to the decoder core"),
        ("--core encoder --guaranteed-only", "does not apply to the encoder core"),
        ("--map s_axis_tlast=s_axis_tlast@-1", "does not go with s_axis_tready"),
        ("--map clk=clk@+1", "cannot be early or late"),
        ("--map s_axis_tdata=rst&s_axis_tdata", "an input cannot be an expression"),
        ("--map m_axis_tuser={none,m_axis_tuser[0]}", "can be left out with none"),
        ("--map m_axis_tlast=m_axis_tlast,m_axis_tlast=none", "gives m_axis_tlast twice"),
    ] {
        folder.fecgen(&format!("{sound} {options}")).is_refused(message);
    }
}
