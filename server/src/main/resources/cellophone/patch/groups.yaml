groups:
  histogram-synth:
    help: "Histogram mapping, from a grid to sound: the commonest states are the levels of partials."
    takes:
      in: grid
      fundamental: 110Hz
      tuning: harmonic
      count: 12
      order: energy
      memory: 40
      smooth: 14
      shift: 0
      fm: 0
      weights: []
      channels: 2
      spread: 0.4
      gain: -6dB
    modules:
      bins: {type: histogram, in: in}
      levels: {type: envelope, in: bins}
      top: {type: peaks, in: levels, count: count, order: order, memory: memory}
      soft: {type: envelope, in: top, smooth: smooth}
      tones:
        {type: partials, in: soft, fundamental: fundamental, tuning: tuning, shift: shift, fm: fm, weights: weights}
      voice: {type: additive, in: tones, channels: channels, spread: spread, gain: gain}
