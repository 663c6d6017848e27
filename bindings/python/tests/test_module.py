"""The module's classes, with reedsolo and zlib as oracles."""

import array
import random
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor

import fecgen
import numpy as np
import pytest
from reedsolo import RSCodec

DVB = fecgen.Code("dvb-t")
SMALL = fecgen.Code("rs:7,3")
CODEWORD = [1, 2, 3, 0, 0, 1, 3]


def test_a_code_agrees_with_reedsolo():
    rng, oracle = random.Random(1), RSCodec(nsym=16, fcr=0, prim=0x11D, generator=2)
    for errors in range(9):
        message = rng.randbytes(188)
        word = oracle.encode(message)
        assert DVB.encode(message) == word
        places = rng.sample(range(204), 16 - errors)
        for place in places:
            word[place] ^= rng.randint(1, 255)
        decoded = DVB.decode(word, erased=places[errors:])
        assert (decoded.message, decoded.failed) == (message, False)
        assert decoded.codeword == oracle.encode(message)
        assert decoded.positions == sorted(203 - place for place in places)
        assert decoded.corrected == len(places)


def test_a_word_that_fails_is_as_it_was_received():
    decoded = SMALL.decode([1, 2, 3, 1, 1, 0, 0], erased=())
    assert (decoded.failed, decoded.corrected, decoded.codeword) == (True, 0, [1, 2, 3, 1, 1, 0, 0])


def test_results_are_of_the_sort_that_was_given():
    for sort in bytes, bytearray:
        assert SMALL.encode(sort([1, 2, 3])) == bytes(CODEWORD)
    for message in [1, 2, 3], (1, 2, 3), range(1, 4), array.array("H", [1, 2, 3]):
        assert SMALL.encode(message) == CODEWORD
    for dtype in "uint8", "int64", ">u2":
        codeword = SMALL.encode(np.array([1, 9, 2, 9, 3], dtype)[::2])
        assert (codeword.tolist(), codeword.dtype.name) == (CODEWORD, np.dtype(dtype).name)
    assert fecgen.Code("kp4").encode(np.ones(514, "uint8")).dtype == "uint16"
    assert fecgen.Code("hamming:7,4").encode(np.ones(4, bool)).tolist() == [1] * 7


def test_erasures_are_indices_or_flags():
    flags = [True] * 4 + [False] * 3
    for erased in [3, 0, 1, 2, 0], range(4), {0, 1, 2, 3}, flags, np.array(flags), np.arange(4):
        assert SMALL.decode([0, 0, 0, 7, 0, 1, 3], erased).codeword == CODEWORD


def test_many_words_give_what_each_gives_alone():
    rng = np.random.default_rng(1)
    messages = rng.integers(0, 8, (300, 3), "uint8")
    words = SMALL.encode_many(messages) ^ (rng.random((300, 7)) < 0.3)
    erased = rng.random((300, 7)) < 0.1
    alone = [SMALL.decode(word.tolist(), flags) for word, flags in zip(words, erased, strict=True)]
    arrays, lists = (
        SMALL.decode_many(np.asfortranarray(words), erased),
        SMALL.decode_many(words.tolist(), erased.tolist()),
    )
    for field in "codeword", "message", "failed", "corrected":
        due = [getattr(word, field) for word in alone]
        assert getattr(arrays, field).tolist() == getattr(lists, field) == due
    assert arrays.positions == [word.positions for word in alone]
    assert 0 < arrays.failed.sum() < 300
    assert SMALL.encode_many([b"\1\2\3", [1, 2, 3]]) == [bytes(CODEWORD), CODEWORD]
    assert SMALL.encode_many(messages[:0]).shape == (0, 7)


def test_blocks_short_words_and_packed_bytes():
    assert fecgen.Code("rs:7,3", interleave=2).encode([1, 0, 2, 0, 3, 0])[::2] == CODEWORD
    assert fecgen.Code("rs:7,3", variable_length=True).encode([1]) == [1, 3, 1, 2, 3]
    nand = fecgen.Code("nand-t8,mask=erased")
    assert nand.encode_packed(b"\xff" * 512) == b"\xff" * 525
    assert nand.decode_packed(b"\x7f" + b"\xff" * 524).positions == [4199]


