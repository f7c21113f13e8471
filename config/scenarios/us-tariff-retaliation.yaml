description: The US adds an illustrative 10 points to its tariffs on all goods, and every partner does the same to US goods
shocks:
  - name: tariff
    kind: tariff
    add: 0.1
    destination: USA
  - name: retaliation
    kind: tariff
    add: 0.1
    origin: USA
