"""Tell which spellings of a company's name are one company."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from gtrade.numerics.arrays import Ints

LEGAL_FORMS = {
    "ab", "ag", "as", "bv", "bvba", "co", "company", "corp", "corporation", "gmbh", "inc", "incorporated", "kg", "kk",
    "limited", "llc", "lp", "ltd", "nv", "oy", "oyj", "plc", "sa", "sarl", "sas", "se", "spa", "sprl", "srl",
}  # fmt: skip
BLOCK = 1000


def same_company(names: Sequence[str], similarity: float) -> Ints:
    """A number for each name, shared by names that are at least this similar, directly or through others.

    Similarity is the cosine of two names' sets of three-letter runs, without case, accents, punctuation or legal form.
    """
    codes, distinct = pd.factorize(pd.Series([_plain(name) for name in names], dtype=object))
    if not len(distinct):
        return codes
    runs = [sorted({f" {name} "[start : start + 3] for start in range(len(name))}) for name in distinct]
    counts = np.array([len(own) for own in runs])
    columns = pd.factorize(pd.Series([run for own in runs for run in own]))[0]
    vectors = sparse.csr_array((np.repeat(counts**-0.5, counts), (np.repeat(np.arange(len(runs)), counts), columns)))
    # Words like "holding" give most pairs something in common, so only a block of rows is compared at a time.
    close = [vectors[first : first + BLOCK] @ vectors.T > similarity - 1e-9 for first in range(0, len(runs), BLOCK)]
    return connected_components(sparse.vstack(close), directed=False)[1][codes]


def _plain(name: str) -> str:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", unaccented.casefold().replace(".", ""))
    return "".join(word for word in words if word not in LEGAL_FORMS) or name
