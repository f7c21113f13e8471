description: Extraction and refining abroad are 20% less productive
shocks:
  - kind: productivity
    size: -0.2
    country: foreign
    # Activity codes, so that the scenario fits any table whose sectors have them.
    sector: ["isic3:11", "isic3:23"]
