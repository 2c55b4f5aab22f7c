"""Bytes as text: marks, UTF-16, Windows code pages, and every kind of line end."""

import codecs
import io
import re
from collections.abc import Iterator

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.files.streams import ByteStream, FilePath, open_bytes
from replicert.problems.messages import warn

# Small enough for the cells of a block to stay in the processor's cache.
_BLOCK_BYTES = 2**15
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
# Bell, backspace and escape are left out, since text copied from a terminal has them.
_CONTROLS = re.compile("[\x00-\x06\x0e-\x1a\x1c-\x1f]")
_LATIN_IN_UTF8 = re.compile(rb"[\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
SAVE_AS_UTF8 = "save it as UTF-8"


def read_text(path: FilePath, limit: limits.Limit) -> str:
    """A whole text file, with its line ends as "\\n". `limit` is on its bytes, once unpacked."""
    with open_bytes(path) as stream:
        data = bytearray()
        while block := stream.read(_BLOCK_BYTES):
            data += block
            limit.check(len(data), f"The part of {stream.name} read so far")
    return "".join(_decoded(ByteStream(io.BytesIO(data), stream.name), None, SAVE_AS_UTF8))


def line_blocks(stream: ByteStream, encoding: str | None, remedy: str) -> Iterator[list[str]]:
    """The lines of a stream without their ends, some thousands at a time."""
    unfinished, lines_before = "", 0
    for text in _decoded(stream, encoding, remedy):
        lines = (unfinished + text).split("\n")
        # Only a line that began in an earlier block can be longer than a block.
        limits.LINE_LENGTH.check(
            len(lines[0]), f"Line {lines_before + 1:,} of {stream.name}, as far as it was read,"
        )
        unfinished = lines.pop()
        lines_before += len(lines)
        if lines:
            yield lines
    if unfinished:
        yield [unfinished]


def _decoded(stream: ByteStream, encoding: str | None, remedy: str) -> Iterator[str]:
    decoder = _Decoder(stream.name, _marked(stream.head) or encoding, remedy)
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    ended = False
    while not ended:
        data = stream.read(_BLOCK_BYTES)
        ended = len(data) < _BLOCK_BYTES
        text = line_ends.decode(decoder.decode(data, ended), ended)
        if not decoder.lines_before:
            _check_is_text(text, stream.name)
        decoder.lines_before += text.count("\n")
        # Files that were joined end to end have marks in the middle too.
        text = text.replace("\ufeff", "")
        # The `copy` command of Windows ends a file with Ctrl-Z.
        yield text.removesuffix("\x1a") if ended else text


def _check_is_text(text: str, name: str) -> None:
    start = text[:1000]
    if len(_CONTROLS.findall(start)) > 2 + len(start) / 25:
        raise InputError(f"The content of {name} is not text, nor a format that can be read.")


def _marked(head: bytes) -> str | None:
    """The encoding that a mark declares, or that the zero bytes of unmarked UTF-16 betray."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class _Decoder:
    """Decodes strictly. If no encoding is known, the first bytes beyond ASCII choose one."""

    def __init__(self, name: str, encoding: str | None, remedy: str) -> None:
        self.lines_before = 0
        self._name = name
        self._remedy = remedy
        self._guessed = False
        self._encoding = encoding
        self._decoder = _incremental(encoding or "ascii")

    def decode(self, data: bytes, ended: bool) -> str:
        if self._encoding is None and not data.isascii():
            self._choose(data, ended)
        # A guess must not split one label in two, as it would where UTF-8 rows were pasted in.
        if self._guessed and self._encoding == _WESTERN and (utf8 := _LATIN_IN_UTF8.search(data)):
            raise self._error(data[: utf8.start()], "is UTF-8, but other lines are not")
        try:
            return self._decoder.decode(data, ended)
        except UnicodeError as error:
            before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            raise self._error(before, f"is not valid in the encoding {self._encoding}") from None

    def _choose(self, data: bytes, ended: bool) -> None:
        self._encoding = _likely_encoding(data, ended)
        self._decoder = _incremental(self._encoding)
        self._guessed = self._encoding != "utf-8"
        if self._guessed:
            _check_is_text(data[:1000].decode("latin-1"), self._name)
            warn(
                f"The encoding of {self._name} is not UTF-8, and was taken for the Windows code "
                f"page {self._encoding}; if its text looks wrong, {self._remedy}."
            )

    def _error(self, before: bytes, fault: str) -> InputError:
        line = self.lines_before + len((before + b".").splitlines())
        return InputError(f"Line {line:,} of {self._name} {fault}; {self._remedy}.")


def _incremental(encoding: str) -> codecs.IncrementalDecoder:
    try:
        "".encode(encoding)  # refuses the codecs that are not for text, such as zip
        return codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise InputError(
            f"The encoding is {quoted(encoding)}, but must be a name such as utf-8 or cp1252."
        ) from None


def _likely_encoding(data: bytes, ended: bool) -> str:
    """UTF-8 if most bytes beyond ASCII fit it, so that damage is reported; else a code page."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    beyond_ascii = sum(map(len, runs))
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data, ended)
    if 3 * len(re.findall("[\udc80-\udcff]", text)) <= beyond_ascii:
        return "utf-8"
    # Western accents stand alone among ASCII letters, and detectors often misjudge a few of them.
    if beyond_ascii < 1.5 * len(runs) and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        return _WESTERN
    from charset_normalizer import from_bytes

    lines = [line for line in data.splitlines()[: None if ended else -1] if not line.isascii()]
    best = from_bytes(b"\n".join(dict.fromkeys(lines)), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
