# Fitted, all of it: a small loss that stands for what the paper's network sheds, whatever wind, reserve and ICT do.
version: 1
extends: model.yaml
name: With a fitted loss in the network
grid:
  loads:
    - {id: other-buses, demand: 2690MW}
    - {id: behind-the-network, bus: system, demand: 24MW, mttf: 370h, mttr: 17h}
