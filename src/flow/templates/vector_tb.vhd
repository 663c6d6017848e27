-- Self-checking testbench of {{ name }}. Run it from this folder:
--     ghdl -c {{ name }}.vhd {{ name }}_tb.vhd -r {{ name }}_tb
-- It prints PASS, or else FAIL and exits with a status that is not 0.
-- Add --wave={{ name }}_tb.ghw to the run for a trace.
--
-- Each line of the vector file has the inputs, the outputs that are expected just before
-- the edge, a mask of those that matter, and the number of clocks for which it stands.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity {{ name }}_tb is
end entity;

architecture test of {{ name }}_tb is
    constant ALL_CLOCKS : natural := {{ clocks }};

    signal clk : std_logic := '0';
    signal inputs : std_logic_vector({{ in_bits }} - 1 downto 0);
    signal outputs : std_logic_vector({{ out_bits }} - 1 downto 0);

{{ procedures }}
    function image(bits : std_logic_vector) return string is
        variable letters : string(1 to bits'length);
        alias in_order : std_logic_vector(letters'range) is bits;
    begin
        for place in letters'range loop
            letters(place) := std_logic'image(in_order(place))(2);
        end loop;
        return letters;
    end function;
begin
    core : entity work.{{ name }}
        port map (
{{ port_map }}
        );

    process
        file vectors : text;
        variable opened : file_open_status;
        variable row : line;
        variable next_inputs : std_logic_vector(inputs'range);
        variable expected, matters : std_logic_vector(outputs'range);
        variable clocks, clock, mismatches : natural := 0;
    begin
        file_open(opened, vectors, "{{ name }}_vectors.hex");
        if opened /= open_ok then
            print("no vectors: run this from its own folder");
        end if;
        while opened = open_ok loop
            read_row(vectors, row);
            exit when row = null;
            read_hex(row, next_inputs);
            read_hex(row, expected);
            read_hex(row, matters);
            std.textio.read(row, clocks);
            for turn in 1 to clocks loop
                wait for 1 ns;
                inputs <= next_inputs;
                wait for 4 ns;
                if (outputs and matters) /= (expected and matters) then
                    print("clock " & integer'image(clock) & ": expected " & image(expected and matters)
                        & ", got " & image(outputs and matters));
                    mismatches := mismatches + 1;
                end if;
                clk <= '1';
                wait for 5 ns;
                clk <= '0';
                clock := clock + 1;
            end loop;
        end loop;
        print(integer'image(clock) & " clocks");
        conclude(mismatches = 0 and clock = ALL_CLOCKS);
        wait;
    end process;
end architecture;
