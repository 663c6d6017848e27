"""Puts a generated encoder and decoder into a LiteX stream pipeline, with a channel between them.

Run it with Python. It writes the design and its cores into litex_link.v. In an SoC, write each
core's Verilog to a file and give that to `platform.add_source`.
"""

from pathlib import Path

import fecgen
from litex.soc.interconnect import stream
from migen import ClockDomain, ClockSignal, Instance, Module, ResetSignal, Signal
from migen.fhdl.verilog import convert

ENCODER = fecgen.Core("rs:20,16,m=8", core="encoder")
DECODER = fecgen.Core("rs:20,16,m=8", strip_parity=True)


class Fec(Module):
    """A generated core, with LiteX's endpoints. A packet is a word."""

    def __init__(self, core: fecgen.Core) -> None:
        width = {port.name: port.width for port in core.ports}
        self.sink = stream.Endpoint([("data", width["s_axis_tdata"])])
        self.source = stream.Endpoint([("data", width["m_axis_tdata"])])
        self.specials += Instance(
            core.name,
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_s_axis_tdata=self.sink.data,
            i_s_axis_tvalid=self.sink.valid,
            o_s_axis_tready=self.sink.ready,
            i_s_axis_tlast=self.sink.last,
            o_m_axis_tdata=self.source.data,
            o_m_axis_tvalid=self.source.valid,
            i_m_axis_tready=self.source.ready,
            o_m_axis_tlast=self.source.last,
        )


class Channel(Module):
    """`noise` is added to each byte."""

    def __init__(self) -> None:
        self.sink, self.source = stream.Endpoint([("data", 8)]), stream.Endpoint([("data", 8)])
        self.noise = Signal(8)
        self.comb += self.sink.connect(self.source, omit={"data"})
        self.comb += self.source.data.eq(self.sink.data ^ self.noise)


class Link(Module):
    def __init__(self) -> None:
        self.clock_domains.cd_sys = ClockDomain("sys")
        self.submodules.encoder = Fec(ENCODER)
        self.submodules.channel = Channel()
        self.submodules.decoder = Fec(DECODER)
        self.submodules.pipeline = stream.Pipeline(self.encoder, self.channel, self.decoder)


if __name__ == "__main__":
    link = Link()
    ports = {"clk": link.cd_sys.clk, "rst": link.cd_sys.rst, "noise": link.channel.noise}
    for side, end in ("sink", link.encoder.sink), ("source", link.decoder.source):
        ports |= {f"{side}_{field}": getattr(end, field) for field in ("data", "valid", "ready")}
    for name, signal in ports.items():
        signal.name_override = name
    design = str(convert(link, set(ports.values()), name="link"))
    Path("litex_link.v").write_text(design + ENCODER.verilog() + DECODER.verilog())
