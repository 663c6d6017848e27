// Sends words with up to t + 2 errors through a decoder, and holds each answer to the reference.
// The decoder is that of `fecgen generate rs:15,9 --name decoder`.

module scoreboard;
    import fecgen_pkg::*;

    localparam int WORDS = 300;

    logic clk = 0, rst = 1;
    logic [3:0] s_axis_tdata = 0, m_axis_tdata;
    logic s_axis_tvalid = 0, s_axis_tready, s_axis_tlast = 0;
    logic m_axis_tvalid, m_axis_tready = 0, m_axis_tlast, framing_error;
    logic [2:0] m_axis_tuser;

    decoder core (.*);

    Code code;
    // These hold the symbols of every word in turn, and a status for each.
    symbols_t to_send, due;
    int statuses[$];
    int sent = 0, received = 0;

    function automatic void add_word(int errors);
        symbols_t message, word, codeword;
        indices_t no_erasures;
        message.delete();
        repeat (code.k) message.push_back(symbol_t'($urandom_range(code.alphabet_size - 1)));
        word = code.encode(message);
        repeat (errors) word[$urandom_range(code.n - 1)] = symbol_t'($urandom_range(code.alphabet_size - 1));
        statuses.push_back(code.decode(word, no_erasures, codeword, message));
        foreach (word[index]) begin
            to_send.push_back(word[index]);
            due.push_back(codeword[index]);
        end
    endfunction

    initial begin
        code = new("rs:15,9");
        for (int number = 0; number < WORDS; number++) add_word(number % (code.t + 3));
        repeat (8 * WORDS * code.n) #5 clk = !clk;
        if (received != due.size()) $fatal(1, "only %0d symbols came out", received);
        $display("%0d words agree with the reference", WORDS);
        $finish;
    end

    // Both sides pause at random.
    always @(posedge clk) begin
        rst <= 0;
        m_axis_tready <= $urandom_range(3) != 0;
        if (!rst && (s_axis_tready || !s_axis_tvalid)) begin
            s_axis_tvalid <= 0;
            if (sent < to_send.size() && $urandom_range(3) != 0) begin
                s_axis_tvalid <= 1;
                s_axis_tdata <= 4'(to_send[sent]);
                s_axis_tlast <= sent % code.n == code.n - 1;
                sent <= sent + 1;
            end
        end
    end

    always @(posedge clk) if (!rst && m_axis_tvalid && m_axis_tready) begin
        automatic int word = received / code.n;
        automatic int status = m_axis_tuser[0] ? FAILED : int'(m_axis_tuser[2:1]);
        if (symbol_t'(m_axis_tdata) !== due[received]) $fatal(1, "word %0d has a wrong symbol", word);
        if (status !== statuses[word]) $fatal(1, "word %0d has a wrong status", word);
        if (framing_error || m_axis_tlast !== (received % code.n == code.n - 1))
            $fatal(1, "word %0d is framed wrongly", word);
        received <= received + 1;
    end
endmodule
