# Breakers only between the microgrids.
version: 1
extends: case-1.yaml
name: Case II, no internal protection
remove: [cb-1, cb-2, cb-4, cb-5a, cb-5b, ct-cb-1, ct-cb-2, ct-cb-4, ct-cb-5a, ct-cb-5b]
