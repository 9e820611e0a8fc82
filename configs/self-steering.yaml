# The cells steer their own rule. The more of one corner is ill, the slower the infection, which
# lets the corner recover; how busy the grid is sets the pace. When it is loud, it darkens and holds back.
seed: 11

modules:
  cells:
    type: hodgepodge
    preset: spiral
    width: 48
    height: 48
    g:    {from: corner.0, input: [0.45, 0.65], range: [330, 120], smooth: 3s}
    rate: {from: signs.entropy, input: [0.45, 0.75], range: [14, 30], smooth: 5s}
  corner: {type: regions, in: cells}
  signs:  {type: activity, in: cells}

  bins:   {type: histogram, in: cells}
  smooth: {type: envelope, in: bins}
  top:    {type: peaks, in: smooth, count: 16, memory: 30}
  soft:   {type: envelope, in: top, smooth: 16}
  tones:  {type: partials, in: soft, fundamental: E2, fm: 12}
  voice:  {type: additive, in: tones, channels: 2, spread: 0.4, gain: 2dB}
  loud:   {type: level, in: voice, release: 2s}
  tone:   {type: filter, in: voice, resonance: 1.5, cutoff: {from: loud, input: [0.45, 0.7], range: [2500, 500], curve: log, smooth: 1s}}
  room:   {type: reverb, in: tone, decay: 5s}
  out:    {type: output, in: room, gain: {from: loud, input: [0.55, 0.8], range: [1dB, -9dB], smooth: 1s}}
