material: illustrative-steel
temperature: 293 K
service: {starts: 25, burn_time: 200 s}
outer_diameter: 180 mm
speed: 20000 rpm
max_speed: 22000 rpm
