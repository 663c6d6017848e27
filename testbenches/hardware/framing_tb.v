// Offers the beats of beats.hex with no pauses, and then X. Prints a line for each word that comes
// out: the status on its first beat, and its symbols.
module bench;
    reg [4:0] beats [0:`BEATS-1];
    reg clk = 0, rst = 1, is_first = 1;
    integer sent = 0;
    wire ready, valid, last;
    wire [3:0] data;
    wire [2:0] status;

    dut core (
        .clk(clk), .rst(rst), .framing_error(),
        .s_axis_tdata(beats[sent][3:0]), .s_axis_tlast(beats[sent][4]), .s_axis_tvalid(sent < `BEATS),
`ifdef READY
        .s_axis_tready(ready), .m_axis_tready(1'b1),
`endif
`ifdef STATUS
        .m_axis_tuser(status),
`endif
        .m_axis_tdata(data), .m_axis_tlast(last), .m_axis_tvalid(valid)
    );
`ifndef READY
    assign ready = 1;
`endif
`ifndef STATUS
    assign status = 0;
`endif

    always @(posedge clk) begin
        rst <= 0;
        if (!rst && ready && sent < `BEATS) sent <= sent + 1;
        if (!rst && valid) begin
            if (is_first) $write("%0d ", status);
            $write("%h", data);
            if (last) $write("\n");
            is_first <= last;
        end
    end

    initial begin
        $readmemh("beats.hex", beats);
        repeat (4 * `BEATS + 400) #5 clk = !clk;
    end
endmodule
