# Sixteen colours start equal, each a partial. Patches form, most colours lose, and the cluster
# thins to a chord. When the grid has set, it is seeded again and another chord is found.
seed: 6

modules:
  cells: {type: plurality, width: 32, height: 32, radius: 3, rate: 2}
  bins:  {type: histogram, in: cells}
  soft:  {type: envelope, in: bins, smooth: 3}
  tones:
    type: partials
    in: soft
    fundamental: C3
    tuning: [1/2, 3/4, 1, 9/8, 5/4, 3/2, 5/3, 15/8, 2, 9/4, 5/2, 3, 10/3, 15/4, 9/2, 6]
    fm: 10
  voice: {type: additive, in: tones, channels: 2, spread: 0.35, gain: -7dB}
  room:  {type: reverb, in: voice, decay: 7s, mix: 0.4}
  out:   {type: output, in: room, gain: -3dB}
