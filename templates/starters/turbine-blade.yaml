material: illustrative-steel
service: {starts: 25, burn_time: 200 s}
gas_temperature: 650 K
speed: 20000 rpm
mean_diameter: 200 mm
blade_height: 20 mm
blade_thickness: 4 mm
fillet_radius: 1 mm
nozzle_vanes: 23
vibration: {fraction: 0.1}
thermal_shock: {expansion: 1.3e-5 1/K, temperature_change: 350 K, start_factor: 0.3, stop_factor: 0.4}
