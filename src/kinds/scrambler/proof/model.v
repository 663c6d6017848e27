    // The sequence by its recurrence, one bit after another.
    generate if (1) begin : model
        localparam BITS = {{ bits }}, WIDTH = {{ width }}, DEGREE = {{ degree }}, FRAMES = {{ frames }};
        // FRAME_BITS is 0 if only tlast ends a frame.
        localparam FRAME_BITS = {{ frame_bits }}, SYNC_BITS = {{ sync_bits }};
        localparam LAST_BEAT = (FRAME_BITS + BITS - 1) / BITS - 1, LAST_BITS = FRAME_BITS - LAST_BEAT * BITS;
        localparam [DEGREE-1:0] SEED = {{ degree }}'d{{ seed }};
        // The bit of the port that each bit of a beat lies in, and whether it is kept.
        localparam [16*BITS-1:0] PLACES = {{ places }};
        wire [BITS-1:0] is_kept = {{ is_kept }};

        // `ahead` holds the next bits of the sequence, the first lowest.
        reg [WIDTH-1:0] ahead;
        reg [$clog2(LAST_BEAT+2):0] beat;
        reg [$clog2(FRAMES):0] frame;
        wire is_last = FRAME_BITS != 0 && beat == LAST_BEAT, ends = s_axis_tlast || is_last;
        wire restarts = ends && (FRAMES == 1 || frame == FRAMES - 1);

        wire [DEGREE+WIDTH-1:0] first;
        wire [WIDTH+BITS-1:0] next;
        wire [BITS-1:0] key;
        assign next[WIDTH-1:0] = ahead;
        genvar n;
        for (n = 0; n < DEGREE; n = n + 1) begin : seeding
            assign first[n] = SEED[DEGREE-1-n];
        end
        for (n = DEGREE; n < DEGREE + WIDTH; n = n + 1) begin : starting
            assign first[n] = 1'b0{% for lag in lags %} ^ first[n-{{ lag }}]{% endfor %};
        end
        for (n = WIDTH; n < WIDTH + BITS; n = n + 1) begin : stepping
            assign next[n] = 1'b0{% for lag in lags %} ^ next[n-{{ lag }}]{% endfor %};
        end
        for (n = 0; n < BITS; n = n + 1) begin : keying
            wire is_sync = n < SYNC_BITS && beat <= (SYNC_BITS - 1 - n) / BITS;
            wire is_used = is_kept[n] && !(n >= LAST_BITS && is_last);
            assign key[PLACES[16*n +: 16]] = is_used && (is_sync ? frame == 0 : next[n]);
        end
        assign expected = s_axis_tdata ^ key;

        always @(posedge clk)
            if (rst || takes) begin
                ahead <= rst || restarts ? first[DEGREE +: WIDTH] : is_last ? next[LAST_BITS +: WIDTH] : next[BITS +: WIDTH];
                beat <= rst || ends ? 0 : beat + 1'b1;
                frame <= rst || restarts ? 0 : frame + ends;
            end
    end endgenerate
