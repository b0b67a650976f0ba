version: 1
extends: scenario-3.yaml
name: Ring with one controller for each bay
ict:
  links:
    - {id: sw4-sw1, from: sw4, to: sw1}
    - {id: lan-2, to: sw3}
