kind: biaxial-bar
title: Torque tube
outer_diameter: 32 mm
inner_diameter: 26 mm
bending_moment: {amplitude: 330 N*m, mean: 150 N*m}
torque: {amplitude: 380 N*m, mean: 400 N*m}
required_cycles: 5e5
normal: {strength: 900 MPa, yield_strength: 750 MPa, tests: data/steel-bending.csv, mean_exponent: 1.4}
shear: {strength: 650 MPa, exponent: 16, amplitude: 235 MPa, at_cycles: 1e6, mean_exponent: 0.6}
biaxial_exponent: data/steel-biaxial.csv
