# A bell in a doorway. A rule strikes it once for each visitor, however long they linger and however the
# sensor jitters, and tells a lighting desk. With no sensor, an imagined visitor comes and goes.
#
#   bin/cellophone send /range 400    # centimetres: nobody
#   bin/cellophone send /range 60     # someone in the doorway
#   oscdump 8000                      # stands in for the desk
#
# Take `rearm` and `rest` out of the first rule, and save, to hear what they are for.
seed: 16

modules:
  range:  {type: sensor, address: /range, rest: -1, timeout: 10s}
  walk:   {type: lfo, waveform: drift, frequency: 0.7}
  jitter: {type: lfo, waveform: random, frequency: 30, rate: 30}
  door:   {type: formula, of: "if(range >= 0, range, 20 + 240 * walk + 40 * (jitter - 0.5))"}
  calm:   {type: smooth, in: door, median: 5}      # takes out readings that drop out
  near:   {type: formula, of: "clamp((260 - calm) / 240, 0, 1)"}

  # The room hums, and brightens as someone comes near.
  cells:  {type: hodgepodge, preset: spiral, rate: 20}
  bins:   {type: histogram, in: cells}
  slow:   {type: envelope, in: bins}
  top:    {type: peaks, in: slow, count: 16}
  tones:  {type: partials, in: top, fundamental: D2}
  hum:    {type: additive, in: tones, channels: 2, spread: 0.4, gain: -8dB}
  veil:   {type: filter, in: hum, cutoff: {from: near, range: [300, 3000], curve: log, smooth: 0.3s}}

  tune:   {type: logistic, r: 3.91, rate: 0}       # it moves only when the rule steps it
  bell:
    type: voices
    channels: 2
    spread: 0.5
    attack: 2ms
    release: 8s
    modules:
      cells: {type: voter, preset: ramp, states: 12, rate: 24}
      bins:  {type: histogram, in: cells}
      tones: {type: partials, in: bins, fundamental: {from: note.frequency}, tuning: [0.5, 1, 1.004, 1.2, 1.5, 2, 2.5, 3, 4.07, 5.33, 6.7]}
      voice: {type: additive, in: tones, gain: 2dB}
  hall:   {type: reverb, in: [veil, bell], decay: 4s}
  out:    {type: output, in: hall, gain: -2dB}

  # These send all the time: a fader of the desk, and four lamps over Art-Net.
  fader:  {type: osc-out, in: near, to: "127.0.0.1:8000", address: /eos/sub/1, fps: 10}
  tiles:  {type: regions, in: cells, rows: 2, columns: 2}
  lamps:  {type: dmx, in: tiles, to: 127.0.0.1, channel: 17, brightness: {from: near, range: [0.2, 1]}}

scenes:
  low:  {/tones/fundamental: D2}
  high: {/tones/fundamental: A2}

when:
  # Once within a metre, and not again until they have been 1.8 m away. The pitch is one of a stack of fourths.
  - {from: calm, below: 100, rearm: 180, rest: 2s, send: ["/bell/note {57 + 5 * floor(5 * tune)} 110 1", /tune/step]}
  # Whoever stays lifts the hum, and cues the lights.
  - {from: calm, below: 100, for: 1.5s, rearm: 180, scene: high, over: 2s, send: /eos/cue/5/fire, to: "127.0.0.1:8000"}
  - {from: calm, above: 150, for: 1.5s, scene: low, over: 2s, send: /eos/cue/1/fire, to: "127.0.0.1:8000"}
