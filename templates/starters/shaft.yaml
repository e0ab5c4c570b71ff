material: illustrative-steel
temperature: 293 K
speed: 60 rpm
service_time: 2000 h
peak_factor: 2
sections:
  shoulder: {diameter: 45 mm, notch_factor: {bending: 2, torsion: 1.6}, size_factor: 0.73, surface_factor: 0.92}
duty:
  - {name: full load, share: 20 %, bending_moment: 620 N*m, torque: 900 N*m}
  - {name: part load, share: 80 %, bending_moment: 300 N*m, torque: 400 N*m}
