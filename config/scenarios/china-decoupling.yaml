description: Trade between China and the rest of the world costs 25% more
shocks:
  - kind: trade_cost
    size: 0.25
    origin: CHN
    destination: all
    both_ways: true
