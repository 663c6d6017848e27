// Sends frames of many lengths from a transmitter through errors to a receiver, with pauses on both sides.
// Every fourth frame has more errors than its code corrects.
module link_tb;
    localparam FRAMES = 40;
    reg clk = 0, rst = 1;
    reg [31:0] dice = 1;
    integer sent = 0, sent_byte = 0, passed = 0, passed_byte = 0, got = 0, got_byte = 0, clocks = 0;

    function integer length(input integer frame);
        length = frame < 4 ? frame + 1 : frame < 14 ? 227 + frame : frame == FRAMES - 2 ? 9000 : frame * frame * 37 % 9000 + 1;
    endfunction
    function [7:0] content(input integer frame, input integer index);
        content = 8'(frame * 31 + index * index / 3);
    endfunction

    reg offers = 0;
    wire takes, line_valid, line_ready, line_last, valid, last;
    wire ready = dice[5:4] != 0;
    wire [7:0] line, data;
    wire [15:0] status;
    wire is_hit = passed % 4 == 3 ? passed_byte < 14 : passed_byte % 32 == 2;
    transmitter transmitter (
        .clk(clk), .rst(rst), .framing_error(),
        .s_axis_tdata(content(sent, sent_byte)), .s_axis_tvalid(offers), .s_axis_tready(takes),
        .s_axis_tlast(sent_byte == length(sent) - 1),
        .m_axis_tdata(line), .m_axis_tvalid(line_valid), .m_axis_tready(line_ready), .m_axis_tlast(line_last)
    );
    receiver receiver (
        .clk(clk), .rst(rst), .framing_error(),
        .s_axis_tdata(line ^ (is_hit ? 8'h5A : 8'h00)), .s_axis_tvalid(line_valid), .s_axis_tready(line_ready),
        .s_axis_tlast(line_last),
        .m_axis_tdata(data), .m_axis_tvalid(valid), .m_axis_tready(ready), .m_axis_tlast(last), .m_axis_tuser(status)
    );

    // Each 239 bytes of the frame and its CRC have 16 of parity, and one in 32 of all those is hit.
    wire [31:0] line_bytes = length(got) + 4 + 16 * ((length(got) + 4 + 238) / 239);
    wire [15:0] due_status = got % 4 == 3 ? 16'd1 : 16'(2 * ((line_bytes + 29) / 32));
    wire ends_frame = offers && takes && sent_byte == length(sent) - 1;
    always @(posedge clk) begin
        rst <= 0;
        dice <= dice * 1664525 + 1013904223 + (dice >> 16);
        clocks <= clocks + 1;
        if (!offers || takes) offers <= dice[9:8] != 0 && sent + 32'(ends_frame) < FRAMES;
        if (offers && takes) {sent, sent_byte} <= ends_frame ? {sent + 32'd1, 32'd0} : {sent, sent_byte + 32'd1};
        if (!rst && line_valid && line_ready)
            {passed, passed_byte} <= line_last ? {passed + 32'd1, 32'd0} : {passed, passed_byte + 32'd1};
        if (!rst && valid && ready) begin
            if (got % 4 != 3 && data != content(got, got_byte)) $fatal(1, "frame %0d, byte %0d", got, got_byte);
            if (last != (got_byte == length(got) - 1)) $fatal(1, "the end of frame %0d", got);
            if (last && status != due_status) $fatal(1, "frame %0d has the status %0d", got, status);
            {got, got_byte} <= last ? {got + 32'd1, 32'd0} : {got, got_byte + 32'd1};
        end
        if (clocks == 1000000) $fatal(1, "it hangs");
    end

    initial begin
        while (got < FRAMES) #5 clk = !clk;
        $display("PASS");
        $finish;
    end
endmodule
