"""Finds and reads the access file as the command line does. No message quotes it, since it holds a secret."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from birook._errors import AccessError

FORMAT = 1
MAX_BYTES = 64 << 10


@dataclass(frozen=True)
class Access:
    address: str
    certificate: str = field(repr=False)
    token: str = field(repr=False)


def load(source: str | os.PathLike[str] | None) -> Access:
    source = source or os.environ.get("BIROOK_ACCESS") or _default_state() / "access.json"
    # Content that a shell has mangled must not pass for a path, since errors show paths.
    looks_like_content = isinstance(source, str) and "{" in source and not os.path.exists(source)
    if looks_like_content:
        return _parse(os.fsencode(source), "the text given as access")
    path = Path(source).expanduser()
    if os.path.isdir(path):
        path /= "access.json"
    try:
        with path.open("rb") as file:
            return _parse(file.read(MAX_BYTES), str(path))
    except OSError as error:
        raise AccessError(f"cannot read the access file {path}: {error.strerror}") from None


def _default_state() -> Path:
    states = os.environ.get("XDG_STATE_HOME") or "~/.local/state"
    return Path(os.environ.get("BIROOK_STATE") or Path(states, "birook"))


def _parse(content: bytes, origin: str) -> Access:
    try:
        # Given bytes, this also reads UTF-16 and skips a byte-order mark.
        fields = json.loads(content)
        if fields["version"] > FORMAT:
            raise AccessError(f"{origin} has a newer format than this package reads: upgrade it")
        address, certificate, token = texts = [fields[name] for name in ("address", "certificate", "token")]
        if all(text and text.isascii() for text in texts) and token.isprintable():
            return Access(address, certificate, token)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise AccessError(f"{origin} is not a birook access file: get one from `birook access`")
