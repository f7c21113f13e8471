"""One folder for each paper: its rules, the steps that they run, its exhibits and its printed numbers."""
