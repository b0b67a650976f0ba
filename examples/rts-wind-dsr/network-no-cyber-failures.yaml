version: 1
extends: network.yaml
name: With a fitted loss in the network, and no cyber failures
ict:
  nodes:
    - {id: cyber-conventional, failureRate: null, mttf: never}
    - {id: cyber-wind, failureRate: null, mttf: never}
    - {id: cyber-demand, mttf: never}
