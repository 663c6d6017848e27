-- Self-checking testbench of {{ name }}. Run it from this folder:
--     ghdl -c {{ name }}.vhd {{ name }}_tb.vhd -r {{ name }}_tb
-- It prints PASS, or else FAIL and exits with a status that is not 0.
-- Add --wave={{ name }}_tb.ghw to the run for a trace.
--
-- The words go through three times: with no pauses, with random pauses until a
-- reset strikes in mid-word, and with random pauses to the end of the vectors, whose last
-- words may have broken framing. In those, each side that can pause does so on one clock in four.
-- A beat is on offer during each reset.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity {{ name }}_tb is
end entity;

architecture test of {{ name }}_tb is
    constant IN_BEATS : natural := {{ in_beats }};
    constant OUT_BEATS : natural := {{ out_beats }};
    -- The first pass leaves out the last words.
    constant STEADY_IN_BEATS : natural := {{ steady_in_beats }};
    constant STEADY_OUT_BEATS : natural := {{ steady_out_beats }};
    constant RESET_AT_BEAT : natural := {{ reset_at_beat }};
    constant LATENCY : natural := {{ latency }};
    -- With no pauses, the clock of the last output, counted from the first input.
    constant LAST_CLOCK : natural := {{ last_clock }};
    -- Whether the core has ready ports.
    constant BACKPRESSURE : boolean := {{ "true" if backpressure else "false" }};
    -- A pass that takes more clocks than this has hung.
    constant PATIENCE : natural := {{ patience }};

    signal clk, m_axis_tready : std_logic := '0';
    signal rst, s_axis_tvalid : std_logic := '1';
    signal s_axis_tready, m_axis_tvalid{{ ", framing_error" if has_framing_error else "" }}{{ ", locked" if has_lock else "" }} : std_logic;
{% for port, type, _ in fields_in + fields_out %}
    signal {{ port }} : {{ type }};
{% endfor %}
    -- The top bit of a beat going in says that it breaks the framing.
    signal beat_in : std_logic_vector({{ in_bits }} - 1 downto 0);
    signal finished : boolean := false;

