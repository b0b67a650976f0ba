# Centralised, with a tie between each pair of microgrids.
version: 1
extends: case-2.yaml
name: Three microgrids on IEEE 34, case IV
distribution:
  switches:
    - {id: tie-1-2, kind: tie, from: m1, to: m2, rating: 400kW, switchingTime: 0h}
    - {id: tie-1-3, kind: tie, from: m1, to: m3, rating: 400kW, switchingTime: 0h}
    - {id: tie-2-3, kind: tie, from: m2, to: m3, rating: 400kW, switchingTime: 0h}
