# CAMUS 3D. A cell's three coordinates make a chord of four notes, which enter from the bottom up at
# the pace of a Markov chain. Two cells to a semitone would give quarter tones: try divisions: 2.
seed: 5

modules:
  life:   {type: life, width: 10, height: 10, depth: 10, rate: 0, density: 0.2}
  demon:  {type: cyclic, width: 10, height: 10, depth: 10, states: 4, rate: 0}
  melody: {type: camus, life: life, demon: demon, order: random, roots: [A2, E3, D3], tick: 220ms}
  glass:
    type: voices
    in: melody
    count: 12
    channels: 2
    spread: 0.5
    attack: 15ms
    decay: 4s
    sustain: 0.25
    release: 2.5s
    modules:
      # The demon's state is the note's channel, and here its brightness.
      wave: {type: oscillator, frequency: {from: note.frequency}, gain: -10dB}
      tone: {type: filter, in: wave, cutoff: {from: note.channel, input: [1, 4], range: [350, 2200], curve: log}}
  room:   {type: reverb, in: glass, decay: 4s, mix: 0.35}
  out:    {type: output, in: room, gain: 4dB}
