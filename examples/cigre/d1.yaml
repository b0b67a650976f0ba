version: 1
extends: d2.yaml
name: CIGRE MV, ICT design D1
remove: [sensor-8, drop-8]
ict:
  nodes:
    - {id: sensor-3, kind: sensor}
    - {id: sensor-5, kind: sensor}
    - {id: sensor-9, kind: sensor}
    - {id: sensor-10, kind: sensor}
    - {id: node-8b, kind: router}
    - {id: server-2, kind: server}
  links:
    - {id: drop-3, from: node-3, to: sensor-3, mttf: never}
    - {id: drop-5, from: node-5, to: sensor-5, mttf: never}
    - {id: drop-9, from: node-9, to: sensor-9, mttf: never}
    - {id: drop-10, from: node-10, to: sensor-10, mttf: never}
    - {id: link-8b-3, from: node-8b, to: node-3}
    - {id: link-8b-7, from: node-8b, to: node-7}
    - {id: link-8b-9, from: node-8b, to: node-9}
    - {id: link-8b-14, from: node-8b, to: node-14}
    - {id: lan-2, from: node-8b, to: server-2, mttf: never}
services:
  - id: state-estimation
    hosts: [server-1, server-2]
    sensors:
      - {node: sensor-0, bus: b0, measures: [injection, flows]}
      - {node: sensor-1, bus: b1, measures: [injection, flows]}
      - {node: sensor-2, bus: b2, measures: [injection, flows]}
      - {node: sensor-3, bus: b3, measures: [injection, flows]}
      - {node: sensor-4, bus: b4, measures: [injection, flows]}
      - {node: sensor-5, bus: b5, measures: [injection, flows]}
      - {node: sensor-6, bus: b6, measures: [injection, flows]}
      - {node: sensor-7, bus: b7, measures: [injection, flows]}
      - {node: sensor-9, bus: b9, measures: [injection, flows]}
      - {node: sensor-10, bus: b10, measures: [injection, flows]}
      - {node: sensor-11, bus: b11, measures: [injection, flows]}
      - {node: sensor-12, bus: b12, measures: [injection, flows]}
      - {node: sensor-13, bus: b13, measures: [injection, flows]}
    pseudoMeasurements: {buses: [b8, b14]}
