# A lesson in tempo. Two games of Life play a tune and a bass in swung sixteenths, and the key moves on
# each second bar. Every time here is in beats, so one message moves them all.
#
#   bin/cellophone send /server/tempo/ramp 132 8 bars     # speed up
#   bin/cellophone send /server/swing 50%                 # straight
#   bin/cellophone send /server/on bar /server/scene half # half time, from the next bar
#   bin/cellophone send /server/on bar /server/scene full
#   bin/cellophone watch /server/beat                     # bar, beat and bpm, as they are heard
#
# Or tap a tempo on the page.
seed: 17
tempo: {bpm: 97, beats: 4, swing: 58%}

modules:
  # A sequence in beats keeps to the grid, and `glide: off` hands the key over on the bar's very sample.
  key:    {type: sequence, frames: [A2, F2, D2, E2], rate: 2 bars}

  # Sixteen columns are a bar. The sweep steps its automaton each time that it has crossed it.
  life:   {type: life, width: 16, height: 10, rate: 0}
  tune:
    type: sweep
    in: life
    tick: 1/4 beat
    scale: minor-pentatonic
    tonic: {from: key, glide: off}
    low: A3
    high: A5
    polyphony: 2
    probability: 0.45
  sway:   {type: lfo, frequency: 4 bars}     # one cycle in that time
  bells:
    type: voices
    in: tune
    channels: 2
    spread: 0.6
    attack: 2ms
    decay: 1 beat
    sustain: 0
    release: 1 beat
    modules:
      tone: {type: oscillator, waveform: saw, frequency: {from: note.frequency}, gain: -6dB}
      soft: {type: filter, in: tone, cutoff: {from: sway, range: [900, 3500], curve: log}}
  echo:   {type: delay, in: bells, time: 3/4 beat, longest: 4s, feedback: 0.35, mix: 0.25, ping-pong: on}

  ground: {type: life, width: 8, height: 4, density: 0.4, rate: 0}
  walk:   {type: sweep, in: ground, tick: 1/2 beat, scale: [0, 7], tonic: {from: key, glide: off}, low: D2, high: E3, polyphony: 1}
  bass:
    type: voices
    in: walk
    attack: 4ms
    decay: 2 beats
    sustain: 0.3
    release: 1/2 beat
    modules:
      tone: {type: oscillator, waveform: triangle, frequency: {from: note.frequency}, gain: -6dB}

  # The metronome's clicks are notes: a high one on the bar, and a lower one on each other beat.
  count:  {type: metronome}
  click:  {type: voices, in: count.clicks, attack: 1ms, release: 60ms, gain: -12dB}

  hall:   {type: reverb, in: [echo, click], decay: 1 bar}
  out:    {type: output, in: [hall, bass], gain: -1dB}

scenes:
  full: {/tune/tick: 1/4 beat, /walk/tick: 1/2 beat}
  half: {/tune/tick: 1/2 beat, /walk/tick: 1 beat}

when:
  # Fresh cells for each round of the four keys, in time for its first note.
  - {every: 8 bars, send: [/life/reset, /ground/reset]}
