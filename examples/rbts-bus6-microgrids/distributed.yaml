# The controllers below a failed one stand in for it.
version: 1
extends: rings.yaml
name: Case I with rings and distributed control
distribution:
  control: {distributed: true}
