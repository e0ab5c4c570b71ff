inputs:
  p: {value: 12 MPa, text: Pressure}
  d: {value: 80 mm, text: Mean diameter}
  h: {value: 3 mm, text: Wall thickness}
steps:
  hoop: {formula: "p*d/(2*h)", symbol: σ_θ, text: Hoop stress in a thin wall}
checks:
  strength: {condition: "hoop <= 200 MPa", text: Strength of the wall}
