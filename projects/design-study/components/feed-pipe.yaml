kind: custom
title: Feed pipe under pressure
notes: |
  The pipe is a straight run with closed ends. The pressure includes **water hammer** at shutdown.

  ![The section of the pipe.](images/pipe.svg)
inputs:
  p: {value: 12 MPa, text: Peak pressure, source: Illustrative}
  d: {value: 80 mm, text: Mean diameter}
  h: {value: 3 mm, text: Wall thickness}
  sigma_allowed: {value: 200 MPa, text: Allowable stress, symbol: "[σ]", source: Illustrative}
  l: {value: 0.2 mm, text: Undercut of the weld}
  r: {value: 0.3 mm, text: Root radius of the undercut}
steps:
  hoop:
    text: Hoop stress, by Lamé where the wall is thick
    symbol: σ_θ
    cases:
      - {when: d/h >= 20, formula: p*d/(2*h)}
      - {formula: p*(d^2 + h^2)/(2*d*h)}
  alpha: E42(notch_depth=l, notch_radius=r)
  weld: {formula: alpha*hoop/2, symbol: σ_w, text: Axial stress at the undercut of a girth weld}
  t: {equation: p*d/(2*t) = sigma_allowed, between: [0.1 mm, 50 mm], text: Thinnest wall that passes}
checks:
  strength: {condition: hoop <= sigma_allowed, text: Strength of the wall}
  weld: {condition: weld <= 280 MPa, text: Yield at the weld, source: Illustrative}
studies:
  thickness: {sweep: {h: [1.5 mm, 5 mm]}}
  what-matters: {sensitivity: all}
