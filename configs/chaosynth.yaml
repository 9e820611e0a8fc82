# Miranda's Chaosynth. Each tile of the grid is an oscillator, with the mean frequency of its cells,
# and each generation is one grain. As noise becomes waves, the grains gather into rising sweeps.
seed: 2

modules:
  pace:  {type: lfo, waveform: drift, frequency: 0.05}
  cells: {type: chemical-oscillator, rate: {from: pace, range: [8, 36], curve: log}}  # grains of 125 to 28 ms
  tones: {type: chaosynth, in: cells, rows: 4, columns: 4, frequencies: [110, 220, 440, 880, 1760, 3520], levels: [0, -18]}
  voice: {type: granular, in: tones, channels: 2, spread: 0.25, overlap: 0.6, gain: 3dB}
  room:  {type: reverb, in: voice, decay: 3s, mix: 0.35}
  out:   {type: output, in: room, gain: -1dB}
