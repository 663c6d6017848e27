// What a constant multiplier must do, stated as shift and add.

module properties (
    input wire clk,
    input wire [@BITS@-1:0] element,
    output wire wrong_product,
    output wire nonzero_element
);
    localparam BITS = @BITS@;
    // The field's polynomial, without its leading term.
    localparam [BITS-1:0] POLYNOMIAL = @POLYNOMIAL@;
    localparam [BITS-1:0] CONSTANT = @CONSTANT@;

@TIMES@
    wire [BITS-1:0] product;
    @TOP@ core (.data_in(element), .data_out(product));

    assign wrong_product = product != times(element, CONSTANT);
    assign nonzero_element = element != 0;
endmodule
