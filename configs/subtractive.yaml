# The histogram as the curve of a filter. Its narrow peaks whistle in the noise, and slide as g moves
# them; the same peaks pick harmonics out of a low saw, as a throat singer does.
seed: 4

modules:
  gust:   {type: lfo, waveform: drift, frequency: 0.1}
  cells:  {type: hodgepodge, width: 64, height: 64, rate: 40, g: {from: gust, range: [160, 230]}}
  bins:   {type: histogram, in: cells}
  smooth: {type: envelope, in: bins, hold: 10, smooth: 20}
  wind:   {type: subtractive, in: smooth, bins: 150..380, channels: 2, low: 200, high: 4000, curve: log, gain: 9dB}
  saw:    {type: oscillator, frequency: A1, gain: 0dB}
  throat: {type: subtractive, in: smooth, source: saw, bins: 150..380, low: 50, high: 1800, gain: 4dB}
  both:   {type: mix, in: [wind, throat], fade: {from: gust, range: [0.3, 0.7]}}
  room:   {type: reverb, in: both, decay: 4s, mix: 0.35}
  out:    {type: output, in: room}
