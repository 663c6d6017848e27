// A map for Yosys's techmap. Outside an array a read is X and a write does nothing, but
// `memory_map` drops an address's top bits, and so would reach a word inside it.
(* techmap_celltype = "$mem_v2" *)
module fecgen_guarded_memory (
    RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA
);
    parameter MEMID = "", SIZE = 0, OFFSET = 0, ABITS = 0, WIDTH = 0, INIT = 0, RD_PORTS = 0,
        RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0,
        RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0, RD_ARST_VALUE = 0, RD_SRST_VALUE = 0,
        RD_INIT_VALUE = 0, WR_PORTS = 0, WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0,
        WR_PRIORITY_MASK = 0, WR_WIDE_CONTINUATION = 0;
    // A ROM's write ports have no bits.
    (* force_downto *) input [RD_PORTS-1:0] RD_CLK, RD_EN, RD_ARST, RD_SRST;
    (* force_downto *) input [RD_PORTS*ABITS-1:0] RD_ADDR;
    (* force_downto *) output [RD_PORTS*WIDTH-1:0] RD_DATA;
    (* force_downto *) input [WR_PORTS-1:0] WR_CLK;
    (* force_downto *) input [WR_PORTS*ABITS-1:0] WR_ADDR;
    (* force_downto *) input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA;

    wire _TECHMAP_FAIL_ = OFFSET == 0 && ABITS <= $clog2(SIZE);

    (* force_downto *) wire [RD_PORTS*WIDTH-1:0] words;
    (* force_downto *) wire [WR_PORTS*WIDTH-1:0] enables;
    genvar i;
    for (i = 0; i < $signed(RD_PORTS); i = i + 1) begin
        assign RD_DATA[i*WIDTH +: WIDTH] =
            RD_ADDR[i*ABITS +: ABITS] - OFFSET < SIZE ? words[i*WIDTH +: WIDTH] : {WIDTH{1'bx}};
    end
    for (i = 0; i < $signed(WR_PORTS); i = i + 1) begin
        assign enables[i*WIDTH +: WIDTH] =
            WR_ADDR[i*ABITS +: ABITS] - OFFSET < SIZE ? WR_EN[i*WIDTH +: WIDTH] : 0;
    end

    \$mem_v2 #(
        .MEMID(MEMID), .SIZE(SIZE), .OFFSET(OFFSET), .ABITS(ABITS), .WIDTH(WIDTH), .INIT(INIT),
        .RD_PORTS(RD_PORTS), .RD_CLK_ENABLE(RD_CLK_ENABLE), .RD_CLK_POLARITY(RD_CLK_POLARITY),
        .RD_TRANSPARENCY_MASK(RD_TRANSPARENCY_MASK), .RD_COLLISION_X_MASK(RD_COLLISION_X_MASK),
        .RD_WIDE_CONTINUATION(RD_WIDE_CONTINUATION), .RD_CE_OVER_SRST(RD_CE_OVER_SRST),
        .RD_ARST_VALUE(RD_ARST_VALUE), .RD_SRST_VALUE(RD_SRST_VALUE), .RD_INIT_VALUE(RD_INIT_VALUE),
        .WR_PORTS(WR_PORTS), .WR_CLK_ENABLE(WR_CLK_ENABLE), .WR_CLK_POLARITY(WR_CLK_POLARITY),
        .WR_PRIORITY_MASK(WR_PRIORITY_MASK), .WR_WIDE_CONTINUATION(WR_WIDE_CONTINUATION)
    ) _TECHMAP_REPLACE_ (
        .RD_CLK(RD_CLK), .RD_EN(RD_EN), .RD_ARST(RD_ARST), .RD_SRST(RD_SRST), .RD_ADDR(RD_ADDR),
        .RD_DATA(words), .WR_CLK(WR_CLK), .WR_EN(enables), .WR_ADDR(WR_ADDR), .WR_DATA(WR_DATA)
    );
endmodule
