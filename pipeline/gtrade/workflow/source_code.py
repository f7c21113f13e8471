"""What gtrade's modules import and define, found by parsing them. Planning a run must not import them."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from gtrade.aliases import module_file, new_homes
from gtrade.errors import GtradeError, suggest


@dataclass(frozen=True)
class Module:
    files: tuple[Path, ...]
    """Its source, and the stub from which a package imports lazily."""
    imports: frozenset[tuple[str, str]]
    """Each module that it imports from, wherever in the file, with the name taken or else ""."""
    lazy: dict[str, tuple[str, str]]
    """What a package imports only once this name of it is used."""
    functions: frozenset[str]
    shipped: frozenset[str]
    """What it passes to `shipped`, as patterns."""


@cache
def parsed(module: str) -> Module | None:
    """None if gtrade has no such module."""
    if not (path := module_file(module)):
        return None
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    text, stub = path.read_text(encoding="utf-8"), path.with_suffix(".pyi")
    tree, has_stub = ast.parse(text, path), stub.is_file()
    return Module(
        files=(path, stub) if has_stub else (path,),
        imports=frozenset(taken for _, taken in _imports(tree, package)),
        lazy=dict(_imports(ast.parse(stub.read_bytes(), stub), package)) if has_stub else {},
        functions=frozenset(node.name for node in tree.body if isinstance(node, ast.FunctionDef)),
        shipped=frozenset(_shipped(tree) if "shipped(" in text else ()),
    )


def imported_modules(module: str) -> set[str]:
    """The gtrade modules that importing this one runs directly, its own package among them."""
    source = parsed(module)
    found = {needed for origin, name in (source.imports if source else ()) for needed in _behind(origin, name)}
    return (found | {module.rpartition(".")[0]}) - {""}


def find_step(step: str, package: str) -> str:
    """The full "module:function" of a step that is named in full, from `package`, or as earlier releases named it."""
    module, _, function = step.partition(":")
    full = module if module.startswith("gtrade.") else f"{package}.{module}"
    candidates = [full] if parsed(full) else new_homes(f"gtrade.steps.{module}")
    sources = {name: source for name in candidates if (source := parsed(name))}
    for name, source in sources.items():
        if function in source.functions:
            return f"{name}:{function}"
    if not sources:
        raise GtradeError(f"The step {step!r} is misspelt: there is no module {full}.")
    known = sorted(name for source in sources.values() for name in source.functions if not name.startswith("_"))
    raise GtradeError(f"The step {step!r} is misspelt: its module has no such function. {suggest(function, known)}")


def _behind(origin: str, name: str) -> Iterator[str]:
    """The modules that `from origin import name` needs."""
    if not (source := parsed(origin)):
        yield from new_homes(origin)
        return
    yield origin
    if name and parsed(f"{origin}.{name}"):
        yield from _behind(f"{origin}.{name}", "")
    else:
        # Whoever holds a whole package may use any of its names.
        for lazy in source.lazy.keys() if name in ("", "*") else source.lazy.keys() & {name}:
            yield from _behind(*source.lazy[lazy])


def _imports(node: ast.AST, package: str) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each name bound by an import in or under `node`, with its module and its name there."""
    if isinstance(node, ast.Import):
        yield from ((alias.asname or alias.name, (alias.name, "")) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        origin = resolve_name("." * node.level + (node.module or ""), package)
        yield from ((alias.asname or alias.name, (origin, alias.name)) for alias in node.names)
    else:
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            for statement in getattr(node, block, ()):
                yield from _imports(statement, package)


def _shipped(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "shipped":
            parts = node.args[0].values if isinstance(node.args[0], ast.JoinedStr) else node.args
            yield "".join(str(part.value) if isinstance(part, ast.Constant) else "*" for part in parts)
