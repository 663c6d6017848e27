"""Seconds that a peer with a Python binding takes over a file. `cargo bench` runs it.

Usage: python_bench.py bch INPUT OUTPUT   corrects nand-t8 sectors with Linux's BCH, through bchlib
       python_bench.py crc INPUT          checks the CRC-32 at the end of a file with zlib
"""

import sys
import time
import zlib
from pathlib import Path

import bchlib

DATA, SECTOR = 512, 525
CRC_RESIDUE = 0x2144DF1C


def correct_sectors(source: Path, target: Path) -> float:
    """Only the calls are timed, so the slicing and the files cost the peer nothing."""
    bch, dump = bchlib.BCH(8, m=13), bytearray(source.read_bytes())
    sectors = [
        (dump[at : at + DATA], dump[at + DATA : at + SECTOR]) for at in range(0, len(dump), SECTOR)
    ]
    decode, correct, started = bch.decode, bch.correct, time.perf_counter()
    for data, parity in sectors:
        if decode(data, parity):
            correct(data, parity)
    seconds = time.perf_counter() - started
    target.write_bytes(b"".join(data + parity for data, parity in sectors))
    return seconds


def check_crc(source: Path) -> float:
    crc, buffer, started = 0, memoryview(bytearray(1 << 16)), time.perf_counter()
    with source.open("rb", buffering=0) as file:
        while length := file.readinto(buffer):
            crc = zlib.crc32(buffer[:length], crc)
    if crc != CRC_RESIDUE:
        sys.exit("the CRC is wrong")
    return time.perf_counter() - started


if __name__ == "__main__":
    job, paths = sys.argv[1], map(Path, sys.argv[2:])
    print(correct_sectors(*paths) if job == "bch" else check_crc(*paths))
