"""Granular Comparative Advantage (Gaubert and Itskhoki 2016)."""


exhibit_rules("advantage")
