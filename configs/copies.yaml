# Copies. One line makes six windows on a grid, and another gives each its own tone. A copy knows
# its number as n, and `window#` is the window with the same number.
#
#   bin/cellophone send /tone3/frequency 440          one copy
#   bin/cellophone send /tone/waveform triangle       all of them
#   bin/cellophone check configs/copies.yaml --print  what it comes to
seed: 4

modules:
  cells:  {type: life, width: 72, height: 12, rate: 5}
  window: {type: crop, copies: 6, in: cells, width: 12, height: 12, x: "= 12 * (n - 1)"}
  stir:   {type: activity, copies: 6, in: window#}

  # Harmonics 2 to 7 of a low G. Each is as loud as its window is busy.
  tone:
    type: oscillator
    copies: 6
    waveform: sine
    frequency: "= G2 * (n + 1)"
    gain: {from: stir#.change, input: [0, 0.3], range: [-40dB, -12dB], smooth: 300ms}
  place: {type: pan, copies: 6, in: tone#, x: "= mod(0.4 * n, 1.01)"}

  # Without the #, the name means all the copies. The busiest window sets the size of the room.
  room: {type: reverb, in: place, decay: {from: "max(stir.change)", input: [0, 0.4], range: [2s, 7s], smooth: 2s}}
  out:  {type: output, in: room, gain: 1dB}
