// Self-checking testbench of {{ name }}. Run it from this folder:
//     iverilog -o tb {{ name }}_tb.v {{ name }}.v && vvp tb
// It prints PASS, or else FAIL and exits with a status that is not 0.
// Add +vcd to the run for a trace.
//
// The words go through three times: with no pauses, with random pauses until a
// reset strikes in mid-word, and with random pauses to the end of the vectors, whose last
// words may have broken framing. In those, each side that can pause does so on one clock in four.
// A beat is on offer during each reset.

module {{ name }}_tb;
    localparam IN_BITS = {{ in_bits }};
    localparam OUT_BITS = {{ out_bits }};
    localparam IN_BEATS = {{ in_beats }};
    localparam OUT_BEATS = {{ out_beats }};
    // The first pass leaves out the last words.
    localparam STEADY_IN_BEATS = {{ steady_in_beats }};
    localparam STEADY_OUT_BEATS = {{ steady_out_beats }};
    localparam RESET_AT_BEAT = {{ reset_at_beat }};
    localparam LATENCY = {{ latency }};
    // With no pauses, the clock of the last output, counted from the first input.
    localparam LAST_CLOCK = {{ last_clock }};
    // Whether the core has ready ports.
    localparam BACKPRESSURE = 1'b{{ backpressure }};
    // A pass that takes more clocks than this has hung.
    localparam PATIENCE = {{ patience }};

    // A line for each beat. The assignments from them, below, give their fields.
    reg [IN_BITS-1:0] inputs [0:IN_BEATS-1];
    reg [OUT_BITS-1:0] outputs [0:OUT_BEATS-1];

    reg clk = 0;
    reg rst = 1;
    reg s_axis_tvalid = 1;
    reg m_axis_tready = 0;
    wire s_axis_tready, m_axis_tvalid{{ ", framing_error" if has_framing_error else "" }}{{ ", locked" if has_lock else "" }};
{{ wires }}
    generate if (!BACKPRESSURE) assign s_axis_tready = !rst; endgenerate

    {{ name }} core (
{{ connections }}
    );

    integer pass = 0;
    integer clock = 0;
    integer sent = 0;
    integer received = 0;
    integer errors = 0;
    reg finished = 0;
    reg stalled = 0;
    reg misframed = 0;
{% if has_lock %}
    reg has_locked = 0;
    always @(posedge clk) has_locked <= !rst && (has_locked || locked);
{% endif %}

    // Marsaglia's xorshift, with a period of 2^32 - 1, so that every simulator sees the same pauses.
    reg [31:0] dice = 32'h9E3779B9;
    wire [31:0] dice_a = dice ^ (dice << 13);
    wire [31:0] dice_b = dice_a ^ (dice_a >> 17);
    wire [31:0] next_dice = dice_b ^ (dice_b << 5);

{{ expected_wires }}
    wire {{ matters }};
    assign {{ "{" ~ matters }},
        {{ expected }}} = outputs[received % OUT_BEATS];
    wire breaks_framing;
    assign {breaks_framing, {{ inputs }}} = inputs[sent % IN_BEATS];

    wire takes = s_axis_tvalid && s_axis_tready;
    wire gives = m_axis_tvalid && m_axis_tready;
    wire all_sent = sent + (takes ? 1 : 0) == (pass == 0 ? STEADY_IN_BEATS : IN_BEATS);
    wire all_received = received == (pass == 0 ? STEADY_OUT_BEATS : OUT_BEATS);
    // However few the words, the last pass pauses after its first beat in, and stalls its first beat out.
    wire pauses = pass != 0 && dice[1:0] == 0 || pass == 2 && sent == 0 && takes;
    wire stalls = pass != 0 && dice[3:2] == 0 || pass == 2 && received == 0 && !m_axis_tvalid;
    wire pass_ends = pass == 1 ? sent == RESET_AT_BEAT : all_received;

    task complain(input [8*48-1:0] problem);
        begin
            if (errors < 10)
                $display("pass %0d, clock %0d, output beat %0d: %0s", pass, clock, received, problem);
            errors = errors + 1;
        end
    endtask

    always @(posedge clk) if (rst) begin
        if (s_axis_tready !== 1'b0) complain("s_axis_tready is not low during reset");
    end else begin
        if (^{s_axis_tready, m_axis_tvalid} === 1'bx) complain("X on a handshake");
{% if has_framing_error %}
        if (framing_error !== misframed) complain("wrong framing_error");
{% endif %}
        if (stalled && !m_axis_tvalid) complain("m_axis_tvalid fell before m_axis_tready");
{% if has_lock %}
        if (^locked === 1'bx) complain("X on locked");
{% endif %}
{% if must_have_locked %}
        if (all_received && !has_locked) complain("locked never rose");
{% endif %}
{% if may_go_on %}
        // After the last whole frame, one more may have begun.
        if (m_axis_tvalid && received < (pass == 0 ? STEADY_OUT_BEATS : OUT_BEATS)) begin
{% else %}
        if (m_axis_tvalid) begin
            if (all_received) complain("a beat too many");
{% endif %}
            if (^{m_axis_tdata, m_axis_tlast} === 1'bx) complain("X on a valid output");
{% for port in compared %}
            if ({{ port }}_matters && {{ port }} !== {{ port }}_expected) complain("wrong {{ port }}");
{% endfor %}
            if (pass == 0 && received == 0 && clock != LATENCY + 1) complain("wrong latency");
            if (pass == 0 && received == STEADY_OUT_BEATS - 1 && clock != LAST_CLOCK + 1)
                complain("gaps between words");
        end
        if (clock > PATIENCE) complain("the core hangs");
    end

    always @(posedge clk) begin
        dice <= next_dice;
        rst <= 0;
        misframed <= !rst && takes && breaks_framing;
        if (rst) begin
            clock <= 0;
            sent <= 0;
            received <= 0;
            stalled <= 0;
            s_axis_tvalid <= 0;
        end else begin
            clock <= clock + 1;
            if (takes) sent <= sent + 1;
            if (gives) received <= received + 1;
            stalled <= m_axis_tvalid && !m_axis_tready;
            if (takes || !s_axis_tvalid) s_axis_tvalid <= !all_sent && !pauses;
            m_axis_tready <= !(BACKPRESSURE && stalls);
            if (pass_ends) begin
                pass <= pass + 1;
                rst <= 1;
                s_axis_tvalid <= 1;
            end
        end
        if (pass == 3 || errors >= 10) finished <= 1;
    end

    initial begin
        $readmemh("{{ name }}_in.hex", inputs);
        $readmemh("{{ name }}_out.hex", outputs);
        if ($test$plusargs("vcd")) begin
            $dumpfile("{{ name }}_tb.vcd");
            $dumpvars(0, {{ name }}_tb);
        end
        if (^{inputs[IN_BEATS-1], outputs[OUT_BEATS-1]} === 1'bx || outputs[OUT_BEATS-1] == 0)
            complain("no vectors: run this from its own folder");
        else
            while (!finished) #5 clk = !clk;
        if (errors == 0) $display("PASS");
        else begin
            $display("FAIL");
            $fatal;
        end
    end
endmodule
