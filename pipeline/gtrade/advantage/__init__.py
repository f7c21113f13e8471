"""Granular Comparative Advantage (Gaubert and Itskhoki 2016)."""
