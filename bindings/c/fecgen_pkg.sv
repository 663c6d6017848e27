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

    typedef longint unsigned size_t;

    import "DPI-C" function string fecgen_error();
    import "DPI-C" function chandle fecgen_code_new(input string name);
    import "DPI-C" function void fecgen_code_free(input chandle code);
    import "DPI-C" function int fecgen_n(input chandle code);
    import "DPI-C" function int fecgen_k(input chandle code);
    import "DPI-C" function int fecgen_t(input chandle code);
    import "DPI-C" function int fecgen_alphabet_size(input chandle code);
    import "DPI-C" function int fecgen_encode(input chandle code, input chandle message, input size_t length,
        input chandle codeword, input size_t room);
    import "DPI-C" function int fecgen_decode(input chandle code, input chandle word, input size_t length,
        input chandle erased, input size_t erasures, input chandle message, input size_t room);
    import "DPI-C" function chandle fecgen_encoder_new(input string name);
    import "DPI-C" function chandle fecgen_decoder_new(input string name);
    import "DPI-C" function void fecgen_coder_free(input chandle coder);
    import "DPI-C" function int fecgen_push(input chandle coder, input chandle symbols, input size_t length);
    import "DPI-C" function int fecgen_push_soft(input chandle coder, input chandle values, input size_t length);
    import "DPI-C" function int fecgen_finish(input chandle coder);
    import "DPI-C" function int fecgen_pull(input chandle coder, input chandle symbols, input size_t room,
        inout int status);

    // The library holds each array, so that no glue has to be compiled against the simulator.
    import "DPI-C" function chandle fecgen_array_new(input int bits, input int length);
    import "DPI-C" function void fecgen_array_free(input chandle array);
    import "DPI-C" function chandle fecgen_array_items(input chandle array);
    import "DPI-C" function int fecgen_array_set(input chandle array, input int index, input longint value);
    import "DPI-C" function int fecgen_array_symbol(input chandle array, input int index);

    function automatic int checked(int result);
        if (result < FAILED) $fatal(1, "fecgen: %s", fecgen_error());
        return result;
    endfunction

    function automatic chandle made(chandle handle);
        if (handle == null) $fatal(1, "fecgen: %s", fecgen_error());
        return handle;
    endfunction

    function automatic chandle room_for(int length);
        return made(fecgen_array_new($bits(symbol_t), length));
    endfunction

    function automatic chandle array_of(symbols_t symbols);
        chandle array = room_for(symbols.size());
        foreach (symbols[index]) void'(checked(fecgen_array_set(array, index, longint'(symbols[index]))));
        return array;
    endfunction

    // Gives the symbols of an array, and frees it.
    function automatic symbols_t take(chandle array, int length);
        symbols_t symbols;
        symbols.delete();
        for (int index = 0; index < length; index++)
            symbols.push_back(symbol_t'(checked(fecgen_array_symbol(array, index))));
        fecgen_array_free(array);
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
            chandle given = array_of(message), codeword = room_for(n);
            int length = checked(fecgen_encode(handle, fecgen_array_items(given), size_t'(message.size()),
                fecgen_array_items(codeword), size_t'(n)));
            fecgen_array_free(given);
            return take(codeword, length);
        endfunction

        // Returns the status. A word that fails is its own codeword. `erased` may be empty.
        function int decode(symbols_t word, indices_t erased, output symbols_t codeword, output symbols_t message);
            chandle given = array_of(word), found = room_for(k), indices = made(fecgen_array_new(32, erased.size()));
            int status;
            foreach (erased[index]) void'(checked(fecgen_array_set(indices, index, longint'(erased[index]))));
            status = checked(fecgen_decode(handle, fecgen_array_items(given), size_t'(word.size()),
                fecgen_array_items(indices), size_t'(erased.size()), fecgen_array_items(found), size_t'(k)));
            fecgen_array_free(indices);
            codeword = take(given, n);
            message = take(found, k);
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
            chandle given = array_of(symbols);
            waiting = checked(fecgen_push(handle, fecgen_array_items(given), size_t'(symbols.size())));
            fecgen_array_free(given);
        endfunction

        // A value is positive for 1, and negative for 0.
        function void push_soft(soft_values_t values);
            chandle given = made(fecgen_array_new(8, values.size()));
            foreach (values[index]) void'(checked(fecgen_array_set(given, index, longint'(values[index]))));
            waiting = checked(fecgen_push_soft(handle, fecgen_array_items(given), size_t'(values.size())));
            fecgen_array_free(given);
        endfunction

        function void finish();
            waiting = checked(fecgen_finish(handle));
        endfunction

        // Gives the oldest waiting frame, and returns its status.
        function int pull(output symbols_t symbols);
            int status = 0;
            // With no room it tells the length alone, so even an empty frame is given some.
            int length = checked(fecgen_pull(handle, null, 0, status));
            chandle frame = room_for(length + 1);
            length = checked(fecgen_pull(handle, fecgen_array_items(frame), size_t'(length) + 1, status));
            symbols = take(frame, length);
            waiting--;
            return status;
        endfunction
    endclass
endpackage
