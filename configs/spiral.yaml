# Spirals fill the grid within a few hundred generations and then turn for hours. Their peaks sound
# a just chord over D, and trade places as the spirals wander.
seed: 3

modules:
  tide:   {type: lfo, waveform: drift, frequency: 0.02}
  cells:  {type: hodgepodge, preset: spiral, width: 128, height: 128, rate: 16, g: {from: tide, range: [225, 265]}}
  bins:   {type: histogram, in: cells}
  smooth: {type: envelope, in: bins}
  top:    {type: peaks, in: smooth, count: 12, memory: 30, order: bin}  # by bin, so no partial always leads
  soft:   {type: envelope, in: top, smooth: 24}
  tones:
    type: partials
    in: soft
    fundamental: D3
    tuning: [1, 3/2, 2, 5/2, 3, 7/2, 4, 9/2, 5, 6, 15/2, 9]
    weights: [1, 1, 1, 0.9, 0.8, 0.6, 0.6, 0.5, 0.4, 0.35, 0.25, 0.2]
    fm: 6
  voice:  {type: additive, in: tones, channels: 2, spread: 0.3, gain: 0dB}
  room:   {type: reverb, in: voice, decay: 6s, mix: 0.35}
  out:    {type: output, in: room, gain: -4dB}
