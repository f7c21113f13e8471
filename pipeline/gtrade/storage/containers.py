"""Open a file by what it is, whatever its name says, through any compression."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from gtrade.errors import GtradeError, InputError, Problem
from gtrade.storage import limits

_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda file: io.BufferedReader(pa.CompressedInputStream(file, "zstd")),
}
_SAS_MAGIC = bytes(12) + bytes.fromhex("c2ea8160")
_REFUSALS = {"ArrowInvalid", "CalamineError", "OSError", "ReadstatError"}
"""How libraries say that a file is not in their format. They are named, since they are imported late."""
_IF_SOUND = "If it opens in its own program, save it as CSV or Parquet, and please report this"


class Format(Enum):
    TEXT = "text"
    PARQUET = "Parquet"
    STATA = "Stata"
    SAS = "SAS"
    SAS_TRANSPORT = "SAS transport"
    WORKBOOK = "spreadsheet"
    R = "R"


@dataclass(frozen=True)
class Container:
    """A file whose format is known."""

    path: Path
    format: Format
    compressed: bool

    def open(self) -> AbstractContextManager[IO[bytes]]:
        """The content, decompressed as it is read."""
        return _unpacked(self.path)

    def seekable(self) -> IO[bytes]:
        """The content for a reader that jumps about. It is unpacked in memory, so no copy lands on disk."""
        if not self.compressed:
            return self.path.open("rb")
        if self.path.stat().st_size * limits.PACKING > limits.IN_MEMORY_BYTES:
            deque(self._blocks(), maxlen=0)  # It could be too large, so measure it before any of it is held.
        content = io.BytesIO()
        content.writelines(self._blocks())
        content.seek(0)
        return content

    def _blocks(self) -> Iterator[bytes]:
        size = 0
        with self.open() as file:
            while block := file.read(2**24):
                limits.check_bytes(self.path, size := size + len(block), limits.IN_MEMORY_BYTES)
                yield block


class _Metered(io.RawIOBase):
    """An unpacked stream that is refused as soon as it passes a limit."""

    def __init__(self, content: IO[bytes], packed: Callable[[], int], path: Path) -> None:
        self._content, self._packed, self._path, self._size = content, packed, path, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._content.read(min(len(buffer), 2**20))
        buffer[: len(block)] = block
        self._size += len(block)
        limits.check_unpacked(self._path, self._size, self._packed())
        return len(block)


def identify(path: Path) -> Container:
    """Tell a file's format from its first bytes."""
    with damage_reported(path, "file"):
        size = path.stat().st_size
        limits.check_bytes(path, size, limits.FILE_BYTES)
        with _unpacked(path) as file:
            start = file.read(512)
            compressed = not isinstance(getattr(file, "raw", None), io.FileIO)
    if not start:
        raise InputError(Problem(path.name, "the file is empty", "Export it again"))
    format = _format(start)
    if format in (Format.WORKBOOK, Format.R):
        limits.check_bytes(path, size, limits.IN_MEMORY_BYTES)
    return Container(path, format, compressed)


@contextmanager
def damage_reported(path: Path, what: str) -> Iterator[None]:
    """Turn a library's failure into a message. Its own text is left out, as it may quote a cell."""
    with failure_reported(path.name, what):
        try:
            yield
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            remedy = "Check the path, and that no program locks it"
            raise InputError(Problem(str(path), str(error.strerror), remedy)) from None
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
            cause = "this archive is damaged or cut short"
            raise InputError(Problem(path.name, cause, "Copy or export it again")) from error
        except Exception as error:
            if not _REFUSALS & {kind.__name__ for kind in type(error).__mro__} or what == "text file":
                raise
            cause = f"this {what} may be damaged, cut short or protected by a password, or of a kind that is not read"
            raise InputError(Problem(path.name, cause, f"Copy it again. {_IF_SOUND}")) from error


@contextmanager
def failure_reported(file: str, what: str) -> Iterator[None]:
    """A failure that says nothing against the file."""
    try:
        yield
    except (GtradeError, MemoryError):
        raise
    except Exception as error:
        cause = f"gtrade could not read this {what} ({type(error).__name__}), and the fault may be its own"
        raise InputError(Problem(file, cause, _IF_SOUND)) from error


def _format(start: bytes) -> Format:
    if start.startswith(b"PAR1"):
        return Format.PARQUET
    if start.startswith(b"<stata_dta>") or (102 <= start[0] <= 115 and start[1:3] in (b"\x01\x01", b"\x02\x01")):
        return Format.STATA
    if start.startswith(_SAS_MAGIC):
        return Format.SAS
    if start.startswith(b"HEADER RECORD*******LIB"):
        return Format.SAS_TRANSPORT
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return Format.WORKBOOK
    if start.startswith((b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\x00\x00\x00")):
        return Format.R
    return Format.TEXT


@contextmanager
def _unpacked(path: Path) -> Iterator[Any]:
    """A stream of the content. An R file is compressed already, and may be zipped as well."""
    with ExitStack() as stack:
        file: Any = stack.enter_context(path.open("rb"))
        if file.peek(4).startswith(b"PK\x03\x04"):
            file = stack.enter_context(_only_member(file, path) or file)
        position = file.tell
        for _ in range(2):
            start = file.peek(10)
            opener = next((opener for magic, opener in _COMPRESSIONS.items() if re.match(magic, start)), None)
            if opener:
                file = io.BufferedReader(_Metered(stack.enter_context(opener(file)), position, path), 2**16)
        yield file


def _only_member(file: IO[bytes], path: Path) -> IO[bytes] | None:
    with zipfile.ZipFile(file) as archive:
        if _WORKBOOK_MEMBERS & set(archive.namelist()):
            file.seek(0)
            return None
        members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith(("__MACOSX", "."))]
        # The World Bank, among others, packs notes beside the table.
        members = [m for m in members if not m.filename.lower().startswith(("metadata", "readme"))]
        if len(members) != 1:
            raise InputError(Problem(path.name, f"the archive holds {len(members)} files, not one", "Unpack it"))
        if members[0].flag_bits & 1:
            raise InputError(Problem(path.name, "the archive is protected by a password", "Unpack it"))
        limits.check_unpacked(path, members[0].file_size, members[0].compress_size)
        return archive.open(members[0])
