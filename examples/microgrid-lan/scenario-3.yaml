version: 1
extends: model.yaml
name: Scenario 3, the whole LAN fails
defaults:
  branch: {failureRate: 0/y}
  generator: {failureRate: 0/y}
