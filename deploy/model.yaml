# Until you put your own model here, the twin watches its own containers.
version: 1
name: This deployment
defaults:
  server: {mttf: 4y, mttr: 8h}
ict:
  nodes: [{id: twin, kind: server}, {id: network, kind: switch}, {id: broker, kind: server}, {id: database, kind: server}]
  links: [{id: l1, from: twin, to: network}, {id: l2, from: broker, to: network}, {id: l3, from: database, to: network}]
services:
  - {id: monitoring, kind: quorum, hosts: [twin], endpoints: [broker, database], normal: 2, limited: 1}
agents:
  - {id: control-room}
