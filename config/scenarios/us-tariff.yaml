description: The US adds an illustrative 10 points to its tariffs on all goods
shocks:
  - kind: tariff
    add: 0.1
    destination: USA
