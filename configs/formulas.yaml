# Formulas join values. Two slow tides open the filter only when both are high, chance moves the
# root by whole tones, and a visitor brings in the upper partials. It plays on with nobody there.
#
# Be the visitor, from 0 (far) to 1 (close), and then change a formula while it plays:
#   bin/cellophone send /door 0.9
#   bin/cellophone send /swell/of "max(ebb, flow)"
seed: 5

modules:
  # A median drops a sensor's wild readings. The value then comes quickly and leaves slowly.
  visitor: {type: sensor, address: /door, timeout: 10s}
  near:    {type: smooth, in: visitor, median: 5, rise: 300ms, fall: 4s}

  # After =, a setting is worked out once. Here the tides meet again every 77 seconds.
  ebb:     {type: lfo, frequency: "= 1 / 11s"}
  flow:    {type: lfo, frequency: "= 1 / 7s", phase: 0.4}
  swell:   {type: formula, of: "sqrt(ebb * flow)"}

  # A note name is its MIDI pitch. The root is one of five whole tones around A2.
  chance:  {type: lfo, waveform: random, frequency: "= 1 / 9s"}
  root:    {type: formula, of: "A2 + 2 * round(2.4 * chance.raw)"}

  cells:   {type: hodgepodge, preset: spiral, width: "= 16 * 4", height: 48, rate: 20}
  tiles:   {type: regions, in: cells}
  bins:    {type: histogram, in: cells}
  steady:  {type: envelope, in: bins}
  top:     {type: peaks, in: steady, count: 20, memory: 30}
  soft:    {type: envelope, in: top, smooth: 12}

  # A formula can stand in any `from`. In max and min, a module's name gives all its values.
  tones:
    type: partials
    in: soft
    fundamental: {from: "hz(root)", glide: off}    # it steps on the very sample that the root does
    fm: {from: "max(tiles) - min(tiles)", range: [2, 16], smooth: 2s}
  voice:   {type: additive, in: tones, channels: 2, spread: 0.4, gain: 0dB}
  tone:    {type: filter, in: voice, cutoff: {from: "max(0.75 * swell, near)", range: [220, 4000], curve: log}}
  hall:    {type: reverb, in: tone, decay: 4s}
  out:     {type: output, in: hall, gain: -3dB}
