version: 1
name: Five microgrids on RBTS bus 6
site: microgrids
defaults:
  # Each mttf is fitted to what ICT adds in each operating mode, by the paper's table 5.
  server: {mttf: 15y, mttr: 16h}
  switch: {mttf: 500y, mttr: 16h}
  link: {mttf: 1000y, mttr: 8h}
  # Synthetic.
  controller: {mttf: 50y, mttr: 8h}
  # From the paper, and the transformers from the RBTS.
  sensor: {mttf: 87600h, mttr: 20h}
  breaker: {mttf: 87600h, mttr: 20h}
  tie: {mttf: 87600h, mttr: 20h}
  diesel: &der {mttf: 5000h, mttr: 10h}
  wind-turbine: *der
  solar: *der
  storage: *der
  transformer: {failureRate: 0.015/y, mttr: 10h}
profiles:
  - {id: load, step: 1h, file: ../rts79/load.csv}
  - {id: wind, step: 1h, file: weather.csv, column: wind}
  - {id: sun, step: 1h, file: weather.csv, column: sun}
  - {id: price, step: 3h, values: [0.75, 0.7, 1.0, 1.15, 1.0, 1.0, 1.3, 1.1]}
distribution:
  control: {dms: [dms], upstream: tso}
  protection:
    knownSwitch: {mean: 1.4h, deviation: 0.2h}
    unknownSwitch: {mean: 1.6h, deviation: 0.4h}
    hiddenUntilInspected: 0.3
    hiddenUntilNeeded: 0.3
    inspectEvery: 1y
  dispatch: {scheme: predictive, firstPrediction: 1h, price: 60/MWh, priceProfile: price, transferCost: 1/MWh, criticalCost: 2/kWh}
  conductors: [{id: line, failureRatePerKm: 0.065/y, mttr: 5h}]
  sectors:
    - {id: agricultural, segments: [{share: 0.3, cost: 0.1/kWh}, {share: 0.7, cost: 0.12/kWh}]}
    - {id: industrial, segments: [{share: 0.15, cost: 0.2/kWh}, {share: 0.1, cost: 2/kWh}, {share: 0.75, cost: 15.1/kWh}]}
    - {id: commercial, segments: [{share: 0.2, cost: 2/kWh}, {share: 0.8, cost: 12.87/kWh}]}
    - {id: residential, segments: [{share: 0.3, cost: 0.1/kWh}, {share: 0.5, cost: 0.15/kWh}, {share: 0.2, cost: 0.2/kWh}]}
  supplies: [{id: upstream, bus: source, mttf: 15000h, mttr: 26h}]
  microgrids:
    - {id: mg1, name: Microgrid 1, bus: B20, controllers: [mgcc-1]}
    - {id: mg2, name: Microgrid 2, bus: B25, controllers: [mgcc-2]}
    - {id: mg3, name: Microgrid 3, bus: B32, controllers: [mgcc-3]}
    - {id: mg4, name: Microgrid 4, bus: B40, controllers: [mgcc-4]}
    - {id: mg5, name: Microgrid 5, bus: B35, controllers: [mgcc-5]}
  sections:
    - {id: S35, from: source, to: B20, length: 2.8km}
    - {id: S36, from: B20, to: B21, length: 2.5km}
    - {id: S37, from: B21, to: B22, length: 1.6km}
    - {id: S38, from: B22, to: B23, length: 0.9km}
    - {id: S39, from: B23, to: B24, length: 1.6km}
    - {id: S40, from: B24, to: B25, length: 2.5km}
    - {id: S41, from: B25, to: L6, length: 0.6km}
    - {id: S42, from: B25, to: B26, length: 1.6km}
    - {id: S43, from: B26, to: L7, length: 0.75km}
    - {id: S44, from: B26, to: B27, length: 0.9km}
    - {id: S45, from: B27, to: B28, length: 3.2km}
    - {id: S46, from: B28, to: B29, length: 2.8km}
    - {id: S47, from: B29, to: L9, length: 0.6km}
    - {id: S48, from: B29, to: B30, length: 3.5km}
    - {id: S49, from: B30, to: B31, length: 1.6km}
    - {id: S50, from: B31, to: B32, length: 2.8km}
    - {id: S51, from: B32, to: B33, length: 3.2km}
    - {id: S52, from: B33, to: B34, length: 2.5km}
    - {id: S53, from: B27, to: B35, length: 3.2km}
    - {id: S54, from: B35, to: B36, length: 1.6km}
    - {id: S55, from: B36, to: L15, length: 0.8km}
    - {id: S56, from: B36, to: B37, length: 2.8km}
    - {id: S57, from: B37, to: B38, length: 2.5km}
    - {id: S58, from: B38, to: B39, length: 3.2km}
    - {id: S59, from: B31, to: B40, length: 2.8km}
    - {id: S60, from: B40, to: B41, length: 2.5km}
    - {id: S61, from: B41, to: L20, length: 0.75km}
    - {id: S62, from: B41, to: B42, length: 1.6km}
    - {id: S63, from: B42, to: B43, length: 3.2km}
    - {id: S64, from: B43, to: B44, length: 2.8km}
  switches:
    - {id: poi-1, kind: breaker, section: S35, controller: cbc-poi-1, sensor: ct-poi-1}
    - {id: poi-2, kind: breaker, section: S40, controller: cbc-poi-2, sensor: ct-poi-2}
    - {id: poi-3, kind: breaker, section: S50, controller: cbc-poi-3, sensor: ct-poi-3}
    - {id: poi-4, kind: breaker, section: S59, controller: cbc-poi-4, sensor: ct-poi-4}
    - {id: poi-5, kind: breaker, section: S53, controller: cbc-poi-5, sensor: ct-poi-5}
    - {id: cb-1, kind: breaker, section: S38, controller: cbc-cb-1, sensor: ct-cb-1}
    - {id: cb-2, kind: breaker, section: S45, controller: cbc-cb-2, sensor: ct-cb-2}
    - {id: cb-4, kind: breaker, section: S62, controller: cbc-cb-4, sensor: ct-cb-4}
    - {id: cb-5a, kind: breaker, section: S56, controller: cbc-cb-5a, sensor: ct-cb-5a}
    - {id: cb-5b, kind: breaker, section: S58, controller: cbc-cb-5b, sensor: ct-cb-5b}
    - {id: fuse-6, kind: fuse, section: S41}
    - {id: fuse-7, kind: fuse, section: S43}
    - {id: fuse-9, kind: fuse, section: S47}
    - {id: fuse-15, kind: fuse, section: S55}
    - {id: fuse-20, kind: fuse, section: S61}
  transformers:
    - {id: T1, bus: B20, fused: true}
    - {id: T2, bus: B21, fused: true}
    - {id: T3, bus: B22, fused: true}
    - {id: T4, bus: B23, fused: true}
    - {id: T5, bus: B24, fused: true}
    - {id: T6, bus: L6, fused: true}
    - {id: T7, bus: L7, fused: true}
    - {id: T8, bus: B28, fused: true}
    - {id: T9, bus: L9, fused: true}
    - {id: T10, bus: B30, fused: true}
    - {id: T11, bus: B32, fused: true}
    - {id: T12, bus: B33, fused: true}
    - {id: T13, bus: B34, fused: true}
    - {id: T14, bus: B35, fused: true}
    - {id: T15, bus: L15, fused: true}
    - {id: T16, bus: B37, fused: true}
    - {id: T17, bus: B38, fused: true}
    - {id: T18, bus: B39, fused: true}
    - {id: T19, bus: B40, fused: true}
    - {id: T20, bus: L20, fused: true}
    - {id: T21, bus: B42, fused: true}
    - {id: T22, bus: B43, fused: true}
    - {id: T23, bus: B44, fused: true}
  # Fitted: 1.75 times the peaks of the RBTS, as the paper does not give its loads.
  loadPoints:
    - {id: LP1, transformer: T1, demand: 0.519MW, profile: load, customers: 147, sector: residential, controller: lc-1}
    - {id: LP2, transformer: T2, demand: 0.565MW, profile: load, customers: 126, sector: commercial, controller: lc-2}
    - {id: LP3, transformer: T3, demand: 1.14MW, profile: load, customers: 1, sector: agricultural, controller: lc-3}
    - {id: LP4, transformer: T4, demand: 1.201MW, profile: load, customers: 1, sector: industrial, controller: lc-4}
    - {id: LP5, transformer: T5, demand: 0.647MW, profile: load, customers: 132, sector: residential, controller: lc-5}
    - {id: LP6, transformer: T6, demand: 0.519MW, profile: load, customers: 147, sector: residential, controller: lc-6}
    - {id: LP7, transformer: T7, demand: 1.394MW, profile: load, customers: 1, sector: industrial, controller: lc-7}
    - {id: LP8, transformer: T8, demand: 0.486MW, profile: load, customers: 79, sector: commercial, controller: lc-8}
    - {id: LP9, transformer: T9, demand: 1.291MW, profile: load, customers: 1, sector: agricultural, controller: lc-9}
    - {id: LP10, transformer: T10, demand: 0.495MW, profile: load, customers: 76, sector: residential, controller: lc-10}
    - {id: LP11, transformer: T11, demand: 0.486MW, profile: load, customers: 79, sector: residential, controller: lc-11}
    - {id: LP12, transformer: T12, demand: 0.495MW, profile: load, customers: 76, sector: commercial, controller: lc-12}
    - {id: LP13, transformer: T13, demand: 1.14MW, profile: load, customers: 1, sector: agricultural, controller: lc-13}
    - {id: LP14, transformer: T14, demand: 0.486MW, profile: load, customers: 79, sector: residential, controller: lc-14}
    - {id: LP15, transformer: T15, demand: 0.879MW, profile: load, customers: 1, sector: industrial, controller: lc-15}
    - {id: LP16, transformer: T16, demand: 0.495MW, profile: load, customers: 76, sector: commercial, controller: lc-16}
    - {id: LP17, transformer: T17, demand: 1.14MW, profile: load, customers: 1, sector: agricultural, controller: lc-17}
    - {id: LP18, transformer: T18, demand: 1.201MW, profile: load, customers: 1, sector: industrial, controller: lc-18}
    - {id: LP19, transformer: T19, demand: 0.486MW, profile: load, customers: 79, sector: residential, controller: lc-19}
    - {id: LP20, transformer: T20, demand: 0.879MW, profile: load, customers: 1, sector: agricultural, controller: lc-20}
    - {id: LP21, transformer: T21, demand: 1.291MW, profile: load, customers: 1, sector: industrial, controller: lc-21}
    - {id: LP22, transformer: T22, demand: 0.495MW, profile: load, customers: 76, sector: commercial, controller: lc-22}
    - {id: LP23, transformer: T23, demand: 1.394MW, profile: load, customers: 1, sector: agricultural, controller: lc-23}
  units:
    - {id: diesel-1a, kind: diesel, bus: B20, capacity: 0.4MW, cost: 80/MWh, controller: mc-diesel-1a}
    - {id: diesel-1b, kind: diesel, bus: B23, capacity: 0.3MW, cost: 85/MWh, controller: mc-diesel-1b}
    - {id: wind-1, kind: wind-turbine, bus: B21, capacity: 0.5MW, profile: wind, controller: mc-wind-1}
    - {id: pv-1, kind: solar, bus: B24, capacity: 1.2MW, profile: sun, controller: mc-pv-1}
    - {id: diesel-2a, kind: diesel, bus: B25, capacity: 0.3MW, cost: 80/MWh, controller: mc-diesel-2a}
    - {id: diesel-2b, kind: diesel, bus: B29, capacity: 0.5MW, cost: 85/MWh, controller: mc-diesel-2b}
    - {id: wind-2, kind: wind-turbine, bus: B26, capacity: 1.1MW, profile: wind, controller: mc-wind-2}
    - {id: pv-2, kind: solar, bus: B30, capacity: 0.5MW, profile: sun, controller: mc-pv-2}
    - {id: diesel-3a, kind: diesel, bus: B32, capacity: 0.3MW, cost: 80/MWh, controller: mc-diesel-3a}
    - {id: wind-3, kind: wind-turbine, bus: B33, capacity: 0.5MW, profile: wind, controller: mc-wind-3}
    - {id: pv-3, kind: solar, bus: B34, capacity: 0.4MW, profile: sun, controller: mc-pv-3}
    - {id: diesel-4a, kind: diesel, bus: B40, capacity: 0.5MW, cost: 80/MWh, controller: mc-diesel-4a}
    - {id: diesel-4b, kind: diesel, bus: B43, capacity: 0.5MW, cost: 85/MWh, controller: mc-diesel-4b}
    - {id: wind-4, kind: wind-turbine, bus: B41, capacity: 1MW, profile: wind, controller: mc-wind-4}
    - {id: pv-4, kind: solar, bus: B44, capacity: 0.6MW, profile: sun, controller: mc-pv-4}
    - {id: diesel-5a, kind: diesel, bus: B35, capacity: 0.4MW, cost: 80/MWh, controller: mc-diesel-5a}
    - {id: diesel-5b, kind: diesel, bus: B39, capacity: 0.4MW, cost: 85/MWh, controller: mc-diesel-5b}
    - {id: wind-5, kind: wind-turbine, bus: B37, capacity: 0.6MW, profile: wind, controller: mc-wind-5}
    - {id: pv-5, kind: solar, bus: B38, capacity: 1MW, profile: sun, controller: mc-pv-5}
  storage:
    - {id: ess-1, bus: B22, power: 0.4MW, capacity: 1.2MWh, least: 0.2MWh, usual: 0.7MWh, efficiency: 0.98, dischargeCost: 2/MWh, controller: mc-ess-1}
    - {id: ess-2, bus: B28, power: 0.3MW, capacity: 0.8MWh, least: 0.1MWh, usual: 0.45MWh, efficiency: 0.98, dischargeCost: 2/MWh, controller: mc-ess-2}
    - {id: ess-3, bus: B33, power: 0.2MW, capacity: 0.5MWh, least: 0.1MWh, usual: 0.3MWh, efficiency: 0.98, dischargeCost: 2/MWh, controller: mc-ess-3}
    - {id: ess-4, bus: B42, power: 0.25MW, capacity: 0.8MWh, least: 0.1MWh, usual: 0.45MWh, efficiency: 0.98, dischargeCost: 2/MWh, controller: mc-ess-4}
    - {id: ess-5, bus: B36, power: 0.4MW, capacity: 1MWh, least: 0.15MWh, usual: 0.575MWh, efficiency: 0.98, dischargeCost: 2/MWh, controller: mc-ess-5}
