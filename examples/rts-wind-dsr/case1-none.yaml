version: 1
extends: model.yaml
name: No demand response
remove: [response, cyber-demand]
