"""Run the manual: every gtrade command in an `sh` block, at smoke size, and every `python` block.

A `yaml` block that starts with a comment naming a file is written to it first. Blocks marked `console` need outside
data or a cluster.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def blocks(language: str) -> list[tuple[Path, str]]:
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [(page, block) for page in pages for block in pattern.findall(page.read_text(encoding="utf-8"))]


def run(what: str, command: list[str], folder: str) -> bool:
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    print("ok    " if done.returncode == 0 else "FAILED", what, done.stderr if done.returncode else "", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    lines = [line for _, block in blocks("sh") for line in block.replace("\\\n", " ").splitlines()]
    commands = dict.fromkeys(tuple(shlex.split(line, comments=True)) for line in lines if line.startswith("gtrade "))
    with tempfile.TemporaryDirectory() as folder:
        for name in ("config", "data_synthetic"):
            shutil.copytree(ROOT / name, Path(folder, name))
        for _, block in blocks("yaml"):
            if named := re.match(r"# (\w+\.yaml)\n", block):
                Path(folder, named[1]).write_text(block, encoding="utf-8")
        options = ["--config", "smoke", "--out", sys.argv[1]]
        passed = [
            run(shlex.join(words), [sys.executable, "-m", "gtrade_cli", *words[1:], *options], folder)
            for words in commands
        ]
        passed += [
            run(f"Python in {page.name}", [sys.executable, "-c", code], folder) for page, code in blocks("python")
        ]
    sys.exit(not (passed and all(passed)))
