version: 1
extends: model.yaml
name: IEEE RTS-79 at constant peak load
profiles:
  - {id: year, step: 1h, file: null, values: [1]}
