version: 1
extends: model.yaml
name: 10 % demand response
grid:
  demandResponse: [{id: response, share: 0.1}]
