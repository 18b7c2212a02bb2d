# ASM-HEMT 101. Give the barrier and the access regions under `fix`: TBAR, LSG and LDG.
# Traps and field plates stay off, since DC curves do not tell them from the channel.
version: 1
modules: [asmhemt]
required:
  tbar: {meaning: the barrier's thickness, example: 20n}
roles:
  nominal_temperature: tnom
  first_order: [voff, u0, vsat]
  subthreshold: [nfactor]
variation:
  powers:
    oxide: {tbar: 1}
    mobility: {u0: 1, vsat: 1, u0accs: 1, u0accd: 1, rsc: -1, rdc: -1}
    resistance: {rsc: 1, rdc: 1, u0accs: -1, u0accd: -1}
    junction: {cj0: 1, cdso: 1}
  threshold: {voff: true}

groups:
  I-V:
    switches: {rdsmod: 1}
    parameters:
      # The channel
      voff: {bounds: [-12, 4], knee: 3}
      nfactor: {bounds: [0, 8], knee: 0.3}
      cdscd: {bounds: [0, 0.5], knee: 3m}
      eta0: {bounds: [0, 0.5], knee: 5m, start: 0.01}
      vdscale: [0.5, 50]
      u0: {bounds: [0.005, 0.3], knee: 0.02}
      ua: {bounds: [0, 3e-7], knee: 1e-9}
      ub: {bounds: [0, 3e-15], knee: 1e-17}
      vsat: {bounds: [2e4, 4e5], knee: 2e4}
      delta: [2, 10]
      thesat: [1, 10]
      lambda: {bounds: [0, 0.1], knee: 1m}
      gdsmin: [1e-14, 1e-4]
      # The access regions and the contacts
      ns0accs: {bounds: [2e16, 5e17], knee: 2e16, start: 2e17}
      ns0accd: {bounds: [2e16, 5e17], knee: 2e16, start: 2e17}
      u0accs: [0.02, 0.3]
      u0accd: [0.02, 0.3]
      vsataccs: {bounds: [2e4, 4e5], knee: 2e4, start: 2e5}
      mexpaccs: [1, 6]
      mexpaccd: [1, 6]
      k0accs: [0, 1]
      k0accd: [0, 1]
      rsc: {bounds: [1e-6, 5m], knee: 1e-4}
      rdc: {bounds: [1e-6, 5m], knee: 1e-4}
      # Self-heating, in K/W for the whole device
      rth0: [0.05, 2000]
  temperature dependence:
    parameters:
      ute: {bounds: [-3.5, 0], start: -1.5}
      at: [-2, 1]
      kt1: [-2, 2]
      utes: [-3.5, 0.5]
      uted: [-3.5, 0.5]
      ats: [-2, 1]
      kns0: [0, 0.5]
      krsc: [0, 2]
      krdc: [0, 2]
  gate capacitance:
    parameters:
      tbar: [3n, 100n]
      cgso: {bounds: [0, 1n], knee: 1f}
      cgdo: {bounds: [0, 1n], knee: 1f}
      cdso: {bounds: [0, 1n], knee: 1f}
      cgdl: {bounds: [0, 1e-11], knee: 1e-17}
      vdsatcv: [1, 300]
      adosi: [0, 5]
  gate current:
    switches: {gatemod: 1}
    parameters:
      igsdio: [1e-8, 1e8]
      igddio: [1e-8, 1e8]
      njgs: [1, 40]
      njgd: [1, 40]

stages:
  - {groups: gate capacitance, free: [tbar, cgso, voff], points: 1000, stopping: &brief {generations: 12, patience: 4}}
  - name: drain current
    groups: [I-V, temperature dependence, gate capacitance]
    free: [voff, nfactor, eta0, u0, vsat, rsc, ns0accd, rth0]
    points: 2000
    stopping: *brief
  - {groups: gate current, free: [igsdio, igddio, njgs], points: 1000, stopping: *brief}
  - name: polish
    groups: [I-V, temperature dependence, gate capacitance, gate current]
    method: local
    points: 12000
    search: {least_squares: {tolerance: 1e-3}}
