# Two rules share one grid. A zone grows from its centre, so the attack's rule gives way to the
# sustain's: eight upper partials bloom and fade while eight lower ones take over.
seed: 2

modules:
  walk: {type: henon, rate: 0.25}
  tune: {type: scale, in: walk, scale: dorian, tonic: D, low: D2, high: A3, repeat: on}
  horns:
    type: voices
    in: tune
    count: 4
    channels: 2
    spread: 0.5
    attack: 60ms
    release: 7s
    modules:
      zones:  {type: growth, width: 64, height: 64, rate: 50, p: 0.7}
      cells:  {type: hodgepodge, zones: zones, width: 64, height: 64, rate: 50, g: [230, 200]}
      bins:   {type: histogram, in: cells}
      smooth: {type: envelope, in: bins, smooth: 16}
      tones:
        type: partials
        in: smooth
        bins: [202, 291, 302, 313, 269, 277, 288, 235,  # the sustain's peaks
               232, 334, 309, 347, 360, 318, 270, 331]  # the attack's
        fundamental: {from: note.frequency}
        fm: 5
      voice:  {type: additive, in: tones, gain: -2dB}
  room: {type: reverb, in: horns, decay: 5s}
  out:  {type: output, in: room}
