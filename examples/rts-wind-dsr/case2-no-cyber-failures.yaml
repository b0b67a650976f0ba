version: 1
extends: model.yaml
name: No cyber failures
ict:
  nodes:
    - {id: cyber-conventional, failureRate: null, mttf: never}
    - {id: cyber-wind, failureRate: null, mttf: never}
    - {id: cyber-demand, mttf: never}
