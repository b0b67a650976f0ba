version: 1
extends: case4-calm.yaml
name: Starting with no wind and no reserve
grid:
  demandResponse: [{id: response, initialReserve: none}]
