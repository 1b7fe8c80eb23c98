"""Archives, and binary data on a terminal."""

import bz2
import gzip
import io
import lzma
import random
import struct
import zipfile
import zlib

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


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def numbered_lines(count):
    numbers = random.Random(1)
    return b"".join(b"error %d\n" % numbers.getrandbits(64) for _ in range(count))


@pytest.mark.parametrize("count", [1, 9_000])
@pytest.mark.parametrize("kind", ["gzip", "bzip2", "xz"])
def test_a_damaged_or_missing_end_loses_no_line(kind, count):
    packed = PACKERS[kind](text := numbered_lines(count))
    for data in (packed[:-3] + bytes([packed[-3] ^ 1]) + packed[-2:], packed[:-3]):
        for given in (grep("-e", ERROR, save("log", data)), grep("-e", ERROR, stdin=Pipe(data))):
            assert (given.code, given.data == text, f"the {kind} data is" in given.err) == (2, True, True)


def test_damage_in_the_middle_loses_no_line_before_it():
    packer = zlib.compressobj(wbits=31)
    data = packer.compress(text := numbered_lines(500)) + packer.flush(zlib.Z_FULL_FLUSH) + b"\xff" * 9
    assert grep("-e", ERROR, save("log", data))[:2] == grep("--whole", "-e", ERROR, "log")[:2] == (2, text.decode())


def test_a_damaged_archive_of_less_than_a_line():
    assert grep("-e", ERROR, save("log", gzip.compress(b"error")[:-1]))[:2] == (2, "error\n")


@pytest.mark.parametrize("size", [len(TEXT), -1])
@pytest.mark.parametrize("options", [{}, {"dict_size": 4096}, {"lc": 0, "pb": 1}, {"lc": 4, "preset": 1}])
def test_lzma_with_or_without_a_size(size, options):
    packed = lzma.compress(TEXT, lzma.FORMAT_ALONE, filters=[{"id": lzma.FILTER_LZMA1, **options}])
    assert grep("-e", ERROR, stdin=packed[:5] + struct.pack("<q", size) + packed[13:]) == (0, "an error\n", "")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-32-le"])
def test_wide_text_is_not_lzma(encoding):
    assert grep("-ce", ERROR, stdin="]an error\n".encode(encoding)) == (0, "1\n", "")


@pytest.mark.skipif("zstd" not in PACKERS, reason="needs Python 3.14")
def test_zstd_with_a_long_window():
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 30})
    assert grep("-e", ERROR, stdin=packer.compress(TEXT) + packer.flush()) == (0, "an error\n", "")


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
