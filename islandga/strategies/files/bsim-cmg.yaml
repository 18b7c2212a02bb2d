# BSIM-CMG 110 and 111. Give the fin's shape under `fix`: EOT, HFIN, TFIN, and GEOMOD and BULKMOD.
version: 1
modules: [bsimcmg, bsimcmg_va]
required:
  eot: {meaning: the equivalent oxide thickness, example: 0.9n}
roles:
  oxide: eot
  mobility: u0
  shift: {phig: 1}
  gain: {u0: 1, vsat: 1, rdsw: -1}
  nominal_temperature: tnom
  first_order: [phig, u0, vsat]
  subthreshold: [cdsc]
variation:
  powers:
    oxide: {eot: 1, toxp: 1, cgso: -1, cgdo: -1}
    mobility: {u0: 1, vsat: 1, vsat1: 1, rdsw: -1, rdswmin: -1}
    resistance: {rdsw: 1, rdswmin: 1, rsw: 1, rdw: 1}
    junction: {cjs: 1, cjd: 1, cjsws: 1, cjswd: 1}
  threshold: {phig: true}

groups:
  I-V:
    parameters:
      # Threshold, swing and DIBL
      phig: [3.9, 5.4]
      lint: {bounds: [-0.25u, 0.25u], times: length}
      dvt0: {bounds: [0, 5], knee: 0.05}
      dvt1: [0.1, 3]
      dvt1ss: [0.1, 3]
      k1rsce: [-1, 2]
      lpe0: {bounds: [0, 5u], times: length}
      phigl: {bounds: [-1e5, 1e5], knee: 1e3, per: length}
      cit: {bounds: [0, 0.02], knee: 3e-4}
      cdsc: {bounds: [0, 0.3], knee: 1e-3}
      cdscd: {bounds: [0, 0.3], knee: 1e-3}
      eta0: {bounds: [0, 5], knee: 0.02}
      dsub: [0.1, 3]
      dvtp0: [-0.2, 0.2]
      k1: [1e-6, 1]
      # Mobility and series resistance
      u0: {bounds: [0.002, 0.09], knee: 0.002}
      ua: {bounds: [0, 5], knee: 0.1}
      eu: [0.3, 4]
      ud: {bounds: [0, 5], knee: 0.1}
      ucs: [0.3, 3]
      etamob: [0.5, 5]
      up: {bounds: [-1u, 0.8u], times: length}
      aua: [-2, 3]
      aeu: [-2, 2]
      rdsw: {bounds: [0, 1500], knee: 30}
      ardsw: {bounds: [-300, 1000], knee: 30}
      prwgs: [0, 3]
      # Saturation and output conductance
      vsat: {bounds: [2e4, 4e5], knee: 2e4}
      vsat1: {bounds: [2e4, 4e5], knee: 2e4}
      avsat: [-1e5, 2e5]
      ksativ: [0.2, 4]
      mexp: [2.05, 12]
      deltavsat: [0.05, 5]
      psat: [2, 6]
      ptwg: {bounds: [-5, 30], knee: 1}
      aptwg: {bounds: [-20, 30], knee: 1}
      pclm: {bounds: [1e-4, 2], knee: 0.01}
      apclm: {bounds: [-0.2, 1], knee: 0.02}
      pclmg: [-1, 3]
      pdibl1: {bounds: [0, 5], knee: 0.05}
      pdibl2: {bounds: [0, 0.2], knee: 1e-3}
      drout: [0.1, 3]
      pvag: [0, 10]
      # The number of fins
      phign1: [-0.05, 0.05]
      u0n1: [-0.5, 1]
      vsatn1: [-0.5, 1]
      phign2: {start: 1, fit: false}
      u0n2: {start: 1, fit: false}
      vsatn2: {start: 1, fit: false}
      # Self-heating, if SHMOD is 1
      rth0: [1e-4, 2]
  temperature dependence:
    parameters:
      kt1: [-0.6, 0.3]
      kt1l: {bounds: [-0.2u, 0.2u], times: length}
      tss: [-3m, 3m]
      ute: [-3, 1]
      utl: [-3m, 1m]
      ua1: [-5m, 5m]
      ud1: [-3, 3]
      at: [-4m, 4m]
      prt: [-3m, 6m]
      ptwgt: [-5m, 8m]
      tmexp: [-4m, 4m]
      teta0: [-5m, 5m]
  gate capacitance:
    parameters:
      eot: {bounds: [0.3n, 10n], knee: 0.3n}
      cfs: [0, 0.5n]
      cgsl: [0, 0.5n]
      ckappas: [0.03, 5]
      dlc: {bounds: [-0.3u, 0.3u], times: length}
      qmtcencv: [0, 2]
      deltawcv: [-10n, 10n]
  GIDL:
    switches: {gidlmod: 1}
    parameters:
      agidl: {bounds: [0, 1e-4], knee: 1e-13, start: 0}
      bgidl: [1e6, 6e9]
      egidl: [0, 1.5]
      pgidl: [0.5, 3]
      tgidl: [-0.01, 0.005]
  gate current:
    switches: {igcmod: 1}
    parameters:
      aigc: [3m, 40m]
      bigc: [0, 10m]
      cigc: [0, 0.5]
      aigs: [3m, 40m]
      bigs: [0, 10m]
      dlcigs: {bounds: [0, 0.4u], start: 0.05u, times: length}
      igt: [0, 5]

stages:
  - {groups: gate capacitance, free: [eot, cfs, phig], points: 1000, stopping: &brief {generations: 12, patience: 4}}
  - name: drain current
    groups: [I-V, temperature dependence, GIDL, gate capacitance]
    free: [phig, u0, ua, rdsw, vsat, cdsc, eta0, pclm]
    points: 3000
    stopping: *brief
  - {groups: gate current, free: aigc, points: 1500, stopping: *brief}
  - name: polish
    groups: [I-V, temperature dependence, GIDL, gate capacitance, gate current]
    method: local
    points: 12000
    search: {least_squares: {tolerance: 1e-3}}
