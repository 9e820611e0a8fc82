# Pulse: Life plays drums, a bass and an echoing tune, in a key that keeps moving.
#
#   bin/cellophone run configs/works/pulse.yaml                          # the picture is at /view/wall
#   bin/cellophone run configs/works/pulse.yaml --set /tempo/sync=link   # in time with Ableton Live
#
# The grid is one bar: sixteen steps from left to right, with the tune on top, then the bass, then the drums.
# It takes a generation every two bars, so each groove is a variation of the last.
seed: 4
alerts: {louder: -10LUFS, unchanged: 2min}
tempo: {bpm: 112, swing: 56%}

modules:
  life:  {type: life, width: 16, height: 18, rate: 2 bars, density: 0.35}
  upper: {type: crop, in: life, width: 16, height: 8}
  inner: {type: crop, in: life, width: 16, height: 5, y: 8}
  lower: {type: crop, in: life, width: 16, height: 5, y: 13}

  # Chords of a minor key. The key goes up a fourth every 32 bars.
  chord: {type: sequence, frames: [0, 0, 8, 5, 0, 3, 10, 7], rate: 2 bars}
  home:  {type: sequence, frames: [9, 2, 7, 0, 5, 10], rate: 32 bars}
  key:   {type: formula, of: {home: home, root: "mod(home + chord, 12)"}}

  # The scale picks drums of the kit: kick, rim, clap, closed hi-hat and shaker.
  steps: {type: sweep, in: lower, tick: 1/4 beat, scale: [0, 1, 3, 6, 8], low: C2, high: B2, polyphony: 2, velocity: {from: lean, range: [100, 50], glide: off}}
  lean:  {type: lfo, waveform: saw, frequency: 1 beat}
  kit:   {type: sampler, in: steps, channels: 2, spread: 0.7, gain: -6dB}
  beat:  {type: lfo, rate: 1 beat}
  kick:  {type: scale, in: beat, low: C2, high: C2, repeat: on, velocity: 110}
  floor: {type: sampler, in: kick, gain: -7dB}

  line:  {type: sweep, in: inner, tick: 1/4 beat, scale: [0, 7], tonic: {from: key.root, glide: off}, low: E1, high: E3, polyphony: 1}
  bass:
    type: voices
    in: line
    count: 2
    release: 0.25s
    modules:
      pluck: {type: sequence, frames: [1, 0.3, 0.1], rate: 16, loop: off}
      saw:   {type: oscillator, frequency: {from: note.frequency}, gain: -13dB}
      tone:  {type: filter, in: saw, resonance: 2.5, cutoff: {from: "pluck * (0.3 + light)", range: [150, 2400], curve: log}}

  tune:  {type: sweep, in: upper, tick: 1/4 beat, scale: minor-pentatonic, tonic: {from: key.home, glide: off}, low: A3, high: A5, polyphony: 1}
  keys:  {type: voices, in: tune, count: 12, channels: 2, spread: 0.5, decay: 0.3s, sustain: 0.1, release: 0.8s}
  echo:  {type: delay, in: keys, time: 3/4 beat, longest: 4s, feedback: 0.5, ping-pong: on, mix: 0.35}

  light: {type: lfo, waveform: drift, frequency: 8 bars}
  pad:   {type: oscillator, copies: 4, gain: -30dB, frequency: {from: "hz(C3 + key.root + 7 * mod(n, 2) + 12 * floor(n / 3) + 5ct * (n - 2.5))", glide: off}}
  haze:  {type: filter, in: pad, cutoff: {from: light, range: [400, 2500], curve: log}}
  room:  {type: reverb, in: [echo, haze], decay: 4s, mix: 0.4}
  out:   {type: output, in: [room, kit, floor, bass]}
  wall:  {type: view, in: life, edges: cells, trails: 2 bars, colours: ["#05030f", "#5a1a80", "#ff4a70", "#ffe8c0"]}

when:
  - {every: 16 bars, send: /life/reset}

scenes:
  rise:  {/floor/gain: -96dB, /kit/gain: -12dB, /steps/probability: 0.5, /bass/gain: -96dB, /keys/gain: 4dB, /tune/probability: 0.5, /tune/low: A3, /tune/high: A5, /haze/gain: -3dB, /echo/feedback: 0.5}
  drive: {/floor/gain: -7dB, /kit/gain: -6dB, /steps/probability: 0.9, /bass/gain: -2dB, /keys/gain: 1dB, /tune/probability: 0.2, /tune/low: E3, /tune/high: E5, /haze/gain: -12dB, /echo/feedback: 0.4}
  peak:  {/floor/gain: -6dB, /kit/gain: -4dB, /steps/probability: 1, /bass/gain: 0dB, /keys/gain: 5dB, /tune/probability: 0.9, /tune/low: A4, /tune/high: A6, /haze/gain: 0dB, /echo/feedback: 0.5}
  dub:   {/floor/gain: -96dB, /kit/gain: -10dB, /steps/probability: 0.3, /bass/gain: -4dB, /keys/gain: 4dB, /tune/probability: 0.15, /haze/gain: -20dB, /echo/feedback: 0.8}
  float: {/floor/gain: -96dB, /steps/probability: 0, /bass/gain: -96dB, /keys/gain: 0dB, /tune/probability: 0.12, /tune/low: E5, /tune/high: E7, /haze/gain: -6dB, /echo/feedback: 0.7}

form:
  rise:  {lasts: 8 bars, next: drive}
  drive: {lasts: 16 bars, next: {peak: 3, dub: 1}}
  peak:  {lasts: 16 bars, next: [dub, float]}
  dub:   {lasts: 8 bars, next: [drive, float]}
  float: {lasts: 16 bars, over: 1 bar, next: rise}
