version: 1
extends: model.yaml
name: Reserve committed after 50 h
grid:
  demandResponse: [{id: response, commitmentTime: 50h}]
