# Formulas join values. Two slow tides open the filter only when both are high, the cells choose a
# root among whole tones, and a visitor brings in the upper partials. It plays on with nobody there.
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

  cells:   {type: hodgepodge, preset: spiral, width: "= 16 * 4", height: 48, rate: 20}
  tiles:   {type: regions, in: cells}
  ill:     {type: smooth, in: tiles, rise: 6s, fall: 6s}
  root:    {type: formula, of: "A2 + 2 * round(clamp(60 * (ill.0 - mean(ill)), -2, 2))"}

  bins:    {type: histogram, in: cells}
  steady:  {type: envelope, in: bins}
  top:     {type: peaks, in: steady, count: 20, memory: 30}
  soft:    {type: envelope, in: top, smooth: 12}

  # A formula can stand in any `from`. Without a glide, the pitch steps with its source.
  tones:   {type: partials, in: soft, fm: 8, fundamental: {from: "hz(root)", glide: off}}
  voice:   {type: additive, in: tones, channels: 2, spread: 0.4, gain: 0dB}
  tone:    {type: filter, in: voice, cutoff: {from: "max(0.7 * swell, near)", range: [350, 5000], curve: log}}
  hall:    {type: reverb, in: tone, decay: 4s}
  out:     {type: output, in: hall}
