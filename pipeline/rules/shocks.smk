"""Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)."""


exhibit_rules("shocks")
