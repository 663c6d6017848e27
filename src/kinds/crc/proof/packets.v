// What a CRC's core must do with a run of packets, each one symbol longer than the one before, so
// that the last beat has every length. The CRCs are worked out a bit at a time.
// The solver chooses the message, a wrong bit, the spare lanes, and the core's state before reset.
// In the vectors here, the first bit to be divided is the lowest.

module properties (
    input wire clk,
    input wire [{{ longest }}-1:0] any_message,
    input wire [{{ position_bits }}-1:0] any_position,
    input wire [{{ bits }}-1:0] any_data,
    output wire wrong_crc,
    output wire all_done
);
{{ bit }}
    localparam REFIN = {{ refin }};
    // The bits of a message that are not covered, and whether the CRC's bytes are in the other order.
    localparam HEADER = {{ header }}, SWAP = {{ swap }};
    localparam [WIDTH-1:0] INIT = {{ init }}, XOROUT = {{ xorout }};
    // The bits of a lane, and those of the longest message.
    localparam LANE = {{ lane }}, LANES = BITS / LANE, LONGEST = {{ longest }};
    localparam IS_ENCODER = {{ is_encoder }}, IS_DECODER = {{ is_decoder }}, STRIP_PARITY = {{ strip_parity }};
    localparam ROOM = (LONGEST + WIDTH + BITS - 1) / BITS * BITS, LAST_CLOCK = {{ last_clock }};

    // Clock 0 resets the core and fixes the message.
    reg [$clog2(LAST_CLOCK+2)-1:0] clock = 0;
    reg [LONGEST-1:0] message = 0;
    reg [{{ position_bits }}-1:0] position = 0;
    wire rst = clock == 0;
    always @(posedge clk) begin
        clock <= clock + 1;
        if (rst) {message, position} <= {any_message, any_position};
    end

    // The CRC's low end goes first with REFOUT. If it is bytes, each gives its bits as the message's do.
    function [WIDTH-1:0] trailer(input [WIDTH-1:0] crc);
        integer i;
        for (i = 0; i < WIDTH; i = i + 1)
            trailer[SWAP ? (WIDTH - 1 - i) ^ 7 : i] = crc[(REFOUT ? i : WIDTH - 1 - i) ^ (WIDTH % 8 == 0 && REFIN != REFOUT ? 7 : 0)];
    endfunction

    // For each packet: what goes in and comes out, a one for each bit that it has, and its CRC.
    wire [WIDTH-1:0] registers [0:LONGEST];
    wire [ROOM-1:0] sent [0:LANES-1], sent_bits [0:LANES-1], due [0:LANES-1], due_bits [0:LANES-1];
    wire [WIDTH-1:0] crcs [0:LANES-1];
    wire [ROOM-1:0] error = { {ROOM-1{1'b0}}, IS_DECODER == 1} << position;
    assign registers[0] = INIT;
    genvar i;
    generate
        for (i = 0; i < LONGEST; i = i + 1) begin : steps
            assign registers[i + 1] = i < HEADER ? INIT : step(registers[i], message[i]);
        end
        for (i = 0; i < LANES; i = i + 1) begin : packets
            localparam LENGTH = LONGEST - (LANES - 1 - i) * LANE;
            assign crcs[i] = oriented(registers[LENGTH]) ^ XOROUT;
            wire [ROOM-1:0] codeword = {trailer(crcs[i]), message[LENGTH-1:0]};
            assign sent[i] = codeword ^ error;
            assign sent_bits[i] = {LENGTH + IS_DECODER * WIDTH{1'b1}};
            assign due_bits[i] = {LENGTH + (1 - STRIP_PARITY) * WIDTH{1'b1}};
            assign due[i] = sent[i] & due_bits[i];
        end
    endgenerate

    reg [$clog2(LANES+1)-1:0] packet_in = 0, packet_out = 0;
    reg [$clog2(ROOM+1)-1:0] bit_in = 0, bit_out = 0;
    wire [BITS-1:0] beat_in = sent[packet_in] >> bit_in, beat_due = due[packet_out] >> bit_out;
    wire [BITS:0] left_in = sent_bits[packet_in] >> bit_in, left_out = due_bits[packet_out] >> bit_out;

    wire [BITS-1:0] s_axis_tdata, m_axis_tdata, data_due;
    wire [LANES-1:0] s_axis_tkeep, m_axis_tkeep, keep_due;
    generate for (i = 0; i < BITS; i = i + 1) begin : places
        assign s_axis_tdata[`PLACE(i)] = left_in[i] ? beat_in[i] : any_data[i];
        assign data_due[`PLACE(i)] = beat_due[i];
        if (i % LANE == 0) assign {s_axis_tkeep[`PLACE(i) / LANE], keep_due[`PLACE(i) / LANE]} = {left_in[i], left_out[i]};
    end endgenerate
    wire s_axis_tvalid = !rst && packet_in < LANES, s_axis_tlast = !left_in[BITS], m_axis_tready = 1;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tuser, framing_error;

    // The ports of a core with no handshake, whose CRC stands on the clock after a last beat.
    wire enable = s_axis_tvalid, first = bit_in == 0;
    wire [BITS-1:0] data_in = s_axis_tdata;
    wire [LANES-1:0] keep = s_axis_tkeep;
    wire [WIDTH-1:0] remainder;
    reg has_crc = 0;
{{ other_ports }}
{{ core }}

    localparam HAS_STREAMS = IS_ENCODER || IS_DECODER;
    wire takes = s_axis_tvalid && (!HAS_STREAMS || s_axis_tready);
    wire gives = !rst && (HAS_STREAMS ? m_axis_tvalid : has_crc), ends = !HAS_STREAMS || !left_out[BITS];
    always @(posedge clk) begin
        has_crc <= takes && s_axis_tlast;
        if (takes) packet_in <= packet_in + s_axis_tlast;
        if (takes) bit_in <= s_axis_tlast ? 0 : bit_in + BITS;
        if (gives) packet_out <= packet_out + ends;
        if (gives) bit_out <= ends ? 0 : bit_out + BITS;
    end

    wire is_hit = (error & sent_bits[packet_out]) >> HEADER != 0;
    wire wrong_beat = m_axis_tdata != data_due || m_axis_tlast != ends || LANES > 1 && m_axis_tkeep != keep_due
        || IS_DECODER && ends && m_axis_tuser != is_hit;
    assign all_done = packet_out == LANES;
    assign wrong_crc = gives && (all_done || (HAS_STREAMS ? wrong_beat : remainder != crcs[packet_out]))
        || clock == LAST_CLOCK && !all_done;
endmodule