def test_other_threads_run_while_many_words_are_decoded():
    words, progress = np.ones((2000, 204), "uint8"), []
    decoding = threading.Thread(
        target=lambda: (DVB.decode_many(words.tolist()), progress.append("done"))
    )
    # With so long an interval, this thread runs again only when the other lets go of the lock.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        decoding.start()
        progress.append("meanwhile")
    finally:
        sys.setswitchinterval(usual)
    decoding.join()
    assert progress == ["meanwhile", "done"]
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda _: SMALL.decode(CODEWORD).message == [1, 2, 3], range(100)))


def test_a_crc_agrees_with_zlib():
    data = random.Random(2).randbytes(1000)
    crc = fecgen.Crc("crc-32")
    for sort in data, list(data), np.frombuffer(data, "uint8"):
        assert (crc.checksum(sort), crc.width) == (zlib.crc32(data), 32)
    [sent] = fecgen.Encoder("crc-32").push(data)
    assert sent.symbols == data + zlib.crc32(data).to_bytes(4, "little")
    assert fecgen.Decoder("crc-32").push(sent.symbols[:-1] + b"?")[0].failed


def test_a_convolutional_code_is_decoded_from_soft_values():
    name, rng = "conv:171/133,tail=zero", np.random.default_rng(3)
    bits = rng.integers(0, 2, 500, "uint8")
    [sent] = fecgen.Encoder(name).push(bits)
    for phase, generator in enumerate([0o171, 0o133]):
        taps = [int(digit) for digit in f"{generator:07b}"]
        assert (sent.symbols[phase::2] == np.convolve(bits, taps) % 2).all()
    soft = np.rint(60.0 * sent.symbols - 30 + rng.normal(0, 15, len(sent.symbols))).astype("int8")
    for sort in soft, soft.tolist(), soft.tobytes():
        [found] = fecgen.Decoder(name).push_soft(sort)
        assert list(found.symbols) == bits.tolist() and found.corrected > 0


def test_a_link_finds_its_frames_in_pieces_of_a_stream():
    frames = [bytes([number]) * 223 for number in range(6)]
    encoder, decoder = fecgen.Encoder("ccsds-tm"), fecgen.Decoder("ccsds-tm")
    sent = [piece for frame in frames for piece in encoder.push(frame)] + encoder.finish()
    bits = bytes(10) + b"".join(piece.symbols for piece in sent)
    found = [
        frame for at in range(0, len(bits), 999) for frame in decoder.push(bits[at : at + 999])
    ]
    assert [frame.symbols for frame in found + decoder.finish() if not frame.failed] == frames
    with pytest.raises(ValueError, match="has been finished"):
        decoder.push(bits)


def test_a_core_has_the_command_lines_options():
    core = fecgen.Core(
        "rs:14,10,m=8", mode=["rs:12,10,m=8"], tag_bits=3, erasures=False, name="dut"
    )
    widths = {port.name: port.width for port in core.ports if port.is_input}
    assert (core.name, widths["s_axis_tid"], widths["s_axis_tdest"]) == ("dut", 1, 3)
    assert "s_axis_tuser" not in widths
    assert f"latency of {core.latency} clocks" in core.verilog() and core.clocks_per_word == 14
    assert core.files("VHDL")["dut.vhd"] == core.vhdl() and "dut_tb.v" in core.files(seed=2)
    assert fecgen.Core("gf:16", core="multiplier", by="a^3").latency == 0
    assert fecgen.info("bch:15,5")["t"] == 3


