#!/usr/bin/env python3
"""Rebuilds the tables of docs/results.md, and the LUT counts that the tests hold cores to.

Usage: synth/results.py [TABLE..], where a table is `peers`, `options`, `keys`, `memories`,
`packets`, `convolutional`, `links`, `crc`, `wide-crc`, `devices`, `wide` or `estimates`. With none,
all are rebuilt.
"""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count, environ
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "results.md"
LUT_COUNTS = ROOT / "synth" / "luts.json"
FECGEN = environ.get("FECGEN")

Report = dict[str, Any]


@dataclass(frozen=True)
class Peer:
    """Another open core's figures, from the same flow on the same device."""

    name: str
    luts: int
    cells: int = 0
    rams: int = 0
    mhz: float = 0
    clocks: int = 0


HEADLINES = {
    "dvb-t --low-latency": Peer("dshekhalev/FEC `rs_dec`", 2234, 2472, 2, 109.7, 204),
    "rs:255,223,first-root=0 --low-latency": Peer(
        "dshekhalev/FEC `rs_dec`", 3972, 4277, 2, 97.6, 255
    ),
    "dvb-t --core encoder": Peer("dshekhalev/FEC `rs_enc`", 180, 187, 0, 194.1, 204),
    "bch:15,5 --low-latency": Peer("dshekhalev/FEC `bch_dec`", 374, 491, 0, 135.0, 15),
    "nand-t8 --parallel 8 --lsb-first --low-latency": Peer(
        "russdill/bch_verilog", 3483, 3547, 0, 135.8, 527
    ),
    "conv:171/133": Peer("dshekhalev/FEC `vit_dec`", 0, 2818, 6, 113.3, 1),
    "secded:72,64 --combinational": Peer("lowRISC/opentitan", 183),
}

CRC_PEERS = {
    "crc-32 --parallel 8 --core encoder": Peer("`axis_eth_fcs_insert`", 0, 222, 0, 86.8),
    "crc-32 --parallel 8 --strip-parity": Peer("`axis_eth_fcs_check`", 0, 215, 0, 112.8),
    "crc-32 --parallel 64 --core encoder --target ecp5-25k": Peer(
        "`axis_eth_fcs_insert_64`", 0, 2334, 0, 84.9
    ),
}

WIDE_CRC = [
    "crc-32 --parallel 64 --core encoder --logic-levels 3 --target ecp5-25k",
    "crc-32 --parallel 64 --strip-parity --logic-levels 3 --target ecp5-25k",
    "crc-32 --parallel 512 --no-backpressure --logic-levels 1 --target ecp5-85k",
    "crc-32 --parallel 512 --logic-levels 1 --target ecp5-85k",
]

OPTIONS = [
    "dvb-t",
    "dvb-t --low-latency --optimize speed",
    "dvb-t --erasures",
    "dvb-t --core encoder --optimize speed",
    "ccsds-223",
    "ccsds-223 --interleave 5",
    "bch:15,5",
    "bch:15,5 --low-latency --optimize speed",
    "golay23",
    "nand-t8 --parallel 8 --lsb-first --low-latency --optimize speed",
]

KEYS = [
    "10gbase-r",
    "10gbase-r --parallel 32",
    "10gbase-r --parallel 64",
    "golay24",
    "nand-t8,mask=erased --parallel 8 --lsb-first --low-latency",
    "rs:40,36,m=8,first-root=0,puncture=12",
]

MEMORIES = [
    "secded:39,32 --core ram --depth 1024 --byte-writes --scrub",
    "secded:39,32 --core ram --depth 1024 --byte-writes --scrub --optimize speed",
    "secded:39,32 --core ram --depth 1024",
    "bch:45,32,extend=1 --core ram --depth 1024 --byte-writes --scrub",
    "rs:12,8,m=4 --core ram --depth 1024 --byte-writes --scrub",
    "bch:45,32,extend=1 --combinational",
    "bch:79,64,extend=1 --combinational",
    "rs:18,16,m=8 --combinational",
    "rs:19,16,m=8 --combinational",
    "rs:36,32,m=8 --combinational",
    "rs:18,14,m=8 --combinational --erasures",
    "secded:72,64 --low-latency --logic-levels 9 --syndrome",
    "bch:45,32,extend=1 --parallel 45 --optimize speed",
    "rs:18,14,m=8 --parallel 18 --logic-levels 4",
    "nand-t8,mask=erased --parallel 8 --whole-bytes --positions",
    "nand-t8,mask=erased --parallel 8 --whole-bytes",
]

