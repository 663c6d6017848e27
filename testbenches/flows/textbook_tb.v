// Prints what the Verilog of hdl/textbook.rs makes of worked examples E11 to E13, a row a line.
module textbook_tb;
    localparam [6:0] WORD = 7'b1000011;

    reg clk, enable, first, load, received;
    reg [3:0] element;
    reg [15:0] locator;
    wire [3:0] low_end, premultiplied, times1, times2, times3, sum;
    wire is_root;

    textbook_divider divider (
        .clk(clk), .enable(enable), .first(first), .data_in(received), .remainder(low_end));
    textbook_premultiplied_divider premultiplied_divider (
        .clk(clk), .enable(enable), .first(first), .data_in(received), .remainder(premultiplied));
    textbook_times_alpha times_alpha (.data_in(element), .data_out(times1));
    textbook_times_alpha2 times_alpha2 (.data_in(element), .data_out(times2));
    textbook_times_alpha3 times_alpha3 (.data_in(element), .data_out(times3));
    textbook_chien_search chien_search (
        .clk(clk), .enable(enable), .load(load), .locator(locator), .sum(sum), .is_root(is_root));

    integer i;

    task tick;
        begin
            clk = 0;
            #1 clk = 1;
            #1;
        end
    endtask

    task search(input [15:0] sigma);
        for (i = 0; i <= 15; i = i + 1) begin
            locator = sigma;
            load = i == 0;
            tick;
            $display("search %h %0d %b", sigma, sum, is_root);
        end
    endtask

    initial begin
        // `always @(*)` may sleep through inputs that are set at time zero.
        #1 enable = 1;
        // A first locator that leaves the multipliers' inputs at zero, so that nothing wakes them.
        search(16'h0001);
        search(16'hCAB1);
        for (i = 6; i >= 0; i = i - 1) begin
            first = i == 6;
            received = WORD[i];
            tick;
            $display("divide %0d %0d", low_end, premultiplied);
        end
        for (i = 0; i < 16; i = i + 1) begin
            element = i;
            #1 $display("multiply %0d %0d %0d", times1, times2, times3);
        end
    end
endmodule
