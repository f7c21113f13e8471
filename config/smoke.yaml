# Small sizes, so that every rule runs in a few minutes. The numbers are not the papers'.
synthetic:
  firms: 4000
