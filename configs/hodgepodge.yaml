# Histogram mapping synthesis. Waves of infection cross a grid of cells. A few states are far more
# common than the rest, and the share of the cells in each of those is the level of one partial.
#
#   bin/cellophone run configs/hodgepodge.yaml
#   bin/cellophone send /tones/fundamental 147
seed: 7

modules:
  # g is how fast an infection worsens. As it wanders, other states come to the fore.
  weather: {type: lfo, waveform: drift, frequency: 0.03}
  cells:
    type: hodgepodge
    preset: spiral
    rate: 24
    g: {from: weather, range: [215, 275]}

  bins:   {type: histogram, in: cells}                      # the share of the cells in each state
  smooth: {type: envelope, in: bins}                        # states flash; this makes them levels
  top:    {type: peaks, in: smooth, count: 20, memory: 40}  # the strongest first
  soft:   {type: envelope, in: top, smooth: 14}             # so that they change places gently

  # The strongest state sounds the fundamental, the next its octave, and so on up.
  tones: {type: partials, in: soft, fundamental: 110, fm: 8}

  # Odd partials go to the left and even ones to the right, partly blended.
  voice: {type: additive, in: tones, channels: 2, spread: 0.45, gain: -1dB}
  out:   {type: output, in: voice}
