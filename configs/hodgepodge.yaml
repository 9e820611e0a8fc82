# Histogram mapping synthesis. Waves of infection cross a grid of cells; a few states are far more
# common than the rest, and the share of cells in each of those is the level of one partial.
#
#   bin/cellophone run configs/hodgepodge.yaml
#   oscsend 127.0.0.1 9000 /tones/fundamental f 147
seed: 7

modules:
  # g is how fast an infection worsens. As it wanders, other states come to the fore.
  weather: {type: lfo, waveform: drift, frequency: 0.04}
  cells:
    type: hodgepodge
    preset: spiral
    rate: 24
    g: {from: weather, range: [170, 300]}

  bins:   {type: histogram, in: cells}                      # the share of cells in each state
  smooth: {type: envelope, in: bins, hold: 12, smooth: 24}  # states flash; make them levels
  top:    {type: peaks, in: smooth, count: 16}              # the strongest first

  # The strongest state sounds the fundamental, the next the octave, and so on up.
  tones: {type: partials, in: top, fundamental: 110, fm: 8}

  # Odd partials to the left and even ones to the right, partly blended.
  voice: {type: additive, in: tones, channels: 2, spread: 0.45, gain: -5dB}
  out:   {type: output, in: voice}