ict:
  nodes:
    - {id: dms, kind: server}
    - {id: tso, kind: gateway}
    - {id: sw-0, kind: switch}
    - {id: sw-1, kind: switch}
    - {id: sw-2, kind: switch}
    - {id: sw-3, kind: switch}
    - {id: sw-4, kind: switch}
    - {id: sw-5, kind: switch}
    - {id: sw-6, kind: switch}
    - {id: sw-7, kind: switch}
    - {id: sw-8, kind: switch}
    - {id: sw-9, kind: switch}
    - {id: sw-10, kind: switch}
    - {id: sw-11, kind: switch}
    - {id: sw-12, kind: switch}
    - {id: sw-13, kind: switch}
    - {id: sw-14, kind: switch}
    - {id: sw-15, kind: switch}
    - {id: sw-16, kind: switch}
    - {id: sw-17, kind: switch}
    - {id: sw-18, kind: switch}
    - {id: sw-19, kind: switch}
    - {id: sw-20, kind: switch}
    - {id: sw-21, kind: switch}
    - {id: sw-22, kind: switch}
    - {id: sw-23, kind: switch}
    - {id: mgcc-1, kind: server}
    - {id: mgcc-2, kind: server}
    - {id: mgcc-3, kind: server}
    - {id: mgcc-4, kind: server}
    - {id: mgcc-5, kind: server}
    - {id: lc-1, kind: controller}
    - {id: lc-2, kind: controller}
    - {id: lc-3, kind: controller}
    - {id: lc-4, kind: controller}
    - {id: lc-5, kind: controller}
    - {id: lc-6, kind: controller}
    - {id: lc-7, kind: controller}
    - {id: lc-8, kind: controller}
    - {id: lc-9, kind: controller}
    - {id: lc-10, kind: controller}
    - {id: lc-11, kind: controller}
    - {id: lc-12, kind: controller}
    - {id: lc-13, kind: controller}
    - {id: lc-14, kind: controller}
    - {id: lc-15, kind: controller}
    - {id: lc-16, kind: controller}
    - {id: lc-17, kind: controller}
    - {id: lc-18, kind: controller}
    - {id: lc-19, kind: controller}
    - {id: lc-20, kind: controller}
    - {id: lc-21, kind: controller}
    - {id: lc-22, kind: controller}
    - {id: lc-23, kind: controller}
    - {id: ct-poi-1, kind: sensor}
    - {id: cbc-poi-1, kind: controller}
    - {id: ct-poi-2, kind: sensor}
    - {id: cbc-poi-2, kind: controller}
    - {id: ct-poi-3, kind: sensor}
    - {id: cbc-poi-3, kind: controller}
    - {id: ct-poi-4, kind: sensor}
    - {id: cbc-poi-4, kind: controller}
    - {id: ct-poi-5, kind: sensor}
    - {id: cbc-poi-5, kind: controller}
    - {id: ct-cb-1, kind: sensor}
    - {id: cbc-cb-1, kind: controller}
    - {id: ct-cb-2, kind: sensor}
    - {id: cbc-cb-2, kind: controller}
    - {id: ct-cb-4, kind: sensor}
    - {id: cbc-cb-4, kind: controller}
    - {id: ct-cb-5a, kind: sensor}
    - {id: cbc-cb-5a, kind: controller}
    - {id: ct-cb-5b, kind: sensor}
    - {id: cbc-cb-5b, kind: controller}
    - {id: mc-diesel-1a, kind: controller}
    - {id: mc-diesel-1b, kind: controller}
    - {id: mc-wind-1, kind: controller}
    - {id: mc-pv-1, kind: controller}
    - {id: mc-ess-1, kind: controller}
    - {id: mc-diesel-2a, kind: controller}
    - {id: mc-diesel-2b, kind: controller}
    - {id: mc-wind-2, kind: controller}
    - {id: mc-pv-2, kind: controller}
    - {id: mc-ess-2, kind: controller}
    - {id: mc-diesel-3a, kind: controller}
    - {id: mc-wind-3, kind: controller}
    - {id: mc-pv-3, kind: controller}
    - {id: mc-ess-3, kind: controller}
    - {id: mc-diesel-4a, kind: controller}
    - {id: mc-diesel-4b, kind: controller}
    - {id: mc-wind-4, kind: controller}
    - {id: mc-pv-4, kind: controller}
    - {id: mc-ess-4, kind: controller}
    - {id: mc-diesel-5a, kind: controller}
    - {id: mc-diesel-5b, kind: controller}
    - {id: mc-wind-5, kind: controller}
    - {id: mc-pv-5, kind: controller}
    - {id: mc-ess-5, kind: controller}
  links:
    - {id: link-tso, from: tso, to: sw-0, mttf: 3y}   # fitted in the same way
    - {id: dms-drop, from: sw-0, to: dms, mttf: never}
    - {id: link-mg1, from: sw-0, to: sw-1}
    - {id: fibre-2, from: sw-1, to: sw-2}
    - {id: fibre-3, from: sw-2, to: sw-3}
    - {id: fibre-4, from: sw-3, to: sw-4}
    - {id: fibre-5, from: sw-4, to: sw-5}
    - {id: link-mg2, from: sw-5, to: sw-6}
    - {id: fibre-7, from: sw-6, to: sw-7}
    - {id: fibre-8, from: sw-7, to: sw-8}
    - {id: fibre-9, from: sw-8, to: sw-9}
    - {id: fibre-10, from: sw-9, to: sw-10}
    - {id: link-mg3, from: sw-10, to: sw-11}
    - {id: fibre-12, from: sw-11, to: sw-12}
    - {id: fibre-13, from: sw-12, to: sw-13}
    - {id: link-mg5, from: sw-7, to: sw-14}
    - {id: fibre-15, from: sw-14, to: sw-15}
    - {id: fibre-16, from: sw-15, to: sw-16}
    - {id: fibre-17, from: sw-16, to: sw-17}
    - {id: fibre-18, from: sw-17, to: sw-18}
    - {id: link-mg4, from: sw-10, to: sw-19}
    - {id: fibre-20, from: sw-19, to: sw-20}
    - {id: fibre-21, from: sw-20, to: sw-21}
    - {id: fibre-22, from: sw-21, to: sw-22}
    - {id: fibre-23, from: sw-22, to: sw-23}
    - {id: mgcc-1-drop, from: sw-1, to: mgcc-1, mttf: never}
    - {id: mgcc-2-drop, from: sw-6, to: mgcc-2, mttf: never}
    - {id: mgcc-3-drop, from: sw-11, to: mgcc-3, mttf: never}
    - {id: mgcc-4-drop, from: sw-19, to: mgcc-4, mttf: never}
    - {id: mgcc-5-drop, from: sw-14, to: mgcc-5, mttf: never}
    - {id: lc-1-drop, from: sw-1, to: lc-1, mttf: never}
    - {id: lc-2-drop, from: sw-2, to: lc-2, mttf: never}
    - {id: lc-3-drop, from: sw-3, to: lc-3, mttf: never}
    - {id: lc-4-drop, from: sw-4, to: lc-4, mttf: never}
    - {id: lc-5-drop, from: sw-5, to: lc-5, mttf: never}
    - {id: lc-6-drop, from: sw-6, to: lc-6, mttf: never}
    - {id: lc-7-drop, from: sw-7, to: lc-7, mttf: never}
    - {id: lc-8-drop, from: sw-8, to: lc-8, mttf: never}
    - {id: lc-9-drop, from: sw-9, to: lc-9, mttf: never}
    - {id: lc-10-drop, from: sw-10, to: lc-10, mttf: never}
    - {id: lc-11-drop, from: sw-11, to: lc-11, mttf: never}
    - {id: lc-12-drop, from: sw-12, to: lc-12, mttf: never}
    - {id: lc-13-drop, from: sw-13, to: lc-13, mttf: never}
    - {id: lc-14-drop, from: sw-14, to: lc-14, mttf: never}
    - {id: lc-15-drop, from: sw-15, to: lc-15, mttf: never}
    - {id: lc-16-drop, from: sw-16, to: lc-16, mttf: never}
    - {id: lc-17-drop, from: sw-17, to: lc-17, mttf: never}
    - {id: lc-18-drop, from: sw-18, to: lc-18, mttf: never}
    - {id: lc-19-drop, from: sw-19, to: lc-19, mttf: never}
    - {id: lc-20-drop, from: sw-20, to: lc-20, mttf: never}
    - {id: lc-21-drop, from: sw-21, to: lc-21, mttf: never}
    - {id: lc-22-drop, from: sw-22, to: lc-22, mttf: never}
    - {id: lc-23-drop, from: sw-23, to: lc-23, mttf: never}
    - {id: cbc-poi-1-drop, from: sw-1, to: cbc-poi-1, mttf: never}
    - {id: cbc-poi-2-drop, from: sw-6, to: cbc-poi-2, mttf: never}
    - {id: cbc-poi-3-drop, from: sw-11, to: cbc-poi-3, mttf: never}
    - {id: cbc-poi-4-drop, from: sw-19, to: cbc-poi-4, mttf: never}
    - {id: cbc-poi-5-drop, from: sw-14, to: cbc-poi-5, mttf: never}
    - {id: cbc-cb-1-drop, from: sw-4, to: cbc-cb-1, mttf: never}
    - {id: cbc-cb-2-drop, from: sw-8, to: cbc-cb-2, mttf: never}
    - {id: cbc-cb-4-drop, from: sw-21, to: cbc-cb-4, mttf: never}
    - {id: cbc-cb-5a-drop, from: sw-16, to: cbc-cb-5a, mttf: never}
    - {id: cbc-cb-5b-drop, from: sw-18, to: cbc-cb-5b, mttf: never}
    - {id: mc-diesel-1a-drop, from: sw-1, to: mc-diesel-1a, mttf: never}
    - {id: mc-diesel-1b-drop, from: sw-4, to: mc-diesel-1b, mttf: never}
    - {id: mc-wind-1-drop, from: sw-2, to: mc-wind-1, mttf: never}
    - {id: mc-pv-1-drop, from: sw-5, to: mc-pv-1, mttf: never}
    - {id: mc-ess-1-drop, from: sw-3, to: mc-ess-1, mttf: never}
    - {id: mc-diesel-2a-drop, from: sw-6, to: mc-diesel-2a, mttf: never}
    - {id: mc-diesel-2b-drop, from: sw-9, to: mc-diesel-2b, mttf: never}
    - {id: mc-wind-2-drop, from: sw-7, to: mc-wind-2, mttf: never}
    - {id: mc-pv-2-drop, from: sw-10, to: mc-pv-2, mttf: never}
    - {id: mc-ess-2-drop, from: sw-8, to: mc-ess-2, mttf: never}
    - {id: mc-diesel-3a-drop, from: sw-11, to: mc-diesel-3a, mttf: never}
    - {id: mc-wind-3-drop, from: sw-12, to: mc-wind-3, mttf: never}
    - {id: mc-pv-3-drop, from: sw-13, to: mc-pv-3, mttf: never}
    - {id: mc-ess-3-drop, from: sw-12, to: mc-ess-3, mttf: never}
    - {id: mc-diesel-4a-drop, from: sw-19, to: mc-diesel-4a, mttf: never}
    - {id: mc-diesel-4b-drop, from: sw-22, to: mc-diesel-4b, mttf: never}
    - {id: mc-wind-4-drop, from: sw-20, to: mc-wind-4, mttf: never}
    - {id: mc-pv-4-drop, from: sw-23, to: mc-pv-4, mttf: never}
    - {id: mc-ess-4-drop, from: sw-21, to: mc-ess-4, mttf: never}
    - {id: mc-diesel-5a-drop, from: sw-14, to: mc-diesel-5a, mttf: never}
    - {id: mc-diesel-5b-drop, from: sw-18, to: mc-diesel-5b, mttf: never}
    - {id: mc-wind-5-drop, from: sw-16, to: mc-wind-5, mttf: never}
    - {id: mc-pv-5-drop, from: sw-17, to: mc-pv-5, mttf: never}
    - {id: mc-ess-5-drop, from: sw-15, to: mc-ess-5, mttf: never}
agents:
  - {id: control-room, at: dms, heartbeat: 2s}
  - {id: site-1, at: mgcc-1, heartbeat: 2s}
  - {id: site-2, at: mgcc-2, heartbeat: 2s}
  - {id: site-3, at: mgcc-3, heartbeat: 2s}
  - {id: site-4, at: mgcc-4, heartbeat: 2s}
  - {id: site-5, at: mgcc-5, heartbeat: 2s}
