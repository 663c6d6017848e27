// The parts of the package that the scoreboard leaves out. It ends with a refusal.

module package_tb;
    import fecgen_pkg::*;

    Code code;
    Coder coder;
    symbols_t word, codeword, message;
    indices_t erased;
    soft_values_t values;
    int status;

    initial begin
        code = new("rs:7,3");
        word = '{0, 0, 0, 0, 0, 1, 3};
        erased = '{2, 0, 1};
        status = code.decode(word, erased, codeword, message);
        $display("%0d %0d %0d %0d", status, codeword[0], codeword.size(), message[2]);

        coder = new("crc-8", 0);
        word = '{1, 2};
        coder.push(word);
        coder.finish();
        status = coder.pull(word);
        $display("%0d %0d %0d %0d", status, word.size(), word[2], coder.waiting);
        coder.free();

        coder = new("conv:7/5,tail=zero", 1);
        values = '{90, 70, 80, 9, 80, 99};
        coder.push_soft(values);
        status = coder.pull(word);
        $display("%0d %0d %0d", status, word.size(), word[0]);

        code.free();
        word = code.encode(message);
    end
endmodule
