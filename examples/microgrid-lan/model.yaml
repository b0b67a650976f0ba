version: 1
name: Microgrid on a bus LAN
defaults:
  server: {failureRate: 0.2/y, mttr: 48h}
  switch: {failureRate: 0.1/y, mttr: 48h}
  controller: {failureRate: 0.1/y, mttr: 48h}
  link: {failureRate: 0.02/y, mttr: 24h}
  branch: {failureRate: 0.2/y, mttr: 10h}
  generator: {failureRate: 1/y, mttr: 48h}
ict:
  nodes:
    - {id: server-1, kind: server}
    - {id: server-2, kind: server}
    - {id: sw1, kind: switch}
    - {id: sw2, kind: switch}
    - {id: sw3, kind: switch}
    - {id: sw4, kind: switch}
    - {id: emu1, kind: controller}
    - {id: emu2, kind: controller}
    - {id: emu3, kind: controller}
    - {id: emu4, kind: controller}
  links:
    - {id: lan-1, from: server-1, to: sw1}
    - {id: lan-2, from: server-2, to: sw1}
    - {id: sw1-sw2, from: sw1, to: sw2}
    - {id: sw2-sw3, from: sw2, to: sw3}
    - {id: sw3-sw4, from: sw3, to: sw4}
    - {id: drop-1, from: sw1, to: emu1}
    - {id: drop-2, from: sw2, to: emu2}
    - {id: drop-3, from: sw3, to: emu3}
    - {id: drop-4, from: sw4, to: emu4}
grid:
  baseMva: 1
  buses: [{id: b1}, {id: b2}, {id: b3}, {id: b4}]
  branches:
    - {id: b1-b2, from: b1, to: b2, reactance: 0.1, rating: 1.2MW}
    - {id: b2-b3, from: b2, to: b3, reactance: 0.1, rating: 1.2MW}
    - {id: b3-b4, from: b3, to: b4, reactance: 0.1, rating: 1.2MW}
  generators:
    - {id: g1, bus: b1, capacity: 1.2MW}
    - {id: g2, bus: b2, capacity: 0.8MW}
    - {id: g3, bus: b3, capacity: 0.8MW}
    - {id: g4, bus: b4, capacity: 0.6MW}
  loads:
    - {id: l2, bus: b2, demand: 0.8MW}
    - {id: l3, bus: b3, demand: 0.7MW}
    - {id: l4, bus: b4, demand: 0.9MW}
couplings:
  - {element: g1, controller: emu1, hosts: [server-1, server-2]}
  - {element: g2, controller: emu2, hosts: [server-1, server-2]}
  - {element: g3, controller: emu3, hosts: [server-1, server-2]}
  - {element: g4, controller: emu4, hosts: [server-1, server-2]}
  - {element: l2, controller: emu2, hosts: [server-1, server-2]}
  - {element: l3, controller: emu3, hosts: [server-1, server-2]}
  - {element: l4, controller: emu4, hosts: [server-1, server-2]}
