"""Archives, and binary data on a terminal."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from support.grepping import ERROR, Terminal, Trickle, grep, save

TEXT = b"fine\nan error\n"
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
try:
    from compression import zstd

    PACKERS["zstd"] = zstd.compress
except ImportError:
    pass
each_kind = pytest.mark.parametrize("kind", PACKERS)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_kind
def test_streams_joined_padded_and_byte_by_byte(kind):
    pack = PACKERS[kind]
    data = pack(TEXT) + pack(b"") + bytes(4) + pack(b"filler\n" * 30_000 + TEXT)
    expected = (0, "2:an error\n30004:an error\n", "")
    assert grep("-ne", ERROR, save("log", data)) == grep("-ne", ERROR, stdin=Trickle(data)) == expected


@each_kind
def test_a_broken_archive_is_reported_after_its_lines(kind):
    packed = PACKERS[kind](TEXT)
    cut = grep("-e", ERROR, save("cut", packed + packed[:12]))
    assert cut == (2, "an error\n", f"beryl-grep: cut: the {kind} data is cut short\n")
    code, out, err = grep("-e", ERROR, save("bad", packed + b"\xff" + packed[1:]))
    assert (code, out, f"the {kind} data is damaged" in err) == (2, "an error\n", True)


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.log", data)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [zipped(TEXT), b"\x04\x22\x4d\x18error", b"\x28\xb5\x2f\xfd\xfferror", gzip.compress(bz2.compress(TEXT))],
    ids=["zip", "lz4", "zstd", "nested"],
)
def test_what_cannot_be_unpacked_is_an_error(data):
    code, _, err = grep("-le", ERROR, save("log", data))
    assert (code, err[:17]) == (2, "beryl-grep: log: ")


@pytest.mark.parametrize("flag", ["-a", "--encoding=latin-1"])
def test_its_bytes_can_be_asked_for(flag):
    code, out, err = grep("-ce", ERROR, flag, save("log", zipped(TEXT)))
    assert (code, out, "warning: log: this zip data cannot be unpacked" in err) == (0, "1\n", True)


def test_text_that_looks_like_a_signature():
    assert grep("-ce", ERROR, stdin=b"BZh9 error") == grep("-ce", ERROR, stdin=b"PK error") == (0, "1\n", "")


def test_latin_1_finds_a_byte_order_mark():
    assert grep("-ce", r"EX : \x{FF}\x{FE}a ;;", "--encoding=latin-1", save("log", b"\xff\xfea\0")) == (0, "1\n", "")


def test_a_terminal_gets_no_binary_data():
    def shown(*flags):
        return grep("-e", ERROR, "--color=never", *flags, "log", out=Terminal())

    save("log", "error \x1b]0;title\x07 \x1b[31mred\nbinary\0 error\nlast error\n")
    first = "error \\x1b]0;title\\x07 \x1b[31mred\n"
    assert shown() == shown("-A1") == (0, first, "beryl-grep: log: binary file matches; -a prints it\n")
    assert shown("-a") == grep("-e", ERROR, "log")
    assert shown("-o") == (0, "error\n" * 3, "")
    assert "\0" not in shown("--replace=X", "--passthru").out
    assert shown("-lZ").out == "log\0"
