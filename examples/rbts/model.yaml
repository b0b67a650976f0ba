version: 1
name: RBTS
grid:
  buses: [{id: b1}, {id: b2}, {id: b3}, {id: b4}, {id: b5}, {id: b6}]
  branches:
    - {id: L1, from: b1, to: b3, reactance: 0.18, rating: 85MW, failureRate: 1.5/y, mttr: 10h}
    - {id: L2, from: b2, to: b4, reactance: 0.6, rating: 71MW, failureRate: 5/y, mttr: 10h}
    - {id: L3, from: b1, to: b2, reactance: 0.48, rating: 71MW, failureRate: 4/y, mttr: 10h}
    - {id: L4, from: b3, to: b4, reactance: 0.12, rating: 71MW, failureRate: 1/y, mttr: 10h}
    - {id: L5, from: b3, to: b5, reactance: 0.12, rating: 71MW, failureRate: 1/y, mttr: 10h}
    - {id: L6, from: b1, to: b3, reactance: 0.18, rating: 85MW, failureRate: 1.5/y, mttr: 10h}
    - {id: L7, from: b2, to: b4, reactance: 0.6, rating: 71MW, failureRate: 5/y, mttr: 10h}
    - {id: L8, from: b4, to: b5, reactance: 0.12, rating: 71MW, failureRate: 1/y, mttr: 10h}
    - {id: L9, from: b5, to: b6, reactance: 0.12, rating: 71MW, failureRate: 1/y, mttr: 10h}
  generators:
    - {id: G1, bus: b1, capacity: 40MW, failureRate: 6/y, repairRate: 194/y}
    - {id: G2, bus: b1, capacity: 40MW, failureRate: 6/y, repairRate: 194/y}
    - {id: G3, bus: b1, capacity: 10MW, failureRate: 4/y, repairRate: 196/y}
    - {id: G4, bus: b1, capacity: 20MW, failureRate: 5/y, repairRate: 195/y}
    - {id: G5, bus: b2, capacity: 5MW, failureRate: 2/y, repairRate: 198/y}
    - {id: G6, bus: b2, capacity: 5MW, failureRate: 2/y, repairRate: 198/y}
    - {id: G7, bus: b2, capacity: 40MW, failureRate: 3/y, repairRate: 147/y}
    - {id: G8, bus: b2, capacity: 20MW, failureRate: 2.4/y, repairRate: 157.6/y}
    - {id: G9, bus: b2, capacity: 20MW, failureRate: 2.4/y, repairRate: 157.6/y}
    - {id: G10, bus: b2, capacity: 20MW, failureRate: 2.4/y, repairRate: 157.6/y}
    - {id: G11, bus: b2, capacity: 20MW, failureRate: 2.4/y, repairRate: 157.6/y}
  loads:
    - {id: D2, bus: b2, demand: 20MW, profile: year}
    - {id: D3, bus: b3, demand: 85MW, profile: year}
    - {id: D4, bus: b4, demand: 40MW, profile: year}
    - {id: D5, bus: b5, demand: 20MW, profile: year}
    - {id: D6, bus: b6, demand: 20MW, profile: year}
profiles:
  - {id: year, step: 1h, file: ../rts79/load.csv}
