name: Carburised gear steel
source: Illustrative
family: steel
hardness: 360 HB
points:
  - {temperature: 293 K, ultimate_strength: 1150 MPa, yield_strength: 950 MPa}
  - {temperature: 393 K, ultimate_strength: 1100 MPa, yield_strength: 900 MPa}
