# Rings within and among the microgrids, and two ways to each main controller.
version: 1
extends: case-1.yaml
name: Case I with rings
ict:
  nodes: [{id: sw-0b, kind: switch}]
  links:
    - {id: ring-1, from: sw-1, to: sw-5}
    - {id: ring-2, from: sw-6, to: sw-10}
    - {id: ring-3, from: sw-11, to: sw-13}
    - {id: ring-4, from: sw-19, to: sw-23}
    - {id: ring-5, from: sw-14, to: sw-18}
    - {id: ring-3-4, from: sw-13, to: sw-23}
    - {id: ring-4-5, from: sw-22, to: sw-18}
    - {id: ring-0-5, from: sw-0b, to: sw-17}
    - {id: ring-0, from: sw-0, to: sw-0b}
    - {id: dms-second, from: dms, to: sw-0b, mttf: never}
    - {id: mgcc-1-second, from: mgcc-1, to: sw-5, mttf: never}
    - {id: mgcc-2-second, from: mgcc-2, to: sw-10, mttf: never}
    - {id: mgcc-3-second, from: mgcc-3, to: sw-13, mttf: never}
    - {id: mgcc-4-second, from: mgcc-4, to: sw-23, mttf: never}
    - {id: mgcc-5-second, from: mgcc-5, to: sw-18, mttf: never}
