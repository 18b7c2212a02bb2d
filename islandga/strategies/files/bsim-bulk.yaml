# BSIM-BULK 106 and 107, with its global scaling. Size terms count 1 um / Leff and 1 um / Weff.
version: 1
modules: [bsimbulk, bsimbulk_va, bsim6]
required:
  toxe: {meaning: the oxide thickness, example: 2.7n}
roles:
  oxide: toxe
  mobility: u0
  shift: {vfb: 1}
  gain: {u0: 1, vsat: 1, rdsw: -1}
  nominal_temperature: tnom
  first_order: [vfb, u0, vsat]
  subthreshold: [nfactor]
variation:
  powers:
    oxide: {toxe: 1, toxp: 1, cgso: -1, cgdo: -1, cgsl: -1, cgdl: -1}
    mobility: {u0: 1, vsat: 1, rdsw: -1, rdswmin: -1}
    resistance: {rdsw: 1, rdswmin: 1, rsw: 1, rdw: 1, rsh: 1}
    junction: {cjs: 1, cjd: 1, cjsws: 1, cjswd: 1, cjswgs: 1, cjswgd: 1}
  threshold: {vfb: false}

groups:
  I-V:
    parameters:
      # Threshold and body effect
      vfb: {bounds: [-2, 0.5], start: -1}
      ndep: {bounds: [1e21, 5e24], start: 2e23}
      lint: {bounds: [-0.2u, 0.3u], times: length}
      wint: {bounds: [-0.3u, 0.3u], times: width}
      ndepl1: {bounds: [-0.9, 20], knee: 0.1}
      ndeplexp1: {bounds: [0.1, 2], start: 0.7}
      ndepl2: {bounds: [-5, 5], times: [length, length]}
      ndepw: {bounds: [-0.9, 3], times: width}
      ndepwexp: [0.2, 2]
      ndepwl: {bounds: [-2, 3], times: [length, width]}
      lvfb: {bounds: [-0.5u, 0.5u], times: length}
      wvfb: {bounds: [-0.5u, 0.5u], times: width}
      pvfb: {bounds: [-0.3p, 0.3p], times: [length, width]}
      k1: [-0.5, 1]
      k2: [-0.3, 0.3]
      lk2: {bounds: [-0.2u, 0.2u], times: length}
      wk2: {bounds: [-0.2u, 0.2u], times: width}
      dvtp0: {bounds: [0, 1m], knee: 0.1u, times: length}
      dvtp1: {bounds: [0, 10], start: 0.5}
      # Swing and DIBL
      nfactor: {bounds: [0, 0.02], knee: 3e-4, start: 3e-4}
      nfactorl: {bounds: [-1, 30], knee: 1, times: length}
      nfactorlexp: [0.3, 3]
      nfactorw: {bounds: [-1, 5], times: width}
      cdscd: {bounds: [0, 5m], knee: 1e-4}
      cdscb: [-2m, 2m]
      eta0: {bounds: [0, 0.3], knee: 1e-4, start: 3m}
      dsub: [0.2, 4]
      etab: {bounds: [-0.1, 0.02], knee: 1e-3, start: 0}
      # Mobility and series resistance
      u0: {bounds: [0.002, 0.09], knee: 0.002, start: 0.03}
      ua: {bounds: [0, 5], knee: 0.1, start: 0.3}
      eu: [0.5, 4]
      ud: {bounds: [0, 10], knee: 0.1}
      ucs: [0.5, 3]
      uc: [-0.5, 0.5]
      etamob: [0.3, 3]
      u0l: {bounds: [-1, 0.8], knee: 0.05}
      u0lexp: {bounds: [0.1, 2], start: 0.5}
      wu0: {bounds: [-0.02u, 0.04u], times: width}
      pu0: {bounds: [-0.02p, 0.04p], times: [length, width]}
      ual: {bounds: [-0.9, 3], times: length}
      uaw: {bounds: [-0.9, 3], times: width}
      lud: {bounds: [0, 10u], knee: 0.1u, times: length}
      rdsw: {bounds: [0, 2000], knee: 50, start: 100, times: supply}
      wr: [0.7, 1.2]
      prwg: {bounds: [0, 3], start: 0}
      prwb: [-0.5, 0.5]
      # Saturation and output conductance
      vsat: {bounds: [2e4, 4e5], knee: 2e4}
      vsatl: {bounds: [-0.8, 3], times: length}
      vsatw: {bounds: [-0.8, 3], times: width}
      vsatwl: {bounds: [-0.8, 3], times: [length, width]}
      delta: [0.02, 0.5]
      deltal: {bounds: [-0.9, 5], times: length}
      psat: [0.3, 4]
      psatb: [-0.5, 1]
      ptwg: {bounds: [-1, 10], knee: 0.3}
      ptwgl: {bounds: [-1, 5], times: length}
      a1: [-0.3, 0.5]
      a2: [-0.5, 0.5]
      pclm: {bounds: [0, 3], knee: 0.02, start: 0.05}
      pclml: {bounds: [-0.9, 10], times: length}
      pclmg: [-1, 3]
      pdiblc: {bounds: [0, 0.2], knee: 1e-3}
      pdiblcl: {bounds: [0, 30], knee: 1, times: length}
      pvag: [0, 10]
  temperature dependence:
    parameters:
      kt1: [-0.6, 0.3]
      kt1l: {bounds: [-0.2u, 0.2u], times: length}
      kt2: [-0.15, 0.1]
      tnfactor: [-0.01, 0.01]
      ute: [-3.5, 0]
      utel: {bounds: [-0.9, 1], times: length}
      ua1: [-8m, 8m]
      ud1: [-5, 5]
      eu1: [-2, 2]
      at: [-1, 2]
      prt: [-2, 2]
  gate capacitance:
    parameters:
      toxe: {bounds: [0.6, 1.5], start: 1, times: oxide}
      cgso: {bounds: [0, 1n], start: 0.2n, tied: cgdo, assume: true}
      cgsl: {bounds: [0, 1n], tied: cgdl}
      ckappas: {bounds: [0.03, 10], tied: ckappad}
      cgbo: [0, 1n]
      dlc: {bounds: [-0.3u, 0.4u], times: length}
      ngate: [1e25, 1e28]
      ados: [0, 3]
  GIDL:
    switches: {gidlmod: 1}
    parameters:
      agidl: {bounds: [0, 1e-5], knee: 1e-14}
      bgidl: {bounds: [1e8, 6e9], start: 1e9}
      cgidl: [0.01, 3]
      egidl: [0, 1.5]
      tgidl: [-0.01, 0.005]
  body current:
    parameters:
      alpha0: {bounds: [0, 1e-4], knee: 1e-10, start: 1e-7}
      alpha0l: {bounds: [-0.9, 5], times: length}
      beta0: {bounds: [3, 60], start: 20}
      iit: [-1, 1]
  gate current:
    switches: {igcmod: 1}
    parameters:
      aigc: [3m, 40m]
      bigc: [0, 10m]
      cigc: [0, 0.5]
      aigs: {bounds: [3m, 40m], tied: aigd}
      bigs: {bounds: [0, 10m], tied: bigd}
      dlcig: {bounds: [0, 0.4u], start: 0.05u, times: length}
      igt: [0, 5]
  junction capacitance:
    parameters:
      cjs: [2e-5, 1e-2]
      mjs: [0.05, 0.9]
      pbs: [0.3, 1.5]
      cjsws: {bounds: [1e-13, 3e-9], start: 1e-10}
      mjsws: [0.01, 0.9]
      pbsws: [0.2, 1.5]
      tcj: [-2m, 5m]
      tpb: [-2m, 5m]
  junction current:
    parameters:
      jss: {bounds: [1e-12, 0.1], start: 1e-6}
      jsws: {bounds: [0, 1e-7], knee: 1e-17}
      njs: [0.9, 2]
      xtis: [-5, 12]
      ijthsfwd: [1e-5, 1]

stages:
  - {groups: junction capacitance, free: [cjs, mjs, pbs], points: 1000, stopping: &brief {generations: 12, patience: 4}}
  - {groups: junction current, free: [jss, njs, ijthsfwd], points: 1000, stopping: *brief}
  - {groups: gate capacitance, free: [toxe, cgso, vfb, ndep], points: 1000, stopping: *brief}
  - name: drain current
    groups: [I-V, temperature dependence, GIDL, gate capacitance]
    free: [vfb, ndep, u0, ua, nfactor, rdsw, vsat, eta0, pclm]
    points: 4000
    stopping: *brief
  - {groups: [body current, GIDL], free: [alpha0, beta0], points: 1500, stopping: *brief}
  - {groups: gate current, free: aigc, points: 1500, stopping: *brief}
  - name: polish
    groups: [I-V, temperature dependence, GIDL, gate capacitance, body current, gate current]
    method: local
    points: 12000
    search: {least_squares: {tolerance: 1e-3}}
