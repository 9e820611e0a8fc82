# The Lorenz flow moves a drone through a cube of timbres: saw, square, triangle and pulse. It circles
# one wing for a while and then crosses to the other. A fifth above, a second flow starts a hair
# away from the first, and parts from it within a minute.
modules:
  one:    {type: lorenz, speed: 0.25}
  two:    {type: lorenz, speed: 0.25, start: [1, 1, 1.1]}
  gentle: {type: affine, in: one, matrix: [[1, 0, 0], [0, 0.8, 0], [0, 0, 0.15]]}  # only a little pulse
  low:    {type: morph, in: gentle, harmonics: 24, fundamental: C2}
  high:   {type: morph, in: two, corners: [sine, saw, square], harmonics: 12, fundamental: 98.2}
  bass:   {type: additive, in: low, channels: 2, spread: 0.5, gain: -17dB}
  tenor:  {type: additive, in: high, gain: -22dB}
  room:   {type: reverb, in: [bass, tenor], decay: 5s}
  out:    {type: output, in: room}
