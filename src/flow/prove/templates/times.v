    function [BITS-1:0] times(input [BITS-1:0] a, input [BITS-1:0] b);
        integer i;
        begin
            times = 0;
            for (i = BITS - 1; i >= 0; i = i - 1)
                times = (times << 1) ^ ({BITS{times[BITS-1]}} & POLYNOMIAL) ^ ({BITS{b[i]}} & a);
        end
    endfunction
