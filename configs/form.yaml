# A piece in sections. It wakes, then flows or storms as the seed has it, and sometimes rests. Over the show
# its pitch climbs by a fifth, and over each day it grows brighter. The sections are short, to be heard soon.
#
#   bin/cellophone check configs/form.yaml               # how much of the time each gets
#   bin/cellophone send /server/section storm            # jumps there, on the next bar
#   bin/cellophone run configs/form.yaml --at 2027-05-20T17:00
seed: 17
tempo: {bpm: 108}

modules:
  season: {type: calendar, first: 2027-03-02, last: 2027-05-30}

  cells:  {type: hodgepodge, preset: spiral, rate: 12}
  bins:   {type: histogram, in: cells}
  slow:   {type: envelope, in: bins}
  top:    {type: peaks, in: slow, count: 16}
  tones:  {type: partials, in: top, fundamental: {from: season.show, range: [D2, A2], curve: log}}
  hum:    {type: additive, in: tones, channels: 2, spread: 0.4}
  veil:   {type: filter, in: hum, cutoff: 500}

  chaos:  {type: logistic, r: 3.88, rate: 2/beat}
  tune:   {type: scale, in: chaos, tonic: D}
  keys:   {type: voices, in: tune, channels: 2, spread: 0.6, release: 1s}
  light:  {type: filter, in: keys, cutoff: {from: season.day, range: [2500, 9000], curve: log}}

  hall:   {type: reverb, in: [veil, light], decay: 3s}
  out:    {type: output, in: hall, gain: -2.5dB}

# A section recalls the scene of its own name.
scenes:
  dawn:  {/hum/gain: 0dB, /veil/cutoff: 500, /cells/rate: 12, /keys/gain: -96dB}
  flow:  {/hum/gain: -6dB, /veil/cutoff: 1200, /cells/rate: 24, /keys/gain: -4dB, /chaos/rate: 1/beat}
  storm: {/hum/gain: 3dB, /veil/cutoff: 6000, /cells/rate: 60, /keys/gain: -4dB, /chaos/rate: 4/beat}
  still: {/hum/gain: -96dB, /keys/gain: -96dB}

form:
  dawn:  {lasts: 8..14s, over: 5s, next: {flow: 3, storm: 1}}
  flow:  {lasts: 4..8 bars, over: 1 bar, next: {storm: 2, hush: 1}}
  storm: {lasts: 4 bars, send: /cells/reset, next: [flow, hush]}
  hush:  {lasts: 7..10s, scene: still, over: 2s, silent: on}      # without `next`, the first follows the last