PACKETS = [
    "dvb-t --variable-length --low-latency",
    "dvb-t --variable-length",
    "dvb-t --variable-length --min-length 64 --low-latency",
    "dvb-t --variable-length --core encoder",
    "docsis --low-latency",
    "docsis",
    "rs:255,223,first-root=0",
    "docsis --core encoder",
    "wimax --low-latency",
    "nand-t8 --parallel 8 --lsb-first --variable-length --low-latency",
]

CONVOLUTIONAL = [
    "conv:171/133 --core encoder",
    "conv:7/5",
    "conv:171/133 --soft-bits 1",
    "conv:171/133,tail=zero --error-mask",
    "dvb-conv,rate=3/4",
    "conv:171/133 --clocks-per-bit 4",
    "conv:171/133 --clocks-per-bit 16",
    "conv:561/753 --clocks-per-bit 16 --traceback 64",
]

LINKS = [
    "ccsds-tm,interleave=5 --parallel 2",
    "ccsds-tm,interleave=5 --parallel 2 --core encoder",
    "dvb-s,rate=3/4 --parallel 2",
    "dvb-s,rate=3/4 --parallel 2 --core encoder",
    "dvb-c --parallel 8",
    "ccsds-cltu",
]

DEVICES = [
    "dvb-t --target ice40-up5k",
    "dvb-t --target ecp5-25k",
    "dvb-t --target xc7",
    "dvb-t --low-latency --target xc7",
    "dvb-s2-normal --parallel 8 --lsb-first --low-latency --target ecp5-25k",
    "dvb-s2 --parallel 8 --lsb-first --low-latency --target ecp5-85k",
    "kp4 --parallel 8 --low-latency --target ecp5-85k",
]

WIDE = [
    "kp4 --parallel 32 --low-latency --optimize speed --target ecp5-85k --no-pins",
    "kp4 --parallel 32 --low-latency --optimize speed --target xc7",
    "g709 --interleave 16 --parallel 16 --low-latency --target ecp5-85k --no-pins",
    "g709 --interleave 16 --parallel 16 --low-latency --target xc7",
    "nand-t8 --parallel 32 --lsb-first --low-latency --target ecp5-85k --no-pins",
]

QUESTIONS = [
    "--data-bits 16 --p 1e-3 --word-error-rate 1e-6",
    "--data-bits 64 --p 1e-9 --word-error-rate 1e-13",
    "--data-bits 512 --p 1e-4 --word-error-rate 1e-9",
    "--data-bits 1504 --ebn0 7 --bit-error-rate 1e-10",
    "--data-bits 4096 --p 1e-4 --word-error-rate 1e-12",
]


