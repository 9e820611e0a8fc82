# The Hénon map steers the tristimulus of a timbre: the shares of its fundamental, its next three
# harmonics and the rest. Each note starts the map from the same point, so all have the same attack.
seed: 1

modules:
  walk: {type: henon, rate: 0.8}
  tune: {type: scale, in: walk, scale: lydian, tonic: F, low: F2, high: C5, polyphony: 2}
  pipes:
    type: voices
    in: tune
    channels: 2
    spread: 0.4
    attack: 30ms
    decay: 3s
    sustain: 0.5
    release: 2s
    modules:
      chaos: {type: henon, rate: 7}
      tones: {type: tristimulus, in: chaos, harmonics: 12, fundamental: {from: note.frequency}}
      voice: {type: additive, in: tones, gain: -6dB}
  room: {type: reverb, in: pipes, decay: 3s}
  out:  {type: output, in: room, gain: 3dB}
