cellophone: 1
seed: 5
modules:
  cells: {type: cyclic, states: 6, width: 16, height: 12, rate: 8}
  bins:  {type: histogram, in: cells}
  hum:   {type: oscillator, frequency: 220, gain: -20dB}
  out:   {type: output, in: hum}
