description: The firm with the most value added exits
shocks:
  - kind: exit
    firms: {largest: 1}
