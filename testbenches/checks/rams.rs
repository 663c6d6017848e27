//! `verify --rtl` and `prove` on RAMs, and the proofs of the decoders for memories.

use crate::common::folder::Folder;
use crate::fixtures::with_fixtures;

const SCRUBBED: &str = "secded:8,4 --core ram --depth 4 --scrub";

/// Each is an edit of the generated Verilog that gets one of the hard parts wrong.
const BREAKS: [(&str, &str); 3] = [
    ("is_forwarded <= ", "is_forwarded <= 1'b0 & "),
    ("~is_overwritten", "1'b1"),
    ("report_valid <= summed_done", "report_valid <= ~summed_read_is_for_scrub & summed_done"),
];

#[test]
#[ignore = "needs yosys"]
fn a_ram_with_a_hazard_fails_and_a_sound_one_passes() {
    let folder = Folder::new();
    let verify =
        format!("verify {SCRUBBED} --rtl dut.v --top dut --simulator builtin --words 3000");
    folder.generate(&format!("{SCRUBBED} --name dut"));
    folder.fecgen(&verify).ends(0, "PASS");
    let sound = folder.read("dut.v");
    for (from, to) in BREAKS {
        folder.write("dut.v", &sound);
        folder.edit("dut.v", from, to);
        folder.fecgen(&verify).ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_ram_with_one_port_is_checked_through_a_map() {
    let folder = with_fixtures();
    folder.generate("secded:22,16 --combinational --core encoder --name encoder");
    folder.generate("secded:22,16 --combinational --strip-parity --name decoder");
    let verify = "verify secded:22,16 --core ram --depth 8 --byte-writes --rtl one_port_ram.v encoder.v decoder.v --top one_port_ram \
        --words 400 --no-guessing --latency 1 --map rst=~rst_n,request=req,write=we,write_address=addr,write_data=wdata,write_strobe=be \
        --map ready=gnt,read_data=rdata,corrected=single_error,failed=double_error";
    let whole = format!("{verify} --map inject=flip --no-clearing");
    folder.fecgen(&whole).ends(0, "PASS");
    folder
        .fecgen(&format!("{whole} --parameter KEEPS_FLAG=0"))
        .ends(1, "a partial write has made an uncorrectable word valid");
    folder.fecgen(&format!("{whole} --parameter CORRECTS_OLD=0")).ends(1, "and should give");
    folder.fecgen(&format!("{verify} --map inject=flip")).ends(1, "FAIL");
    folder
        .fecgen(&format!("{verify} --tie flip=0 --no-clearing"))
        .is_refused("no error would be tried");
}

#[test]
#[ignore = "needs yosys"]
fn a_small_ram_is_proved_for_all_time_and_one_with_a_hazard_is_refuted() {
    let folder = Folder::new();
    for ram in [SCRUBBED, "rs:3,1 --core ram --depth 3 --scrub --logic-levels 2"] {
        let report = folder.json(0, &format!("prove {ram}"));
        assert_eq!(
            (&report["properties"][0]["name"], &report["properties"][0]["method"]),
            (&"reads".into(), &"induction".into())
        );
    }
    folder.generate(&format!("{SCRUBBED} --name dut"));
    let (from, to) = BREAKS[0];
    folder.edit("dut.v", from, to);
    folder.fecgen(&format!("prove {SCRUBBED} --rtl dut.v --top dut --only reads")).ends(1, "FALSE");
}

#[test]
#[ignore = "needs yosys"]
fn the_closed_forms_and_the_lists_of_errors_are_proved() {
    let folder = Folder::new();
    for core in [
        "rs:15,11 --combinational",
        "rs:7,2 --parallel 7 --low-latency --only corrects,detects",
        "rs:7,4 --combinational --erasures",
        "bch:15,7 --positions --parallel 4",
    ] {
        assert_eq!(folder.json(0, &format!("prove {core}"))["proved"], true, "{core}");
    }
    folder.generate("bch:15,7 --positions --name dut");
    folder.edit("dut.v", "4'd14", "4'd13");
    folder
        .fecgen("prove bch:15,7 --positions --rtl dut.v --top dut --only corrects")
        .ends(1, "FALSE");
}
