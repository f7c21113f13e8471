"""Settings of the matching model."""

from typing import Literal

from pydantic import Field

from gtrade.settings.base import Estimation, Section, TableFormat, UserPath
from gtrade.settings.sizes import Size

SUBTASKS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
SUBTASK_SHARES = (0.12, 0.22, 0.40, 0.15, 0.06, 0.03, 0.012, 0.005, 0.003)

Shock = Literal["iceberg", "matching", "autarky"]
EaseForm = Literal["free", "market-share"]


class MatchingParameters(Section):
    """The paper's estimates. They drive the counterfactual and the simulator, and stand in for any not estimated."""

    gamma: float = Field(0.46, ge=0, lt=1)
    """Congestion among sellers."""
    phi: float = Field(0.37, ge=0, le=1)
    """Congestion among buyers."""
    beta: float = Field(0.16, gt=0, lt=1)
    """Cost share of the task that only labour can do."""
    sigma_tilde: float = Field(0.41, gt=0)
    """(sigma - 1) / theta, where sigma is the elasticity of substitution between subtasks."""
    tasks: int = Field(3, ge=1, le=20)
    """Tasks that can be outsourced."""
    subtasks: tuple[int, ...] = SUBTASKS
    """The numbers of subtasks per task that a firm can have."""
    subtask_shares: tuple[float, ...] = SUBTASK_SHARES
    """Their shares among firms. The paper only plots these: ours have its mode and long tail."""


class MatchingEconomy(Section):
    """What the general equilibrium needs and the paper does not estimate."""

    theta: float = Field(4.0, gt=0)
    """Shape of producers' efficiency."""
    task_labor: tuple[int, ...] | None = None
    """The type of labour for each task that can be outsourced, as in [1, 1, 2]. Left out, all use type 1."""
    task_ease: tuple[float, ...] | None = None
    """The ease of finding a supplier for each of those tasks. Left out, all are 1."""
    service_share: float = Field(0.6, ge=0, lt=1)
    """Households' spending on services, which labour of type 0 provides."""
    value_added_share: float = Field(0.3, gt=0, lt=1)
    """Value added over output in manufacturing, where no table of countries gives it."""
    households: float = Field(5e7, gt=0)
    """Households in all countries together."""
    firms: float = Field(2.5e6, gt=0)
    """Firms in all countries together, which sets the ease of matching at home."""
    friction_share: float = Field(0.5, ge=0, le=1)
    """The part of each trade barrier, in logs, that is a matching friction. The rest is an iceberg cost."""


class MatchingTables(Section):
    """How to read the matching model's tables."""

    transactions: TableFormat = TableFormat()
    destinations: TableFormat = TableFormat()
    producers: TableFormat = TableFormat()
    moments: TableFormat = TableFormat()
    trade_shares: TableFormat = TableFormat()
    countries: TableFormat = TableFormat()


class MatchingSettings(Section):
    """Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""

    shock: Shock = "iceberg"
    """The barrier between countries that changes."""
    size: Size = Field(-0.1, gt=-1)
    """Its proportional change: -0.1 or -10% cuts iceberg costs, or matching frictions 1/lambda, by a tenth."""
    origins: tuple[str, ...] = ()
    """Shock only sales from these countries. Left out, all."""
    destinations: tuple[str, ...] = ()
    """Shock only sales to these countries. Left out, all."""
    trade_shares: UserPath | None = None
    """Square table of trade shares, in which rows buy. Left out, it is synthetic."""
    countries: UserPath | None = None
    """Table with the value_added_share of each destination in the trade shares."""
    folder: UserPath | None = None
    """Folder with the tables transactions, destinations and, if any, producers. Left out, they are simulated."""
    year: int | None = None
    """The year to use, if the transactions span several."""
    hub: str | None = None
    """The market in which Figures 3d and 8 follow exporters. Left out, the largest."""
    moments: UserPath | None = None
    """Table of moments by destination, in place of transactions."""
    ease: EaseForm = "free"
    """Estimate one lambda for each destination, or lambda as a power of market share, which identifies phi."""
    selection: bool = False
    """Allow for luckier firms being likelier to exist, in the distribution of labour shares. The paper does not."""
    scale: float = Field(1.0, ge=0.01, le=5)
    """Size of the simulated transactions, relative to the paper's."""
    parameters: MatchingParameters = MatchingParameters()
    economy: MatchingEconomy = MatchingEconomy()
    tables: MatchingTables = MatchingTables()
    estimation: Estimation = Estimation(search_points=16, starts=2, max_evaluations=200)
