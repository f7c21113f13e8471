"""The accounts that the network paper's Tables 11 and 12 add up."""

import numpy as np
import pandas as pd


def coverage_accounts(firms: pd.DataFrame) -> pd.DataFrame:
    """Each firm's part in the totals. Value added is sales less imports and purchases from the other firms."""
    return pd.DataFrame(
        {
            "Count": np.ones(len(firms)),
            "Value added": firms["sales"] - firms["imports"] - firms["purchases"],
            "Sales": firms["sales"],
            "Imports": firms["imports"],
            "Exports": firms["exports"],
        }
    )
