# It made the checkpoint and the result beside it, on the simulated sample. Never edit these files.
version: 1
model: bsim3
data: ../../../islandga/sample/sample.csv
card: {path: ../../../islandga/sample/truth.lib}
fix: {tox: 7.6n}
bounds: {vth0: [0.2, 0.9]}
objective: [scaled, {error: logarithmic, weight: 0.25, robust: 0.5}]
weights: [{select: {devices: small}, weight: 2}]
stages:
  - {name: first, free: [vth0, u0], select: {sweep: vg, bias: {vd: low}}, points: 200}
  - {name: second, free: [vsat], reopen: true, size_terms: {vth0: l}, points: 200}
search: {islands: 2, population: 8, least_squares: {island_steps: 2}}
stopping: {generations: 4}
seed: 7
