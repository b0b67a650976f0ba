version: 1
name: RTS with wind and 20 % demand response
ict:
  nodes:
    - {id: cyber-conventional, kind: controller, failureRate: 0.0008/h, repairRate: 0.02/h}
    - {id: cyber-wind, kind: controller, failureRate: 0.0008/h, repairRate: 0.02/h}
    - {id: cyber-demand, kind: controller, mttf: 960h, mttr: 40h}
chains:
  - id: coal
    states: [{id: out, level: 0MW}, {id: low, level: 247MW}, {id: derated, level: 482MW}, {id: full, level: 575MW}]
    transitions:
      - {from: out, to: low, rate: 0.08/h}
      - {from: out, to: derated, rate: 0.01333/h}
      - {from: low, to: out, rate: 0.02941/h}
      - {from: low, to: derated, rate: 0.32353/h}
      - {from: low, to: full, rate: 0.02941/h}
      - {from: derated, to: low, rate: 0.02885/h}
      - {from: derated, to: full, rate: 0.35577/h}
      - {from: full, to: out, rate: 0.00015/h}
      - {from: full, to: low, rate: 0.0001/h}
      - {from: full, to: derated, rate: 0.00069/h}
  - id: wind-speed
    states: [{id: calm, level: 0MW}, {id: light, level: 0.5MW}, {id: moderate, level: 1MW}, {id: fresh, level: 1.5MW}, {id: strong, level: 2MW}]
    transitions:
      - {from: calm, to: light, rate: 0.039/h}
      - {from: calm, to: moderate, rate: 0.013/h}
      - {from: calm, to: fresh, rate: 0.008/h}
      - {from: calm, to: strong, rate: 0.018/h}
      - {from: light, to: calm, rate: 0.365/h}
      - {from: light, to: moderate, rate: 0.151/h}
      - {from: light, to: fresh, rate: 0.045/h}
      - {from: light, to: strong, rate: 0.097/h}
      - {from: moderate, to: calm, rate: 0.122/h}
      - {from: moderate, to: light, rate: 0.22/h}
      - {from: moderate, to: fresh, rate: 0.192/h}
      - {from: moderate, to: strong, rate: 0.155/h}
      - {from: fresh, to: calm, rate: 0.038/h}
      - {from: fresh, to: light, rate: 0.093/h}
      - {from: fresh, to: moderate, rate: 0.185/h}
      - {from: fresh, to: strong, rate: 0.359/h}
      - {from: strong, to: calm, rate: 0.016/h}
      - {from: strong, to: light, rate: 0.012/h}
      - {from: strong, to: moderate, rate: 0.016/h}
      - {from: strong, to: fresh, rate: 0.067/h}
  - id: reserve
    states: [{id: none, level: 0}, {id: low, level: 0.3}, {id: high, level: 0.6}, {id: full, level: 1}]
    transitions:
      - {from: none, to: low, rate: 0.039/h}
      - {from: none, to: high, rate: 0.013/h}
      - {from: none, to: full, rate: 0.008/h}
      - {from: low, to: none, rate: 0.365/h}
      - {from: low, to: high, rate: 0.151/h}
      - {from: low, to: full, rate: 0.045/h}
      - {from: high, to: none, rate: 0.122/h}
      - {from: high, to: low, rate: 0.22/h}
      - {from: high, to: full, rate: 0.192/h}
      - {from: full, to: none, rate: 0.016/h}
      - {from: full, to: low, rate: 0.012/h}
      - {from: full, to: high, rate: 0.016/h}
  # Fitted: the paper takes its chain of participation from elsewhere, and does not print it.
  - id: participation
    states: [{id: usual, level: 0.55}]
grid:
  buses: [{id: system}]
  winds: [{id: wind, chain: wind-speed}]
  generators:
    - {id: coal-1, bus: system, capacity: 575MW, chain: coal}
    - {id: coal-2, bus: system, capacity: 575MW, chain: coal}
    - {id: coal-3, bus: system, capacity: 575MW, chain: coal}
    - {id: coal-4, bus: system, capacity: 575MW, chain: coal}
    - {id: coal-5, bus: system, capacity: 575MW, chain: coal}
    - {id: farm, bus: system, capacity: 2MW, units: 250, wind: wind, mttf: 3650h, mttr: 55h}
  loads:
    - {id: bus-6, bus: system, demand: 136MW}
    - {id: other-buses, bus: system, demand: 2714MW}
  demandResponse:
    - {id: response, share: 0.2, reserve: reserve, participation: participation}
couplings:
  - {element: coal-1, controller: cyber-conventional}
  - {element: coal-2, controller: cyber-conventional}
  - {element: coal-3, controller: cyber-conventional}
  - {element: coal-4, controller: cyber-conventional}
  - {element: coal-5, controller: cyber-conventional}
  - {element: farm, controller: cyber-wind}
  - {element: response, controller: cyber-demand}
