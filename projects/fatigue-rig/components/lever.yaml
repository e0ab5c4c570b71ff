kind: load-spectrum
title: Lever under a measured load
curve: {tests: data/steel-bending.csv}
strength: 900 MPa
notch_factor: 1.5
below_knee: haibach
history: {file: data/lever-gauge.csv, column: stress, repeats: 3e6}
