# No disconnects, fuses or alternative supply.
version: 1
extends: case-c.yaml
name: RBTS bus 2, case B
remove: [F2, F3, F5, F6, F8, F9, F11, F13, F15, F17, F19, F20, F22, F23, F25, F27, F28, F30, F31, F33, F35, F36]
