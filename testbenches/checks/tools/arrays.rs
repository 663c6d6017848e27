//! An index that is outside one dimension of an array reads an X, and writes nothing.

use crate::common::folder::Folder;
use crate::fixtures::with_fixtures;

const ENCODER: &str = "hamming:7,4 --core encoder --combinational --top encoder -I include --rtl";

/// Lists the modules of a part of rows.sv that can leave a row.
fn sources(verilog: &str) -> Vec<&str> {
    let headings = verilog.lines().filter(|line| line.contains("#(parameter PLACE = 2)"));
    headings.filter_map(|line| line.split(' ').nth(1)).collect()
}

/// Each core must pass while it stays inside its rows, and fail once it leaves one.
fn each_passes_only_inside(folder: &Folder, options: &str, sources: Vec<&str>) {
    let verify = format!("verify {ENCODER} rows.sv --no-guessing --exhaustive {options}");
    folder.json(0, &verify);
    for source in sources {
        folder.json(0, &format!("{verify} -D SOURCE={source}"));
        folder.json(1, &format!("{verify} -D SOURCE={source} -D BROKEN"));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_default_run_fails_a_core_that_leaves_a_row() {
    let folder = with_fixtures();
    let fixture = folder.read("rows.sv");
    assert_eq!(sources(&fixture).len(), 22);
    each_passes_only_inside(&folder, "", sources(&fixture));
    assert_eq!(folder.read("rows.sv"), fixture);
}

#[test]
#[ignore = "needs yosys"]
fn so_does_a_run_through_yosys() {
    let folder = with_fixtures();
    let fixture = folder.read("rows.sv");
    let sources = sources(fixture.split_once("`ifndef SYNTHESIS").unwrap().0);
    assert_eq!(sources.len(), 11);
    each_passes_only_inside(&folder, "--simulator builtin", sources);
}

/// Verifies an encoder that has these lines after its second, with the array `zeros`.
fn verify_with(lines: &str) -> crate::common::command::Run {
    let folder = with_fixtures();
    folder.write("include/stops.vh", "`ROWS(others)\ninitial #20 $error;\n");
    let ports = "input [3:0] data_in, output [6:0] data_out";
    let sums =
        "assign data_out = {^(data_in & 4'hB), ^(data_in & 4'hE), ^(data_in & 4'h7), data_in};";
    let text = format!(
        "`include \"rows.vh\"\nmodule encoder({ports}); {sums} `ROWS(zeros)\n{lines}\nendmodule"
    );
    folder.write("mine.sv", text);
    folder.fecgen(&format!("verify {ENCODER} mine.sv"))
}

#[test]
#[ignore = "needs iverilog"]
fn a_guarded_core_keeps_the_names_and_lines_of_its_files() {
    let run =
        verify_with("`include \"stops.vh\"\nwire y = zeros[0][\ndata_in];\ninitial #30 $fatal;");
    run.is_refused("include/stops.vh:2:");
    run.is_refused("mine.sv:6:");
}

#[test]
#[ignore = "needs iverilog"]
fn an_index_with_a_side_effect_is_refused_and_a_queue_is_left_alone() {
    verify_with("int k = 0; initial zeros[0][k++] = 0;")
        .is_refused("the index k++ of zeros changes");
    verify_with(
        "logic [7:0] line [$], flat [2]; int k = 0; initial begin line.push_back(1); k = line[k]; flat[k++] = 0; end",
    )
    .ends(0, "PASS");
}
