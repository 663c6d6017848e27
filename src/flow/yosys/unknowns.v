// A map for Yosys's techmap, with a rule for each cell whose X it would otherwise get wrong.

// A circuit has no X, so `a === 1'bx` is false. Yosys's own map would compare with a random bit.
(* techmap_celltype = "$eqx $nex" *)
module fecgen_compared_with_x (A, B, Y);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    parameter _TECHMAP_CELLTYPE_ = "";
    parameter _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
    parameter _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
    input [A_WIDTH-1:0] A;
    input [B_WIDTH-1:0] B;
    output [Y_WIDTH-1:0] Y;

    wire _TECHMAP_FAIL_ =
        ^{_TECHMAP_CONSTMSK_A_ & _TECHMAP_CONSTVAL_A_, _TECHMAP_CONSTMSK_B_ & _TECHMAP_CONSTVAL_B_} !== 1'bx;
    assign Y = _TECHMAP_CELLTYPE_ == "$nex";
endmodule

// `a[i]` is X outside the vector. Yosys's own map would repeat bits from inside it.
(* techmap_celltype = "$shiftx" *)
module fecgen_part_select (A, B, Y);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    input [A_WIDTH-1:0] A;
    input [B_WIDTH-1:0] B;
    output [Y_WIDTH-1:0] Y;

    wire [Y_WIDTH-1:0] bits, is_inside;
    \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
        of_data (.A(A), .B(B), .Y(bits)),
        of_ones (.A({A_WIDTH{1'b1}}), .B(B), .Y(is_inside));
    assign Y = bits | ~is_inside & {Y_WIDTH{1'bx}};
endmodule

// A division by zero is X.
(* techmap_celltype = "$div $mod" *)
module fecgen_division (A, B, Y);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    parameter _TECHMAP_CELLTYPE_ = "";
    input [A_WIDTH-1:0] A;
    input [B_WIDTH-1:0] B;
    output [Y_WIDTH-1:0] Y;

    wire [(A_SIGNED ? Y_WIDTH : A_WIDTH)-1:0] result;
    // A dividend of zero may have lost all its bits.
    if (A_WIDTH == 0) assign result = 0;
    else if (A_SIGNED && _TECHMAP_CELLTYPE_ == "$div") assign result = $signed(A) / $signed(B);
    else if (A_SIGNED) assign result = $signed(A) % $signed(B);
    else if (_TECHMAP_CELLTYPE_ == "$div") assign result = A / B;
    else assign result = A % B;
    assign Y = |B ? result : {Y_WIDTH{1'bx}};
endmodule
