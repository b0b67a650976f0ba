version: 1
extends: model.yaml
name: Cyber failures and a delay of 2 h
grid:
  demandResponse: [{id: response, responseTime: 2h}]
