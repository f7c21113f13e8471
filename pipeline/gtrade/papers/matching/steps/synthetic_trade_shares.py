"""Generate the synthetic trade shares."""

import numpy as np

from gtrade.report.output import Output
from gtrade.synthetic.trade_shares import synthetic_union


def generate(seed: int) -> Output:
    shares, _ = synthetic_union(seed)
    return Output(
        data={"trade_shares": shares.reset_index()},
        summary={"countries": len(shares), "mean_home_share": np.diag(shares).mean()},
    )
