"""No line vanishes unseen: `--stats`, `--rejects` and progress. And `--strip-color`, which saves lines from that."""

import gzip
import os
import random
import re
from pathlib import Path

import pytest

from support.grepping import Terminal, cut_small, grep, save

TOOK = ["-t", "took {ms:int}"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("log", "took 1\n  and more\ntook 20\ntook ?\n\ntook 300\n")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("", "3 of 6 lines did not match"),
        ("-c", "3 of 6 lines did not match"),
        ("-m2 -A1", "1 of 3 lines did not match"),
        ("-m1", "0 of 1 line did not match"),
        ("--where ms>100", "3 of 6 lines did not match, and --where left out 2 more"),
        ("--entry-template took", "1 of 4 entries did not match"),
    ],
)
def test_stats(flags, said):
    assert grep(*TOOK, "--stats", *flags.split(), "log").err == f"{said}\n"


def test_a_terminal_is_told_when_records_go_out():
    assert grep(*TOOK, "--csv", stdin=b"x\n" * 1_999 + b"took 1", err=Terminal()).err == (
        "1,999 of 2,000 lines did not match\n"
    )
    assert grep(*TOOK, "log", err=Terminal()).err == grep(*TOOK, "--csv", "log").err == ""


@pytest.mark.parametrize("seed", range(24))
def test_every_line_is_selected_or_rejected(seed, monkeypatch):
    rng = random.Random(seed)
    cut_small(monkeypatch, rng.choice([1, 40, 10_000]))
    lines = rng.choices(["took 5", "took x", "é", "", f"took {'9' * 5_000}"], [3, 1, rng.choice([1, 30]), 1, 1], k=80)
    limit = rng.choice([3, 999])
    log = save("log", "".join(line + "\r\n" for line in lines))
    ran = grep(*TOOK, "--records", "--stats", "--rejects=bad", f"-m{limit}", f"--jobs={1 + (seed % 6 == 0)}", log)
    ends = [number for number, line in enumerate(lines, 1) if line == "took 5"]
    searched = lines[: ends[limit - 1]] if len(ends) >= limit else lines
    rejected = [line for line in searched if line != "took 5"]
    assert Path("bad").read_text("utf-8").splitlines() == rejected
    assert len(ran.records) + len(rejected) == len(searched)
    assert ran.err.splitlines()[-1] == f"{len(rejected)} of {len(searched)} lines did not match"


@pytest.mark.parametrize("size", [1, 10_000])
def test_an_entry_that_is_too_long_is_rejected_whole(size, monkeypatch):
    cut_small(monkeypatch, size)
    log = save("log", "took 1\ntook 2\n" + " at f\n" * 5 + "took 3\n")
    ran = grep(*TOOK, "--entry-template=took", "--max-entry-size=9", "--rejects=bad", "--stats", log)
    assert (ran.out, Path("bad").read_text()) == ("took 1\ntook 3\n", "took 2\n" + " at f\n" * 5)
    assert ran.err.endswith("\n1 of 3 entries did not match\n")


def test_rejects_never_take_the_place_of_the_input():
    assert grep(*TOOK, "--rejects=./log", "l*") == (2, "", "beryl-grep: ./log: --rejects would overwrite this input\n")
    assert grep(*TOOK, "--rejects=rejected", "-rc") == (0, "log:3\n", "")
    assert Path("rejected").read_text() == "  and more\ntook ?\n\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_rejects_that_cannot_be_written():
    ran = grep(*TOOK, "-c", "--rejects=/dev/full", "log")
    assert ran == (
        2,
        "",
        "beryl-grep: /dev/full: No space left on device\n",
    )


def test_progress_has_the_total_and_the_time_left(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("beryl_transpile.grep.output.progress.DELAY_SECONDS", 0)
    monkeypatch.setattr("beryl_transpile.grep.output.progress._INTERVAL_SECONDS", 0)
    data = random.Random(1).randbytes(300_000).hex("\n", 40).encode()
    files = save("a", data), save("b.gz", gzip.compress(data))
    shown = re.findall(r"(\S+) of (\S+) MB, (\d+:\d\d) left", grep(*TOOK, *files, err=Terminal()).err)
    total = f"{sum(map(os.path.getsize, files)) / 1e6:.1f}"
    assert (shown[0][:2], shown[-1]) == (("0.6", total), (total, total, "0:00"))
    assert "0.6 MB searched" in grep(*TOOK, stdin=data, err=Terminal()).err


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        ("-n", "1:took 12\n3:took 3 link\n"),
        ("--replace=$ms --passthru", "12\n  more\n3 link\n"),
        ("--entry-template=took -m1", "took 12\n  more\n"),
        ("--whole -o", "took 12\ntook 3\n"),
    ],
)
def test_colours_are_stripped(flags, out, monkeypatch):
    cut_small(monkeypatch, 1)
    log = "\x1b[1;32mto\x1b[0mok \x1b[38:5:9m12\x1b(B\x1b[m\n  more\n\x1b[Ktook 3 \x1b]8;;file:a\x1b\\link\x1b]8;;\a\n"
    assert grep(*TOOK, "--strip-color", *flags.split(), save("log", log)) == (0, out, "")
