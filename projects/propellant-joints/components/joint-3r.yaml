kind: spherical-gasket
title: Joint 3r
material: copper
temperature: 293 K
sphere_radius: 158 mm
inner_diameter: 274 mm
height: 6 mm
bolts: 30
bolt_force: 3200 kgf
measured_width: 3.9 mm
required_width: {value: 3 mm, source: Illustrative}
