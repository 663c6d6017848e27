// What a RAM must do, under any requests. The solver chooses one address and one bit to watch,
// which stand for all, and the core's state before reset.

module properties (
    input wire clk,
    input wire any_reset,
    input wire [{{ address_bits }}-1:0] any_write_address, any_read_address, any_watched,
    input wire [$clog2({{ k }}*{{ bits }}+1)-1:0] any_bit,
{{ inputs }}
    output wire wrong_data, hardest_read,
    output wire unflagged, flagged_read,
    output wire late, answered
);
    localparam N = {{ n }}, K = {{ k }}, BITS = {{ bits }}, T = {{ t }}, MOST_FLAGGED = {{ most_flagged }};
    localparam DEPTH = {{ depth }}, ADDRESS_BITS = {{ address_bits }}, LATENCY = {{ latency }};

    reg started = 0;
    reg [ADDRESS_BITS-1:0] watched = 0;
    reg [$clog2(K*BITS+1)-1:0] watched_bit = 0;
    always @(posedge clk) if (!started) begin
        started <= 1;
        watched <= any_watched;
        watched_bit <= any_bit < K * BITS ? any_bit : 0;
    end
    wire rst = any_reset || !started;
    // The one assumption is that addresses are below the depth.
    wire [ADDRESS_BITS-1:0] write_address = any_write_address < DEPTH ? any_write_address : 0;
    wire [ADDRESS_BITS-1:0] read_address = any_read_address < DEPTH ? any_read_address : 0;
{{ outputs }}

{{ core }}

{% if has_strobes %}
    wire is_whole = &write_strobe, writes_bit = write_strobe[watched_bit / 8];
{% else %}
    wire is_whole = 1, writes_bit = 1;
{% endif %}
    reg [$clog2(N+1)-1:0] errors;
    integer symbol;
    always @(*) begin
        errors = 0;
        for (symbol = 0; symbol < N; symbol = symbol + 1)
            errors = errors + (inject[symbol*BITS +: BITS] != 0);
    end

    // The watched word can be corrected, or must be flagged, or else nothing is known of it.
    reg is_sound = 1, is_lost = 0, data = 0;
    always @(posedge clk)
        if (rst) {is_sound, is_lost, data} <= 3'b100;
        else if (ready && write && write_address == watched && (is_whole || is_sound)) begin
            is_sound <= errors <= T;
            is_lost <= errors > T && errors <= MOST_FLAGGED;
            if (writes_bit) data <= write_data[watched_bit];
        end

    // What each read in flight is to give.
    wire takes_read = ready && read, reads_watched = takes_read && read_address == watched;
    reg [LATENCY-1:0] is_due = 0, due_sound = 0, due_lost = 0, due_data = 0;
    always @(posedge clk) begin
        is_due <= rst ? 0 : {is_due, takes_read};
        due_sound <= rst ? 0 : {due_sound, reads_watched && is_sound};
        due_lost <= rst ? 0 : {due_lost, reads_watched && is_lost};
        due_data <= {due_data, data};
    end
    assign wrong_data = due_sound[LATENCY-1] && (!read_valid || failed || read_data[watched_bit] != due_data[LATENCY-1]);
    assign hardest_read = due_sound[LATENCY-1] && due_data[LATENCY-1] && corrected == T;
    assign unflagged = due_lost[LATENCY-1] && !(failed && error_valid && error_failed && error_address == watched);
    assign flagged_read = due_lost[LATENCY-1];

    reg [$clog2(DEPTH+LATENCY+2)-1:0] busy_clocks = 0;
    always @(posedge clk)
        if (rst) busy_clocks <= DEPTH;
        else if (ready && write && !is_whole) busy_clocks <= LATENCY + 1;
        else if (busy_clocks != 0) busy_clocks <= busy_clocks - 1;
    assign late = !rst && (read_valid != is_due[LATENCY-1] || (!ready && busy_clocks == 0));
    assign answered = is_due[LATENCY-1];
endmodule
