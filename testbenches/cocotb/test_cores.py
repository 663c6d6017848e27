"""Generates cores and runs the cocotb tests on them.

FECGEN names the binary; by default it is the one on the PATH.
"""

import os
import subprocess
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

FECGEN = os.environ.get("FECGEN", "fecgen")


def run(module: str, top: str, arguments: str, folder: Path) -> None:
    """Runs the module's test that has the core's name."""
    command = [FECGEN, "generate", *arguments.split(), "--timescale", "1ns/1ps", "--name", top]
    subprocess.run([*command, "--out", folder], check=True)
    runner = get_runner("icarus")
    runner.build(sources=[folder / f"{top}.v"], hdl_toplevel=top, build_dir=folder)
    results = runner.test(test_module=module, hdl_toplevel=top, testcase=top, seed=1)
    tests, failures = get_results(results)
    assert (tests, failures) == (1, 0)


@pytest.mark.parametrize("optimize", ["area", "speed"])
@pytest.mark.parametrize("core", ["encoder", "decoder"])
def test_dvb_t_agrees_with_reedsolo(core: str, optimize: str, tmp_path: Path) -> None:
    run("reed_solomon", f"dvb_t_{core}", f"dvb-t --core {core} --optimize {optimize}", tmp_path)


@pytest.mark.parametrize("core", ["encoder", "decoder"])
def test_docsis_agrees_with_reedsolo_at_any_length(core: str, tmp_path: Path) -> None:
    arguments = f"docsis --core {core} --parallel 2 --whole-bytes --tag-bits 8"
    run("reed_solomon", f"docsis_{core}", arguments, tmp_path)


@pytest.mark.parametrize(
    ("job", "options"), [("append", "--core encoder"), ("check", ""), ("strip", "--strip-parity")]
)
def test_ethernet_frames_agree_with_zlib(job: str, options: str, tmp_path: Path) -> None:
    run("ethernet", f"fcs_{job}", f"crc-32 --parallel 64 {options}", tmp_path)
