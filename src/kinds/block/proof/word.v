// What an encoder or decoder must do with one word, whatever its message and its errors.
// The solver chooses the inputs, and the core's state before reset.
// In every vector, the first symbol sent is the lowest.

module properties (
    input wire clk,
    input wire [{{ k }}*{{ bits }}-1:0] any_message,
    input wire [{{ hits }}*{{ position_bits }}-1:0] any_positions,
    input wire [{{ hits }}*{{ bits }}-1:0] any_values,
    input wire [{{ hits }}-1:0] any_erasures,
    // For spare lanes, slots for parity, the other codewords of a block, and the words that follow.
    input wire [{{ port_bits }}-1:0] any_data,
    input wire [{{ lanes }}-1:0] any_flags,
    output wire wrong_word,
    output wire hardest_word_done
);
    localparam N = {{ n }}, K = {{ k }}, BITS = {{ bits }}, DISTANCE = {{ distance }};
    localparam LANES = {{ lanes }}, MSB_FIRST = {{ msb_first }}, DEPTH = {{ depth }}, SLOT = {{ slot }};
    // Whether each byte has its first bit at the top, and how many ones pad the last.
    localparam TURNS_BYTES = {{ turns_bytes }}, ONES_AFTER = {{ ones_after }}, PORT_BITS = {{ port_bits }};
    localparam IS_DECODER = {{ is_decoder }}, ERASURES = {{ erasures }};
    localparam STRIP_PARITY = {{ strip_parity }};
    localparam HITS = {{ hits }}, POSITION_BITS = {{ position_bits }}, STATUS_BITS = {{ status_bits }};
    // The most errors that are corrected, or whether they are one burst of HITS bits instead.
    localparam T = {{ t }}, IS_BURST = {{ is_burst }};
    // Whether the word has more than T errors, in place of a correctable pattern.
    localparam MUST_FAIL = {{ must_fail }};
    // The codewords that are side by side in a beat.
    localparam FIELDS = LANES < DEPTH ? LANES : DEPTH;
    localparam LAST_CLOCK = {{ last_clock }};
    localparam SYMBOLS_IN = IS_DECODER ? N : K, SYMBOLS_OUT = STRIP_PARITY ? K : N;
    localparam BEATS_IN = {{ beats_in }};
    localparam BEATS_OUT = (SYMBOLS_OUT * DEPTH + LANES - 1) / LANES;

