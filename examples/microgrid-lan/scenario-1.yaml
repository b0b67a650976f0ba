version: 1
extends: model.yaml
name: Scenario 1, the power side fails
defaults:
  server: {failureRate: 0/y}
  switch: {failureRate: 0/y}
  controller: {failureRate: 0/y}
  link: {failureRate: 0/y}
