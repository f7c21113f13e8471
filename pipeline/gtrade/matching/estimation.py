"""Section 6: estimate the three modules jointly, by matching the logs of whichever facts the data hold."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.errors import ConvergenceError, InputError, suggest
from gtrade.matching.facts import STATISTICS, Facts, bin_label
from gtrade.matching.parameters import Parameters
from gtrade.matching.predictions import Conditions, counterparts
from gtrade.matching.unknowns import SHOW_GAMMA, Unknowns
from gtrade.numerics.arrays import Floats
from gtrade.numerics.moments import MomentProblem, refine
from gtrade.report.notebook import Brief
from gtrade.settings.matching import EaseForm

# As in the paper, sales per buyer are left out, as a check.
MATCHED = {"buyers_per_exporter", *SHOW_GAMMA, "sellers_per_buyer", "sellers_share", "labor_share"}
# A statistic of fewer firms is too far from normal to be weighted by its sample variance.
FEWEST_FIRMS = 20
# The log error at which a table's moments are weighted against the rounding of its percentiles.
TYPICAL_ERROR = 0.1
MOST_BUYERS = 4096
PILOT_EVALUATIONS = 200
SMALLEST = 1e-12
# A market's λ is estimated from its distribution of buyers if that has this many usable bins.
FEWEST_BINS = 4
LEFT_OUT_SHARE = 0.05


@dataclass(frozen=True)
class Estimand(Brief):
    """The moments to match, and the parameters that they identify."""

    facts: Facts
    moments: pd.DataFrame
    """The rows of the facts' statistics that are matched."""
    unknowns: Unknowns

    @classmethod
    def of(
        cls, facts: Facts, given: Parameters | None = None, ease: EaseForm = "free", selection: bool = False
    ) -> "Estimand":
        """Choose the moments, and the parameters that they identify.

        Args:
            facts: From `measure_facts` or `facts_from_table`.
            given: Values for the parameters that the facts do not identify. Left out, the paper's.
            ease: "free" for one λ a destination, or "market-share" for a power of it, which identifies φ.
            selection: Whether labour shares allow for luckier firms being likelier to exist.

        Returns:
            An estimand, whose `problem()` goes to `gtrade.estimate`.
        """
        if ease not in get_args(EaseForm):
            raise InputError(f"There is no ease {ease!r}. {suggest(str(ease), get_args(EaseForm))}")
        moments = _usable(facts)
        means = moments[moments["statistic"] == "buyers_per_exporter"]
        if facts.hub not in set(means["destination"]):
            raise InputError(
                f"Estimation needs {FEWEST_FIRMS} exporters or more in the hub {facts.hub}, some with several buyers. "
                "Choose another hub, or use more data."
            )
        moments = _without_means(moments[moments["destination"].isin([facts.home, *means["destination"]])])
        conditions = Conditions.of(facts, means["destination"].tolist(), selection)
        if len(percentiles := moments.loc[moments["statistic"] == "buyers_percentile", "value"]):
            most = np.clip(2 * percentiles.max(), conditions.most_buyers, MOST_BUYERS)
            conditions = replace(conditions, most_buyers=int(most))
        unknowns = Unknowns(
            conditions, given or Parameters(), set(moments["statistic"]), ease, means["value"].to_numpy()
        )
        _doubt(facts, unknowns)
        return cls(facts, moments, unknowns)

    def problem(self, fixed: Mapping[str, float] | None = None) -> MomentProblem:
        """The problem for the estimation engine. `fixed` are further values to report beside the estimates."""
        moments, unknowns = self.moments, self.unknowns
        look_up = counterparts(moments, unknowns.conditions.destinations)

        def model(values: Mapping[str, float]) -> Floats:
            try:
                return np.log(np.maximum(look_up(unknowns.prediction(values)), SMALLEST))
            except InputError as error:  # The bounds are a box, and the model's domain is not.
                raise ConvergenceError(str(error)) from None

        remarks = list(unknowns.remarks())
        if thin := sorted(set(self.facts.by_destination("exporters").index) - set(unknowns.conditions.destinations)):
            remarks.append(f"Left out, with under {FEWEST_FIRMS} exporters or one buyer each: {', '.join(thin)}.")
        problem = MomentProblem(
            unknowns.parameters,
            names=[
                f"{row.destination}: ln {STATISTICS[row.statistic]} {bin_label(row.statistic, row.bin)}".strip()
                for row in moments.itertuples()
            ],
            data=np.log(moments["value"].to_numpy()),
            covariance=self.covariance,
            model=model,
            fixed=unknowns.fixed | dict(fixed or {}),
            remarks=remarks,
            support=self.facts.support,
        )
        return _scaled_by_residuals(replace(problem, testable=False)) if self.facts.covariance is None else problem

    @cached_property
    def covariance(self) -> Floats:
        """Of the log moments. For a table, only up to a scale. (moments, moments)"""
        if self.facts.covariance is not None:
            return self.facts.covariance[np.ix_(self.moments.index, self.moments.index)]
        # A percentile is a whole number, which is off by up to a half.
        rounded = self.moments["statistic"] == "buyers_percentile"
        return np.diag(TYPICAL_ERROR**2 + rounded / (12 * self.moments["value"] ** 2))


