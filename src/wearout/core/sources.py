"""Where a result came from, for whoever must trace it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SourceFile:
    """An input file's name (never its folder) and the SHA-256 of its bytes."""

    name: str
    sha256: str
