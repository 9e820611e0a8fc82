# Miranda's CAMUS. Each live cell of Life is a chord of three notes, whose intervals are its
# coordinates and whose rhythm is spelt by its neighbours. The demon under it picks the instrument.
#
#   bin/cellophone render configs/camus.yaml --duration 3min --dump melody=camus.mid
seed: 3

modules:
  life:   {type: life, width: 13, height: 13, rate: 0}    # at rate 0, camus steps them
  demon:  {type: cyclic, width: 13, height: 13, states: 3, rate: 0}
  melody: {type: camus, life: life, demon: demon, roots: [C3, G3, F3, D3], tick: 170ms}

  keys:   {type: voices, in: melody, channel: 1, channels: 2, spread: 0.5, sustain: 0.3, release: 1.5s, gain: -3dB}
  strings:
    type: voices
    in: melody
    channel: 2
    release: 2s
    modules:
      ring: {type: lasy, frequency: {from: note.frequency}, gain: -8dB}
  reeds:
    type: voices
    in: melody
    channel: 3
    attack: 40ms
    modules:
      wave: {type: oscillator, waveform: square, frequency: {from: note.frequency}, gain: -21dB}
      tone: {type: filter, in: wave, cutoff: 1200}
  room:   {type: reverb, in: [keys, strings, reeds], decay: 2.5s}
  out:    {type: output, in: room, gain: 1dB}