{{ encode }}
    // Clock 0 resets the core and fixes the word.
    reg [$clog2(LAST_CLOCK+2)-1:0] clock = 0;
    reg [K*BITS-1:0] message = 0;
    reg [HITS*POSITION_BITS-1:0] positions = 0;
    reg [HITS*BITS-1:0] values = 0;
    reg [HITS-1:0] erasures = 0;
    wire rst = clock == 0;
    always @(posedge clk) begin
        clock <= clock + 1;
        if (rst) {message, positions, values, erasures} <=
            {any_message, any_positions, any_values, any_erasures};
    end

    // A hit puts its value at its position. Hits may be zero, coincide or miss the word,
    // so they make every pattern on HITS symbols or fewer. Those of a burst follow the first.
    reg [N*BITS-1:0] error;
    reg [N-1:0] is_erased;
    // The wrong symbols, those of them that are not erased, and 2 * errors + erasures.
    reg [$clog2(2*HITS+2)-1:0] changes, error_count, cost;
    integer position, hit;
    always @(*) begin
        {error, is_erased, changes, error_count, cost} = 0;
        if (IS_DECODER) for (position = 0; position < N; position = position + 1) begin
            for (hit = 0; hit < HITS; hit = hit + 1)
                if (IS_BURST ? hit <= position && positions[0 +: POSITION_BITS] == position - hit
                        : positions[hit*POSITION_BITS +: POSITION_BITS] == position) begin
                    error[position*BITS +: BITS] = values[hit*BITS +: BITS];
                    is_erased[position] = ERASURES && erasures[hit];
                end
            changes = changes + (error[position*BITS +: BITS] != 0);
            error_count = error_count + (error[position*BITS +: BITS] != 0 && !is_erased[position]);
            cost = cost + (is_erased[position] ? 2'd1 : {error[position*BITS +: BITS] != 0, 1'b0});
        end
    end
    // The one assumption.
    wire allowed = IS_BURST || (MUST_FAIL ? error_count > T : error_count <= T && cost < DISTANCE);
    wire hardest = !IS_DECODER || (ERASURES ? cost + 2 >= DISTANCE : changes == (MUST_FAIL || IS_BURST ? HITS : T));

    wire [N*BITS-1:0] codeword = encode(message);
    wire [N*BITS-1:0] sent = IS_DECODER ? codeword ^ error : message;
    wire [N*BITS-1:0] expected = MUST_FAIL ? sent ^ (STRIP_PARITY ? encode(0) : 0) : STRIP_PARITY ? message : codeword;
    wire [STATUS_BITS-1:0] expected_status = MUST_FAIL ? 1 : {changes, 1'b0};
    localparam DATA_MATTERS = {{ data_matters }};

    reg [PORT_BITS-1:0] s_axis_tdata;
    reg [LANES-1:0] s_axis_tuser;
    wire [{{ port_bits_out }}-1:0] m_axis_tdata;
{{ other_ports }}
    wire [FIELDS*STATUS_BITS-1:0] m_axis_tuser;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, framing_error;
    reg [$clog2(BEATS_IN+1)-1:0] beat_in = 0;
    reg [$clog2(N*DEPTH+1)-1:0] beat_out = 0;
    reg all_in = 0;
{% if listed %}
    wire is_empty = MUST_FAIL || changes == 0;
    wire all_out = beat_out == (is_empty ? 1 : changes);
{% else %}
    wire all_out = beat_out == BEATS_OUT;
{% endif %}
    wire s_axis_tvalid = !rst, s_axis_tlast = beat_in == BEATS_IN - 1, m_axis_tready = 1;

{{ core }}

    always @(posedge clk) if (!rst) begin
        if (s_axis_tready) beat_in <= s_axis_tlast ? 0 : beat_in + 1;
        if (s_axis_tready && s_axis_tlast) all_in <= 1;
        if (m_axis_tvalid && !all_out) beat_out <= beat_out + 1;
    end

    // Symbol s of the word is number s * DEPTH + SLOT of its block.
    `define BEAT(s) ((s * DEPTH + SLOT) / LANES)
    `define LANE(s) (MSB_FIRST ? LANES - 1 - (s * DEPTH + SLOT) % LANES : (s * DEPTH + SLOT) % LANES ^ 7 * TURNS_BYTES)

    integer in;
    always @(*) begin
        {s_axis_tdata, s_axis_tuser} = {any_data, any_flags};
        for (in = 0; in < SYMBOLS_IN; in = in + 1)
            if (!all_in && beat_in == `BEAT(in)) begin
                s_axis_tdata[`LANE(in)*BITS +: BITS] = sent[in*BITS +: BITS];
                s_axis_tuser[`LANE(in)] = is_erased[in];
            end
    end

{% if listed %}
    // Each beat is an error, further down the word than the one before. So as many as there are errors list them all.
    localparam LISTED_BITS = {{ listed[0] }}, HAS_VALUES = {{ listed[1] }} > 0;
    wire [LISTED_BITS-1:0] listed = m_axis_tdata;
    wire [{{ port_bits_out }}-1:0] value = m_axis_tdata >> LISTED_BITS;
    wire [BITS-1:0] there = error >> (N - 1 - listed) * BITS;
    reg [LISTED_BITS:0] listed_before = N;
    always @(posedge clk) if (!rst && m_axis_tvalid) listed_before <= listed;
    wire is_error = listed < listed_before && there != 0 && value == (HAS_VALUES ? there : 0);
    wire wrong_beat = !all_out && (m_axis_tuser != expected_status || (is_empty ? m_axis_tdata != 0 : !is_error)
        || m_axis_tlast != (is_empty || beat_out + 1 == changes));
{% else %}
    reg wrong_beat;
    integer out;
    always @(*) begin
        wrong_beat = IS_DECODER && beat_out == `BEAT((SYMBOLS_OUT - 1))
            && m_axis_tuser[SLOT % FIELDS * STATUS_BITS +: STATUS_BITS] != expected_status;
        if (DATA_MATTERS) for (out = 0; out < SYMBOLS_OUT; out = out + 1)
            if (beat_out == `BEAT(out) && m_axis_tdata[`LANE(out)*BITS +: BITS] != expected[out*BITS +: BITS])
                wrong_beat = 1;
        if (DEPTH == 1) for (out = SYMBOLS_OUT; out < BEATS_OUT * LANES; out = out + 1)
            if (DATA_MATTERS && beat_out == BEATS_OUT - 1 && m_axis_tdata[`LANE(out)*BITS +: BITS] != (out < SYMBOLS_OUT + ONES_AFTER))
                wrong_beat = 1;
    end
{% endif %}

    wire late = clock == LAST_CLOCK && !all_out;
    assign wrong_word = !rst && allowed && (m_axis_tvalid && wrong_beat || late);
    assign hardest_word_done = allowed && hardest && message != 0 && all_out;
endmodule
