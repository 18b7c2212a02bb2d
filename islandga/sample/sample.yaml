# A BSIM3 card from nine NMOS sizes. The curves are simulated, not measured: they come from an
# invented card in ngspice, with 0.3 % and 1 pA of noise.
version: 1
model: bsim3
name: sample
data: sample.csv
fix:
  tox: 7.6n
