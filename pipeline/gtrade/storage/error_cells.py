"""Make a workbook's failed cells visible. calamine reads #REF! and its kin as empty, which would pass for missing."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from gtrade.storage import limits

_NOT_AVAILABLE = 0x2A
"""The code of #N/A, which does mean missing."""
_CODES = rb"[\x00\x07\x0f\x17\x1d\x24]"
_XLSB_AS_BOOLEAN = {3: 4, 11: 10}
"""The record types of an error and a formula's error, and those of truth values, which have the same layout."""


def with_errors_shown(file: IO[bytes], path: Path) -> tuple[IO[bytes], bool]:
    """The workbook with its failed cells retyped: as text in XML, or else as truth values, which the flag then says."""
    if file.read(2) != b"PK":
        file.seek(0)
        content = file.read()
        shown = _xls(content)
        return io.BytesIO(shown), shown != content
    with zipfile.ZipFile(file) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(path, size, limits.IN_MEMORY_BYTES)
        limits.check_unpacked(path, size, sum(member.compress_size for member in archive.infolist()))
        changed = {}
        for name in archive.namelist():
            if retype := next((how for pattern, how in _SHEETS.items() if re.fullmatch(pattern, name)), None):
                content = archive.read(name)
                if (shown := retype(content)) != content:
                    changed[name] = shown
        if changed:
            with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
                for name in archive.namelist():
                    copy.writestr(name, changed.get(name) or archive.read(name))
    file.seek(0)
    return file, any(name.endswith(".bin") for name in changed)


def _xlsx(sheet: bytes) -> bytes:
    sheet = sheet.replace(b' t="e"', b' t="str"').replace(b" t='e'", b" t='str'")
    # A program other than Excel may write a formula and leave its result out.
    uncalculated = rb'<c( r="\w+")(?![^>]* t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
    return re.sub(uncalculated, rb'<c\1 t="str"><v>#CALC!</v></c>', sheet) if b"<f>" in sheet else sheet


def _ods(content: bytes) -> bytes:
    """Without its empty value and its type, an error is read from the text that shows it."""
    content = re.sub(rb' office:string-value=""(?=[^>]* calcext:value-type="error")', b"", content)
    return content.replace(b' calcext:value-type="error"', b"")


def _xls(content: bytes) -> bytes:
    """The records BOOLERR and FORMULA of [MS-XLS], known by their fixed bytes."""
    content = re.sub(rb"(?s)(\x05\x02\x08\x00...\x00..%b)\x01" % _CODES, b"\\1\x00", content)
    return re.sub(rb"(?s)(\x06\x00.....\x00..)\x02(.%b...\xff\xff)" % _CODES, b"\\1\x01\\2", content)


def _xlsb(sheet: bytes) -> bytes:
    """Each record of [MS-XLSB] is a type and a length, in seven bits a byte. Walking them is slow, so look first."""
    if not re.search(rb"(?s)(?:\x03\x09|\x0b..?)..\x00\x00..\x00[\x00\x01]%b" % _CODES, sheet):
        return sheet
    shown, at = bytearray(sheet), 0
    while at < len(sheet):
        start, length, shift = at, 0, 0
        at += 1 + (sheet[at] >> 7)
        while True:
            length, shift, at = length | (sheet[at] & 0x7F) << shift, shift + 7, at + 1
            if sheet[at - 1] < 0x80:
                break
        if sheet[start] in _XLSB_AS_BOOLEAN and sheet[at + 8] != _NOT_AVAILABLE:
            shown[start] = _XLSB_AS_BOOLEAN[sheet[start]]
        at += length
    return bytes(shown)


_SHEETS: dict[str, Callable[[bytes], bytes]] = {
    r"xl/worksheets/[^/]+\.xml": _xlsx,
    r"xl/worksheets/[^/]+\.bin": _xlsb,
    r"content\.xml": _ods,
}
