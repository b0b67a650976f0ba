# Transformers are replaced, not repaired.
version: 1
extends: model.yaml
name: RBTS bus 2, case E
defaults:
  transformer: {mttr: 10h}
