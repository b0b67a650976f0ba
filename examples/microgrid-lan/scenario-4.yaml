version: 1
extends: model.yaml
name: Scenario 4, the power side and controllers fail
defaults:
  server: {failureRate: 0/y}
  switch: {failureRate: 0/y}
  link: {failureRate: 0/y}
