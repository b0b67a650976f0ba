# Centralised, through the feeder.
version: 1
extends: model.yaml
name: Three microgrids on IEEE 34, case II
distribution:
  dispatch: {scheme: centralised}
