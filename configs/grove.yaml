# Groups. A group is a module type that is made of modules, and this one comes from another file.
# Four trees listen to four strips of one grid, so a wave passes from each to the next.
#
#   bin/cellophone send /wood2/pitch 165          a parameter of one tree
#   bin/cellophone send /wood/shade/resonance 4   a module inside all of them
#   bin/cellophone send /server/scene fifths 10
include: groups/instruments.yaml
seed: 5

modules:
  cells: {type: hodgepodge, preset: spiral, width: 128, height: 32, rate: 16, g: {from: wind1, range: [225, 265], smooth: 10s}}
  wind:  {type: lfo, copies: 4, waveform: drift, frequency: 0.15}
  wood:
    type: tree
    copies: 4
    in: cells
    strip: n
    pitch: "= A1 * (n + 1)"
    x: "= (n - 1) / 3"
    bright: {from: wind#}
  room: {type: reverb, in: wood, decay: 5s, mix: 0.3}
  out:  {type: output, in: room, gain: -5dB}

scenes:
  fifths: {/wood/pitch: "= A2 * 1.5 ^ (n - 1)"}
