cellophone: 1
seed: 5
include: instruments.yaml
tempo: {bpm: 120, beats: 18, swing: 58%}
modules:
  door:   {type: sensor, timeout: 1min}
  season: {type: calendar, first: 2027-03-02, last: 2027-05-30}
  clock:  {type: metronome, pulses: 2}
  skin:   {type: reaction-diffusion, width: 16, height: 12, density: 0.3, rate: 2/beat}
  bins:   {type: histogram, in: skin, count: 4}
  life:   {type: life, width: 8, height: 6, rate: 0}
  alive:  {type: regions, in: life, rows: 1, columns: 1}
  beat:   {type: sweep, in: life, tick: 1/4 beat}
  kit:    {type: sampler, in: beat, gain: -18dB}
  echo:   {type: delay, in: kit, time: 3/4 beat, feedback: 0.4, mix: 0.3}
  cloud:  {type: grains, files: field/, weights: bins, size: 40ms, gain: -12dB}
  wood:   {type: tree, copies: 2, in: skin, place: n, pitch: "= 110 * n"}
  out:    {type: output, in: [echo, cloud, wood]}
  wall:   {type: view, in: skin, marks: beat.marks, trails: 1 beat}
  trace:  {type: formula, of: [clock.0, season.show, alive, wood2.lit, bins.1 + 2 * bins.2]}
scenes:
  dawn:  {/skin/feed: 0.026, /wall/colours: ice}
  thick: {/skin/feed: 0.04, /wall/colours: moss}
form:
  dawn:  {lasts: 11 beats}
  thick: {lasts: 3s..3.5s, over: 2.5s}
when:
  - {every: 5 beats, send: /skin/paint 3 3 32 2}
  - {from: door, above: 0.5, for: 6s, send: "/skin/paint {6 * door} 2 48 2"}
schedule: {zone: Europe/Berlin, open: {mon-sun: 10:00-18:00}, fade: 0.2s}
staff: {volume: [-20dB, 0dB], scenes: [dawn, thick]}