def test_the_hard_words_have_the_references_answers():
    code, core = fecgen.Code("rs:15,9"), fecgen.Core("rs:15,9", erasures=True, low_latency=True)
    cases = list(core.cases(500, seed=7))
    for case in cases:
        [answer], due = case.answers, code.decode(case.symbols, case.erased)
        assert (answer.failed, answer.corrected) == (due.failed, due.corrected)
        assert answer.symbols == (None if due.failed else due.codeword)
    assert {case.answers[0].corrected for case in cases} == set(range(7))
    words = [[case.symbols for case in core.cases(20, seed)] for seed in (7, 8)]
    assert words[0] == [case.symbols for case in cases[:20]] != words[1]
    assert next(core.cases(10**18)).answers


@pytest.mark.parametrize(
    "name", ["nrzm", "rs:15,9,mask=0x1/0x2", "crc-8 then rs:12,8,m=8 then sync:0x1ACFFC1D"]
)
def test_the_hard_words_of_a_core_with_state_are_one_stream(name):
    core, encoder = (
        fecgen.Core(name, core="encoder", parallel=None if name.startswith("rs") else 8),
        fecgen.Encoder(name),
    )
    for case in core.cases(20):
        due = [symbol for frame in encoder.push(case.symbols) for symbol in frame.symbols]
        assert [symbol for answer in case.answers for symbol in answer.symbols] == due


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: fecgen.Code("rs:7,9"), "k"),
        (lambda: fecgen.Code("crc-32"), "is a CRC"),
        (lambda: fecgen.Code("rs:7,3", interleave=0), "depth"),
        (lambda: fecgen.Crc("crc-33"), "crc-33"),
        (lambda: fecgen.Decoder("nothing"), "nothing"),
        (lambda: SMALL.encode([1, 2]), "3 symbols, not 2"),
        (lambda: SMALL.encode([1, 2, 8]), "8"),
        (lambda: SMALL.encode([1, 2, -1]), "-1 is not a symbol"),
        (lambda: SMALL.encode([1, 2, 1 << 70]), "is not a symbol"),
        (lambda: SMALL.encode([1, 2, 3.0]), "3.0 is not a symbol"),
        (lambda: SMALL.encode("123"), "'1' is not a symbol"),
        (lambda: SMALL.encode(np.array([1, 2, 65539])), "65539 is not a symbol"),
        (lambda: SMALL.encode(np.array([1, 2, -1], "int16")), "-1 is not a symbol"),
        (lambda: SMALL.encode(np.ones(3)), "array of integers"),
        (lambda: SMALL.encode(np.ones((1, 3), int)), "encode_many"),
        (lambda: SMALL.encode_many([[1, 2, 3], [1]]), "word 1: "),
        (lambda: SMALL.encode_many(np.ones((2, 0), int)), "word 0: "),
        (lambda: SMALL.decode(CODEWORD, [7]), "index 7"),
        (lambda: SMALL.decode(CODEWORD, [-1]), "-1 is not the index"),
        (lambda: SMALL.decode(CODEWORD, [True]), "1 erasure flags for 7"),
        (lambda: SMALL.decode_many([CODEWORD], []), "0 entries for 1"),
        (lambda: fecgen.Code("kp4").encode(bytes(514)), "does not fit a byte"),
        (lambda: fecgen.Decoder("conv:7/5").push_soft([0.5, 1]), "not a soft value"),
        (lambda: fecgen.Decoder("conv:7/5").push_soft(np.array([200, 1])), "200 is not"),
        (lambda: fecgen.Decoder("rs:7,3").push_soft([1]), "soft values"),
        (lambda: fecgen.Core("rs:7,3", paralel=2), "--parallel"),
        (lambda: fecgen.Core("rs:7,3", parallel=99), "--parallel"),
        (lambda: fecgen.Core("rs:7,3", name="signal").vhdl(), "reserved in VHDL"),
        (lambda: fecgen.Core("rs:7,3").files("c"), "verilog or vhdl"),
    ],
)
def test_bad_input_is_a_value_error_that_names_its_cause(action, cause):
    with pytest.raises(ValueError, match=cause):
        action()
