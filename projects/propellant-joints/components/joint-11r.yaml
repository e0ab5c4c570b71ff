kind: spherical-gasket
title: Joint 11r, calibrated by test
material: aluminium
temperature: 293 K
sphere_radius: 43 mm
inner_diameter: 70 mm
height: 4 mm
bolts: 10
bolt_force: 1273 kgf
calibration: {total_force: 12730 kgf, remaining_height: 0.8 mm}
sealing_pressure: 11 kgf/mm^2
required_width: {value: 3 mm, source: Illustrative}
