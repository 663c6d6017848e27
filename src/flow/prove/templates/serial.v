// What a divider or a syndrome circuit must do, stated a symbol at a time.

module properties (
    input wire clk,
    input wire may_reset,
    input wire may_enable,
    input wire may_start,
    input wire [@LANES@*@SYMBOL@-1:0] data_in,
    output wire wrong_step,
    output wire wrong_value,
    output wire has_value
);
    localparam LANES = @LANES@, SYMBOL = @SYMBOL@, MSB_FIRST = @MSB_FIRST@;
    // The register has COUNT elements of BITS bits. It is judged where WIRED has ones.
    localparam BITS = @BITS@, COUNT = @COUNT@;
    localparam [COUNT*BITS-1:0] WIRED = @WIRED@;
    localparam [BITS-1:0] POLYNOMIAL = @POLYNOMIAL@;
    // The roots of g(x), or its coefficients without the leading one.
    localparam IS_SYNDROME = @IS_SYNDROME@, PREMULTIPLIED = @PREMULTIPLIED@;
    localparam [COUNT*BITS-1:0] CONSTANTS = @CONSTANTS@;
    // The element that each bit of a symbol stands for.
    localparam [SYMBOL*BITS-1:0] BASIS = @BASIS@;
    localparam HAS_RESET = @HAS_RESET@, HAS_ENABLE = @HAS_ENABLE@, HAS_FIRST = @HAS_FIRST@;
    // A word whose last beat has spare lanes is right only once it is whole, so just one is sent.
    localparam BEATS = @BEATS@, LAST_LANES = @LAST_LANES@, IS_ONE_WORD = LAST_LANES != LANES;

@TIMES@
    function [COUNT*BITS-1:0] step(input [COUNT*BITS-1:0] held, input [SYMBOL-1:0] symbol);
        integer i;
        reg [BITS-1:0] element, feedback;
        begin
            element = 0;
            for (i = 0; i < SYMBOL; i = i + 1)
                element = element ^ {BITS{symbol[i]}} & BASIS[i*BITS +: BITS];
            feedback = held[(COUNT-1)*BITS +: BITS] ^ (PREMULTIPLIED ? element : 0);
            step = held << BITS | (PREMULTIPLIED ? 0 : element);
            for (i = 0; i < COUNT; i = i + 1)
                step[i*BITS +: BITS] = IS_SYNDROME
                    ? times(held[i*BITS +: BITS], CONSTANTS[i*BITS +: BITS]) ^ element
                    : step[i*BITS +: BITS] ^ times(feedback, CONSTANTS[i*BITS +: BITS]);
        end
    endfunction

    // The clocks since the start, as far as the end of one word.
    reg [16:0] clock = 0;
    wire rst = HAS_RESET && (IS_ONE_WORD ? clock == 0 : may_reset);
    wire enable = !HAS_ENABLE || IS_ONE_WORD || may_enable;
    wire first = HAS_FIRST && (IS_ONE_WORD ? clock == 1 : may_start);
    wire [COUNT*BITS-1:0] @RESULT@;
@CORE@

    // Each step starts from what the core itself shows, so one step proves all.
    reg [COUNT*BITS-1:0] due;
    wire [COUNT*BITS-1:0] held = IS_ONE_WORD ? due : @RESULT@;
    wire [COUNT*BITS-1:0] steps [0:LANES];
    assign steps[0] = first ? 0 : held;
    genvar lane;
    generate for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
        assign steps[lane + 1] = step(steps[lane], data_in[(MSB_FIRST ? LANES - 1 - lane : lane)*SYMBOL +: SYMBOL]);
    end endgenerate

    reg has_started = 0, has_stepped = 0;
    always @(posedge clk) begin
        clock <= IS_ONE_WORD && clock <= BEATS + 1 ? clock + 1 : clock;
        due <= rst ? 0 : !enable ? held : steps[IS_ONE_WORD && clock == BEATS ? LAST_LANES : LANES];
        has_started <= rst ? !HAS_FIRST : has_started || enable && first;
        has_stepped <= !rst || !HAS_FIRST;
    end

    // An asynchronous reset shows at once.
    wire differs = !rst && ((@RESULT@ ^ due) & WIRED) != 0;
    wire is_due = has_started && (!IS_ONE_WORD || clock == BEATS + 1);
    assign wrong_step = has_stepped && differs;
    assign wrong_value = is_due && differs;
    assign has_value = is_due && due != 0;
endmodule
