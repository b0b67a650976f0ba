version: 1
extends: ring-1.yaml
name: Ring with separate controllers for loads
ict:
  nodes:
    - {id: emu2-load, kind: controller}
    - {id: emu3-load, kind: controller}
    - {id: emu4-load, kind: controller}
  links:
    - {id: drop-2-load, from: sw2, to: emu2-load}
    - {id: drop-3-load, from: sw3, to: emu3-load}
    - {id: drop-4-load, from: sw4, to: emu4-load}
couplings:
  - {element: g1, controller: emu1, hosts: [server-1, server-2]}
  - {element: g2, controller: emu2, hosts: [server-1, server-2]}
  - {element: g3, controller: emu3, hosts: [server-1, server-2]}
  - {element: g4, controller: emu4, hosts: [server-1, server-2]}
  - {element: l2, controller: emu2-load, hosts: [server-1, server-2]}
  - {element: l3, controller: emu3-load, hosts: [server-1, server-2]}
  - {element: l4, controller: emu4-load, hosts: [server-1, server-2]}
