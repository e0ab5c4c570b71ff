kind: load-spectrum
title: Bracket under a repeated duty
curve: {endurance_limit: 300 MPa, exponent: 6, knee_cycles: 4e6}
strength: 900 MPa
notch_factor: 1.8
size_factor: 0.85
mean_stress_factor: 0.3
blocks:
  - {amplitude: 220 MPa, mean: 80 MPa, cycles: 2e4}
  - {amplitude: 160 MPa, mean: 40 MPa, cycles: 3e5}
  - {amplitude: 90 MPa, mean: -50 MPa, cycles: 8e6}
