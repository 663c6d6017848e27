"""Checks Reed-Solomon encoders and decoders against reedsolo.

test_cores.py builds the cores and runs these in Icarus Verilog.
"""

import random

import cocotb
from axi import Core, exchange, status
from cocotbext.axi import AxiStreamFrame
from reedsolo import ReedSolomonError, RSCodec


def oracle(t: int) -> RSCodec:
    """The code of dvb-t, and of mode t - 1 of docsis, at any length."""
    return RSCodec(nsym=2 * t, fcr=0, prim=0x11D, generator=2)


def with_errors(t: int, k: int, count: int) -> bytes:
    word = oracle(t).encode(random.randbytes(k))
    for index in random.sample(range(len(word)), count):
        word[index] ^= random.randint(1, 255)
    return bytes(word)


def decode(t: int, word: bytes) -> tuple[bytes, int]:
    """The word and the m_axis_tuser that the decoder owes."""
    try:
        _, codeword, _ = oracle(t).decode(word)
    except ReedSolomonError:
        return word, 1
    changed = sum(before != after for before, after in zip(word, codeword, strict=True))
    return bytes(codeword), changed << 1


def docsis_sizes() -> list[tuple[int, int]]:
    """t and k: the longest word, the shortest, and some at random."""
    strengths = [random.randint(1, 16) for _ in range(8)]
    return [(16, 223), (1, 1), *((t, random.randint(1, 255 - 2 * t)) for t in strengths)]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def dvb_t_encoder(dut: Core) -> None:
    messages = [bytes(188), b"\xff" * 188] + [random.randbytes(188) for _ in range(10)]
    frames = await exchange(dut, [AxiStreamFrame(message) for message in messages])
    assert [frame.tdata for frame in frames] == [oracle(8).encode(message) for message in messages]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def dvb_t_decoder(dut: Core) -> None:
    counts = [*range(11), 8, 8, 16, 204]
    random.shuffle(counts)
    words = [with_errors(8, 188, count) for count in counts]
    frames = await exchange(dut, [AxiStreamFrame(word) for word in words])
    for word, frame in zip(words, frames, strict=True):
        assert (bytes(frame.tdata), status(frame)) == decode(8, word)
        # The sink gives one number only if every beat has the same status.
        assert isinstance(frame.tuser, int)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def docsis_encoder(dut: Core) -> None:
    sent = [AxiStreamFrame(random.randbytes(k), tid=t - 1, tdest=k) for t, k in docsis_sizes()]
    for message, frame in zip(sent, await exchange(dut, sent), strict=True):
        assert frame.tdata == oracle(message.tid + 1).encode(message.tdata)
        assert (frame.tid, frame.tdest) == (message.tid, message.tdest)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def docsis_decoder(dut: Core) -> None:
    sent = [
        AxiStreamFrame(with_errors(t, k, random.randint(0, t)), tid=t - 1, tdest=k)
        for t, k in docsis_sizes()
    ]
    sent.append(AxiStreamFrame(with_errors(8, 20, 12), tid=7, tdest=0))
    for word, frame in zip(sent, await exchange(dut, sent), strict=True):
        assert (bytes(frame.tdata), status(frame)) == decode(word.tid + 1, bytes(word.tdata))
        assert (frame.tid, frame.tdest) == (word.tid, word.tdest)
