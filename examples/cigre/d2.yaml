version: 1
name: CIGRE MV, ICT design D2
defaults:
  router: &rates {failureRate: 0.009/h, mttr: 5h}
  sensor: *rates
  server: *rates
  link: *rates
ict:
  nodes:
    - {id: node-0, kind: router}
    - {id: node-2, kind: router}
    - {id: node-3, kind: router}
    - {id: node-4, kind: router}
    - {id: node-5, kind: router}
    - {id: node-6, kind: router}
    - {id: node-7, kind: router}
    - {id: node-8, kind: router}
    - {id: node-9, kind: router}
    - {id: node-10, kind: router}
    - {id: node-11, kind: router}
    - {id: node-13, kind: router}
    - {id: node-14, kind: router}
    - {id: sensor-0, kind: sensor}
    - {id: sensor-1, kind: sensor}
    - {id: sensor-2, kind: sensor}
    - {id: sensor-4, kind: sensor}
    - {id: sensor-6, kind: sensor}
    - {id: sensor-7, kind: sensor}
    - {id: sensor-8, kind: sensor}
    - {id: sensor-11, kind: sensor}
    - {id: sensor-12, kind: sensor}
    - {id: sensor-13, kind: sensor}
    - {id: server-1, kind: server}
  links:
    - {id: link-1-2, from: node-0, to: node-2}
    - {id: link-2-3, from: node-2, to: node-3}
    - {id: link-3-4, from: node-3, to: node-4}
    - {id: link-4-5, from: node-4, to: node-5}
    - {id: link-5-6, from: node-5, to: node-6}
    - {id: link-7-8, from: node-7, to: node-8}
    - {id: link-8-9, from: node-8, to: node-9}
    - {id: link-9-10, from: node-9, to: node-10}
    - {id: link-10-11, from: node-10, to: node-11}
    - {id: link-3-8, from: node-3, to: node-8}
    - {id: link-12-13, from: node-0, to: node-13}
    - {id: link-13-14, from: node-13, to: node-14}
    - {id: link-6-7, from: node-6, to: node-7}
    - {id: link-11-4, from: node-11, to: node-4}
    - {id: link-14-8, from: node-14, to: node-8}
    - {id: drop-0, from: node-0, to: sensor-0, mttf: never}
    - {id: drop-1, from: node-0, to: sensor-1, mttf: never}
    - {id: drop-2, from: node-2, to: sensor-2, mttf: never}
    - {id: drop-4, from: node-4, to: sensor-4, mttf: never}
    - {id: drop-6, from: node-6, to: sensor-6, mttf: never}
    - {id: drop-7, from: node-7, to: sensor-7, mttf: never}
    - {id: drop-8, from: node-8, to: sensor-8, mttf: never}
    - {id: drop-11, from: node-11, to: sensor-11, mttf: never}
    - {id: drop-12, from: node-0, to: sensor-12, mttf: never}
    - {id: drop-13, from: node-13, to: sensor-13, mttf: never}
    - {id: lan-1, from: node-8, to: server-1, mttf: never}
services:
  - id: state-estimation
    kind: state-estimation
    hosts: [server-1]
    sensors:
      - {node: sensor-0, bus: b0, measures: [injection, flows]}
      - {node: sensor-1, bus: b1, measures: [injection, flows]}
      - {node: sensor-2, bus: b2, measures: [injection, flows]}
      - {node: sensor-4, bus: b4, measures: [injection, flows]}
      - {node: sensor-6, bus: b6, measures: [injection, flows]}
      - {node: sensor-7, bus: b7, measures: [injection, flows]}
      - {node: sensor-8, bus: b8, measures: [injection, flows]}
      - {node: sensor-11, bus: b11, measures: [injection, flows]}
      - {node: sensor-12, bus: b12, measures: [injection, flows]}
      - {node: sensor-13, bus: b13, measures: [injection, flows]}
    pseudoMeasurements: {buses: [b3, b5, b9, b10, b14]}
grid:
  buses: [
    {id: b0}, {id: b1}, {id: b2}, {id: b3}, {id: b4}, {id: b5}, {id: b6}, {id: b7},
    {id: b8}, {id: b9}, {id: b10}, {id: b11}, {id: b12}, {id: b13}, {id: b14}]
  branches:
    - {id: line-1-2, from: b1, to: b2, reactance: 0.50478}
    - {id: line-2-3, from: b2, to: b3, reactance: 0.79118}
    - {id: line-3-4, from: b3, to: b4, reactance: 0.10919}
    - {id: line-4-5, from: b4, to: b5, reactance: 0.10024}
    - {id: line-5-6, from: b5, to: b6, reactance: 0.27566}
    - {id: line-7-8, from: b7, to: b8, reactance: 0.29893}
    - {id: line-8-9, from: b8, to: b9, reactance: 0.05728}
    - {id: line-9-10, from: b9, to: b10, reactance: 0.13783}
    - {id: line-10-11, from: b10, to: b11, reactance: 0.05907}
    - {id: line-3-8, from: b3, to: b8, reactance: 0.2327}
    - {id: line-12-13, from: b12, to: b13, reactance: 0.44743}
    - {id: line-13-14, from: b13, to: b14, reactance: 0.27359}
    - {id: line-6-7, from: b6, to: b7, reactance: 0.04296}
    - {id: line-11-4, from: b11, to: b4, reactance: 0.08771}
    - {id: line-14-8, from: b14, to: b8, reactance: 0.183}
    - {id: trafo-0-1, from: b0, to: b1, reactance: 0.48}
    - {id: trafo-0-12, from: b0, to: b12, reactance: 0.48}
