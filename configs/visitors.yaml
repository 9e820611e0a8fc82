# The room talks back. A visitor's position and a camera's silhouette are stamped into the cells, and
# how much of the room is taken opens the filter. With nobody there, it plays on by itself.
#
# From TouchDesigner, an OSC Out CHOP with channels tx and ty (0 to 1) gives the position:
#   bin/cellophone send /tx 0.3; bin/cellophone send /ty 0.6
# and an OSC Out DAT the silhouette, in runs of cells (generation, width, height, offset, cells):
#   bin/cellophone send /room/grid 0 2 2 0 0 1 0 0
# Add --listen 0.0.0.0 if it is on another machine.
seed: 12

modules:
  visitor: {type: sensor, address: [/tx, /ty], rest: -1, timeout: 3s}   # -1 is out of the room
  room:    {type: canvas, in: visitor, width: 64, height: 36, radius: 3}
  crowd:   {type: activity, in: room}

  cells:   {type: hodgepodge, preset: spiral, width: 128, height: 72, rate: 20, disturb: room, ink: 400}
  bins:    {type: histogram, in: cells}
  smooth:  {type: envelope, in: bins}
  top:     {type: peaks, in: smooth, count: 24, memory: 30}
  soft:    {type: envelope, in: top, smooth: 12}
  tones:   {type: partials, in: soft, fm: 10, fundamental: {from: crowd.x, range: [82, 124], smooth: 2s}}
  voice:   {type: additive, in: tones, channels: 2, spread: 0.4, gain: 0dB}
  tone:    {type: filter, in: voice, cutoff: {from: crowd.population, input: [0, 0.05], range: [700, 5000], curve: log, smooth: 1s}}
  hall:    {type: reverb, in: tone, decay: 4s}
  out:     {type: output, in: hall, gain: -4dB}
