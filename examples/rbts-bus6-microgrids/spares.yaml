# The paper's case I(c).
version: 1
extends: rings.yaml
name: Case I with rings and spare controllers
distribution:
  control: {dms: [dms, dms-spare]}
  microgrids:
    - {id: mg1, controllers: [mgcc-1, mgcc-1-spare]}
    - {id: mg2, controllers: [mgcc-2, mgcc-2-spare]}
    - {id: mg3, controllers: [mgcc-3, mgcc-3-spare]}
    - {id: mg4, controllers: [mgcc-4, mgcc-4-spare]}
    - {id: mg5, controllers: [mgcc-5, mgcc-5-spare]}
ict:
  nodes:
    - {id: dms-spare, kind: server}
    - {id: mgcc-1-spare, kind: server}
    - {id: mgcc-2-spare, kind: server}
    - {id: mgcc-3-spare, kind: server}
    - {id: mgcc-4-spare, kind: server}
    - {id: mgcc-5-spare, kind: server}
  links:
    - {id: dms-spare-drop, from: dms-spare, to: sw-0b, mttf: never}
    - {id: mgcc-1-spare-drop, from: mgcc-1-spare, to: sw-5, mttf: never}
    - {id: mgcc-2-spare-drop, from: mgcc-2-spare, to: sw-10, mttf: never}
    - {id: mgcc-3-spare-drop, from: mgcc-3-spare, to: sw-13, mttf: never}
    - {id: mgcc-4-spare-drop, from: mgcc-4-spare, to: sw-23, mttf: never}
    - {id: mgcc-5-spare-drop, from: mgcc-5-spare, to: sw-18, mttf: never}
