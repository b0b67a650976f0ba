version: 1
extends: scenario-3.yaml
name: Redundant star
remove: [sw1-sw2, sw2-sw3, sw3-sw4]
ict:
  nodes:
    - {id: sw5, kind: switch}
    - {id: sw6, kind: switch}
  links:
    - {id: lan-1, to: sw5}
    - {id: lan-2, to: sw6}
    - {id: sw5-sw1, from: sw5, to: sw1}
    - {id: sw5-sw2, from: sw5, to: sw2}
    - {id: sw5-sw3, from: sw5, to: sw3}
    - {id: sw5-sw4, from: sw5, to: sw4}
    - {id: sw6-sw1, from: sw6, to: sw1}
    - {id: sw6-sw2, from: sw6, to: sw2}
    - {id: sw6-sw3, from: sw6, to: sw3}
    - {id: sw6-sw4, from: sw6, to: sw4}
