description: A US slump, with new barriers that fall hardest on small exporters
shocks:
  - name: slump
    kind: productivity
    size: -0.03
    country: USA
  - name: boycott
    kind: demand
    size: -0.1
    origin: home
    destination: USA
  - name: paperwork
    kind: trade_cost
    size: 0.15
    destination: USA
    sector: tradable
    firms: {bottom: 0.9}
