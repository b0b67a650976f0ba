# Cables fail less often, and take longer to switch and repair.
version: 1
extends: model.yaml
name: RBTS bus 2, case A with cables
distribution:
  switchingTime: 3h
  conductors: [{id: line, failureRatePerKm: 0.04/y, mttr: 30h}]
