"""From a text file's bytes to its lines."""

import codecs
import re

import numpy as np
from charset_normalizer import from_bytes

from fielddata.limits import MAX_ROWS, check_shape
from fielddata.text.lines import Lines
from physics.messages import InputError, Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65_536
_HEAD_ROOM = 1000
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\ufffd]")
_OTHER_SCRIPTS = ["cp932", "gb18030", "cp949", "cp1251", "cp1253", "cp1256"]
_BROKEN_CELL = re.compile(rb'(?<![^\n,;\t])"[^"\n]{1,80}(?:\n[^"\n]{0,80}){1,3}"(?![^\n,;\t])')


def text_lines(data: bytes) -> Lines:
    """The lines of a text file in any usual encoding."""
    encoding = _encoding(data)
    block = (
        data
        if encoding.startswith("utf-8")
        else data.decode(encoding, errors="replace").encode("utf-8", "replace")
    )
    # A power cut leaves an SD card's last block padded with zeros.
    block = block.rstrip(b"\0\x1a")
    if b"\xef" in block:
        block = block.replace(codecs.BOM_UTF8, b"")
    if not block or block.isspace():
        raise InputError(Message("The file is empty. Export it from the logger again."))
    sample = block[:_SAMPLE].decode("utf-8", errors="replace")
    if sample.startswith("%PDF") or len(_CONTROL.findall(sample)) > 8 + 0.02 * len(sample):
        raise InputError(
            Message(
                "This is a binary file, not a table. Export it from the logger's software as CSV or .xlsx."
            )
        )
    if b"\r" in block:
        codes = np.frombuffer(block, np.uint8)
        paired = block[-1:] != b"\r" and (codes[np.flatnonzero(codes == ord("\r")) + 1] == ord("\n")).all()
        block = block.replace(b"\r", b"") if paired else block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in block:
        block = block.replace(b"\0", "\ufffd".encode())
    if (count := np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))) > MAX_ROWS + _HEAD_ROOM:
        check_shape(int(count), 1)
    if _BROKEN_CELL.search(block, 0, _SAMPLE):
        block = _BROKEN_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), block[:_SAMPLE]) + block[_SAMPLE:]
    return Lines(block)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    sample = data[:_SAMPLE]
    if sample.isascii() and not data.isascii():  # The first accent may come late.
        first = int(np.argmax(np.frombuffer(data, np.uint8) > 127))
        sample = data[first - 100 : first + _SAMPLE]
    beyond_ascii = re.findall(rb"[\x80-\xff]+", sample)
    as_utf8 = sample.decode("utf-8", errors="replace")
    if not beyond_ascii or as_utf8.count("\ufffd") < len(beyond_ascii) / 2 or "\ufffd" not in as_utf8:
        return "utf-8"
    # Western text has its accents one or two at a time, and too few of them for statistics to tell.
    if max(map(len, beyond_ascii)) >= 4:
        wordy = b"\n".join(line for line in sample.splitlines()[:-1] if not line.isascii())
        if b"GRAPHTEC" in head and "\ufffd" not in wordy.decode("cp932", errors="replace"):
            return "cp932"
        if best := from_bytes(wordy, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    for degree_sign, encoding in ((b"\xb0", "cp1252"), (b"\xa1C", "mac-roman"), (b"\xf8C", "cp850")):
        if degree_sign in sample:
            return encoding
    return "cp932" if b"\x81\x8e" in sample or b"\xdfC" in sample else "cp1252"
