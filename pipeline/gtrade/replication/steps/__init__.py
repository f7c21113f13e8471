"""Steps that gather other jobs' artefacts."""
