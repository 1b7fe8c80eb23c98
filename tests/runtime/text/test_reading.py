import bz2
import gzip
import io
import lzma
import random

import pytest

from beryl_runtime.text.reading import EncodingError, decode_text, read_lines, read_text, sniff_encoding

LINES = ["first line", "", "Grüße, мир 😀\x0b\u2028", "last"]
FORMS = [
    *((encoding, "") for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
    *((encoding, "\ufeff") for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
]


class Pipe(io.RawIOBase):
    """Gives one piece for each read, and fails where a real pipe would wait."""

    def __init__(self, *pieces):
        self.pieces = list(pieces)

    def read(self, size=-1):
        assert self.pieces, "waited for input"
        return self.pieces.pop(0)


def lines_of(stream, encoding=None):
    warnings = []
    return list(read_lines(stream, "app.log", encoding, warnings.append)), warnings


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("encoding", "mark"), FORMS)
def test_every_form_reads_alike(encoding, mark, line_end):
    for final in ("", "\n"):
        text = "\n".join(LINES) + final
        data = (mark + text.replace("\n", line_end)).encode(encoding)
        assert decode_text(data, "a") == text
        assert lines_of(io.BytesIO(data)) == (LINES, [])
        assert lines_of(Pipe(*(bytes([byte]) for byte in data), b"")) == (LINES, [])


@pytest.mark.parametrize(("data", "lines"), [(b"", []), (b"\xef\xbb\xbf", []), (b"\n", [""]), (b"a", ["a"])])
def test_tiny_files(data, lines):
    assert lines_of(io.BytesIO(data)) == (lines, [])


def test_long_lines_and_gzip():
    lines = ["é" * 200_000, "b"]
    packed = gzip.compress("\r\n".join(lines).encode("utf-16"))
    assert lines_of(gzip.GzipFile(fileobj=io.BytesIO(packed))) == (lines, [])


@pytest.mark.parametrize("piece", [b"a\n", b"a\r", b"a\r\nb"])
def test_a_line_comes_as_soon_as_it_is_whole(piece):
    assert next(read_lines(Pipe(piece), "a")) == "a"


def test_bad_bytes_give_one_warning():
    lines, warnings = lines_of(Pipe(b"\xef\xbb\xbfcaf\xe9\nok \xc3", b"\xa9\xff\n\xc3", b""))
    assert lines == ["caf\ufffd", "ok é\ufffd", "\ufffd"]
    (warning,) = warnings
    assert warning.startswith("app.log: bytes that are not UTF-8")
    assert "--encoding" in warning


def test_the_default_warning_goes_to_standard_error(capsys):
    assert list(read_lines(io.BytesIO(b"\xff"), "a")) == ["\ufffd"]
    assert "--encoding" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        ("мир".encode("cp1251"), "cp1251"),
        ("мир".encode("utf-8-sig"), "cp1251"),
        ("мир".encode("utf-8-sig"), "utf-8"),
        ("мир".encode("utf-16-le"), "UTF16"),
    ],
)
def test_a_named_encoding_yields_only_to_a_byte_order_mark(data, encoding):
    assert decode_text(data, "a", encoding) == "мир"
    assert lines_of(io.BytesIO(data), encoding) == (["мир"], [])


@pytest.mark.parametrize("encoding", ["nonesuch", "hex", "idna", "punycode", ""])
def test_unknown_encodings(encoding):
    with pytest.raises(EncodingError, match="--encoding"):
        decode_text(b"a", "a", encoding)
    with pytest.raises(EncodingError, match="--encoding"):
        lines_of(io.BytesIO(b"a"), encoding)


@pytest.mark.parametrize(
    ("data", "place"),
    [
        (b"ab\r\nc\xe9d", "2:2"),
        (b"\xef\xbb\xbfab\xe9", "1:3"),
        ("a\nb".encode("utf-16")[:-1], "2:1"),
        (b"a\0\0long enough\0", "1:2"),
    ],
)
def test_a_program_is_refused_at_its_first_bad_byte(tmp_path, data, place):
    path = tmp_path / "p.beryl"
    path.write_bytes(data)
    with pytest.raises(EncodingError, match=f"p.beryl:{place}: .*--encoding"):
        read_text(path)


@pytest.mark.parametrize(
    "head",
    [
        b"ab\0\n",
        b"one\0two\n" * 9,
        b"\0" * 99 + b"after a crash\n",
        b"./a.log\0./b.log\0",
        b"x\0log\0",
        b"a message\n\0" * 9,
        b"1\n2\n3\n\0",
        b"log\0\0\0\0\0" * 9,
        "./café.log\0./日本語.log\0".encode(),
        "un café au lait, merci\n\0".encode("cp1252") * 9,
        "ошибка чтения\n\0".encode("cp1251") * 9,
        random.Random(1).randbytes(4096),
    ],
    ids=lambda head: repr(head[:12]),
)
def test_stray_nuls_are_not_utf16(head):
    assert sniff_encoding(head) == "utf-8"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        "ok",
        "这是一个很长的中文句子没有空格" * 3 + "\ntest\n",
        "一二三，一起走。\r\n",
        "これはひらがなと漢字のぶんしょうです\n",
        "한국어 문장입니다\n",
        "Ошибка чтения файла",
        "यह एक वाक्य है\n",
        "ภาษาไทยไม่มีช่องว่าง\n",
        "你好 test\n",
        "one\0two\0three\0",
    ],
)
def test_utf16_without_a_mark_in_any_script(text, encoding):
    assert sniff_encoding(text.encode(encoding)) == sniff_encoding((text * 999).encode(encoding)) == encoding


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_short_file_may_hold_a_control_character(encoding):
    assert sniff_encoding("done\a\r\n".encode(encoding)) == encoding


@pytest.mark.parametrize("named", ["cp1252", "latin-1", "shift_jis", "utf-16", "cp037"])
@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_program_in_unicode_ignores_the_named_encoding(saved_as, named):
    assert decode_text("EX : Zoë ;;".encode(saved_as), "p", named) == "EX : Zoë ;;"


@pytest.mark.parametrize("mark", ["ÿþ", "þÿ", "ï»¿"])
def test_latin_1_reads_every_byte(mark):
    assert lines_of(io.BytesIO(f"{mark}a\0".encode("latin-1")), "Latin1") == ([f"{mark}a\0"], [])


@pytest.mark.parametrize(("packer", "kind"), [(gzip, "gzip"), (bz2, "bzip2"), (lzma, "xz")])
def test_an_archive_is_refused(packer, kind):
    with pytest.raises(EncodingError, match=f"app.log: this is {kind} data"):
        lines_of(io.BytesIO(packer.compress(b"a line\n")))
