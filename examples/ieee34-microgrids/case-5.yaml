# Hierarchical, with the same ties.
version: 1
extends: case-4.yaml
name: Three microgrids on IEEE 34, case V
distribution:
  dispatch: {scheme: hierarchical}
