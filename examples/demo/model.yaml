version: 1
name: CIGRE MV grid
site: demo
defaults:
  router: {mttf: 4000h, mttr: 8h, latency: 1ms}
  server: {mttf: 3000h, mttr: 12h}
  sensor: {mttf: 8000h, mttr: 12h}
  controller: {mttf: 8000h, mttr: 12h, latency: 2ms}
  link: {latency: 1ms}
ict:
  nodes:
    - {id: server-1, kind: server}
    - {id: server-2, kind: server}
    - {id: router-0, kind: router}
    - {id: router-3, kind: router}
    - {id: router-4, kind: router}
    - {id: router-5, kind: router}
    - {id: router-7, kind: router}
    - {id: router-8, kind: router}
    - {id: router-9, kind: router}
    - {id: router-10, kind: router}
    - {id: router-11, kind: router}
    - {id: router-13, kind: router}
    - {id: router-14, kind: router}
    - {id: sensor-1, kind: sensor}
    - {id: sensor-3, kind: sensor}
    - {id: sensor-5, kind: sensor}
    - {id: sensor-7, kind: sensor}
    - {id: sensor-9, kind: sensor}
    - {id: sensor-11, kind: sensor}
    - {id: sensor-12, kind: sensor}
    - {id: sensor-14, kind: sensor}
    - {id: tap-changer, kind: controller}
    - {id: battery-5-control, kind: controller}
    - {id: wind-7-control, kind: controller}
    - {id: chp-9-control, kind: controller}
    - {id: battery-10-control, kind: controller}
    - {id: plant-14-control, kind: controller}
  links:
    - {id: lan-1, from: server-1, to: router-0}
    - {id: lan-2, from: server-2, to: router-0}
    - {id: fibre-0-3, from: router-0, to: router-3, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-3-4, from: router-3, to: router-4, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-4-5, from: router-4, to: router-5, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-3-8, from: router-3, to: router-8, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-8-7, from: router-8, to: router-7, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-8-9, from: router-8, to: router-9, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-9-10, from: router-9, to: router-10, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-10-11, from: router-10, to: router-11, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-11-4, from: router-11, to: router-4, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-0-13, from: router-0, to: router-13, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-13-14, from: router-13, to: router-14, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: fibre-14-8, from: router-14, to: router-8, latency: 3ms, mttf: 2y, mttr: 16h}
    - {id: drop-sensor-1, from: router-0, to: sensor-1}
    - {id: drop-sensor-3, from: router-3, to: sensor-3}
    - {id: drop-sensor-5, from: router-5, to: sensor-5}
    - {id: drop-sensor-7, from: router-7, to: sensor-7}
    - {id: drop-sensor-9, from: router-9, to: sensor-9}
    - {id: drop-sensor-11, from: router-11, to: sensor-11}
    - {id: drop-sensor-12, from: router-0, to: sensor-12}
    - {id: drop-sensor-14, from: router-14, to: sensor-14}
    - {id: drop-tap-changer, from: router-0, to: tap-changer}
    - {id: drop-battery-5, from: router-5, to: battery-5-control}
    - {id: drop-wind-7, from: router-7, to: wind-7-control}
    - {id: drop-chp-9, from: router-9, to: chp-9-control}
    - {id: drop-battery-10, from: router-10, to: battery-10-control}
    - {id: drop-plant-14, from: router-14, to: plant-14-control}
services:
  - id: state-estimation
    name: State estimation
    kind: state-estimation
    hosts: [server-1, server-2]
    maxLatency: 200ms
    sensors:
      - {node: sensor-1, bus: b1, measures: [injection, flows]}
      - {node: sensor-3, bus: b3, measures: [injection, flows]}
      - {node: sensor-5, bus: b5, measures: [injection, flows]}
      - {node: sensor-7, bus: b7, measures: [injection, flows]}
      - {node: sensor-9, bus: b9, measures: [injection, flows]}
      - {node: sensor-11, bus: b11, measures: [injection, flows]}
      - {node: sensor-12, bus: b12, measures: [injection, flows]}
      - {node: sensor-14, bus: b14, measures: [injection, flows]}
    pseudoMeasurements: {buses: [b2, b4, b5, b6, b7, b8, b9, b10, b11, b13, b14], max: 2}
  - id: voltage-control
    name: Voltage control
    kind: quorum
    hosts: [server-1]
    endpoints: [tap-changer, battery-5-control, wind-7-control, chp-9-control, battery-10-control]
    normal: 5
    limited: 3
    maxLatency: 60ms
    dependsOn: [state-estimation]
chains:
  - id: wind-speed
    states: [{id: calm, level: 0MW}, {id: light, level: 0.5MW}, {id: moderate, level: 1MW}, {id: fresh, level: 1.5MW}, {id: strong, level: 2MW}]
    transitions:
      - {from: calm, to: light, rate: 0.039/h}
      - {from: calm, to: moderate, rate: 0.013/h}
      - {from: calm, to: fresh, rate: 0.008/h}
      - {from: calm, to: strong, rate: 0.018/h}
      - {from: light, to: calm, rate: 0.365/h}
      - {from: light, to: moderate, rate: 0.151/h}
      - {from: light, to: fresh, rate: 0.045/h}
      - {from: light, to: strong, rate: 0.097/h}
      - {from: moderate, to: calm, rate: 0.122/h}
      - {from: moderate, to: light, rate: 0.22/h}
      - {from: moderate, to: fresh, rate: 0.192/h}
      - {from: moderate, to: strong, rate: 0.155/h}
      - {from: fresh, to: calm, rate: 0.038/h}
      - {from: fresh, to: light, rate: 0.093/h}
      - {from: fresh, to: moderate, rate: 0.185/h}
      - {from: fresh, to: strong, rate: 0.359/h}
      - {from: strong, to: calm, rate: 0.016/h}
      - {from: strong, to: light, rate: 0.012/h}
      - {from: strong, to: moderate, rate: 0.016/h}
      - {from: strong, to: fresh, rate: 0.067/h}