def _usable(facts: Facts) -> pd.DataFrame:
    """The matched statistics that rest on enough firms and repeat no other, indexed by their place in the facts."""
    rows = facts.statistics.reset_index(drop=True)
    statistic, value = rows["statistic"], rows["value"]
    usable = statistic.isin(MATCHED) & (rows["n_firms"] >= FEWEST_FIRMS) & (value > 0)
    usable &= ~(statistic.isin(["share_in_hub", "buyers_in_hub"]) & (rows["destination"] == facts.hub))
    usable &= ~((statistic == "buyers_per_exporter") & (value <= 1))
    # The first bin of a distribution is what the others leave.
    usable &= rows["bin"] != statistic.map({"buyers_share": 1, "sellers_share": 1, "labor_share": 0})
    if facts.covariance is not None:
        usable &= np.diag(facts.covariance) > SMALLEST
    return rows[usable]


def _without_means(moments: pd.DataFrame) -> pd.DataFrame:
    """Drop the means of counts whose distributions are matched.

    The counts have Pareto tails. Most samples lack the giants, and so understate both a mean and its variance.
    Matching such means pulls γ down, and leaves its interval too narrow.
    """
    statistic = moments["statistic"]
    buyer_bins, seller_bins = statistic == "buyers_share", statistic == "sellers_share"
    replaced = (statistic == "buyers_in_hub") & buyer_bins.any()
    replaced |= (statistic == "sellers_per_buyer") & seller_bins.any()
    bins_in_market = buyer_bins.groupby(moments["destination"]).transform("sum")
    return moments[~(replaced | (statistic == "buyers_per_exporter") & (bins_in_market >= FEWEST_BINS))]


def _doubt(facts: Facts, unknowns: Unknowns) -> None:
    if "gamma" in unknowns.fixed:
        cause = f"Mean buyers alone do not identify gamma, so it is not estimated, but set to {unknowns.given.gamma:g}"
        warn("not-identified", cause, "Add percentiles of buyers, or the hub's columns")
    share = 1 - unknowns.conditions.relationships.sum() / facts.by_destination("relationships").sum()
    if share > LEFT_OUT_SHARE:
        cause = (
            f"The estimation leaves out destinations with {share:.0%} of relationships, which have under "
            f"{FEWEST_FIRMS} exporters or one buyer for each"
        )
        warn("destinations-left-out", cause, "Check that buyers have their own identifiers, or use more data")


def _scaled_by_residuals(problem: MomentProblem) -> MomentProblem:
    """A table has no sampling variances. As in nonlinear least squares, a first fit's residuals give their scale."""
    spare = len(problem.data) - len(problem.parameters)
    if spare < 1:
        remark = f"With no spare moments, standard errors assume an error of {TYPICAL_ERROR} in each log moment."
        return replace(problem, remarks=[*problem.remarks, remark])
    pilot = refine(problem, "diagonal", np.full(len(problem.parameters), 0.5), PILOT_EVALUATIONS)
    if not pilot.converged:
        raise ConvergenceError("The model could not be fitted to this table of moments. Check its columns and units.")
    scale = max(pilot.objective / spare, SMALLEST)
    remark = (
        "A table has no sampling variances, so standard errors take its log moments' errors as independent, "
        f"with the residuals' standard deviation of {TYPICAL_ERROR * np.sqrt(scale):.3f}."
    )
    return replace(problem, covariance=scale * problem.covariance, remarks=[*problem.remarks, remark])
