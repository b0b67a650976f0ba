version: 1
extends: model.yaml
name: RBTS at constant peak load
profiles:
  - {id: year, step: 1h, file: null, values: [1]}
