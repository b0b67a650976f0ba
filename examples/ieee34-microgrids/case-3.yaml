# Hierarchical, through the feeder.
version: 1
extends: model.yaml
name: Three microgrids on IEEE 34, case III
distribution:
  dispatch: {scheme: hierarchical}
