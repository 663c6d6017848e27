// What a divider or a syndrome circuit must do: each beat adds to the register what its symbols would, one by one.

module properties (
    input wire clk,
    input wire may_reset,
    input wire may_enable,
    input wire may_start,
    input wire [@DATA_BITS@-1:0] data_in,
    output wire wrong_step,
    output wire wrong_value,
    output wire has_value
);
    // The register is judged where WIRED has ones.
    localparam BITS = @REGISTER_BITS@;
    localparam [BITS-1:0] WIRED = @WIRED@;
    localparam HAS_RESET = @HAS_RESET@, HAS_ENABLE = @HAS_ENABLE@, HAS_FIRST = @HAS_FIRST@;
    // A word whose last beat has spare lanes is right only once it is whole, so just one is sent.
    localparam IS_ONE_WORD = @IS_ONE_WORD@, BEATS = @BEATS@;

    // The clocks since the start, as far as the end of that word.
    reg [16:0] clock = 0;
    reg has_clocked = 0, has_started = 0, has_stepped = 0;
    wire rst = HAS_RESET && (IS_ONE_WORD ? clock == 0 : @RESETS@);
    wire enable = !HAS_ENABLE || IS_ONE_WORD || @ENABLES@;
    wire first = HAS_FIRST && (IS_ONE_WORD ? clock == 1 : @STARTS@);
    wire [BITS-1:0] @RESULT@;
@CORE@

    // Otherwise each step starts from what the core itself shows, so one step proves all.
    reg [BITS-1:0] due;
    wire [BITS-1:0] shown = IS_ONE_WORD ? due : @RESULT@, held = first ? 0 : shown;
    wire [BITS-1:0] after_beat, after_last_beat;
@STEP@
@LAST_STEP@

    always @(posedge clk) begin
        clock <= IS_ONE_WORD && clock <= BEATS + 1 ? clock + 1 : clock;
        due <= rst ? 0 : !enable ? shown : IS_ONE_WORD && clock == BEATS ? after_last_beat : after_beat;
        has_clocked <= 1;
        has_started <= rst ? !HAS_FIRST : has_started || enable && first;
        has_stepped <= !rst || !HAS_FIRST;
    end

    // An asynchronous reset shows at once.
    wire differs = !rst && ((@RESULT@ ^ due) & WIRED) != 0;
    assign has_value = has_started && (!IS_ONE_WORD || clock == BEATS + 1);
    assign wrong_step = has_stepped && differs;
    assign wrong_value = has_value && differs;
endmodule
