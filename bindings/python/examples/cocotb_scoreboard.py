"""Checks a decoder in cocotb, with fecgen's hard words as stimulus and its reference as scoreboard.

Run it with Python. It needs cocotb, cocotbext-axi and Icarus Verilog. To check a decoder of your
own, name its Verilog file as the argument.
"""

import itertools
import sys
from pathlib import Path
from typing import Any

import cocotb
import fecgen
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

CODE = "rs:20,16,m=8"
CORE = fecgen.Core(CODE, name="decoder", timescale="1ns/1ps")


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def matches_the_reference(dut: Any) -> None:
    Clock(dut.clk, 10, "ns").start()
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
    sink.set_pause_generator(itertools.cycle([False, False, True]))
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    reference = fecgen.Code(CODE)
    words = [bytes(case.symbols) for case in CORE.cases(100)]
    for word in words:
        await source.send(word)
    for word in words:
        frame, due = await sink.recv(compact=False), reference.decode(word)
        assert bytes(frame.tdata) == due.codeword
        assert frame.tuser[-1] == due.corrected << 1 | due.failed


if __name__ == "__main__":
    source = Path(sys.argv[1] if sys.argv[1:] else "decoder.v")
    if not sys.argv[1:]:
        source.write_text(CORE.verilog())
    runner = get_runner("icarus")
    runner.build(sources=[source], hdl_toplevel=CORE.name, always=True)
    results = runner.test(hdl_toplevel=CORE.name, test_module=Path(__file__).stem)
    sys.exit(get_results(results) != (1, 0))
