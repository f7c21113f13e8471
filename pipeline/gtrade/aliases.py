"""Import paths of earlier releases. Each leads to where its code is now."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

# The modules of shocks/ that moved whole, by their folder there.
_SHOCKS = {
    "base": "baskets ces economy elasticities frames nests producers records shock",
    "blocks": "base_flows home markets markups",
    "solver": "coarse steps",
    "calibration": "rescaling variants",
    "scenarios": "names own_rates policy scenario",
    "results": "accounts exposure response",
    "derivatives": "linearised optimal",
}
# From a released module to the modules that hold its names now, all under gtrade. * stands for any one name.
# The first entry that fits counts, and a package stands for all its modules.
MOVED = {
    "advantage.fit_figures": "papers.advantage.exhibits.fit_figures papers.advantage.exhibits.statistics",
    "advantage.granularity": "papers.advantage.exhibits.statistics papers.advantage.exhibits.granular_odds",
    "matching.figures": "papers.matching.exhibits.figures papers.matching.exhibits.panels",
    "plan.report": "replication.rules",
    "plan.shocks": "papers.shocks.rules replication.rules",
    "plan.shocks_solves": "papers.shocks.rules replication.rules",
    "plan.sweep": "replication.sweeps",
    "plan.*": "papers.*.rules replication.*",
    "report.scorecard": "replication.scorecard papers.printed",
    "report.*": "replication.*",
    "shocks.exhibits.figures": "papers.shocks.exhibits",
    "shocks.exhibits.regressions": "papers.shocks.exhibits.regression_tables papers.shocks.exhibits.specifications",
    "shocks.exhibits.responses": "papers.shocks.exhibits",
    "shocks.calibration": "shocks.calibration.fit",
    "shocks.derivatives": "shocks.derivatives.jacobian",
    "shocks.embargo": "shocks.solver.embargo shocks.solver.equilibrium",
    "shocks.equilibrium": "shocks.solver.equilibrium shocks.solver.sweeps shocks.solver.stages",
    "shocks.foreign": "shocks.results.countries",
    "shocks.kernels": "shocks.base.released_kernels shocks.base.baskets",
    "shocks.iteration": "shocks.blocks.iteration shocks.blocks.unknowns shocks.blocks.prices",
    "shocks.profits": "shocks.blocks.budgets shocks.blocks.factor_markets",
    "shocks.wedge": "shocks.calibration.wedge shocks.solver.rebasing",
    "shocks.winners": "shocks.results.winners shocks.results.firms",
    "shocks.welfare": "shocks.results.welfare_parts",
    "shocks.sweep": "shocks.blocks.iteration shocks.blocks.unknowns shocks.blocks.prices",
    **{f"shocks.{name}": f"shocks.{folder}.{name}" for folder, names in _SHOCKS.items() for name in names.split()},
    "steps.__main__": "workflow.step",
    "steps.estimation": "papers.estimation.steps",
    "steps.execute": "workflow.execute",
    "steps.report.export": "replication.export",
    "steps.report.page": "replication.steps.report",
    "steps.report.scorecard": "replication.steps.scorecard",
    "steps.shocks.derivatives": "papers.shocks.steps.derivatives papers.shocks.exhibits",
    "steps.shocks.figures": "papers.shocks.exhibits",
    "steps.shocks.growth": "papers.shocks.steps.growth papers.shocks.exhibits.history",
    "steps.shocks.sweep": "replication.steps.sweep",
    "steps.shocks.tables": "papers.shocks.exhibits.world_tables papers.shocks.exhibits.calibration_tables",
    "steps.*.*": "papers.*.steps.* papers.*.exhibits.*",
    "volatility.figures": "papers.volatility.exhibits.figures papers.volatility.exhibits.input_output",
    "volatility.tables": "papers.volatility.exhibits.tables papers.volatility.exhibits.layouts",
    "workflow.fingerprints": "workflow.inputs",
    "*.*": "papers.*.exhibits.*",
}
# Names that changed, by released module.
RENAMED = {
    "shocks.exhibits.responses": {"Laid": "ScoredTable"},
    "shocks.profits": {"toil": "disutility_of_work"},
    "shocks.sweep": {"Sweep": "Iteration", "sweep": "iterate"},
    "volatility.figures": {
        name: f"draw_{name}"
        for name in ("over_time", "growth", "direct_and_link", "sector_pairs", "input_output", "markups")
    },
    "volatility.tables": {
        name: f"{name}_table"
        for name in ("components", "variances", "margins", "moving_weights", "robustness", "sectors")
    },
}
_PACKAGES = re.compile(
    r"plan|shocks\.exhibits|steps(\.(data|report|shocks|volatility|advantage|network|matching))?",
)
_ROOT = Path(__file__).resolve().parents[1]


def module_file(module: str) -> Path | None:
    """The source of a gtrade module that exists today."""
    if module.partition(".")[0] != "gtrade":
        return None
    base = f"{_ROOT}/{module.replace('.', '/')}"
    return next(map(Path, filter(os.path.isfile, (f"{base}.py", f"{base}/__init__.py"))), None)


def new_homes(module: str) -> list[str]:
    """The modules that hold the names of one that has moved."""
    if not module.startswith("gtrade."):
        return []
    for old, places in MOVED.items():
        if found := re.fullmatch(re.escape(f"gtrade.{old}").replace(r"\*", r"(\w+)"), module):
            named = (f"gtrade.{place}".replace("*", "{}").format(*found.groups()) for place in places.split())
            return [home for name in named for home in _modules_at(name)]
    return []


def forwarding(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a module that is still there, but has lost some names to others."""

    def find(name: str) -> Any:
        for home in map(import_module, [] if name.startswith("_") else new_homes(module)):
            if hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _modules_at(name: str) -> list[str]:
    if not (path := module_file(name)):
        return []
    return (
        [f"{name}.{file.stem}" for file in sorted(path.parent.glob("[a-z]*.py"))] if path.stem == "__init__" else [name]
    )


class _Aliases(MetaPathFinder, Loader):
    """Asked last, so only about modules that do not exist."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_package = name.startswith("gtrade.") and bool(_PACKAGES.fullmatch(name.removeprefix("gtrade.")))
        return ModuleSpec(name, self, is_package=is_package) if is_package or new_homes(name) else None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(home) for home in new_homes(module.__name__)]
        renamed = RENAMED.get(module.__name__.removeprefix("gtrade."), {})
        if len(homes) == 1 and not renamed:
            sys.modules[module.__name__] = homes[0]
            return
        names = {name: value for home in reversed(homes) for name, value in vars(home).items() if name[0] != "_"}
        vars(module).update(names | {old: names[new] for old, new in renamed.items()})


def install() -> None:
    if not any(isinstance(finder, _Aliases) for finder in sys.meta_path):
        sys.meta_path.append(_Aliases())
