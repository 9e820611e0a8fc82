# The extended voter model as a string. Colour 0 is silence and never changes its mind; the higher
# a colour, the sooner it does. So the upper partials die first, and no two notes are the same.
#
#   bin/cellophone send /strings/note 57 100
seed: 1

modules:
  roll: {type: life, width: 16, height: 12, rate: 0, density: 0.25}
  tune: {type: sweep, in: roll, tick: 280ms, scale: minor-pentatonic, tonic: E, low: E2, high: G4, polyphony: 2, probability: 0.6, length: 4}
  strings:
    type: voices
    in: tune
    count: 12
    channels: 2
    spread: 0.6
    release: 3s
    modules:
      cells: {type: voter, preset: bands, width: 64, height: 64}
      bins:  {type: histogram, in: cells}
      tones:
        type: partials
        in: bins
        bins: 1..19
        fundamental: {from: note.frequency}
        weights: [3, 2.2, 1.6, 1.2, 0.9, 0.7, 0.6, 0.55, 0.5, 0.45, 0.4, 0.4, 0.4, 0.35, 0.35, 0.3, 0.3, 0.25, 0.25]
      voice: {type: additive, in: tones, gain: -5dB}
  room: {type: reverb, in: strings, decay: 2.5s, mix: 0.25}
  out:  {type: output, in: room, gain: -0.5dB}
