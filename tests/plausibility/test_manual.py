import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
RAISERS = {"warn", "stop", "notify", "Notice", "Loss"}


def codes_in(path):
    """The text that starts each call of `warn` and its kin, also where the call chooses among them."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        called = isinstance(node, ast.Call) and RAISERS & set(re.findall(r"\w+", ast.unparse(node.func)))
        if called and node.args and isinstance(node.args[0], ast.Constant):
            yield node.args[0].value


def test_the_manual_lists_every_warning_code_and_no_other():
    sources = [path for folder in ("pipeline", "cli") for path in (ROOT / folder).rglob("*.py")]
    raised = {code for path in sources if b"checks" in path.read_bytes() for code in codes_in(path)}
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs" / "checks.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(re.findall(r"`(.*?)`", " ".join(rows))) == raised
