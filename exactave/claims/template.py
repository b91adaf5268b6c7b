"""The commented claims file that `verify --template` prints."""

from pathlib import Path


def template() -> str:
    return Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
