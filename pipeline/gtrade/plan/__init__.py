"""The rules: which step makes each artefact, and from which settings, files and other artefacts."""
