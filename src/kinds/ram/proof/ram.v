// What a RAM must do, under any requests. The solver chooses one address to watch, which stands
// for all, and the core's state before reset.

module properties (
    input wire clk,
    input wire any_reset,
    input wire [{{ address_bits }}-1:0] any_write_address, any_read_address, any_watched,
{{ inputs }}
{% if store_clocks %}
    output wire broken,
{% endif %}
    output wire wrong_data, hardest_read,
    output wire unflagged, flagged_read,
    output wire late, answered
);
    localparam N = {{ n }}, K = {{ k }}, BITS = {{ bits }}, T = {{ t }}, MOST_FLAGGED = {{ most_flagged }};
    localparam DEPTH = {{ depth }}, ADDRESS_BITS = {{ address_bits }}, LATENCY = {{ latency }}, WIDTH = K * BITS;

    reg started = 0;
    reg [ADDRESS_BITS-1:0] chosen = 0;
    always @(posedge clk) if (!started) {started, chosen} <= {1'b1, any_watched};
    wire rst = any_reset || !started;
    // The one assumption is that addresses are below the depth.
    wire [ADDRESS_BITS-1:0] watched = chosen < DEPTH ? chosen : 0;
    wire [ADDRESS_BITS-1:0] write_address = any_write_address < DEPTH ? any_write_address : 0;
    wire [ADDRESS_BITS-1:0] read_address = any_read_address < DEPTH ? any_read_address : 0;
{{ outputs }}

{{ core }}

    // Whether so many errors can be corrected, and whether they must be flagged.
    function [1:0] class_of(input [N*BITS-1:0] error);
        reg [MOST_FLAGGED+1:0] at_least;
        integer symbol;
        begin
            at_least = 1;
            for (symbol = 0; symbol < N; symbol = symbol + 1)
                at_least = at_least | (error[symbol*BITS +: BITS] != 0 ? at_least << 1 : 0);
            class_of = {!at_least[T+1], at_least[T+1] && !at_least[MOST_FLAGGED+1]};
        end
    endfunction

    // The watched word can be corrected, or must be flagged, or else nothing is known of it.
    reg [WIDTH+1:0] word = 0, merged = 0;
    wire is_sound = word[WIDTH+1], is_lost = word[WIDTH];
    wire [WIDTH-1:0] data = word[WIDTH-1:0];
{% if has_strobes %}
    reg [WIDTH-1:0] new_bits;
    integer place;
    always @(*) for (place = 0; place < WIDTH; place = place + 1) new_bits[place] = write_strobe[place / 8];
{% else %}
    wire [WIDTH-1:0] new_bits = ~0;
{% endif %}
    wire is_partial = ready && write && !(&new_bits), writes_watched = ready && write && write_address == watched;
    wire [WIDTH+1:0] written = {class_of(inject), write_data & new_bits | data & ~new_bits};

    // No request is taken while the words are cleared in turn, or while a partial write is merged.
    reg [$clog2(DEPTH+1)-1:0] uncleared = 0;
    reg [LATENCY:0] merging = 0;
    always @(posedge clk) begin
        uncleared <= rst ? DEPTH : uncleared - (uncleared != 0);
        merging <= rst ? 0 : {merging, is_partial};
        if (is_partial) merged <= writes_watched && is_sound ? written : word;
        if (rst) word <= 0;
        else if (uncleared == DEPTH - watched) word <= 2 << WIDTH;
        else if (merging[LATENCY]) word <= merged;
        else if (writes_watched && !is_partial) word <= written;
    end

    // What each read in flight is to give.
    wire takes_read = ready && read;
    reg [LATENCY-1:0] is_due = 0;
    reg [LATENCY*(WIDTH+2)-1:0] due_words = 0;
    always @(posedge clk) begin
        is_due <= rst ? 0 : {is_due, takes_read};
        due_words <= rst ? 0 : {due_words, takes_read && read_address == watched ? word : {WIDTH+2{1'b0}}};
    end
    wire [WIDTH+1:0] due = due_words >> (LATENCY - 1) * (WIDTH + 2);
    assign wrong_data = due[WIDTH+1] && (!read_valid || failed || read_data != due[WIDTH-1:0]);
    assign hardest_read = due[WIDTH+1] && due[WIDTH-1:0] != 0 && corrected == T;
    assign unflagged = due[WIDTH] && !(failed && error_valid && error_failed && error_address == watched);
    assign flagged_read = due[WIDTH];
    assign late = !rst && (read_valid != is_due[LATENCY-1] || ready != (uncleared == 0 && merging == 0));
    assign answered = is_due[LATENCY-1];
{% if store_clocks %}

    // A word may rest unseen for ever, so induction needs to be told what the array and the scrubber hold.
    // These are proved together with the claims, and Yosys joins each wire to the core's of that name.
{{ encode }}
    wire [N*BITS-1:0] stored_words [0:DEPTH-1];
{% for address in range(depth) %}
    (* hierconn *) wire [N*BITS-1:0] \core.array.words.stored_words[{{ address }}] ;
    assign stored_words[{{ address }}] = \core.array.words.stored_words[{{ address }}] ;
{% endfor %}
    reg [{{ store_clocks }}*(WIDTH+2)-1:0] on_the_way = 0;
    always @(posedge clk) on_the_way <= rst ? 0 : {on_the_way, word};
    wire [WIDTH+1:0] stored = on_the_way >> ({{ store_clocks }} - 1) * (WIDTH + 2);
    wire [1:0] stored_class = class_of(stored_words[watched] ^ encode(stored[WIDTH-1:0]));
    wire wrong_array = stored[WIDTH+1:WIDTH] != 0 && stored_class != stored[WIDTH+1:WIDTH];

    (* hierconn *) wire [ADDRESS_BITS-1:0] \core.control.sweep_address ;
    (* hierconn *) wire \core.control.is_clearing ;
    wire wrong_sweep = \core.control.is_clearing != (uncleared != 0) || \core.control.sweep_address >= DEPTH
        || (uncleared != 0 && \core.control.sweep_address + uncleared != DEPTH);
{% if scrubs %}
    (* hierconn *) wire \core.control.is_scrubbing , \core.control.has_scrubbed_data ;
    (* hierconn *) wire \core.control.is_overwritten , \core.control.needs_repair ;
    (* hierconn *) wire [WIDTH-1:0] \core.control.scrubbed_data ;
    wire will_repair = \core.control.has_scrubbed_data && \core.control.needs_repair
        && !\core.control.is_overwritten && \core.control.sweep_address == watched;
    reg [LATENCY-1:0] scrub_reads = 0;
    always @(posedge clk) scrub_reads <= rst ? 0 : {scrub_reads, scrub && ready && !read && !\core.control.is_scrubbing };
    wire wrong_scrubber = (scrub_reads != 0 && (!\core.control.is_scrubbing || \core.control.has_scrubbed_data ))
        || (\core.control.is_scrubbing ? uncleared != 0 : \core.control.has_scrubbed_data )
        || (will_repair && (is_lost || (is_sound && \core.control.scrubbed_data != data)));
{% else %}
    wire wrong_scrubber = 0;
{% endif %}
    assign broken = wrong_data || unflagged || late || (started && (wrong_array || wrong_sweep || wrong_scrubber));
{% endif %}
endmodule
