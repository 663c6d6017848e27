// Transport packets pass with no pause. The solver chooses their data but for the
// sync bytes, and the core's state before reset.

module properties (
    input wire clk,
    input wire [{{ bits }}-1:0] any_data,
{{ inputs }}
    output wire wrong_beat,
    output wire all_done
);
    localparam BITS = {{ bits }}, BEATS = {{ beats }}, ALL_BEATS = {{ all_beats }};
    localparam PLACE_BITS = $clog2({{ latency }} + 2);
    localparam [BITS-1:0] IN_LAST_BEAT = {{ in_last_beat }};

    reg started = 0;
    reg [$clog2(ALL_BEATS)+PLACE_BITS:0] taken = 0, given = 0, beat = 0;
    reg [2:0] packet = 0;
    wire rst = !started, s_axis_tvalid = 1, m_axis_tready = 1, s_axis_tlast = beat == BEATS - 1;
    wire s_axis_tready, m_axis_tvalid, framing_error;
    wire [7:0] sync = {{ is_decoder }} && packet == 0 ? 8'hB8 : 8'h47;
    reg [BITS-1:0] s_axis_tdata;
    always @* begin
        s_axis_tdata = any_data;
{% for beat, place in sync_bits %}
        if (beat == {{ beat }}) s_axis_tdata[{{ place }}] = sync[{{ loop.revindex0 }}];
{% endfor %}
    end
{{ outputs }}
{{ core }}

    wire takes = !rst && s_axis_tready, gives = !rst && m_axis_tvalid;
    wire [BITS-1:0] expected;
{{ model }}

    // The beats that are due wait here, each with its tlast.
    reg [BITS:0] due [0:2**PLACE_BITS-1];
    always @(posedge clk) begin
        started <= 1;
        given <= given + gives;
        if (takes) begin
            due[taken[PLACE_BITS-1:0]] <= {s_axis_tlast, expected};
            taken <= taken + 1;
            packet <= packet + s_axis_tlast;
            beat <= s_axis_tlast ? 0 : beat + 1;
        end
    end

    wire [BITS:0] next = given == taken ? {s_axis_tlast, expected} : due[given[PLACE_BITS-1:0]];
    wire [BITS:0] matters = next[BITS] ? {1'b1, IN_LAST_BEAT} : -1;
    wire is_late = taken - given > {{ latency }};
    wire is_flagged = gives && m_axis_tlast && {{ flag }};
    assign wrong_beat = is_late || is_flagged || gives && (({m_axis_tlast, m_axis_tdata} ^ next) & matters) != 0;
    assign all_done = given == ALL_BEATS;
endmodule
