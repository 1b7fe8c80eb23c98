"""The flags that grep has too give its output and its exit status."""

import os
import random
import shutil
import subprocess

import pytest

from support.grepping import cut_small, grep, save

is_gnu = shutil.which("grep") and b"GNU" in subprocess.run(["grep", "--version"], capture_output=True).stdout[:12]
pytestmark = pytest.mark.skipif(not is_gnu, reason="needs GNU grep")

# In each pair the first way to match at a place is the longest, which is the one that grep takes.
PATTERNS = {
    "cat": "EX : cat ;;",
    "é": "EQ : é ;;",
    "cat dog": 'EX : cat ;; & EX : ~" " ;; & EX : dog ;;',
    "-1": 'EX : ~"-1" ;;',
    "cats|cat|dog": "ES : (cats cat dog) ;;",
    "cat|dog": "( EX : cat ;; EX : dog ;; )",
    "dog|cat": "RULE a { EX : dog ;; } RULE b { EX : cat ;; }",
    "[0-9]+": "EC {REPEAT 1+;} : !d ;;",
    "c[a-b]+ts?": 'EQ {INTERPRET PCRE;} : ~"c[a-b]+ts?" ;;',
    "^(cat|do)": 'EQ {INTERPRET REGEX;} : ~"^(cat|do)" ;;',
}
WORDS = ["cat", "cat", "CAT", "cats", "Dog", "dog", "é", "É", "12", "-1", "_", *" " * 5, ".", "x", "other"]
FLAGS = ["-i", "-i", "-w", "-w", "-x", "-n", "-n", "-Z", "-H", "-h", "-a"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def real(*arguments):
    ran = subprocess.run(["grep", *arguments], capture_output=True, env=os.environ | {"LC_ALL": "C.UTF-8"})
    assert ran.stderr == b""
    return ran.returncode, ran.stdout


def text(rng):
    lines = ["".join(rng.choices(WORDS, k=rng.choice([0, 1, 1, 1, 2, 5]))) for _ in range(rng.choice([0, 3, 40]))]
    return "\n".join(lines) + rng.choice(["", "\n"])


@pytest.mark.parametrize("seed", range(150))
def test_selecting_and_printing(seed, monkeypatch):
    rng = random.Random(seed)
    cut_small(monkeypatch, rng.choice([1, 20, 10_000]))
    pattern, program = rng.choice(list(PATTERNS.items()))
    flags = [
        *rng.sample(FLAGS, rng.randint(0, 3)),
        *rng.choice(["", "", "", "-v", "-o", "-o", "-c", "-l", "-L"]).split(),
    ]
    flags += [f"{flag}{rng.choice([0, 1, 2, 5])}" for flag in rng.sample(["-A", "-B", "-C"], rng.randint(0, 2))]
    flags += [f"-m{rng.randint(1, 4)}"] * (rng.random() < 0.3)
    if "-x" in flags and "-o" in flags:
        flags = [flag for flag in flags if flag != "-w"]  # with all three, grep 3.8 adds empty lines
    files = [save(name, text(rng)) for name in "abc"[: rng.randint(1, 3)]]
    ran = grep(*flags, "-e", program, *files)
    assert (ran.code, ran.data) == real("-E", *flags, "-e", pattern, *files), (flags, pattern)


@pytest.mark.parametrize("seed", range(40))
def test_choosing_files(seed):
    rng = random.Random(seed)
    for folder in ("t", "t/old", "t/.git", "t/src/old", "t/a.log.d"):
        for name in ("a.log", "b.txt", ".c.log", "A.LOG", "*.x"):
            save(f"{folder}/{name}", "cat\n")
    files = ["*.log", "*.txt", "a*", "[ab].*", "[^a].*", "[!a]*", "?.log", r"\*.x", "old/*", "t/*.log", "*"]
    folders = ["old", "old/", ".*", "src", "*.d", "t", "src/old"]
    choices = [("--include", files), ("--exclude", files), ("--exclude-dir", folders)]
    flags = [f"{flag}={rng.choice(globs)}" for flag, globs in rng.choices(choices, k=rng.randint(1, 3))]
    flags += rng.choice([[], ["."], ["t"], ["t/old/a.log", "t/b.txt"], ["t/src/old", "t/a.log"]])
    ran, (code, out) = grep("-rle", "EX : cat ;;", *flags), real("-rle", "cat", *flags)
    assert (ran.code, sorted(ran.data.split())) == (code, sorted(out.split())), flags


@pytest.mark.parametrize("flags", ["-a", "-an", "-aC1", "-ao", "-ac", "-av"])
def test_binary_data_as_text(flags):
    save("blob", b"\x7fELF\0\0\xfe\ncat \xff\xc3\0\x1b\nmore\x80\n\ncat")
    ran = grep(flags, "-e", "EX : cat ;;", "blob")
    assert (ran.code, ran.data, ran.err) == (*real(flags, "cat", "blob"), "")
