version: 1
extends: model.yaml
name: Scenario 2, controllers fail
defaults:
  server: {failureRate: 0/y}
  switch: {failureRate: 0/y}
  link: {failureRate: 0/y}
  branch: {failureRate: 0/y}
  generator: {failureRate: 0/y}
