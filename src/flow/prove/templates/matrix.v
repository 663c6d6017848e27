    // The sum of the rows of G that the message's bits choose.
    function [N*BITS-1:0] encode(input [K*BITS-1:0] message);
        begin
            encode = 0;
@ROWS@
        end
    endfunction
