# A neighbouring feeder of 15 km behind a tie at the end of microgrid 4.
version: 1
extends: case-1.yaml
name: Case III, with a backup supply
distribution:
  supplies: [{id: backup, bus: neighbour, failureRate: 0.975/y, mttr: 5h}]
  switches: [{id: tie, kind: tie, from: B44, to: neighbour, controller: cbc-tie}]
ict:
  nodes: [{id: cbc-tie, kind: controller}]
  links: [{id: cbc-tie-drop, from: sw-23, to: cbc-tie, mttf: never}]
