version: 1
name: Three microgrids on IEEE 34, case I
defaults:
  microturbine: {mttf: 1000h, mttr: 20h}   # synthetic
profiles:
  - {id: load, step: 1h, file: ../rts79/load.csv}
  - {id: wind, step: 1h, file: ../rbts-bus6-microgrids/weather.csv, column: wind}
  - {id: sun, step: 1h, file: ../rbts-bus6-microgrids/weather.csv, column: sun}
  - {id: price, step: 3h, values: [0.75, 0.7, 1.0, 1.15, 1.0, 1.0, 1.3, 1.1]}
distribution:
  dispatch: {scheme: uncoordinated, horizon: 2h, price: 60/MWh, priceProfile: price}
  conductors: [{id: line, failureRatePerKm: 0.0345/y, mttr: 5h}]   # fitted to the feeder's SAIDI in case I
  supplies: [{id: external-grid, bus: source, mttf: 1460h, mttr: 2h}]
  feeders: [{id: feeder, bus: n800}]
  microgrids:
    - {id: mg1, name: Microgrid 1, bus: pcc1}
    - {id: mg2, name: Microgrid 2, bus: pcc2}
    - {id: mg3, name: Microgrid 3, bus: pcc3}
  switches:
    - {id: head, kind: breaker, from: source, to: n800}
    - {id: breaker-1, kind: breaker, from: n822, to: pcc1, rating: 1MW}
    - {id: breaker-2, kind: breaker, from: n848, to: pcc2, rating: 1MW}
    - {id: breaker-3, kind: breaker, from: n840, to: pcc3, rating: 1MW}
  # The customers are fitted to the paper's ratio of AENS to SAIDI.
  loadPoints:
    - {id: load-1, bus: m1, demand: 1MW, profile: load, customers: 345}
    - {id: load-2, bus: m2, demand: 1MW, profile: load, customers: 345}
    - {id: load-3, bus: m3, demand: 1MW, profile: load, customers: 345}
    - {id: feeder-load, bus: n844, demand: 400kW, profile: load, customers: 138}
  units:
    - {id: mt-1, kind: microturbine, bus: m1, capacity: 200kW, ramp: 100kW, cost: 70/MWh}
    - {id: mt-2, kind: microturbine, bus: m2, capacity: 500kW, ramp: 250kW, cost: 70/MWh}
    - {id: mt-3, kind: microturbine, bus: m3, capacity: 1000kW, ramp: 500kW, cost: 70/MWh}
    - {id: wind-1, kind: wind-turbine, bus: m1, capacity: 1300kW, profile: wind}
    - {id: pv-2, kind: solar, bus: m2, capacity: 1000kW, profile: sun}
    - {id: wind-3, kind: wind-turbine, bus: m3, capacity: 300kW, profile: wind}
  storage:
    - {id: ess-1, bus: m1, power: 200kW, capacity: 800kWh, usual: 400kWh, efficiency: 0.9}
    - {id: ess-2, bus: m2, power: 200kW, capacity: 600kWh, usual: 300kWh, efficiency: 0.9}
    - {id: ess-3, bus: m3, power: 200kW, capacity: 200kWh, usual: 100kWh, efficiency: 0.9}
  sections:
    - {id: inside-1, from: pcc1, to: m1, mttf: 4380h, mttr: 2h}
    - {id: inside-2, from: pcc2, to: m2, mttf: 4380h, mttr: 2h}
    - {id: inside-3, from: pcc3, to: m3, mttf: 4380h, mttr: 2h}
    - {id: L1, from: n800, to: n802, length: 2580ft}
    - {id: L2, from: n802, to: n806, length: 1730ft}
    - {id: L3, from: n806, to: n808, length: 32230ft}
    - {id: L4, from: n808, to: n810, length: 5804ft}
    - {id: L5, from: n808, to: n812, length: 37500ft}
    - {id: L6, from: n812, to: n814, length: 29730ft}
    - {id: L7, from: n814, to: n850, length: 10ft}
    - {id: L8, from: n816, to: n818, length: 1710ft}
    - {id: L9, from: n816, to: n824, length: 10210ft}
    - {id: L10, from: n818, to: n820, length: 48150ft}
    - {id: L11, from: n820, to: n822, length: 13740ft}
    - {id: L12, from: n824, to: n826, length: 3030ft}
    - {id: L13, from: n824, to: n828, length: 840ft}
    - {id: L14, from: n828, to: n830, length: 20440ft}
    - {id: L15, from: n830, to: n854, length: 520ft}
    - {id: L16, from: n832, to: n858, length: 4900ft}
    - {id: L17, from: n834, to: n860, length: 2020ft}
    - {id: L18, from: n834, to: n842, length: 280ft}
    - {id: L19, from: n836, to: n840, length: 860ft}
    - {id: L20, from: n836, to: n862, length: 280ft}
    - {id: L21, from: n842, to: n844, length: 1350ft}
    - {id: L22, from: n844, to: n846, length: 3640ft}
    - {id: L23, from: n846, to: n848, length: 530ft}
    - {id: L24, from: n850, to: n816, length: 310ft}
    - {id: L25, from: n852, to: n832, length: 10ft}
    - {id: L26, from: n854, to: n856, length: 23330ft}
    - {id: L27, from: n854, to: n852, length: 36830ft}
    - {id: L28, from: n858, to: n864, length: 1620ft}
    - {id: L29, from: n858, to: n834, length: 5830ft}
    - {id: L30, from: n860, to: n836, length: 2680ft}
    - {id: L31, from: n862, to: n838, length: 4860ft}
    - {id: L32, from: n888, to: n890, length: 10560ft}
    - {id: XFM1, from: n832, to: n888, length: 0ft}
