version: 1
extends: model.yaml
name: Reserve committed after 5 h
grid:
  demandResponse: [{id: response, commitmentTime: 5h}]