{{ procedures -}}
begin
    clk <= clk when finished else not clk after 5 ns;
{% if not backpressure %}
    s_axis_tready <= not rst;
{% endif %}
{% for port, _, bits in fields_in %}
    {{ port }} <= beat_in{{ bits }};
{% endfor %}

    core : entity work.{{ name }}
        port map (
{{ port_map }}
        );

    process
        -- These have a line for each beat.
        file inputs, outputs : text;
        variable opened_inputs, opened_outputs : file_open_status;
        variable next_beat : std_logic_vector(beat_in'range);
        -- Above the fields of a beat coming out, a bit for each says whether it matters.
        variable expected : std_logic_vector({{ out_bits }} - 1 downto 0);
        variable pass, clock, sent, received, to_send, to_receive, errors : natural := 0;
        variable takes, stalled, pauses, stalls, pass_ends{{ ", has_locked" if has_lock else "" }} : boolean;
        variable misframed : std_logic;
        -- Marsaglia's xorshift, with a period of 2^32 - 1, so that every simulator sees the same pauses.
        variable dice : unsigned(31 downto 0) := x"9E3779B9";

        procedure complain(problem : string) is
        begin
            print("pass " & integer'image(pass) & ", clock " & integer'image(clock)
                & ", output beat " & integer'image(received) & ": " & problem);
            errors := errors + 1;
        end procedure;

        procedure read_beat(file vectors : text; beat : out std_logic_vector) is
            variable row : line;
        begin
            read_row(vectors, row);
            if row = null then
                complain("the vectors are cut off");
                conclude(false);
            end if;
            read_hex(row, beat);
            deallocate(row);
        end procedure;

        procedure next_clock is
        begin
            dice := dice xor shift_left(dice, 13);
            dice := dice xor shift_right(dice, 17);
            dice := dice xor shift_left(dice, 5);
            wait until rising_edge(clk);
        end procedure;

        procedure check is
        begin
            if is_x(s_axis_tready) or is_x(m_axis_tvalid) then complain("X on a handshake"); end if;
{% if has_framing_error %}
            if framing_error /= misframed then complain("wrong framing_error"); end if;
{% endif %}
            if stalled and m_axis_tvalid = '0' then
                complain("m_axis_tvalid fell before m_axis_tready");
            end if;
{% if has_lock %}
            if is_x(locked) then complain("X on locked"); end if;
{% endif %}
{% if must_have_locked %}
            if received = to_receive and not has_locked then complain("locked never rose"); end if;
{% endif %}
{% if may_go_on %}
            -- After the last whole frame, one more may have begun.
{% else %}
            if m_axis_tvalid = '1' and received >= to_receive then complain("a beat too many"); end if;
{% endif %}
            if m_axis_tvalid = '1' and received < to_receive then
                if is_x(m_axis_tdata) or is_x(m_axis_tlast) then complain("X on a valid output"); end if;
{% for port, _, bits in fields_out %}
                if expected({{ out_bits - loop.revindex }}) = '1' and {{ port }} /= expected{{ bits }} then
                    complain("wrong {{ port }}");
                end if;
{% endfor %}
                if pass = 0 and received = 0 and clock /= LATENCY + 1 then
                    complain("wrong latency");
                end if;
                if pass = 0 and received = STEADY_OUT_BEATS - 1 and clock /= LAST_CLOCK + 1 then
                    complain("gaps between words");
                end if;
            end if;
            if clock > PATIENCE then complain("the core hangs"); end if;
        end procedure;
    begin
        to_send := STEADY_IN_BEATS;
        to_receive := STEADY_OUT_BEATS;
        while pass < 3 and errors < 10 loop
            file_open(opened_inputs, inputs, "{{ name }}_in.hex");
            file_open(opened_outputs, outputs, "{{ name }}_out.hex");
            if opened_inputs /= open_ok or opened_outputs /= open_ok then
                complain("no vectors: run this from its own folder");
                exit;
            end if;
            read_beat(inputs, next_beat);
            read_beat(outputs, expected);
            beat_in <= next_beat;
            rst <= '1';
            s_axis_tvalid <= '1';
            next_clock;
            if s_axis_tready /= '0' then complain("s_axis_tready is not low during reset"); end if;
            rst <= '0';
            s_axis_tvalid <= '0';
            clock := 0;
            sent := 0;
            received := 0;
            stalled := false;
            misframed := '0';
{% if has_lock %}
            has_locked := false;
{% endif %}
            pass_ends := false;

            while not pass_ends and errors < 10 loop
                next_clock;
                check;
                takes := s_axis_tvalid = '1' and s_axis_tready = '1';
                stalled := m_axis_tvalid = '1' and m_axis_tready = '0';
{% if has_lock %}
                has_locked := has_locked or locked = '1';
{% endif %}
                -- However few the words, the last pass pauses after its first beat in, and stalls its first beat out.
                pauses := (pass /= 0 and dice(1 downto 0) = 0) or (pass = 2 and sent = 0 and takes);
                stalls := (pass /= 0 and dice(3 downto 2) = 0)
                    or (pass = 2 and received = 0 and m_axis_tvalid = '0');
                pass_ends := (pass = 1 and sent = RESET_AT_BEAT) or (pass /= 1 and received = to_receive);

                misframed := '0';
                if takes then
                    misframed := beat_in(beat_in'left);
                    sent := sent + 1;
                    if sent < to_send then read_beat(inputs, next_beat); end if;
                    beat_in <= next_beat;
                end if;
                if m_axis_tvalid = '1' and m_axis_tready = '1' then
                    received := received + 1;
                    if received < to_receive then read_beat(outputs, expected); end if;
                end if;
                if takes or s_axis_tvalid = '0' then
                    if sent = to_send or pauses then s_axis_tvalid <= '0'; else s_axis_tvalid <= '1'; end if;
                end if;
                if BACKPRESSURE and stalls then m_axis_tready <= '0'; else m_axis_tready <= '1'; end if;
                clock := clock + 1;
            end loop;

            file_close(inputs);
            file_close(outputs);
            to_send := IN_BEATS;
            to_receive := OUT_BEATS;
            pass := pass + 1;
        end loop;
        finished <= true;
        conclude(errors = 0);
        wait;
    end process;
end architecture;
