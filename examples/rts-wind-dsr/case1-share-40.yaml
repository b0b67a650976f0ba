version: 1
extends: model.yaml
name: 40 % demand response
grid:
  demandResponse: [{id: response, share: 0.4}]
