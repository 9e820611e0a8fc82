# CAMUS writes the notes and Chaosynth plays them. Each note seeds a small grid of its own, whose
# tiles hover around its pitch and its octave; the demon's state sets how fast that grid moves.
seed: 9

modules:
  life:   {type: life, width: 13, height: 13, rate: 0}
  demon:  {type: cyclic, width: 13, height: 13, states: 4, rate: 0}
  melody: {type: camus, life: life, demon: demon, roots: [G3, D3, A3], tick: 400ms}
  choir:
    type: voices
    in: melody
    attack: 80ms
    release: 2s
    modules:
      cells: {type: chemical-oscillator, width: 20, height: 20, k: {from: note.channel, input: [1, 4], range: [1, 6]}}
      tones:
        type: chaosynth
        in: cells
        rows: 2
        columns: 2
        fundamental: {from: note.frequency}
        frequencies: [109, 110, 110.5, 111, 112, 220]
        levels: [0, -12]
      voice: {type: granular, in: tones, waveform: triangle, overlap: 0.8, channels: 2, spread: 0.4, gain: 0dB}
  room:   {type: reverb, in: choir, decay: 3.5s, mix: 0.35}
  out:    {type: output, in: room, gain: -1dB}
