material: {name: Soft aluminium (illustrative), family: aluminium, points: [{temperature: 293 K, yield_strength: 40 MPa}]}
temperature: 293 K
sphere_radius: 43 mm
inner_diameter: 70 mm
height: 4 mm
bolts: 10
bolt_force: 12 kN
required_width: 3 mm
