"""The examples, the manual's lines, the stubs and the command."""

import doctest
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import fecgen
import pytest

BINDING = Path(__file__).parent.parent
COMMAND = [sys.executable, "-c", "import fecgen, sys; sys.exit(fecgen.main())"]


def run(folder: Path, *command: object) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)


def test_the_scoreboard_passes_a_sound_core_and_fails_a_broken_one(tmp_path: Path) -> None:
    example = BINDING / "examples/cocotb_scoreboard.py"
    sound = run(tmp_path, sys.executable, example)
    assert sound.returncode == 0 and "TESTS=1 PASS=1" in sound.stdout, sound.stdout + sound.stderr

    text = (tmp_path / "decoder.v").read_text()
    assert "roots != length" in text
    (tmp_path / "broken.v").write_text(text.replace("roots != length", "roots > length"))
    broken = run(tmp_path, sys.executable, example, "broken.v")
    assert broken.returncode != 0 and "PASS=0 FAIL=1" in broken.stdout


@pytest.mark.parametrize(
    ("example", "design", "joint", "data"),
    [
        ("amaranth_design", "amaranth_link", "__", "payload"),
        ("litex_pipeline", "litex_link", "_", "data"),
    ],
)
def test_a_design_corrects_its_channel(
    example: str, design: str, joint: str, data: str, tmp_path: Path
) -> None:
    made = run(tmp_path, sys.executable, BINDING / f"examples/{example}.py")
    assert made.returncode == 0, made.stderr
    fields = {"DATA": data, "VALID": "valid", "READY": "ready"}
    names = [
        f"-D{side.upper()}_{macro}={side}{joint}{field}"
        for side in ("sink", "source")
        for macro, field in fields.items()
    ]
    for spacing, verdict in (16, "PASS"), (4, "FATAL"):
        sources = [f"{design}.v", BINDING / "tests/link_tb.v"]
        built = run(tmp_path, "iverilog", "-g2012", f"-DSPACING={spacing}", *names, *sources)
        assert built.returncode == 0, built.stderr
        assert run(tmp_path, "vvp", "a.out").stdout.startswith(verdict)


def test_the_manuals_lines_give_what_it_shows() -> None:
    page = (BINDING / "../../docs/languages.md").read_text()
    lines = "".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    failed, tried = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(lines, {}, "languages.md", None, 0)
    )
    assert failed == 0 and tried > 10


def test_the_stubs_are_those_of_the_module(tmp_path: Path) -> None:
    (tmp_path / "fecgen.pyi").write_text((BINDING / "fecgen.pyi").read_text())
    checked = run(tmp_path, sys.executable, "-m", "mypy.stubtest", "fecgen")
    assert checked.returncode == 0, checked.stdout


def test_the_command_has_its_output_and_its_statuses(tmp_path: Path) -> None:
    assert run(tmp_path, *COMMAND, "--version").stdout == f"fecgen {fecgen.__version__}\n"
    assert run(tmp_path, *COMMAND, "encode", "rs:7,3", "1,2,3").stdout == "1 2 3 0 0 1 3\n"
    assert run(tmp_path, *COMMAND, "decode", "rs:7,3", "1,2,3,1,1,0,0").returncode == 1
    assert run(tmp_path, *COMMAND, "info", "rs:7,9").returncode == 2
    run(tmp_path, *COMMAND, "simulate", "bch:15,5", "x^3", "--html", "t.html")
    assert "fecgen simulate bch:15,5 " in (tmp_path / "t.html").read_text()


def test_ctrl_c_stops_the_command() -> None:
    arguments = ["encode", "rs:7,3", "--input", "-"]
    with subprocess.Popen(
        [*COMMAND, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as command:
        assert command.stdin and command.stdout
        # Its first output shows that the command has taken over from Python.
        os.write(command.stdin.fileno(), b"1 2 3\n" * 10_000)
        command.stdout.read(1)
        command.send_signal(signal.SIGINT)
        assert command.wait(timeout=60) == -signal.SIGINT
