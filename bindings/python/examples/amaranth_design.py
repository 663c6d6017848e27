"""Puts a generated encoder and decoder into an Amaranth design, with a channel between them.

Run it with Python. It writes the design and its cores into amaranth_link.v.
"""

from pathlib import Path
from typing import Any

import fecgen
from amaranth import ClockSignal, Instance, Module, ResetSignal
from amaranth.back import verilog
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

ENCODER = fecgen.Core("rs:20,16,m=8", core="encoder")
DECODER = fecgen.Core("rs:20,16,m=8", strip_parity=True)


class Fec(wiring.Component):
    """A generated core, with Amaranth's streams. It counts its beats, so it needs no tlast."""

    def __init__(self, core: fecgen.Core) -> None:
        self.core = core
        width = {port.name: port.width for port in core.ports}
        sink, source = (stream.Signature(width[f"{side}_axis_tdata"]) for side in "sm")
        super().__init__({"sink": In(sink), "source": Out(source)})

    def elaborate(self: Any, platform: Any) -> Instance:
        if platform is not None:
            platform.add_file(f"{self.core.name}.v", self.core.verilog())
        return Instance(
            self.core.name,
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_s_axis_tdata=self.sink.payload,
            i_s_axis_tvalid=self.sink.valid,
            o_s_axis_tready=self.sink.ready,
            i_s_axis_tlast=0,
            o_m_axis_tdata=self.source.payload,
            o_m_axis_tvalid=self.source.valid,
            i_m_axis_tready=self.source.ready,
        )


class Link(wiring.Component):
    """`noise` is added to each byte on its way from the encoder to the decoder."""

    def __init__(self) -> None:
        octets = stream.Signature(8)
        super().__init__({"sink": In(octets), "source": Out(octets), "noise": In(8)})

    def elaborate(self: Any, platform: Any) -> Module:
        encoder: Any = Fec(ENCODER)
        decoder: Any = Fec(DECODER)
        m = Module()
        m.submodules.encoder, m.submodules.decoder = encoder, decoder
        wiring.connect(m, wiring.flipped(self.sink), encoder.sink)
        wiring.connect(m, encoder.source, decoder.sink)
        wiring.connect(m, decoder.source, wiring.flipped(self.source))
        m.d.comb += decoder.sink.payload.eq(encoder.source.payload ^ self.noise)
        return m


if __name__ == "__main__":
    design = verilog.convert(Link(), name="link", emit_src=False)
    Path("amaranth_link.v").write_text(design + ENCODER.verilog() + DECODER.verilog())
