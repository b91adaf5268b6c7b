"""Writing files whole or not at all."""

import json
import os
import secrets
from pathlib import Path
from typing import Any

from ..errors import InputError


def write_text(path: Path, text: str) -> None:
    data = text.encode("utf-8", "replace")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def json_text(document: Any, indent: str = "") -> str:
    """JSON with one key on each line, and one line for each vector."""
    inner = indent + "  "
    if isinstance(document, dict) and len(document) > 1:
        lines = [f"{json.dumps(key)}: {json_text(value, inner)}" for key, value in document.items()]
        return "{\n" + inner + f",\n{inner}".join(lines) + f"\n{indent}}}"
    if isinstance(document, list) and document and isinstance(document[0], list | dict):
        lines = [json_text(value, inner) for value in document]
        return "[\n" + inner + f",\n{inner}".join(lines) + f"\n{indent}]"
    return json.dumps(document)


def write_json(path: Path, document: Any) -> None:
    write_text(path, json_text(document) + "\n")
