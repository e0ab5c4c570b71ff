kind: spherical-gasket
title: Joint 101r
material: aluminium
temperature: 293 K
sphere_radius: 80 mm
inner_diameter: 140 mm
height: 5 mm
bolts: 10
bolt_force: 2790 kgf
measured_width: 4.7 mm
sealing_pressure: 11 kgf/mm^2
required_width: {value: 3 mm, source: Illustrative}
