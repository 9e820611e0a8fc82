# Threshold: a bell for each visitor who comes through one of three doors, and a room that remembers them.
#
#   bin/cellophone run configs/works/threshold.yaml
#   bin/cellophone send /door1/range/set 60      # someone stands 60 cm from the first door's sensor
#
# Each door has a distance sensor, which may be noisy and drop out. The bells, and all that the microphone
# hears, come back as grains from the last minutes. While nobody comes, the doors ring by themselves.
# The lighting desk is at 127.0.0.1:8000; it gets a cue for each section and a flash for each visitor.
seed: 7
alerts: {louder: -10LUFS, unchanged: 2min}

groups:
  door:
    takes: {pitch: 0, x: 0.5, idle: 0.1}                         # idle: how often it rings in an empty room
    modules:
      range: {type: sensor, rest: 400}                            # centimetres
      calm:  {type: smooth, in: range, median: 7, rise: 0.2s, fall: 50ms}
      here:  {type: formula, of: "calm < 150"}
      dice:  {type: lfo, waveform: random, frequency: "= 0.5 + 0.07 * n", rate: 10}
      due:   {type: formula, of: "dice < idle and company < 0.1"}
      tune:  {type: sequence, frames: [0, 7, 3, 10, 5, 12, 2], rate: 0}
      bell:
        type: voices
        count: 6
        release: 14s
        modules:
          cells: {type: voter, preset: ramp, width: 40, height: 40, states: 12, rate: 20}
          bins:  {type: histogram, in: cells}
          tones: {type: partials, in: bins, fundamental: {from: note.frequency}, tuning: [0.5, 1, 1.004, 1.19, 1.5, 2, 2.5, 3, 4.07, 5.33, 6.7]}
          voice: {type: additive, in: tones, gain: -4dB}
      place: {type: pan, in: bell, x: x}
    when:
      - {from: calm, below: 100, rearm: 220, rest: 2s, send: ["/bell/note {key + pitch + tune} 110 0.3", /tune/step]}
      - {from: calm, below: 100, rearm: 220, rest: 2s, send: /eos/sub/1/fire, to: "127.0.0.1:8000"}
      - {from: due, above: 0.5, rest: 1s, send: ["/bell/note {key + pitch + tune} {50 + 150 * dice} 0.3", /tune/step]}

modules:
  key:     {type: sequence, frames: [D3, F3, C3, G3, Bb2, A2], rate: 0.012}
  door:    {type: door, copies: 3, pitch: "= 7 * n - 2", x: "= 0.4 * n - 0.3"}
  anyone:  {type: formula, of: "max(door.here)"}
  company: {type: smooth, in: anyone, rise: 0.1s, hold: 45s, fall: 5s}
  mic:     {type: input, gain: -12dB}

  # Three memories of the room: of a moment ago, of the last minute, and of the last three.
  recent:  {type: grains, in: [mic, door], memory: 10s, size: 1.2s, density: 2, density-scatter: 1, reverse: on}
  glints:  {type: grains, in: [mic, door], memory: 1min, size: 90ms, size-scatter: 0.5, density-scatter: 1, pitch: [12, 19, 24]}
  depths:  {type: grains, in: [mic, door], memory: 3min, size: 4s, density: 4, reverse-scatter: 0.5, pitch: [-12, -12, -5]}
  room:    {type: reverb, in: [door, recent, glints, depths], size: 1.6, decay: 6s, mix: 0.35}
  out:     {type: output, in: room, gain: 5dB}

scenes:
  near:   {/recent/gain: -4dB, /glints/gain: -40dB, /glints/density: 5, /depths/gain: -40dB, /door/idle: 0.14}
  glint:  {/recent/gain: -12dB, /glints/gain: 2dB, /glints/density: 40, /depths/gain: -12dB, /door/idle: 0.3}
  deep:   {/recent/gain: -20dB, /glints/gain: -24dB, /glints/density: 3, /depths/gain: 4dB, /door/idle: 0.04}
  forget: {/recent/gain: -40dB, /glints/gain: -18dB, /glints/density: 1, /depths/gain: -40dB, /door/idle: 0.02}

form:
  near:   {lasts: 50s..90s, over: 15s, send: /eos/cue/1/fire, to: "127.0.0.1:8000"}
  glint:  {lasts: 60s..2min, over: 30s, send: /eos/cue/2/fire, to: "127.0.0.1:8000"}
  deep:   {lasts: 60s..2min, over: 20s, send: /eos/cue/3/fire, to: "127.0.0.1:8000", next: {forget: 3, glint: 1}}
  forget: {lasts: 40s..60s, over: 30s, send: /eos/cue/4/fire, to: "127.0.0.1:8000", silent: on}
