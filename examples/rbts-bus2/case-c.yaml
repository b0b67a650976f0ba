# Fuses, but no disconnects or alternative supply.
version: 1
extends: model.yaml
name: RBTS bus 2, case C
remove: [D4, D7, D10, D14, D18, D21, D24, D29, D32, D34, tie1, tie2]
