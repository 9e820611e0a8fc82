# Forest: forty minutes from before dawn to night, on twelve speakers, through a spring.
#
#   bin/cellophone run configs/works/forest.yaml --binaural     # on headphones
#
# Waves of cells choose where in the recordings each grain comes from: low states take the dark moments,
# and high states the bright ones. As the season goes on, the canopy thickens and more birds sing.
seed: 18
alerts: {louder: -10LUFS, unchanged: 2min}
speakers: [[0, 0], [5, 1], [10, 0], [15, 1], [1, 5], [6, 6], [9, 4], [14, 5], [0, 10], [4, 9], [10, 10], [15, 9]]

groups:
  layer:
    takes: {in: values, size: 1s, density: 10/s, pitch: 0, gain: -6dB}
    modules:
      # For recordings of your own, add `files: field/` to this line.
      cloud: {type: grains, weights: in, order: brightness, size: size, size-scatter: 0.4, density-scatter: 1, density: {from: "density * (0.6 + 0.8 * season.show)"}, pitch: {from: "key + pitch", glide: off}, gain: gain}

modules:
  season: {type: calendar, first: 2027-03-01, last: 2027-05-31}
  key:    {type: sequence, frames: [0, -2, 3, -4, 0, 5, -2, -5], rate: 0.014}
  cells:  {type: hodgepodge, preset: spiral, width: 160, height: 90, rate: 6, g: {from: season.show, range: [200, 270]}}
  near:   {type: crop, in: cells, width: 4, height: 4}           # so small that each wave sweeps its histogram
  wide:   {type: histogram, in: cells, count: 24}
  wave:   {type: histogram, in: near, count: 12}
  # The recordings in three layers, from long low grains to short high ones.
  roots:  {type: layer, in: wide, size: 4s, density: 2, pitch: -12}
  leaves: {type: layer, in: wave, size: 300ms, density: 14}
  canopy: {type: layer, in: wave, size: 40ms, density: 30, pitch: 24}
  # An orbit carries the wind among the speakers.
  gust:   {type: lorenz, speed: 0.1}
  air:    {type: noise, colour: pink}
  rustle: {type: filter, in: air, mode: bandpass, resonance: 1.5, cutoff: {from: gust.z, range: [250, 2500], curve: log}}
  wind:   {type: pan, in: rustle, x: {from: gust.x}, y: {from: gust.y}, spread: 0.3}
  # Life is the birds' score, and each call comes from the next speaker.
  song:   {type: life, width: 24, height: 8, rate: 0.4}
  calls:  {type: sweep, in: song, tick: 140ms, tonic: {from: 12 + key, glide: off}, low: C6, high: C8, polyphony: 1}
  birds:
    type: voices
    in: calls
    count: 12
    channels: 12
    attack: 20ms
    release: 0.2s
    modules:
      bend: {type: lfo, waveform: drift, frequency: {from: season.show, range: [14, 30]}, rate: 400}
      peep: {type: oscillator, waveform: sine, frequency: {from: hz(note.pitch + 3 * bend.raw)}}
  # All of it sounds in one space, and the wall shows the waves.
  room:   {type: reverb, in: [roots, leaves, canopy, wind, birds], size: 2, decay: 5s, mix: 0.3}
  out:    {type: output, in: room, gain: 5dB}
  wall:   {type: view, in: cells, colours: ["#020804", "#0c3018", "#4a7a2a", "#d8d090"], trails: 3s}

scenes:
  dark:   {/roots/gain: -8dB, /leaves/gain: -22dB, /leaves/density: 2, /canopy/gain: -60dB, /wind/gain: -18dB, /calls/probability: 0.01, /cells/rate: 3}
  dawn:   {/roots/gain: -16dB, /leaves/gain: -14dB, /leaves/density: 6, /canopy/gain: -18dB, /canopy/density: 10, /wind/gain: -30dB, /calls/probability: 0.5, /cells/rate: 6}
  day:    {/roots/gain: -7dB, /leaves/gain: -4dB, /leaves/density: 20, /canopy/gain: -10dB, /canopy/density: 40, /wind/gain: -16dB, /calls/probability: 0.12, /cells/rate: 9}
  rain:   {/roots/gain: -30dB, /leaves/gain: -24dB, /canopy/gain: -4dB, /canopy/density: 160, /wind/gain: -12dB, /calls/probability: 0, /cells/rate: 12}
  storm:  {/roots/gain: -5dB, /leaves/gain: -7dB, /leaves/density: 50, /canopy/gain: -12dB, /canopy/density: 200, /wind/gain: -5dB, /calls/probability: 0, /cells/rate: 14}
  still:  {/roots/gain: -96dB, /leaves/gain: -96dB, /canopy/gain: -96dB, /wind/gain: -96dB, /calls/probability: 0}

form:
  dark:    {lasts: 1min, over: 20s}
  dawn:    {lasts: 3min, over: 1min}
  morning: {lasts: 3min, scene: day, over: 90s}
  hush:    {lasts: 1min, scene: still, over: 25s, silent: on}
  rain:    {lasts: 4min, over: 30s}
  day:     {lasts: 6min, over: 2min}
  storm:   {lasts: 5min, over: 3min}
  after:   {lasts: 2min, scene: still, over: 45s, silent: on}
  dusk:    {lasts: 7min, scene: dawn, over: 40s}
  night:   {lasts: 6min, scene: dark, over: 3min}
  sleep:   {lasts: 2min, scene: still, over: 1min, silent: on}
