# Wall: a reaction that blooms from a seed, breaks up, and dies. What you see is what you hear.
#
#   bin/cellophone run configs/works/wall.yaml      # the picture is at http://127.0.0.1:9080/view/wall
#
# Eighteen strings hang in the wall: higher is higher, and left is left. Each hums as brightly as it is lit,
# and rings, with a mark, when a crest reaches it. The bass is the whole wall, so a dark wall is silent.
seed: 12
alerts: {louder: -10LUFS, unchanged: 2min}

groups:
  string:
    takes: {x: 0.5, y: 0.5, step: 0}
    modules:
      spot:  {type: crop, in: skin, width: 3, height: 3, x: "= floor(160 * x) - 1", y: "= floor(90 * y) - 1"}
      lit:   {type: regions, in: spot, rows: 1, columns: 1}
      mark:  {type: formula, of: ["if(lit > 0.45, x, -1)", y]}
      hum:   {type: oscillator, waveform: triangle, frequency: {from: hz(key + 19 + step), glide: off}, gain: {from: "db(lit ^ 2.5 + 1e-6) - 24 + 12 * y"}}
      chime:
        type: voices
        count: 2
        release: 5s
        modules:
          ring:  {type: sequence, rate: 4, loop: off, frames: [[1, 0.5, 0.4, 0.3, 0.2], [1, 0.3, 0.15, 0.06, 0.02], [1, 0.1, 0.03, 0, 0]]}
          tones: {type: partials, in: ring, fundamental: {from: note.frequency}, tuning: [1, 2.003, 3.01, 4.17, 5.43]}
          voice: {type: additive, in: tones, gain: -2dB}
      place: {type: pan, in: [hum, chime], x: x}
    when:
      - {from: lit, above: 0.45, rearm: 0.25, rest: 1.5s, send: "/chime/note {key + 19 + step} {50 + 35 * y} 0.1"}

modules:
  skin:    {type: reaction-diffusion, width: 160, height: 90, start: blank}
  dice:    {type: henon, rate: 1}                                 # where the next drop falls
  key:     {type: sequence, frames: [D2, Bb1, F2, C2, G1, Eb2, Bb1, F2, A1], rate: 0.06}
  strings: {type: string, copies: 18, x: "= 0.05 + 0.9 * mod(0.618 * n, 1)", y: "= 1 - n / 19", step: "= round(2.4 * (n - 1))"}

  # The histogram of the wall is the spectrum of the bass: dim cells are its low harmonics, and bright ones its high.
  bins:    {type: histogram, in: skin, count: 16}
  tones:   {type: partials, in: bins, bins: 2..13, normalize: off, fundamental: {from: hz(key), glide: off}, tuning: [1, 1.004, 2, 1.993, 3, 4, 6, 8, 9, 12, 16, 18]}
  bass:    {type: additive, in: tones, channels: 2, spread: 0.5, gain: -12dB}

  room:    {type: reverb, in: [bass, strings], size: 1.5, decay: 6s, mix: 0.4}
  out:     {type: output, in: room}
  wall:    {type: view, in: skin, marks: strings.mark, trails: 1s, colour-fade: 15s}

when:
  - {every: 19s, send: "/skin/paint {160 * dice.x} {90 * dice.y} 32 3"}

scenes:
  bloom:  {/skin/feed: 0.02, /skin/kill: 0.05, /skin/steps: 4, /wall/colours: ["#01030a", "#0a2a52", "#1f8a9e", "#ffd9a0", "#ffffff"]}
  drift:  {/skin/feed: 0.014, /skin/kill: 0.0535, /skin/steps: 3, /wall/colours: ["#02020c", "#3a1670", "#c04a9a", "#ffc8a0", "#ffffff"]}
  storm:  {/skin/feed: 0.014, /skin/kill: 0.046, /skin/steps: 8, /wall/colours: ["#060102", "#4a0c10", "#d04a14", "#ffd060", "#ffffff"]}
  coral:  {/skin/feed: 0.026, /skin/kill: 0.052, /skin/steps: 8, /wall/colours: ["#010604", "#06281e", "#2a7a50", "#e8f0b0", "#ffffff"]}
  wither: {/skin/feed: 0.016, /skin/kill: 0.066}

form:
  bloom:  {lasts: 30s..45s, send: /skin/paint 62 54 32 4, next: drift}
  drift:  {lasts: 30s..60s, over: 15s, next: {storm: 3, coral: 2, wither: 1}}
  storm:  {lasts: 30s..50s, over: 12s, next: {coral: 1, wither: 2}}
  coral:  {lasts: 30s..40s, over: 20s, next: {drift: 1, wither: 2}}
  wither: {lasts: 25s, over: 30s, silent: on, next: bloom}
