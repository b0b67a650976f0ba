# Disconnects, but no fuses or alternative supply.
version: 1
extends: case-d.yaml
name: RBTS bus 2, case F
remove: [tie1, tie2]
