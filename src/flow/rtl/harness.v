// Drives a user's core from two files, and logs its ports before each rising edge.
// It judges nothing: fecgen reads the log.
`timescale 1ns / 1ps

module fecgen_harness;
    localparam DATA_BITS = @DATA_BITS@, BEAT_BITS = @BEAT_BITS@;
    localparam BEATS_IN = @BEATS_IN@, BEATS_OUT = @BEATS_OUT@;
    localparam MOST_BEATS = @MOST_BEATS@, MOST_BLOCKS = @MOST_BLOCKS@, TICKS = @TICKS@;
    localparam SYMBOL_GAP = @SYMBOL_GAP@, WORD_GAP = @WORD_GAP@, RESET_CLOCKS = @RESET_CLOCKS@;
    localparam UNBROKEN_WORDS = @UNBROKEN_WORDS@, PATIENCE = @PATIENCE@;
    // After the last word, the clocks in which a beat too many would show.
    localparam DRAIN = 2 * BEATS_OUT + 16;

    reg clk = 0;
    reg rst, m_axis_tready, s_axis_tvalid, s_axis_start;
@BEAT_REGISTERS@
    // Some beats of a word have come out, and some have not.
    reg is_in_word = 0;

@CORE@

    // {@BEAT@}
    reg [BEAT_BITS-1:0] beats [0:MOST_BEATS-1];
    // For each block, the beats that go in before it, and those that come out.
    reg [31:0] starts [0:2*MOST_BLOCKS+1];
    // {the first block halts, ready waits for valid, misframe, reset, ready, offer}, used in a ring.
    reg [5:0] ticks [0:TICKS-1];
    reg [5:0] tick = 0;
    reg [8*1024-1:0] file;
    reg takes, gives, offered, is_idle, is_between_words = 1, waited_in_vain = 0;
    integer log, blocks;
    integer clock = 0, sent = 0, received = 0, blocks_sent = 0, blocks_received = 0, blocks_at_reset = 0;
    integer reset_left = RESET_CLOCKS, gap_left = 0, stalled_clocks = 0, idle = 0, drained = 0;

    initial begin
        if ($value$plusargs("blocks=%d", blocks) && $value$plusargs("starts=%s", file))
            $readmemh(file, starts, 0, 2 * blocks + 1);
        if ($value$plusargs("beats=%s", file)) $readmemh(file, beats, 0, starts[2 * blocks] - 1);
        if ($value$plusargs("ticks=%s", file)) $readmemh(file, ticks);
        if ($value$plusargs("log=%s", file)) log = $fopen(file, "w");
        if ($value$plusargs("trace=%s", file)) begin
            $dumpfile(file);
            $dumpvars(0, fecgen_harness.core);
        end

        // Not at time 0, when the core's `always @(*)` blocks may not yet be waiting for a change.
        #1 rst = 1;
        {m_axis_tready, s_axis_tvalid, s_axis_start, @BEAT@} = 0;

        // Rising edges are at 10 ns, 20 ns and so on. Inputs change soon after them.
        while (drained < DRAIN && idle < 4 * PATIENCE + 8 * BEATS_IN + 4096) begin
            // A halting block's beats wait for 3, 2 and 1 clocks in turn. The sink looks at valid
            // first, so that each is sure to be stalled.
            #3 if (tick[5] && !rst && out_valid === 1'b1 && blocks_received == 0
                    && stalled_clocks < 3 - received % 3) begin
                m_axis_tready = 0;
                stalled_clocks = stalled_clocks + 1;
            end
            #1 clk = 0;
            #4 $fdisplay(log, "%b", {@LOGGED@});
            if (clock % 16 == 0) $fflush(log);
            takes = !rst && s_axis_tvalid && in_ready === 1'b1;
            offered = !rst && out_valid === 1'b1;
            gives = offered && out_ready;
            is_idle = !takes && !gives && gap_left == 0;
            #1 clk = 1;
            #1 tick = ticks[clock % TICKS];
            clock = clock + 1;
            idle = is_idle ? idle + 1 : 0;
            if (gives) received = received + 1;
            if (gives) stalled_clocks = 0;
            if (blocks_received < blocks && received == starts[2 * blocks_received + 3])
                blocks_received = blocks_received + 1;
            if (blocks_received == blocks) drained = drained + 1;
            if (gap_left > 0) gap_left = gap_left - 1;
            if (takes) begin
                sent = sent + 1;
                is_between_words = sent == starts[2 * blocks_sent + 2];
                if (is_between_words) blocks_sent = blocks_sent + 1;
                gap_left = is_between_words && WORD_GAP > SYMBOL_GAP ? WORD_GAP : SYMBOL_GAP;
                // A halting block pauses between its beats, or at its end if it cannot be broken.
                if (tick[5] && (UNBROKEN_WORDS || starts[2] == 1 ? sent == starts[2] : sent < starts[2]))
                    gap_left = gap_left + 1;
            end

            // A reset waits for two more words to come out, so that every run ends.
            // The words that it drops are sent again.
            if (rst) reset_left = reset_left - 1;
            if (tick[2] && drained == 0 && blocks_received >= blocks_at_reset + 2) begin
                reset_left = RESET_CLOCKS;
                blocks_at_reset = blocks_received;
                blocks_sent = blocks_received;
                sent = starts[2 * blocks_sent];
                received = starts[2 * blocks_received + 1];
                is_between_words = 1;
            end
            rst = reset_left > 0;
            is_in_word = received != starts[2 * blocks_received + 1];

            if (rst || takes || !s_axis_tvalid) begin
                s_axis_tvalid = !rst && gap_left == 0 && blocks_sent < blocks
                    && (tick[0] || UNBROKEN_WORDS && !is_between_words);
                s_axis_start = s_axis_tvalid && is_between_words;
                // Between beats the data is junk, which a core must not take.
                {@BEAT@} =
                    s_axis_tvalid ? beats[sent] : ~beats[clock % starts[2 * blocks]];
                s_axis_tlast = s_axis_tvalid && s_axis_tlast != tick[3];
            end
            m_axis_tready = tick[4] ? offered || waited_in_vain : tick[1];
            if (idle > PATIENCE + 1) waited_in_vain = 1;
        end
        $fdisplay(log, "end");
        $fclose(log);
        $finish;
    end
endmodule
