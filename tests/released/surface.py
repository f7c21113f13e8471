"""Describe what the installed gtrade offers. `python -m tests.released.surface FILE` records a release."""

import ast
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

import typer
from gtrade.plan.catalogue import RULES

import gtrade
import gtrade_cli
from gtrade.settings.root import fields
from gtrade_cli.app import app


def arguments(function):
    """The parameters' names in order. Keyword-only ones start with *, and optional ones end with =."""
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in inspect.signature(getattr(function, "py_func", function)).parameters.values()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def commands():
    """Each command's options."""
    group = typer.main.get_command(app)
    found = dict(group.commands) | {
        f"run {rule.command}": group.commands["run"].get_command(None, rule.command) for rule in RULES.values()
    }
    return {name: [flag for parameter in command.params for flag in parameter.opts] for name, command in found.items()}


def _names(module, path):
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.FunctionDef) and not hasattr(getattr(module, node.name), "plan"):
            yield f"{node.name}({','.join(arguments(getattr(module, node.name)))})"
        elif isinstance(node, ast.ClassDef):
            kind = getattr(module, node.name)
            made_by_users = "__init__" in vars(kind) and not getattr(kind, "_is_protocol", False)
            yield f"{node.name}({','.join(arguments(kind))})" if made_by_users else node.name
            for name in (member.name for member in node.body if isinstance(member, ast.FunctionDef)):
                called = inspect.isroutine(getattr(kind, name)) and not hasattr(getattr(kind, name), "attrname")
                yield f"{node.name}.{name}" + (f"({','.join(arguments(getattr(kind, name)))})" if called else "")
        elif isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name))
    if path.with_suffix(".pyi").exists():
        yield from module.__all__


def _modules():
    for package in (gtrade, gtrade_cli):
        folder = Path(package.__file__).parent
        for path in sorted(folder.rglob("*.py")):
            if path.stem not in ("__main__", "first_use"):
                name = ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__")
                names = dict.fromkeys(_names(import_module(name), path))
                yield name, " ".join(name for name in names if name[0] != "_" and "._" not in name)


if __name__ == "__main__":
    surface = {
        "commands": {name: " ".join(flags) for name, flags in commands().items()},
        "settings": " ".join(key for key, _ in fields()),
        "modules": dict(_modules()),
    }
    Path(sys.argv[1]).write_text(json.dumps(surface, indent=1) + "\n", encoding="utf-8")
