"""The figures of simulated economies."""

import numpy as np
import pandas as pd

from gtrade.advantage import figures
from gtrade.advantage.continuous import symmetric_export_shares
from gtrade.advantage.fit_figures import density
from gtrade.advantage.granularity import bands, by_export_decile, deciles, granular_residual
from gtrade.report.output import Output
from gtrade.steps.advantage.release import releasable
from gtrade.storage.artefact import Artefact

GAIN_UNITS = dict.fromkeys(["mean", "p5", "p25", "p75", "p95"], "percent of the sector's spending")


def figure_2(simulated: Artefact, firms: Artefact | None = None) -> Output:
    drawn = simulated.read("sectors").query("draw == 0")
    sectors = drawn[["export_share", "expected_export_share"]].assign(advantage=np.exp(drawn["log_advantage"]))
    caption = "One simulated economy. In the continuous model every sector would lie on the line."
    return releasable(Output(data={"sectors": sectors}, figure=figures.one_economy(sectors), caption=caption), firms)


def figure_3(simulated: Artefact, firms: Artefact | None = None) -> Output:
    sectors = simulated.read("sectors")
    expected, realised = sectors["expected_export_share"], sectors["export_share"]
    pairs = {"expected": (expected, realised), "realised": (realised, expected)}
    tidy = pd.concat(bands(*pair).assign(given=given) for given, pair in pairs.items())
    marks = {given: x.quantile([0.5, 0.75, 0.9, 0.99]) for given, (x, _) in pairs.items()}
    caption = (
        f"{_pooled(simulated)} Dotted lines are the 50th, 75th, 90th and 99th percentiles along each axis. Where the "
        "mean falls below the diagonal, the continuous model would overstate fundamental comparative advantage."
    )
    output = Output(data={"bands": tidy}, figure=figures.export_share_bands(tidy, marks), caption=caption)
    return releasable(output, firms)


def figure_4(simulated: Artefact, firms: Artefact | None = None) -> Output:
    tidy = by_export_decile(simulated.read("sectors"))
    top = tidy.iloc[-1]
    output = Output(
        data={"deciles": tidy},
        figure=figures.export_deciles(tidy),
        caption=f"{_pooled(simulated)} Granular parts have mean zero, so they cancel across the deciles.",
        ours={
            "Top decile, share of sectors that are granular": top["granular_sectors"],
            "Top decile, share of exports": top["exports"],
            "Top decile, granular exports over all exports": top["granular_exports"],
        },
    )
    return releasable(output, firms)


def figure_6(simulated: Artefact, firms: Artefact | None = None) -> Output:
    sectors = simulated.read("sectors")
    sectors["residual"] = granular_residual(sectors)
    lost, decile = sectors["percentiles_lost"], deciles(sectors["residual"], sectors["draw"])
    tidy, first = bands(sectors["residual"], lost), sectors.loc[sectors["draw"] == 0, ["residual", "percentiles_lost"]]
    ordinary, granular = lost[decile <= 7].mean(), lost[decile == 10].mean()
    output = Output(
        data={"bands": tidy, "one_economy": first},
        units=dict.fromkeys([*GAIN_UNITS, "percentiles_lost"], "percentiles of the export share"),
        figure=figures.leader_exit(tidy, first),
        caption=(
            f"{_pooled(simulated)} Each in turn loses its best home firm, and falls by {ordinary:.1f} percentiles "
            f"on average in the lowest seven deciles of Γ*, and by {granular:.1f} in the top decile."
        ),
        ours={"Percentiles lost, lowest seven deciles": ordinary, "Percentiles lost, top decile": granular},
    )
    return releasable(output, firms)


def figure_7(simulated: Artefact, firms: Artefact | None = None) -> Output:
    sectors, theta = simulated.read("sectors"), simulated.summary["parameters"]["theta"]
    elasticity, aggregate = sectors["trade_elasticity"], simulated.read("draws")["aggregate_elasticity"].mean()
    value, height = density(elasticity, 0.25 * theta, 1.75 * theta, 80)
    spread, tidy = pd.DataFrame({"elasticity": value, "density": height}), bands(sectors["leader_share"], elasticity)
    output = Output(
        data={"density": spread, "bands": tidy},
        summary={"mean_elasticity": elasticity.mean(), "aggregate_elasticity": aggregate},
        figure=figures.trade_elasticities(spread, tidy, theta, aggregate),
        caption=(
            f"{_pooled(simulated)} Their elasticities average {elasticity.mean():.2f}, against θ = {theta:.2f} in the "
            f"continuous model. Aggregate trade, which also shifts between sectors, gives {aggregate:.2f}."
        ),
        ours={"Mean trade elasticity": elasticity.mean()},
    )
    return releasable(output, firms)


def figure_8(simulated: Artefact, firms: Artefact | None = None) -> Output:
    sectors = simulated.read("sectors")
    return _gains(simulated, sectors, 1 - sectors["expected_import_share"], "Expected home share 1 − Φ", firms)


def figure_9(simulated: Artefact, firms: Artefact | None = None) -> Output:
    sectors = simulated.read("sectors")
    return _gains(simulated, sectors, 1 - sectors["import_share"], "Realised home share 1 − Λ", firms)


def figure_10(followed: Artefact, firms: Artefact | None = None) -> Output:
    gains = followed.read("gains")
    gains["gain"] /= gains.query("rule == 'gain' and year == 0")["gain"].mean()
    tidy = gains.groupby(["rule", "year"])["gain"].agg(gain="mean", standard_error="sem").reset_index()
    caption = (
        f"Gains over autarky in the 2% of sectors that each rule picks, as firms change with ν = "
        f"{followed.summary['nu']:.3f}. Means over {followed.summary['draws']} economies, with two standard errors. "
        "The last two rules pick the sectors to which the continuous model, given the realised or the expected home "
        "share, assigns the largest gains."
    )
    return releasable(Output(data={"paths": tidy}, figure=figures.gains_over_time(tidy), caption=caption), firms)


def figure_a1() -> Output:
    productivity = np.linspace(1, 5, 401)
    advantage = productivity / (6 - productivity)
    curves = pd.concat(
        pd.DataFrame({"sigma": sigma, "advantage": advantage}).assign(
            export_share=symmetric_export_shares(advantage, theta=1.25 * (sigma - 1), tau=1.5)
        )
        for sigma in (1.5, 3, 5, 10, np.inf)
    )
    caption = "Symmetric countries with κ = 1.25 and τ = 1.5. As σ grows, the model becomes the Ricardian one."
    return Output(data={"curves": curves}, figure=figures.continuous_shares(curves), caption=caption)


def _gains(simulated: Artefact, sectors: pd.DataFrame, x: pd.Series, label: str, firms: Artefact | None) -> Output:
    tidy = pd.concat(bands(x, 100 * sectors[f"gain_{size}"]).assign(episode=size) for size in ("small", "full"))
    caption = f"{_pooled(simulated)} A sector's gain is the rise in home firms' profits plus the fall in its prices."
    output = Output(data={"bands": tidy}, units=GAIN_UNITS, figure=figures.sectoral_gains(tidy, label), caption=caption)
    return releasable(output, firms)


def _pooled(simulated: Artefact) -> str:
    return f"Sectors of {simulated.summary['draws']} simulated economies."
