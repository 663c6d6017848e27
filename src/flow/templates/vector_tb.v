// Self-checking testbench of {{ name }}. Run it from this folder:
//     iverilog -o tb {{ name }}_tb.v {{ name }}.v && vvp tb
// It prints PASS, or else FAIL and exits with a status that is not 0.
// Add +vcd to the run for a trace.
//
// Each line of the vector file has the inputs, the outputs that are expected just before
// the edge, a mask of those that matter, and the number of clocks for which it stands.

module {{ name }}_tb;
    localparam IN_BITS = {{ in_bits }};
    localparam OUT_BITS = {{ out_bits }};
    localparam CLOCKS = {{ clocks }};

    reg clk = 0;
{{ declarations }}

    {{ name }} core (
{{ connections }}
    );

    reg [IN_BITS-1:0] inputs;
    reg [OUT_BITS-1:0] expected, matters;
    wire [OUT_BITS-1:0] outputs = {{ outputs | braced }};
    assign {{ inputs | braced }} = inputs;

    // Read through these, since not every simulator wakes logic on a change by $fscanf.
    reg [IN_BITS-1:0] next_inputs;
    integer file, clocks;
    integer clock = 0;
    integer mismatches = 0;

    initial begin
        if ($test$plusargs("vcd")) begin
            $dumpfile("{{ name }}_tb.vcd");
            $dumpvars(0, {{ name }}_tb);
        end
        file = $fopen("{{ name }}_vectors.hex", "r");
        if (file == 0) $display("no vectors: run this from its own folder");
        else while ($fscanf(file, "%h %h %h %d\n", next_inputs, expected, matters, clocks) == 4) repeat (clocks) begin
            #1 inputs = next_inputs;
            #4 if ((outputs & matters) !== (expected & matters)) begin
                $display("clock %0d: expected %h, got %h", clock, expected & matters, outputs & matters);
                mismatches = mismatches + 1;
            end
            clk = 1;
            #5 clk = 0;
            clock = clock + 1;
        end
        $display("%0d clocks", clock);
        if (mismatches == 0 && clock == CLOCKS) $display("PASS");
        else begin
            $display("FAIL");
            $fatal;
        end
    end
endmodule
