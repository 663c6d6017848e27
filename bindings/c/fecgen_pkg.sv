// The reference codecs of fecgen, through the DPI. Link the simulation with libfecgen_c.
//
// A word is a queue of symbols, with the first that is sent at index 0. A bad name or word is fatal,
// and its cause is printed.

package fecgen_pkg;
    typedef shortint unsigned symbol_t;
    typedef symbol_t symbols_t[$];
    typedef int unsigned indices_t[$];
    typedef byte soft_values_t[$];

    // A status is this, or else the number of symbols that were changed.
    localparam int FAILED = -1;

    // Every simulator passes an array of a fixed size as C's own, so no glue has to be compiled against it.
    localparam int MOST_SYMBOLS = 65536;
    typedef symbol_t buffer_t[MOST_SYMBOLS];
    typedef longint unsigned size_t;

    import "DPI-C" function string fecgen_error();
    import "DPI-C" function chandle fecgen_code_new(input string name);
    import "DPI-C" function void fecgen_code_free(input chandle code);
    import "DPI-C" function int fecgen_n(input chandle code);
    import "DPI-C" function int fecgen_k(input chandle code);
    import "DPI-C" function int fecgen_t(input chandle code);
    import "DPI-C" function int fecgen_alphabet_size(input chandle code);
    import "DPI-C" function int fecgen_encode(input chandle code, input buffer_t message,
        input size_t length, inout buffer_t codeword, input size_t room);
    import "DPI-C" function int fecgen_decode(input chandle code, inout buffer_t word, input size_t length,
        input int unsigned erased[MOST_SYMBOLS], input size_t erasures, inout buffer_t message,
        input size_t room);
    import "DPI-C" function chandle fecgen_encoder_new(input string name);
    import "DPI-C" function chandle fecgen_decoder_new(input string name);
    import "DPI-C" function void fecgen_coder_free(input chandle coder);
    import "DPI-C" function int fecgen_push(input chandle coder, input buffer_t symbols, input size_t length);
    import "DPI-C" function int fecgen_push_soft(input chandle coder, input byte values[MOST_SYMBOLS],
        input size_t length);
    import "DPI-C" function int fecgen_finish(input chandle coder);
    import "DPI-C" function int fecgen_pull(input chandle coder, inout buffer_t symbols, input size_t room,
        inout int status);

    // No function here takes time, so all calls can share these.
    buffer_t given, returned;
    int unsigned given_indices[MOST_SYMBOLS];
    byte given_values[MOST_SYMBOLS];

    function automatic int checked(int result);
        if (result < FAILED) $fatal(1, "fecgen: %s", fecgen_error());
        return result;
    endfunction

    function automatic chandle made(chandle handle);
        if (handle == null) $fatal(1, "fecgen: %s", fecgen_error());
        return handle;
    endfunction

    function automatic size_t length_of(int count);
        if (count > MOST_SYMBOLS) $fatal(1, "fecgen: a word of %0d symbols needs a larger MOST_SYMBOLS", count);
        return size_t'(count);
    endfunction

    function automatic size_t give(symbols_t symbols);
        size_t length = length_of(symbols.size());
        foreach (symbols[index]) given[index] = symbols[index];
        return length;
    endfunction

    function automatic symbols_t take(int length);
        symbols_t symbols;
        symbols.delete();
        for (int index = 0; index < length; index++) symbols.push_back(returned[index]);
        return symbols;
    endfunction

    // A block code, by its name, such as "rs:255,239" or "dvb-t".
    class Code;
        local chandle handle;
        int n, k, t, alphabet_size;

        function new(string name);
            handle = made(fecgen_code_new(name));
            n = fecgen_n(handle);
            k = fecgen_k(handle);
            t = fecgen_t(handle);
            alphabet_size = fecgen_alphabet_size(handle);
        endfunction

        function void free();
            fecgen_code_free(handle);
            handle = null;
        endfunction

        function symbols_t encode(symbols_t message);
            size_t length = give(message);
            int count = checked(fecgen_encode(handle, given, length, returned, length_of(MOST_SYMBOLS)));
            return take(count);
        endfunction

        // Returns the status. A word that fails is its own codeword. `erased` may be empty.
        function int decode(symbols_t word, indices_t erased, output symbols_t codeword, output symbols_t message);
            size_t length = give(word);
            size_t erasures = length_of(erased.size());
            int status;
            foreach (erased[index]) given_indices[index] = erased[index];
            status = checked(fecgen_decode(handle, given, length, given_indices, erasures, returned, length_of(k)));
            message = take(k);
            codeword = word;
            foreach (codeword[index]) codeword[index] = given[index];
            return status;
        endfunction
    endclass

    // The encoder or the decoder of any name, such as "crc-32" or "ccsds-tm". Use one for each stream.
    class Coder;
        local chandle handle;
        // The number of frames that can be pulled.
        int waiting;

        function new(string name, bit is_decoder);
            if (is_decoder) handle = made(fecgen_decoder_new(name));
            else handle = made(fecgen_encoder_new(name));
            waiting = 0;
        endfunction

        function void free();
            fecgen_coder_free(handle);
            handle = null;
        endfunction

        function void push(symbols_t symbols);
            size_t length = give(symbols);
            waiting = checked(fecgen_push(handle, given, length));
        endfunction

        // A value is positive for 1, and negative for 0.
        function void push_soft(soft_values_t values);
            size_t length = length_of(values.size());
            foreach (values[index]) given_values[index] = values[index];
            waiting = checked(fecgen_push_soft(handle, given_values, length));
        endfunction

        function void finish();
            waiting = checked(fecgen_finish(handle));
        endfunction

        // Gives the oldest waiting frame, and returns its status.
        function int pull(output symbols_t symbols);
            int status = 0;
            int count = checked(fecgen_pull(handle, returned, length_of(MOST_SYMBOLS), status));
            symbols = take(count);
            waiting--;
            return status;
        endfunction
    endclass
endpackage
