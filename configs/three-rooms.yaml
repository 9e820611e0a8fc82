# One piece in three rooms, with a computer in each. All of them run the same cells; each makes only
# its own room's sound. To try it on one machine, start three in three terminals:
#
#   bin/cellophone run configs/three-rooms.yaml --node hall
#   bin/cellophone run configs/three-rooms.yaml --node stairs --osc-port 9100
#   bin/cellophone run configs/three-rooms.yaml --node attic --osc-port 9200
#
# A message to any of them moves all three. Without --node, one process plays all the rooms.
seed: 21

cluster:
  # In a building these are hosts, such as hall.local, and each run needs --secret FILE.
  nodes: {hall: "127.0.0.1:7800", stairs: "127.0.0.1:7801", attic: "127.0.0.1:7802"}

modules:
  weather: {type: lfo, waveform: drift, frequency: 0.04}
  cells:   {type: hodgepodge, preset: spiral, rate: 20, g: {from: weather, range: [215, 275]}}

  # The hall has the drone.
  bins:   {type: histogram, in: cells}
  smooth: {type: envelope, in: bins}
  top:    {type: peaks, in: smooth, count: 14, memory: 40}
  soft:   {type: envelope, in: top, smooth: 14}
  tones:  {type: partials, in: soft, fundamental: D2, fm: 8}
  drone:  {type: additive, in: tones, channels: 2, spread: 0.45, gain: -4dB}
  below:  {type: output, in: drone, node: hall, gain: 2dB}

  # On the stairs, a game of Life picks notes.
  life:   {type: life, width: 16, height: 10, rate: 0}
  steps:  {type: sweep, in: life, tick: 300ms, tonic: D, low: D4, high: A5, polyphony: 2, probability: 0.6}
  keys:   {type: voices, in: steps, channels: 2, spread: 0.5, sustain: 0.2, release: 2s, gain: -6dB}
  well:   {type: reverb, in: keys, decay: 4s}
  flight: {type: output, in: well, node: stairs, gain: 2dB}

  # The attic has wind, which rises with the sound on the stairs. That machine sends its level.
  heard:  {type: level, in: well, release: 1s}
  wind:   {type: noise, colour: pink, channels: 2, gain: -14dB}
  gust:   {type: filter, in: wind, mode: bandpass, resonance: 6, cutoff: {from: heard, input: [0.3, 0.7], range: [500, 2400], curve: log, smooth: 0.5s}}
  above:  {type: output, in: gust, node: attic, gain: 2dB}

streams:
  - {from: cells, to: "127.0.0.1:9001", node: hall}   # for the hall's projector