def json_lines(arguments: str) -> list[Report]:
    program = [FECGEN] if FECGEN else ["cargo", "run", "--quiet", "--release", "--"]
    command = [*program, *arguments.split(), "--json"]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if not done.stdout:
        sys.exit(f"fecgen {arguments} failed")
    print(f"done: {arguments}", file=sys.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def synthesise(arguments: str, seeds: str) -> Report:
    """The report of `fecgen synth`, for the seed with the median clock rate."""
    is_placed = "xc7" not in arguments and "--no-place" not in arguments
    return json_lines(f"synth {arguments} --seed {seeds}" if is_placed else f"synth {arguments}")[0]


def synthesise_all(cores: list[str], seeds: str) -> dict[str, Report]:
    with ThreadPoolExecutor(cpu_count()) as pool:
        return dict(zip(cores, pool.map(lambda core: synthesise(core, seeds), cores), strict=True))


def markdown(headings: list[str], rows: list[list[object]]) -> str:
    lines: list[Sequence[object]] = [headings, ["---", *["--:"] * (len(headings) - 1)], *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def clock_rate(report: Report) -> str:
    if report["fits"] is False:
        return "does not fit"
    return f"{report['fmax_mhz']:.1f}" if report["fmax_mhz"] else ""


def peers_table() -> str:
    reports = synthesise_all(list(HEADLINES), "1,2,3")
    luts = {core: report["luts"] for core, report in reports.items()}
    LUT_COUNTS.write_text(json.dumps(luts, indent=2) + "\n")
    rows: list[list[object]] = []
    for core, peer in HEADLINES.items():
        ours = reports[core]
        if not peer.mhz:
            rows.append([f"`{core}`", ours["luts"], *[""] * 5])
            rows.append([f"&emsp;{peer.name}", peer.luts, *[""] * 5])
            continue
        cells, clocks = ours["logic_cells"], ours["clocks_per_word"]
        merit = (ours["fmax_mhz"] / cells / clocks) / (peer.mhz / peer.cells / peer.clocks)
        figures = [ours["luts"], cells, ours["block_rams"], clock_rate(ours), clocks]
        rows.append([f"`{core}`", *figures, f"**{merit:.2f}**"])
        theirs = [peer.luts or "", peer.cells, peer.rams, peer.mhz, peer.clocks]
        rows.append([f"&emsp;{peer.name}", *theirs, "1"])
    return markdown(["core", "LUT4", "cells", "RAMs", "MHz", "clocks a word", "merit"], rows)


def crc_table() -> str:
    rows: list[list[object]] = []
    for core, peer in CRC_PEERS.items():
        ours = synthesise(core, "1" if "ecp5" in core else "1,2,3")
        merit = (ours["fmax_mhz"] / ours["logic_cells"]) / (peer.mhz / peer.cells)
        rows.append([f"`{core}`", ours["logic_cells"], clock_rate(ours), f"**{merit:.2f}**"])
        rows.append([f"&emsp;{peer.name}", peer.cells, peer.mhz, "1"])
    return markdown(["core", "cells", "MHz", "merit"], rows)


def plain_table(cores: list[str], seeds: str) -> str:
    rows: list[list[object]] = []
    for core, report in synthesise_all(cores, seeds).items():
        luts = report["luts"] + report["memory_luts"]
        counts = [luts, report["flip_flops"], report["block_rams"]]
        rate = f"{report['gbit_per_second']:.2f}" if report["gbit_per_second"] else ""
        cells = report["logic_cells"] or ""
        rows.append([f"`{core}`", *counts, cells, clock_rate(report), rate, report["latency"]])
    headings = ["core", "LUTs", "flip-flops", "RAMs", "cells", "MHz", "Gbit/s", "latency"]
    return markdown(headings, rows)


def estimates_table() -> str:
    rows: list[list[object]] = []
    for question in QUESTIONS:
        estimates = {
            choice["command"].removeprefix("fecgen generate ") + " --no-place": choice["luts"]
            for choice in json_lines(f"choose {question}")
        }
        luts = {core: own["luts"] for core, own in synthesise_all(list(estimates), "").items()}
        errors = sorted(estimates[core] / luts[core] - 1 for core in luts)
        spread = [f"{error:+.0%}" for error in (errors[0], median(errors), errors[-1])]
        sizes = f"{min(luts.values())} to {max(luts.values())}"
        rows.append([f"`{question}`", len(luts), sizes, *spread])
    return markdown(["`choose`", "cores", "Yosys's LUTs", "lowest", "median", "highest"], rows)


def main() -> None:
    tables: dict[str, Callable[[], str]] = {
        "peers": peers_table,
        "options": lambda: plain_table(OPTIONS, "1,2,3"),
        "keys": lambda: plain_table(KEYS, "1,2,3"),
        "memories": lambda: plain_table(MEMORIES, "1,2,3"),
        "packets": lambda: plain_table(PACKETS, "1,2,3"),
        "convolutional": lambda: plain_table(CONVOLUTIONAL, "1,2,3"),
        "links": lambda: plain_table(LINKS, "1,2,3"),
        "crc": crc_table,
        "wide-crc": lambda: plain_table(WIDE_CRC, "1"),
        "devices": lambda: plain_table(DEVICES, "1"),
        "wide": lambda: plain_table(WIDE, "1"),
        "estimates": estimates_table,
    }
    names = sys.argv[1:] or list(tables)
    if not set(names) <= set(tables):
        sys.exit(__doc__)
    for name in names:
        table = tables[name]()
        print(table)
        between_marks = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
        PAGE.write_text(between_marks.sub(table, PAGE.read_text(), count=1))


if __name__ == "__main__":
    main()
