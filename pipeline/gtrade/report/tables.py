"""Tables for people: one description, written as text, Markdown, LaTeX or CSV."""

import csv
import io
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}",
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
}  # fmt: skip
_MATHS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho",
    "σ": "sigma", "τ": "tau", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta",
    "Θ": "Theta", "Λ": "Lambda", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ω": "Omega",
    "≥": "geq", "≤": "leq", "≈": "approx", "≠": "neq", "∞": "infty", "→": "rightarrow", "√": "surd",
}  # fmt: skip
_LATEX |= {letter: f"$\\{name}$" for letter, name in _MATHS.items()} | {"−": "$-$"}


@dataclass(frozen=True)
class Table:
    """A table as it is shown: the frame's columns are the headings, and its index is left out.

    Cells are plain text or numbers, never markup. Integers get thousands separators, floats get `digits`
    decimals (one number, or a number by heading; -4 means four significant digits), and missing values stay blank.
    """

    title: str
    frame: pd.DataFrame
    notes: str = ""
    digits: int | Mapping[str, int] = 2

    def printed(self, stamp: str = "") -> "Printed":
        """The table with every cell as text, and `stamp` after its notes."""
        columns, numeric = [], []
        for heading, cells in self.frame.items():
            digits = self.digits if isinstance(self.digits, int) else self.digits.get(str(heading), 2)
            values = cells.tolist()
            columns.append([_text(value, digits) for value in values])
            numeric.append(any(_is_number(value) or _looks_numeric(value) for value in values))
        rows = [list(row) for row in zip(*columns, strict=True)]
        headings = [str(heading) for heading in self.frame.columns]
        return Printed(self.title, headings, numeric, rows, f"{self.notes} {stamp}".strip())

    def csv(self, stamp: str = "") -> str:
        """The table at full precision. Text that a spreadsheet would run as a formula is quoted."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        extra = [stamp] if stamp else []
        writer.writerow([*map(_inert, self.frame.columns), *(["source"] if stamp else [])])
        writer.writerows([*map(_inert, row), *extra] for row in self.frame.itertuples(index=False))
        return text.getvalue()


@dataclass(frozen=True)
class Printed:
    """A table of text, which a manifest stores for the terminal and the report."""

    title: str
    headings: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    notes: str

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return f"| {' | '.join(map(_markdown, cells))} |"

        rule = f"|{'|'.join('---:' if right else ':---' for right in self.numeric)}|"
        body = "\n".join([line(self.headings), rule, *map(line, self.rows)])
        return f"**{_markdown(self.title)}**\n\n{body}\n\n{_markdown(self.notes)}".rstrip() + "\n"

    def latex(self) -> str:
        """A `table` environment, which needs the booktabs and adjustbox packages."""

        def line(cells: Sequence[str]) -> str:
            return " & ".join(map(_latex, cells)) + r" \\"

        alignment = "".join("r" if right else "l" for right in self.numeric)
        lines = [
            r"\begin{table}[htbp]\centering",
            rf"\caption{{{_latex(self.title)}}}",
            r"\begin{adjustbox}{max width=\linewidth}",
            rf"\begin{{tabular}}{{{alignment}}}\toprule",
            line(self.headings) + r" \midrule",
            *map(line, self.rows),
            r"\bottomrule\end{tabular}\end{adjustbox}",
            rf"\par\smallskip{{\footnotesize {_latex(self.notes)}}}",
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and not math.isnan(value)


def _looks_numeric(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"\(?[-+−]?\d[\d,]*(\.\d+)?(e[-+]\d+)?[)%*]*", value))


def _text(value: Any, digits: int) -> str:
    if not _is_number(value):
        return "" if pd.isna(value) else " ".join(str(value).split())
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    return f"{value:z,.{digits}f}" if digits >= 0 else f"{value:z#,.{-digits}g}".rstrip(".")


def _inert(value: Any) -> Any:
    if isinstance(value, str):
        runs = value.lstrip().startswith(("=", "+", "-", "@")) and not _looks_numeric(value)
        return f"'{value}" if runs else value
    return "" if pd.isna(value) else value


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(text.split()))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))
