# The voter model of plucked-string.yaml, slower and on the partials of a church bell: hum, prime,
# minor third, fifth, nominal and above. Close pairs of them beat.
seed: 8

modules:
  ringer: {type: logistic, r: 3.91, rate: 0.45}
  peal:   {type: scale, in: ringer, scale: pentatonic, tonic: F, low: F3, high: C5, repeat: on}
  bells:
    type: voices
    in: peal
    channels: 2
    spread: 0.5
    attack: 2ms
    release: 20s
    modules:
      cells: {type: voter, preset: ramp, states: 16, rate: 22}
      bins:  {type: histogram, in: cells}
      tones:
        type: partials
        in: bins
        fundamental: {from: note.frequency}
        tuning: [0.5, 1, 1.004, 1.2, 1.5, 2, 2.006, 2.5, 2.67, 3, 4.07, 5.33, 6.7, 8.1, 9.6]
      voice: {type: additive, in: tones, gain: -1dB}
  tower:  {type: reverb, in: bells, size: 1.6, decay: 6s}
  out:    {type: output, in: tower, gain: 1dB}
