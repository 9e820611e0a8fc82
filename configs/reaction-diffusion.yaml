# Histogram mapping of a chemical reaction. Blooms spread, starve and spread again, so the cells
# gather in a few states and then scatter over many: the spectrum draws together and opens.
#
#   bin/cellophone run configs/reaction-diffusion.yaml
#   bin/cellophone send /skin/paint 96 54 0 40     # clears a hole, which the blooms grow back into
#   bin/cellophone send /skin/steps 2              # four times slower, at the same frame rate
seed: 3

modules:
  # With more kill the blooms break up into spots, and the pulse gives way to a shimmer.
  season: {type: lfo, waveform: drift, frequency: 0.01}
  skin:
    type: reaction-diffusion
    width: 192
    height: 108
    preset: chaos
    kill: {from: season, range: [0.051, 0.055]}

  bins:  {type: histogram, in: skin, count: 24}  # the share of the cells at each concentration
  soft:  {type: envelope, in: bins, smooth: 3}

  # The more of the chemical, the higher the harmonic. The bare background stays silent.
  tones: {type: partials, in: soft, fundamental: 65, fm: 4}
  voice: {type: additive, in: tones, channels: 2, spread: 0.5, gain: -6dB}
  room:  {type: reverb, in: voice, decay: 5s, mix: 0.3}
  out:   {type: output, in: room, gain: -4dB}
