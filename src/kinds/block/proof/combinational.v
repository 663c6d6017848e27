    // A combinational core, as a stream that answers each beat at once.
{{ wires }}
{{ core }}
    assign data_in = s_axis_tdata[{{ first_in }}*BITS +: SYMBOLS_IN*BITS];
{% if has_erasures %}
    assign erased = s_axis_tuser;
{% endif %}
    assign m_axis_tdata = data_out << {{ first_out }}*BITS;
    generate if (IS_DECODER) assign m_axis_tuser = {corrected, failed}; endgenerate
    assign {s_axis_tready, m_axis_tvalid} = {m_axis_tready, s_axis_tvalid};
