version: 1
extends: model.yaml
name: Reserve committed after 10 h
grid:
  demandResponse: [{id: response, commitmentTime: 10h}]
