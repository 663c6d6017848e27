//! What Yosys would hide on the way to gates: an X, a write outside an array, and a latch.

use serde_json::Value;

use crate::common::folder::Folder;
use crate::fixtures::with_fixtures;

const ENCODER: &str = "hamming:7,4 --core encoder --combinational --rtl unknowns.v";

#[test]
#[ignore = "needs iverilog and yosys"]
fn an_x_that_reaches_an_output_fails_wherever_it_comes_from() {
    let folder = with_fixtures();
    let fixture = folder.read("unknowns.v");
    let sources = fixture.lines().filter(|line| line.contains("(input [3:0] i,"));
    let sources: Vec<_> = sources.filter_map(|line| line.split(' ').nth(1)).collect();
    assert_eq!(sources.len(), 18);
    let verify = format!("verify {ENCODER} --no-guessing --simulator builtin --words 256");
    for source in sources {
        let broken = format!("--top broken -D SOURCE={source}");
        let found = folder.json(1, &format!("{verify} {broken}"));
        assert_eq!(found["first_mismatch"]["icarus"]["outcome"], "fails", "{source}");
        let proof = folder.json(1, &format!("prove {ENCODER} {broken}"));
        assert_eq!(proof["properties"][0]["result"], "refuted", "{source}");
    }
    folder.json(0, &format!("{verify} --top sound"));
    folder.json(0, &format!("verify {ENCODER} --top sound --exhaustive"));
    folder.json(0, &format!("prove {ENCODER} --top sound"));
}

#[test]
#[ignore = "needs verilator"]
fn verilator_gives_unknown_bits_other_values_in_each_stream() {
    // The core is sound unless all these bits are 1, as random ones never are.
    let folder = with_fixtures();
    let source = "module ones (input [3:0] i, output y); reg [31:0] never_set; assign y = &never_set; endmodule";
    folder.write("ones.v", source);
    let verify =
        format!("verify {ENCODER} ones.v --top broken -D SOURCE=ones --simulator verilator");
    folder.json(1, &format!("{verify} --no-guessing --words 16"));
}

/// An encoder for words of `BITS` bits, with a parity bit that is X for one message alone. That X is
/// the sum of two unknown bits, so neither all ones nor all zeros shows it.
const ONE_BAD_WORD: &str = "module once #(parameter BITS = 4, WORD = 0) (input [BITS-1:0] data_in, output [BITS:0] data_out);
    reg [1:0] never_set;
    assign data_out = {^data_in ^ (data_in == WORD && ^never_set), data_in};
endmodule";

fn verify_one_bad_word(folder: &Folder, bits: usize, word: usize, options: &str) -> Value {
    folder.write("once.v", ONE_BAD_WORD);
    let code =
        format!("cyclic:{},{bits},g=3 --core encoder --combinational --exhaustive", bits + 1);
    // A run counts with the first bit of a message highest, and a port has it lowest.
    let data = word.reverse_bits() >> (usize::BITS as usize - bits);
    let core = format!("--rtl once.v --top once --parameter BITS={bits} --parameter WORD={data}");
    folder.json(1, &format!("verify {code} {core} --no-guessing {options}"))
}

#[test]
#[ignore = "needs yosys"]
fn an_x_in_one_word_of_a_run_never_passes_by_luck_in_our_simulator() {
    let folder = Folder::new();
    let short = (0..16).step_by(2).map(|word| (4, word));
    // The long runs have their streams side by side.
    for (bits, word) in short.chain([(17, 4097), (17, 9000), (17, 14_000)]) {
        let found = verify_one_bad_word(&folder, bits, word, "--simulator builtin");
        assert_eq!(found["first_mismatch"]["word"], word, "{bits} bits");
    }
    verify_one_bad_word(&folder, 4, 9, "--simulator builtin --replay 9 --vcd x.vcd");
}

#[test]
#[ignore = "needs verilator"]
fn an_x_in_one_word_of_a_run_never_passes_by_luck_in_verilator() {
    // The stream of this word starts with all ones.
    let found = verify_one_bad_word(&Folder::new(), 4, 5, "--simulator verilator");
    assert_eq!(found["first_mismatch"]["word"], 5);
}

/// Proves the rs:7,3 encoder with more logic between its data and `m_axis_tdata`.
fn prove_with(logic: &str) -> crate::common::command::Run {
    let folder = Folder::new();
    folder.generate("rs:7,3 --core encoder --name good --hdl-only");
    folder.write(
        "top.sv",
        format!(
            "module top(input clk, rst, input [2:0] s_axis_tdata, input s_axis_tvalid, s_axis_tlast, m_axis_tready,
                    output s_axis_tready, m_axis_tvalid, m_axis_tlast, framing_error, output reg [2:0] m_axis_tdata);
                wire [2:0] data;
                good inner(.m_axis_tdata(data), .*);
                {logic}
            endmodule"
        ),
    );
    folder.fecgen("prove rs:7,3 --core encoder --rtl top.sv good.v --top top --only encodes")
}

#[test]
#[ignore = "needs yosys"]
fn a_proof_refuses_a_latch_or_another_clock_by_name() {
    let (latch, other_clock) = ("m_axis_tdata is a latch", "late is not on the rising edge of clk");
    let late = "reg [2:0] late; always @* m_axis_tdata = data ^ late;";
    for (logic, reason) in [
        ("always @* if (m_axis_tvalid) m_axis_tdata = data;".into(), latch),
        ("always @* if (!clk) m_axis_tdata = data;".into(), latch),
        (format!("{late} always @(negedge clk) late <= data;"), other_clock),
        (
            format!("{late} wire gated = clk & rst; always @(posedge gated) late <= data;"),
            other_clock,
        ),
    ] {
        prove_with(&logic).is_refused(reason);
    }
    // A latch that nothing reads, or that is always open, holds nothing.
    let harmless = "reg idle; wire open = 1; always @* if (rst) idle = clk;
        always @* if (open) m_axis_tdata = data;";
    prove_with(harmless).ends(0, "PASS");
}

#[test]
#[ignore = "needs yosys"]
fn a_proof_takes_a_write_outside_an_array_for_none() {
    // Address 4 is no other name for address 0.
    let array = "reg [2:0] mask [0:3];
        wire [2:0] address = {!rst, 2'b00}, first = {2'b00, s_axis_tlast & rst};
        always @(posedge clk) mask[address] <= {3{!rst}};
        always @* m_axis_tdata = data ^ mask[first];";
    prove_with(array).ends(0, "PASS");
    prove_with(&array.replace("{!rst, 2'b00}", "{3{s_axis_tlast & rst}}")).ends(1, "FALSE");
}
