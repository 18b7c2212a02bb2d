# PSP 103 and 104, with the global scaling rules (SWGEO = 1).
# PSP's size terms count 1 um / Leff and 1 um / Weff, so their bounds follow the smallest device.
version: 1
modules: [psp103va, psp103tva, psp103_va, psp104va, psp104tva, psp104_va]
required:
  toxo: {meaning: the oxide thickness, example: 2.2n}
roles:
  oxide: toxo
  mobility: uo
  shift: {vfbo: 1}
  gain: {uo: 1, rsw1: -1}
  nominal_temperature: [tr, trj]
  first_order: [vfbo, uo, thesatl]
  subthreshold: [cto]
variation:
  powers:
    oxide: {toxo: 1, toxovo: 1}
    mobility: {uo: 1, rsw1: -1}
    resistance: {rsw1: 1, rsh: 1}
    junction: {cjorbot: 1, cjorsti: 1, cjorgat: 1}
  threshold: {vfbo: false}

groups:
  I-V:
    parameters:
      # Threshold and body effect
      vfbo: [-2, 0.5]
      nsubo: [1e21, 5e24]
      dphibo: [-0.4, 0.4]
      lap: {bounds: [-0.2u, 0.3u], times: length}
      wot: {bounds: [-0.3u, 0.3u], times: width}
      vfbl: {bounds: [-0.5, 0.5], times: length}
      vfbw: {bounds: [-0.5, 0.5], times: width}
      vfblw: {bounds: [-0.3, 0.3], times: [length, width]}
      dphibl: [-0.5, 0.5]
      dphiblexp: {bounds: [0.05, 2.5], start: 0.5}
      dphibw: {bounds: [-0.5, 0.5], times: width}
      dphiblw: {bounds: [-0.3, 0.3], times: [length, width]}
      npck: {bounds: [0, 1e25], knee: 1e22, start: 1e23}
      lpck: {bounds: [0.02u, 10u], start: 0.5u, times: length}
      fol1: {bounds: [-1, 0.6], times: length}
      fol2: {bounds: [-0.5, 0.5], times: [length, length]}
      nsubw: {bounds: [-1, 3], times: width}
      wseg: {bounds: [0.02u, 50u], start: 1u, times: width}
      npckw: {bounds: [-1, 3], times: width}
      lpckw: {bounds: [-1, 3], times: width}
      dnsubo: [0, 0.3]
      # Swing and DIBL
      cto: {bounds: [0, 1], start: 0.05}
      ctl: {bounds: [-0.3, 1], knee: 0.01}
      ctlexp: [0.2, 3]
      ctw: {bounds: [-0.9, 3], times: width}
      ctlw: {bounds: [-0.9, 3], times: [length, width]}
      ctgo: [0, 1]
      ctbo: [-1, 1]
      cfl: {bounds: [0, 0.3], knee: 1e-5, start: 1e-4}
      cflexp: [0.3, 5]
      cfw: {bounds: [-0.9, 3], times: width}
      cfbo: [0, 1]
      cfdo: {bounds: [0, 3], per: supply}
      pscel: {bounds: [0, 0.5], times: [length, length]}
      pscebo: [0, 1]
      pscedo: {bounds: [0, 2], per: supply}
      # Mobility and series resistance
      uo: {bounds: [0.002, 0.09], knee: 0.002}
      mueo: [0, 4]
      themuo: [0.5, 4]
      cso: {bounds: [0, 10], knee: 0.1, start: 0.1}
      thecso: [0.3, 4]
      xcoro: [0, 1]
      fetao: [0.2, 3]
      fbet1: {bounds: [-0.9, 20], knee: 0.5}
      lp1: {bounds: [0.02u, 10u], start: 0.5u, times: length}
      fbet2: {bounds: [-3, 5], knee: 0.5}
      lp2: {bounds: [0.02u, 100u], start: 5u, times: length}
      fbet1w: {bounds: [-2, 5], times: width}
      lp1w: {bounds: [-0.9, 5], times: width}
      betw1: {bounds: [-0.9, 2], times: width}
      betw2: {bounds: [-0.5, 0.5], times: width}
      wbet: {bounds: [0.02u, 50u], start: 1u, times: width}
      muew: {bounds: [-0.9, 2], times: width}
      csl: {bounds: [-1, 10], knee: 0.2, times: length}
      cslexp: [0.3, 3]
      csw: {bounds: [-0.9, 5], times: width}
      cslw: {bounds: [-0.9, 5], times: [length, width]}
      xcorl: {bounds: [-1, 5], times: length}
      xcorw: {bounds: [-1, 5], times: width}
      rsw1: {bounds: [0, 1000], knee: 50, times: supply}
      rsw2: {bounds: [-0.9, 3], times: width}
      rsbo: [-0.5, 1]
      rsgo: {bounds: [-0.4, 3], per: supply}
      # Saturation and output conductance
      thesato: {bounds: [0, 2], per: supply}
      thesatl: {bounds: [0, 2], knee: 0.05, start: 0.2}
      thesatlexp: [0.3, 2]
      thesatw: {bounds: [-0.9, 3], times: width}
      thesatlw: {bounds: [-0.9, 3], times: [length, width]}
      thesatbo: [-0.5, 1]
      thesatgo: {bounds: [-0.4, 3], per: supply}
      axo: [2, 30]
      axl: [0, 3]
      alpl: {bounds: [0, 0.2], knee: 1e-3, start: 5e-3}
      alplexp: [0.1, 2]
      alpw: {bounds: [-0.9, 10], times: width}
      alp1l1: {bounds: [0, 0.5], knee: 3e-3}
      alp1lexp: [0.05, 2]
      alp1l2: {bounds: [0, 2], knee: 0.02}
      alp1w: {bounds: [-0.9, 5], times: width}
      alp2l1: {bounds: [0, 10], knee: 0.03}
      alp2lexp: [0.05, 2]
      alp2l2: {bounds: [0, 2], knee: 0.02}
      alp2w: {bounds: [-0.9, 5], times: width}
      vpo: [0.005, 2]
      # What the currents cannot show
      toxovo: {start: 1, times: oxide, fit: false}
  temperature dependence:
    parameters:
      stvfbo: [-1m, 3m]
      stvfbl: {bounds: [-1m, 1m], times: length}
      stvfbw: {bounds: [-1m, 1m], times: width}
      stbeto: [0, 3.5]
      stbetl: {bounds: [-2, 2], times: length}
      stbetw: {bounds: [-2, 2], times: width}
      stmueo: [-2, 3]
      stthemuo: [-2, 3]
      stcso: [-3, 5]
      stcto: [-1, 3]
      stxcoro: [-3, 3]
      strso: [-2, 2]
      stthesato: [-1, 4]
      stthesatl: {bounds: [-2, 2], times: length}
  gate capacitance:
    parameters:
      toxo: {bounds: [0.6, 1.5], start: 1, times: oxide}
      lov: {bounds: [0, 0.4u], start: 0.1u, times: length, assume: true}
      novo: [1e24, 5e26]
      npo: [1e25, 1e28]
      dlq: {bounds: [-0.4u, 0.4u], times: length}
      cfrw: [0, 0.5f]
      cgbovl: [0, 1f]
  GIDL:
    switches: {swgidl: 1}
    parameters:
      agidlw: {bounds: [0, 1], knee: 1e-13}
      bgidlo: [3, 200]
      cgidlo: [-1, 2]
      stbgidlo: [-0.01, 0.01]
  body current:
    switches: {swimpact: 1}
    parameters:
      a1o: {bounds: [0, 300], knee: 0.01}
      a2o: [3, 50]
      a3o: [0.1, 2]
      a4o: [0, 0.5]
      a1l: {bounds: [-0.9, 5], times: length}
      a3l: {bounds: [-0.9, 2], times: length}
      a1w: {bounds: [-0.9, 5], times: width}
      sta2o: [-1, 1]
  gate current:
    switches: {swigate: 1}
    parameters:
      iginvlw: {bounds: [1e-3, 1e8], start: 100}
      igovw: {bounds: [1e-3, 1e8], start: 100}
      gc2o: [0, 2]
      gc3o: [-1, 1]
      gcoo: [-10, 10]
      stigo: [0, 5]
  junction capacitance:
    switches: {swjuncap: 3}
    parameters:
      cjorbot: [2e-5, 1e-2]
      pbot: [0.06, 0.9]
      vbirbot: [0.3, 1.5]
      cjorsti: {bounds: [1e-13, 3e-9], start: 1e-10}
      psti: [0.06, 0.9]
      vbirsti: [0.2, 1.5]
      cjorgat: {bounds: [1e-13, 3e-9], start: 1e-10}
  junction current:
    switches: {swjuncap: 3}
    parameters:
      idsatrbot: {bounds: [1e-12, 1e-2], start: 1e-7}
      idsatrsti: [1e-20, 1e-8]
      csrhbot: [1e-2, 1e6]
      csrhsti: [1e-9, 1]
      ctatbot: [1e-2, 1e6]
      ctatsti: [1e-9, 1]
      phigbot: [0.8, 1.5]
      phigsti: [0.8, 1.5]
      imax: {bounds: [1e-6, 1], start: 0.01}

stages:
  - {groups: junction capacitance, free: [cjorbot, pbot, vbirbot], points: 1000, stopping: &brief {generations: 12, patience: 4}}
  - {groups: junction current, free: [idsatrbot, idsatrsti, imax], points: 1000, stopping: *brief}
  - {groups: gate capacitance, free: [toxo, lov, vfbo, nsubo], points: 1000, stopping: *brief}
  - name: drain current
    groups: [I-V, temperature dependence, GIDL, gate capacitance]
    free: [vfbo, nsubo, uo, mueo, cto, rsw1, thesatl, alpl, cfl]
    points: 4000
    stopping: *brief
  - {groups: [body current, GIDL], free: [a1o, a2o], points: 1500, stopping: *brief}
  - {groups: gate current, free: iginvlw, points: 1500, stopping: *brief}
  - name: polish
    groups: [I-V, temperature dependence, GIDL, gate capacitance, body current, gate current]
    method: local
    points: 12000
    search: {least_squares: {tolerance: 1e-3}}
