    procedure print(message : string) is
        variable row : line;
    begin
        row := new string'(message);
        writeline(output, row);
    end procedure;

    -- Reads the next line that is no comment. At the end of the file there is none.
    procedure read_row(file vectors : text; row : inout line) is
    begin
        while not endfile(vectors) loop
            readline(vectors, row);
            if row'length > 0 and row(row'left) /= '/' then
                return;
            end if;
        end loop;
        deallocate(row);
    end procedure;

    -- Takes a number and the space after it off the line. VHDL-93 has no hread.
    procedure read_hex(row : inout line; value : out std_logic_vector) is
        constant DIGITS : string(1 to 16) := "0123456789abcdef";
        variable bits : std_logic_vector(4 * ((value'length + 3) / 4) - 1 downto 0) := (others => 'X');
        variable letter : character;
        variable is_there : boolean;
    begin
        for place in integer range bits'length / 4 - 1 downto -1 loop
            std.textio.read(row, letter, is_there);
            for digit in DIGITS'range loop
                if place >= 0 and is_there and DIGITS(digit) = letter then
                    bits(4 * place + 3 downto 4 * place) := std_logic_vector(to_unsigned(digit - 1, 4));
                end if;
            end loop;
        end loop;
        assert not is_x(bits) report "FAIL: a line of the vectors is damaged" severity failure;
        value := bits(value'length - 1 downto 0);
    end procedure;

    procedure conclude(has_passed : boolean) is
    begin
        if has_passed then
            print("PASS");
        else
            print("FAIL");
            report "the testbench has failed" severity failure;
        end if;
    end procedure;
