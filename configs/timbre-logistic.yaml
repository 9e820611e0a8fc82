# Rizzuti's Timbralizer. The logistic map moves a timbre between a saw and a square. As r rises and
# falls, the timbre holds still, then rocks between two, four and eight points, then turns chaotic.
seed: 1

modules:
  tide:  {type: lfo, waveform: triangle, frequency: 0.02}
  walk:  {type: logistic, r: 3.95, rate: 0.3}
  tune:  {type: scale, in: walk, scale: pentatonic, tonic: A, low: A2, high: A3}
  reeds:
    type: voices
    in: tune
    count: 4
    attack: 0.3s
    release: 4s
    modules:
      chaos: {type: logistic, r: {from: tide, range: [2.9, 4]}, rate: 8}  # each note starts it afresh
      tones: {type: morph, in: chaos, harmonics: 16, stagger: 0.8s, fundamental: {from: note.frequency}}
      voice: {type: additive, in: tones, channels: 2, spread: 0.5, gain: -12dB}
  room:  {type: reverb, in: reeds, decay: 3s}
  out:   {type: output, in: room, gain: 1dB}
