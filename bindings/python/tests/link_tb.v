// Sends a count through the link of an example, with a wrong byte on every 16th clock.
// That is at most two in a codeword of 20, which the decoder must put right.

module link_tb;
    reg clk = 0, rst = 1;
    reg [7:0] sent = 0, received = 0;
    reg [3:0] clock = 0;
    wire [7:0] data;
    wire ready, valid;

    link dut (
        .clk(clk), .rst(rst), .noise(clock % `SPACING == 0 ? 8'hA5 : 8'h00),
        .`SINK_DATA(sent), .`SINK_VALID(1'b1), .`SINK_READY(ready),
        .`SOURCE_DATA(data), .`SOURCE_VALID(valid), .`SOURCE_READY(1'b1)
    );

    initial repeat (2000) #5 clk = !clk;
    always @(posedge clk) begin
        {rst, clock} <= {1'b0, clock + 4'd1};
        if (!rst && ready) sent <= sent + 1;
        if (!rst && valid) begin
            if (data !== received) $fatal(1, "byte %0d is %0d", received, data);
            if (received == 255) $display("PASS");
            received <= received + 1;
        end
    end
endmodule
