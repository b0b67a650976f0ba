version: 1
extends: model.yaml
name: Reserve committed after 1 h
grid:
  demandResponse: [{id: response, commitmentTime: 1h}]
