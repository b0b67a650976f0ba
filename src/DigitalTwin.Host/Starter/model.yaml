# yaml-language-server: $schema=model.schema.json
# A starting point. Change it to match your grid, and check it with: gridtwin validate model.yaml
version: 1
name: My grid
site: my-grid   # agents publish on gridtwin/<site>/health/<agent>

# Mean times to failure and repair, by kind. These are round figures: use your own.
defaults:
  server: {mttf: 4y, mttr: 8h}
  switch: {mttf: 20y, mttr: 8h}
  controller: {mttf: 10y, mttr: 24h}
  generator: {mttf: 1200h, mttr: 50h}

# Routers, switches and gateways forward. Servers, sensors and controllers do not.
ict:
  nodes:
    - {id: scada, kind: server, address: "http://127.0.0.1:5080/healthz"}   # the agent probes each address
    - {id: switch-1, kind: switch}
    - {id: rtu-1, kind: controller}
    - {id: rtu-2, kind: controller}
  links:
    - {id: uplink, from: scada, to: switch-1}
    - {id: drop-1, from: switch-1, to: rtu-1}
    - {id: drop-2, from: switch-1, to: rtu-2}

# Normal while the host hears both endpoints, limited with one, and otherwise failed.
services:
  - {id: control, name: Remote control, kind: quorum, hosts: [scada], endpoints: [rtu-1, rtu-2], normal: 2, limited: 1}

grid:
  buses: [{id: main}]
  generators:
    - {id: unit-1, bus: main, capacity: 10MW}
    - {id: unit-2, bus: main, capacity: 10MW}
  loads:
    - {id: town, bus: main, demand: 8MW}

# Each unit is out while its controller cannot reach the server.
couplings:
  - {element: unit-1, controller: rtu-1, hosts: [scada]}
  - {element: unit-2, controller: rtu-2, hosts: [scada]}

agents:
  - {id: control-room, at: scada, heartbeat: 10s}
