"""A ZIP of a filing, unpacked in memory."""

import contextlib
import io
import zipfile
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from ingest import limits
from ingest.model import UnreadableFile
from ingest.readers.formats import ZIP_ERRORS, is_archive

_LITTER = {"__macosx", "thumbs.db", "desktop.ini"}
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1


@dataclass(frozen=True)
class SourceFile:
    """One file to parse. A member of a ZIP is named by its path through it: `filing.zip/sheets/12.pdf`."""

    name: str
    data: bytes = field(repr=False)


def is_litter(path: str) -> bool:
    """Whether the path is one that an operating system or an editor leaves beside people's files."""
    parts = [part for part in PurePosixPath(path).parts if part != ".."]
    return any(part.lower() in _LITTER or part.startswith((".", "~$")) for part in parts)


def expand(name: str, data: bytes, *, password: str | None = None) -> list[SourceFile]:
    """The members of a ZIP in order of name, inner ZIPs unpacked too. Any other file is its own only member."""
    limits.check_size(name, len(data))
    files = _Unpacking(name, password).files_in(SourceFile(name, data), depth=0)
    if not files:
        raise UnreadableFile(name, "it is a ZIP with no files in it", "Check that it is the right download")
    return files


@dataclass
class _Unpacking:
    """Counts against the limits across every level of one archive."""

    name: str
    password: str | None
    size: int = 0
    members: int = 0

    def files_in(self, file: SourceFile, depth: int) -> list[SourceFile]:
        if not is_archive(file.data):
            return [file]
        if depth == limits.ZIP_NESTING:
            raise self._over(f"ZIPs nested more than {limits.ZIP_NESTING} deep")
        try:
            members = self._members(file)
        except ZIP_ERRORS as error:
            raise UnreadableFile(
                file.name, f"it is a truncated or damaged ZIP ({error})", "Download or copy it again"
            ) from error
        return [inner for member in members for inner in self.files_in(member, depth + 1)]

    def _members(self, file: SourceFile) -> list[SourceFile]:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            entries = [(_path(entry), entry) for entry in archive.infolist() if not entry.is_dir()]
            entries = sorted((pair for pair in entries if not is_litter(pair[0])), key=lambda pair: pair[0])
            self.members += len(entries)
            self.size += sum(entry.file_size for _, entry in entries)
            if self.members > limits.ZIP_MEMBERS:
                raise self._over(f"more than {limits.ZIP_MEMBERS:,} files")
            if self.size > limits.ZIP_UNPACKED_BYTES:
                raise self._over(f"more than {limits.ZIP_UNPACKED_BYTES // limits.MEGABYTE:,} MB when unpacked")
            return [SourceFile(f"{file.name}/{path}", self._read(archive, entry, file.name)) for path, entry in entries]

    def _read(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
        try:
            with archive.open(entry, pwd=self.password.encode() if self.password else None) as member:
                return member.read(entry.file_size + 1)  # a bounded read, in case the stated size is false
        except RuntimeError as error:
            if entry.flag_bits & _ENCRYPTED:
                raise UnreadableFile(
                    name, "it is a password-protected ZIP", "Unpack it with its password, and ingest the folder"
                ) from error
            raise

    def _over(self, what: str) -> UnreadableFile:
        return UnreadableFile(self.name, f"it holds {what}, which is the limit", "Unpack it and ingest the parts")


def _path(entry: zipfile.ZipInfo) -> str:
    path = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        # macOS and Linux write UTF-8 names without saying so.
        with contextlib.suppress(UnicodeError):
            path = path.encode("cp437").decode()
    return "/".join(part for part in path.replace("\\", "/").split("/") if part not in ("", ".", ".."))
