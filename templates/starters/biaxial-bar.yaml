outer_diameter: 30 mm
bending_moment: {amplitude: 330 N*m, mean: 150 N*m}
torque: {amplitude: 380 N*m}
required_cycles: 1e6
normal: {strength: 1100 MPa, exponent: 12, amplitude: 430 MPa, at_cycles: 1e6, mean_exponent: 1.4}
shear: {exponent: 19, amplitude: 290 MPa, at_cycles: 1e6}
biaxial_exponent: 0.55
