# The automaton as the waveform. One ring of cells is plucked and smooths itself to silence. In
# another the curve folds, so a sine sprouts ever finer ripples until the next note begins it anew.
seed: 3

modules:
  roll:  {type: elementary, rule: 30, width: 12, rate: 0}
  tune:  {type: sweep, in: roll, tick: 330ms, scale: dorian, tonic: G, low: G3, high: D5, polyphony: 1, probability: 0.25, length: 6}
  harp:
    type: voices
    in: tune
    channels: 2
    spread: 0.5
    release: 2s
    modules:
      ring: {type: lasy, preset: pluck, frequency: {from: note.frequency}, decay: 5s, gain: -3dB}
  slow:  {type: logistic, r: 3.7, rate: 0.1}
  roots: {type: scale, in: slow, scale: [0, 5, 7], tonic: G, low: D2, high: D3, repeat: on}
  drone:
    type: voices
    in: roots
    count: 3
    attack: 2s
    release: 6s
    modules:
      ring: {type: lasy, preset: grow, frequency: {from: note.frequency}, gain: -17dB}
      tone: {type: filter, in: ring, cutoff: 2000}
  room:  {type: reverb, in: [harp, drone], decay: 3.5s}
  out:   {type: output, in: room, gain: -1dB}
