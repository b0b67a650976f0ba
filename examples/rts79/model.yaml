version: 1
name: IEEE RTS-79
grid:
  buses: [
    {id: b1}, {id: b2}, {id: b3}, {id: b4}, {id: b5}, {id: b6}, {id: b7}, {id: b8},
    {id: b9}, {id: b10}, {id: b11}, {id: b12}, {id: b13}, {id: b14}, {id: b15}, {id: b16},
    {id: b17}, {id: b18}, {id: b19}, {id: b20}, {id: b21}, {id: b22}, {id: b23}, {id: b24}]
  branches:
    - {id: L1, from: b1, to: b2, reactance: 0.0139, rating: 175MW, failureRate: 0.24/y, mttr: 16h}
    - {id: L2, from: b1, to: b3, reactance: 0.2112, rating: 175MW, failureRate: 0.51/y, mttr: 10h}
    - {id: L3, from: b1, to: b5, reactance: 0.0845, rating: 175MW, failureRate: 0.33/y, mttr: 10h}
    - {id: L4, from: b2, to: b4, reactance: 0.1267, rating: 175MW, failureRate: 0.39/y, mttr: 10h}
    - {id: L5, from: b2, to: b6, reactance: 0.192, rating: 175MW, failureRate: 0.48/y, mttr: 10h}
    - {id: L6, from: b3, to: b9, reactance: 0.119, rating: 175MW, failureRate: 0.38/y, mttr: 10h}
    - {id: L7, from: b3, to: b24, reactance: 0.0839, rating: 400MW, failureRate: 0.02/y, mttr: 768h}
    - {id: L8, from: b4, to: b9, reactance: 0.1037, rating: 175MW, failureRate: 0.36/y, mttr: 10h}
    - {id: L9, from: b5, to: b10, reactance: 0.0883, rating: 175MW, failureRate: 0.34/y, mttr: 10h}
    - {id: L10, from: b6, to: b10, reactance: 0.0605, rating: 175MW, failureRate: 0.33/y, mttr: 35h}
    - {id: L11, from: b7, to: b8, reactance: 0.0614, rating: 175MW, failureRate: 0.3/y, mttr: 10h}
    - {id: L12, from: b8, to: b9, reactance: 0.1651, rating: 175MW, failureRate: 0.44/y, mttr: 10h}
    - {id: L13, from: b8, to: b10, reactance: 0.1651, rating: 175MW, failureRate: 0.44/y, mttr: 10h}
    - {id: L14, from: b9, to: b11, reactance: 0.0839, rating: 400MW, failureRate: 0.02/y, mttr: 768h}
    - {id: L15, from: b9, to: b12, reactance: 0.0839, rating: 400MW, failureRate: 0.02/y, mttr: 768h}
    - {id: L16, from: b10, to: b11, reactance: 0.0839, rating: 400MW, failureRate: 0.02/y, mttr: 768h}
    - {id: L17, from: b10, to: b12, reactance: 0.0839, rating: 400MW, failureRate: 0.02/y, mttr: 768h}
    - {id: L18, from: b11, to: b13, reactance: 0.0476, rating: 500MW, failureRate: 0.4/y, mttr: 11h}
    - {id: L19, from: b11, to: b14, reactance: 0.0418, rating: 500MW, failureRate: 0.39/y, mttr: 11h}
    - {id: L20, from: b12, to: b13, reactance: 0.0476, rating: 500MW, failureRate: 0.4/y, mttr: 11h}
    - {id: L21, from: b12, to: b23, reactance: 0.0966, rating: 500MW, failureRate: 0.52/y, mttr: 11h}
    - {id: L22, from: b13, to: b23, reactance: 0.0865, rating: 500MW, failureRate: 0.49/y, mttr: 11h}
    - {id: L23, from: b14, to: b16, reactance: 0.0389, rating: 500MW, failureRate: 0.38/y, mttr: 11h}
    - {id: L24, from: b15, to: b16, reactance: 0.0173, rating: 500MW, failureRate: 0.33/y, mttr: 11h}
    - {id: L25, from: b15, to: b21, reactance: 0.049, rating: 500MW, failureRate: 0.41/y, mttr: 11h}
    - {id: L26, from: b15, to: b21, reactance: 0.049, rating: 500MW, failureRate: 0.41/y, mttr: 11h}
    - {id: L27, from: b15, to: b24, reactance: 0.0519, rating: 500MW, failureRate: 0.41/y, mttr: 11h}
    - {id: L28, from: b16, to: b17, reactance: 0.0259, rating: 500MW, failureRate: 0.35/y, mttr: 11h}
    - {id: L29, from: b16, to: b19, reactance: 0.0231, rating: 500MW, failureRate: 0.34/y, mttr: 11h}
    - {id: L30, from: b17, to: b18, reactance: 0.0144, rating: 500MW, failureRate: 0.32/y, mttr: 11h}
    - {id: L31, from: b17, to: b22, reactance: 0.1053, rating: 500MW, failureRate: 0.54/y, mttr: 11h}
    - {id: L32, from: b18, to: b21, reactance: 0.0259, rating: 500MW, failureRate: 0.35/y, mttr: 11h}
    - {id: L33, from: b18, to: b21, reactance: 0.0259, rating: 500MW, failureRate: 0.35/y, mttr: 11h}
    - {id: L34, from: b19, to: b20, reactance: 0.0396, rating: 500MW, failureRate: 0.38/y, mttr: 11h}
    - {id: L35, from: b19, to: b20, reactance: 0.0396, rating: 500MW, failureRate: 0.38/y, mttr: 11h}
    - {id: L36, from: b20, to: b23, reactance: 0.0216, rating: 500MW, failureRate: 0.34/y, mttr: 11h}
    - {id: L37, from: b20, to: b23, reactance: 0.0216, rating: 500MW, failureRate: 0.34/y, mttr: 11h}
    - {id: L38, from: b21, to: b22, reactance: 0.0678, rating: 500MW, failureRate: 0.45/y, mttr: 11h}
  generators:
    - {id: G1, bus: b1, capacity: 20MW, mttf: 450h, mttr: 50h}
    - {id: G2, bus: b1, capacity: 20MW, mttf: 450h, mttr: 50h}
    - {id: G3, bus: b1, capacity: 76MW, mttf: 1960h, mttr: 40h}
    - {id: G4, bus: b1, capacity: 76MW, mttf: 1960h, mttr: 40h}
    - {id: G5, bus: b2, capacity: 20MW, mttf: 450h, mttr: 50h}
    - {id: G6, bus: b2, capacity: 20MW, mttf: 450h, mttr: 50h}
    - {id: G7, bus: b2, capacity: 76MW, mttf: 1960h, mttr: 40h}
    - {id: G8, bus: b2, capacity: 76MW, mttf: 1960h, mttr: 40h}
    - {id: G9, bus: b7, capacity: 100MW, mttf: 1200h, mttr: 50h}
    - {id: G10, bus: b7, capacity: 100MW, mttf: 1200h, mttr: 50h}
    - {id: G11, bus: b7, capacity: 100MW, mttf: 1200h, mttr: 50h}
    - {id: G12, bus: b13, capacity: 197MW, mttf: 950h, mttr: 50h}
    - {id: G13, bus: b13, capacity: 197MW, mttf: 950h, mttr: 50h}
    - {id: G14, bus: b13, capacity: 197MW, mttf: 950h, mttr: 50h}
    - {id: G15, bus: b15, capacity: 12MW, mttf: 2940h, mttr: 60h}
    - {id: G16, bus: b15, capacity: 12MW, mttf: 2940h, mttr: 60h}
    - {id: G17, bus: b15, capacity: 12MW, mttf: 2940h, mttr: 60h}
    - {id: G18, bus: b15, capacity: 12MW, mttf: 2940h, mttr: 60h}
    - {id: G19, bus: b15, capacity: 12MW, mttf: 2940h, mttr: 60h}
    - {id: G20, bus: b15, capacity: 155MW, mttf: 960h, mttr: 40h}
    - {id: G21, bus: b16, capacity: 155MW, mttf: 960h, mttr: 40h}
    - {id: G22, bus: b18, capacity: 400MW, mttf: 1100h, mttr: 150h}
    - {id: G23, bus: b21, capacity: 400MW, mttf: 1100h, mttr: 150h}
    - {id: G24, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G25, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G26, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G27, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G28, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G29, bus: b22, capacity: 50MW, mttf: 1980h, mttr: 20h}
    - {id: G30, bus: b23, capacity: 155MW, mttf: 960h, mttr: 40h}
    - {id: G31, bus: b23, capacity: 155MW, mttf: 960h, mttr: 40h}
    - {id: G32, bus: b23, capacity: 350MW, mttf: 1150h, mttr: 100h}
  loads:
    - {id: D1, bus: b1, demand: 108MW, profile: year}
    - {id: D2, bus: b2, demand: 97MW, profile: year}
    - {id: D3, bus: b3, demand: 180MW, profile: year}
    - {id: D4, bus: b4, demand: 74MW, profile: year}
    - {id: D5, bus: b5, demand: 71MW, profile: year}
    - {id: D6, bus: b6, demand: 136MW, profile: year}
    - {id: D7, bus: b7, demand: 125MW, profile: year}
    - {id: D8, bus: b8, demand: 171MW, profile: year}
    - {id: D9, bus: b9, demand: 175MW, profile: year}
    - {id: D10, bus: b10, demand: 195MW, profile: year}
    - {id: D13, bus: b13, demand: 265MW, profile: year}
    - {id: D14, bus: b14, demand: 194MW, profile: year}
    - {id: D15, bus: b15, demand: 317MW, profile: year}
    - {id: D16, bus: b16, demand: 100MW, profile: year}
    - {id: D18, bus: b18, demand: 333MW, profile: year}
    - {id: D19, bus: b19, demand: 181MW, profile: year}
    - {id: D20, bus: b20, demand: 128MW, profile: year}
profiles:
  - {id: year, step: 1h, file: load.csv}
