# Alloy Sounds, on two live signals. Each cell is a band of the spectrum, and chooses which of the
# two is heard there: a chord of saws, or surf. Stains of one spread through the other and dry up.
seed: 4

modules:
  low:   {type: oscillator, frequency: D2, gain: -19dB}
  fifth: {type: oscillator, frequency: A2, gain: -21dB}
  third: {type: oscillator, frequency: 185.2, gain: -23dB}
  swell: {type: lfo, frequency: 0.11}
  surf:  {type: noise, colour: pink, channels: 2, gain: {from: swell, range: [-16, -5]}}

  cells: {type: elementary, preset: stains, width: 24, rate: 1.5}
  blend: {type: alloy, a: [low, fifth, third], b: surf, mask: cells, bands: log, window: 2048, smoothing: 0.5s, blur: 0.5}
  tone:  {type: filter, in: blend, cutoff: 4500}
  room:  {type: reverb, in: tone, decay: 4s}
  out:   {type: output, in: room}
