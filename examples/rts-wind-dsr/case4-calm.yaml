version: 1
extends: model.yaml
name: Starting with no wind
grid:
  winds: [{id: wind, initial: calm}]
