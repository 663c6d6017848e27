"""Sends Ethernet frames through the 64-bit CRC-32 cores, with zlib as the oracle.

test_cores.py builds the cores and runs these in Icarus Verilog.
"""

import random
import zlib

import cocotb
from axi import Core, exchange, status
from cocotbext.axi import AxiStreamFrame

HEADER = bytes.fromhex("ffffffffffff 020000000001 0800")


def frames() -> list[bytes]:
    """Without their FCS. They end in every lane, and the shortest and longest are among them."""
    payloads = [*range(46, 62), 1500, *(random.randint(46, 400) for _ in range(6))]
    random.shuffle(payloads)
    return [HEADER + random.randbytes(size) for size in payloads]


def with_fcs(frame: bytes) -> bytes:
    return frame + zlib.crc32(frame).to_bytes(4, "little")


def perhaps_damaged(packet: bytes) -> bytes:
    damaged = bytearray(packet)
    damaged[random.choice([0, -1, -5, len(packet) // 2])] ^= random.choice([0, 0, 0x01, 0x80])
    return bytes(damaged)


async def check(dut: Core, dropped: int) -> None:
    sent = [perhaps_damaged(with_fcs(frame)) for frame in frames()]
    received = await exchange(dut, [AxiStreamFrame(packet) for packet in sent])
    for packet, frame in zip(sent, received, strict=True):
        assert bytes(frame.tdata) == packet[: len(packet) - dropped]
        assert status(frame) == (packet != with_fcs(packet[:-4]))
    assert {status(frame) for frame in received} == {0, 1}


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def fcs_append(dut: Core) -> None:
    sent = frames()
    received = await exchange(dut, [AxiStreamFrame(frame) for frame in sent])
    assert [frame.tdata for frame in received] == [with_fcs(frame) for frame in sent]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def fcs_check(dut: Core) -> None:
    await check(dut, dropped=0)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def fcs_strip(dut: Core) -> None:
    await check(dut, dropped=4)
