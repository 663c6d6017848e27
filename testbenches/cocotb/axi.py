"""Sends byte strings through a core with cocotbext-axi's source and sink, as they are."""

import logging
import random
from collections.abc import Iterator
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

# Its ports are attributes that exist only in the simulator.
Core = Any

# Longer than any core here takes to start a word that it should not send.
QUIET_CLOCKS = 1000


def pauses() -> Iterator[bool]:
    """Bursts of full speed, stutter and standstill, so that the core both fills and drains."""
    while True:
        chance = random.choice([0.0, 0.2, 0.6, 1.0])
        for _ in range(random.randint(1, 150)):
            yield random.random() < chance


async def forbid_framing_errors(dut: Core) -> None:
    while True:
        await RisingEdge(dut.clk)
        assert dut.framing_error.value == 0


async def exchange(dut: Core, packets: list[AxiStreamFrame]) -> list[AxiStreamFrame]:
    """Resets the core, sends the packets, and returns one frame for each."""
    clk, rst = dut.clk, dut.rst
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), clk, rst)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), clk, rst)
    for side in source, sink:
        side.log.setLevel(logging.WARNING)
        side.set_pause_generator(pauses())

    rst.value = 1
    Clock(clk, 10, unit="ns").start(start_high=False)
    await RisingEdge(clk)
    rst.value = 0
    cocotb.start_soon(forbid_framing_errors(dut))

    for packet in packets:
        await source.send(packet)
    frames = [await sink.recv() for _ in packets]
    await ClockCycles(clk, QUIET_CLOCKS)
    assert sink.empty() and sink.idle(), "the core sent more than it was given"
    return frames


def status(frame: AxiStreamFrame) -> int:
    """m_axis_tuser of the last beat. The sink gives one number if all the beats have the same."""
    last: int = frame.tuser[-1] if isinstance(frame.tuser, list) else frame.tuser
    return last
