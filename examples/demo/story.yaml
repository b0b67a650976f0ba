version: 1
extends: model.yaml
ict:
  nodes:
    - {id: router-14, poweredBy: homes-14, battery: 2h, recharge: 6h}
grid:
  branches:
    - {id: line-13-14, mttf: 20y, mttr: 4h}
riskGroups:
  - {id: duct-3, members: [fibre-3-4, fibre-3-8], mttf: 20y, mttr: 24h}
