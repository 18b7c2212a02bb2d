# EKV 2.6. Give COX under `fix` unless there are C-V curves: KP holds the gain, and COX only
# scales the mobility reduction and the short-channel effects.
version: 1
modules: [ekv, ekv_va]
roles:
  nominal_temperature: tnom
  first_order: [vto, kp, ucrit]
  subthreshold: [gamma]
variation:
  powers:
    oxide: {cox: -1, kp: -1, gamma: 1}
    mobility: {kp: 1, rsh: -1}
    resistance: {rsh: 1}
    junction: {xd_cj: 1, xd_cjsw: 1, xd_cjswg: 1}
  threshold: {vto: true}

groups:
  I-V:
    parameters:
      vto: {bounds: [-1, 2.5], start: 0.5, times: polarity}
      gamma: [0.02, 3]
      phi: [0.3, 1.3]
      kp: [2e-6, 3e-3]
      e0: [1e7, 2e9]
      ucrit: [5e5, 5e7]
      lambda: [0, 5]
      xj: [10n, 1u]
      dl: {bounds: [-0.6u, 0.5u], start: 0, times: length}
      dw: {bounds: [-0.6u, 0.8u], start: 0, times: width}
      leta: {bounds: [0, 3], start: 0}
      weta: {bounds: [0, 3], start: 0}
      q0: {bounds: [0, 5m], knee: 1e-4, start: 0}
      lk: {bounds: [0.2u, 20u], start: 2u, times: length}
      rsh: {bounds: [0, 3000], knee: 50}
      iba: {bounds: [0, 5e9], knee: 1e6, start: 0}
  temperature dependence:
    parameters:
      tcv: {bounds: [-1m, 4m], start: 1m, times: polarity}
      bex: [-3, 0]
      ucex: [-1, 3]
  gate capacitance:
    parameters:
      cox: [2e-4, 0.05]
  body current:
    parameters:
      ibb: [3e7, 1e9]
      ibn: [0.1, 2]
      ibbt: [-2m, 4m]
  junction capacitance:
    parameters:
      xd_cj: {bounds: [2e-5, 1e-2], start: 1m}
      xd_mj: {bounds: [0.05, 0.9], start: 0.4}
      xd_pb: [0.3, 1.5]
      xd_cjsw: [1e-13, 3e-9]
      xd_mjsw: [0.05, 0.9]
      xd_pbsw: [0.2, 1.5]

stages:
  - {groups: junction capacitance, free: [xd_cj, xd_mj, xd_pb], points: 1000, stopping: &brief {generations: 12, patience: 4}}
  - {groups: gate capacitance, free: [cox, vto, gamma], points: 1000, stopping: *brief}
  - name: drain current
    groups: [I-V, temperature dependence, gate capacitance]
    free: [vto, gamma, kp, e0, ucrit, lambda]
    points: 3000
    stopping: *brief
  - {groups: body current, free: [iba, ibb], points: 1500, stopping: *brief}
  - name: polish
    groups: [I-V, temperature dependence, gate capacitance, body current]
    method: local
    points: 12000
