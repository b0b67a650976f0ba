version: 1
extends: model.yaml
name: Starting with no reserve
grid:
  demandResponse: [{id: response, initialReserve: none}]
