material: illustrative-steel
temperature: 293 K
service: {starts: 25, burn_time: 200 s}
stress: 300 MPa
concentration: 3
