"""`--replace` with `--passthru` or `--whole` changes the matches and nothing else."""

import gzip
import random

import pytest

from support.grepping import DIVIDING, Trickle, cut_small, grep, save

# Bytes that each encoding cannot read, or would write back as others.
ODD_BYTES = {
    "utf-8": [b"\xff", b"\xe2\x82 ", b"\xed\xa0\x80", "é😀\ufffd".encode()],
    "cp1252": [b"\x81", b"\xe9"],
    "cp932": [b"\x87\x90", b"\xfa\x4a", b"\x81 ", b"\x83\x73"],
    "gb18030": [b"\x81\x30\x81\x30", b"\xff "],
    "utf-16-le": [b"\0\xd8 \0", b"\0\xdc", "😀\u0a0d".encode("utf-16-le")],
    "utf-16-be": [b"\xd8\0\0 ", "😀\u0a00".encode("utf-16-be")],
    "utf-32-le": [b"\xff\xff\xff\xff"],
    "cp037": [b"\x51"],
}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("seed", range(96))
def test_every_other_byte_survives(seed, monkeypatch):
    rng = random.Random(seed)
    cut_small(monkeypatch, rng.choice([1, 30, 10_000]))
    encoding = list(ODD_BYTES)[seed % len(ODD_BYTES)]
    plain = [text.encode(encoding) for text in ("secret", "secret", "a", "\n", "\r\n", "\r", "# ")]
    parts = ["\ufeff".encode(encoding, "ignore")] * rng.randint(0, 1)
    parts += [plain[2], *rng.choices(plain + ODD_BYTES[encoding], k=rng.choice([0, 5, 80]))]
    parts += [b"\x81"] * (rng.random() < 0.2)
    data, how = b"".join(parts), rng.choice([["--passthru"], ["--whole"], ["--passthru", '--entry-start=EX : ~"#" ;;']])
    expected = b"".join("<secret>".encode(encoding) if part == plain[0] else part for part in parts)
    arguments = ["-e", "EX : secret ;;", "--replace", "<$0>", "--encoding", encoding, *how]
    assert grep(*arguments, save("log", rng.choice([bytes, gzip.compress])(data))).data == expected
    assert grep(*arguments, stdin=Trickle(data, rng.choice([1, 3, 50]))).data == expected


def test_a_match_across_lines():
    data = b"a\xff\r\nb\xfe\rc\r\n"
    across = ["--whole", "-e", 'EQ {INTERPRET PCRE;} : ~".\\n.+" ;;', save("log", data), "--replace"]
    assert grep(*across, "[$0]").data == b"a[\xff\r\nb\xfe]\rc\r\n"
    assert grep(*across, "1\n2").data == b"a1\r\n2\rc\r\n"


def test_empty_matches_at_the_ends_of_lines():
    assert grep("-e", "EC : !END ;;", "--replace=;", "--passthru", stdin="é\r\n\rb".encode()).out == "é;\r\n;\rb;"


@pytest.mark.parametrize("encoding", ["iso2022_jp", "iso2022_kr", "hz", "utf-7"])
def test_an_encoding_with_shift_states(encoding, monkeypatch):
    cut_small(monkeypatch, 1)
    save("log", "山川山\n山山\n川 a\n".encode(encoding))
    ran = grep("-e", "EX : 川 ;;", "--replace=x", "--passthru", "--encoding", encoding, "log")
    assert (ran.data.decode(encoding), ran.err) == ("山x山\n山山\nx a\n", "")


@pytest.mark.parametrize("flags", ["--passthru", "--whole", "--passthru -n"])
def test_a_line_with_an_error_survives(flags):
    ran = grep("-e", DIVIDING, "--replace=X", *flags.split(), stdin=b"n=0 kept\n")
    assert (ran.code, ran.out.removeprefix("1:")) == (2, "n=0 kept\n")


def test_a_replacement_that_the_encoding_lacks_still_hides_the_match():
    ran = grep("-e", "EX : secret ;;", "--replace=█", "--passthru", "--encoding=cp1252", stdin=b"\xe9 secret\n")
    assert (ran.code, ran.data) == (2, b"\xe9 ?\n")
    assert ":1: the replacement has '█', which CP1252 cannot hold" in ran.err