grid:
  buses: [
    {id: b0}, {id: b1}, {id: b2}, {id: b3}, {id: b4}, {id: b5}, {id: b6}, {id: b7},
    {id: b8}, {id: b9}, {id: b10}, {id: b11}, {id: b12}, {id: b13}, {id: b14}]
  branches:
    - {id: trafo-0-1, from: b0, to: b1, reactance: 0.48, rating: 25MW}
    - {id: trafo-0-12, from: b0, to: b12, reactance: 0.48, rating: 25MW}
    - {id: line-1-2, from: b1, to: b2, reactance: 0.50478, rating: 5.02MW}
    - {id: line-2-3, from: b2, to: b3, reactance: 0.79118, rating: 5.02MW}
    - {id: line-3-4, from: b3, to: b4, reactance: 0.10919, rating: 5.02MW}
    - {id: line-4-5, from: b4, to: b5, reactance: 0.10024, rating: 5.02MW}
    - {id: line-5-6, from: b5, to: b6, reactance: 0.27566, rating: 5.02MW}
    - {id: line-7-8, from: b7, to: b8, reactance: 0.29893, rating: 5.02MW}
    - {id: line-8-9, from: b8, to: b9, reactance: 0.05728, rating: 5.02MW}
    - {id: line-9-10, from: b9, to: b10, reactance: 0.13783, rating: 5.02MW}
    - {id: line-10-11, from: b10, to: b11, reactance: 0.05907, rating: 5.02MW}
    - {id: line-3-8, from: b3, to: b8, reactance: 0.2327, rating: 5.02MW}
    - {id: line-12-13, from: b12, to: b13, reactance: 0.44743, rating: 6.75MW}
    - {id: line-13-14, from: b13, to: b14, reactance: 0.27359, rating: 6.75MW}
    - {id: line-6-7, from: b6, to: b7, reactance: 0.04296, rating: 5.02MW, open: true}
    - {id: line-11-4, from: b11, to: b4, reactance: 0.08771, rating: 5.02MW, open: true}
    - {id: line-14-8, from: b14, to: b8, reactance: 0.183, rating: 6.75MW, open: true}
  generators:
    - {id: import, bus: b0, capacity: 39.5MW}
    - {id: battery-5, bus: b5, capacity: 600kW}
    - {id: wind-7, bus: b7, capacity: 1.5MW, chain: wind-speed, initial: moderate}
    - {id: chp-9, bus: b9, capacity: 522kW, mttf: 4000h, mttr: 24h}
    - {id: battery-10, bus: b10, capacity: 200kW}
  loads:
    - {id: homes-1, bus: b1, demand: 14.994MW, profile: homes}
    - {id: plant-1, bus: b1, demand: 4.845MW, profile: plants}
    - {id: homes-3, bus: b3, demand: 0.276MW, profile: homes}
    - {id: plant-3, bus: b3, demand: 0.225MW, profile: plants}
    - {id: homes-4, bus: b4, demand: 0.432MW, profile: homes}
    - {id: homes-5, bus: b5, demand: 0.728MW, profile: homes}
    - {id: homes-6, bus: b6, demand: 0.548MW, profile: homes}
    - {id: plant-7, bus: b7, demand: 0.076MW, profile: plants}
    - {id: homes-8, bus: b8, demand: 0.587MW, profile: homes}
    - {id: plant-9, bus: b9, demand: 0.574MW, profile: plants}
    - {id: homes-10, bus: b10, demand: 0.475MW, profile: homes}
    - {id: plant-10, bus: b10, demand: 0.068MW, profile: plants}
    - {id: homes-11, bus: b11, demand: 0.33MW, profile: homes}
    - {id: homes-12, bus: b12, demand: 14.994MW, profile: homes}
    - {id: plant-12, bus: b12, demand: 5.016MW, profile: plants}
    - {id: plant-13, bus: b13, demand: 0.034MW, profile: plants}
    - {id: homes-14, bus: b14, demand: 0.209MW, profile: homes}
    - {id: plant-14, bus: b14, demand: 0.332MW, profile: plants}
profiles:
  - {id: homes, step: 3h, values: [0.45, 0.4, 0.7, 0.75, 0.7, 0.9, 1, 0.7]}
  - {id: plants, step: 3h, values: [0.4, 0.4, 0.8, 1, 1, 0.9, 0.6, 0.45]}
couplings:
  - {element: battery-5, controller: battery-5-control, hosts: [server-1, server-2]}
  - {element: wind-7, service: voltage-control}
  - {element: chp-9, controller: chp-9-control, hosts: [server-1, server-2]}
  - {element: battery-10, controller: battery-10-control, hosts: [server-1, server-2]}
  - {element: plant-14, controller: plant-14-control, hosts: [server-1, server-2]}
agents:
  - {id: control-room, at: router-0, heartbeat: 2s}
  - {id: substation-9, at: router-9, heartbeat: 2s}
