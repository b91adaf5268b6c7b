import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from exactave.cli.main import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100
)
settings.load_profile("seeded")


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def verdicts(self):
        return {claim["id"]: claim["verdict"] for claim in self.json["claims"]}


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        code = run(list(map(str, arguments)))
        return Finished(code, *capsys.readouterr())

    return invoke


@pytest.fixture
def write(tmp_path):
    def save(name, content):
        content = json.dumps(content) if isinstance(content, dict) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def shared():
    """Public problems and files that are kept beside the checkout, not in it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "expected.json").exists():
        pytest.skip("../shared is absent")
    return folder
