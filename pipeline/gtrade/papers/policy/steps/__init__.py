"""Read artefacts, call the library, and return what to write. Nothing here draws."""
