# Recordings as material. The cells' histogram chooses where in the sound each grain comes from, sorted
# from dark to bright, and Life plays the drums. Both modules have sounds of their own, until you name some:
#
#   bin/cellophone run configs/recordings.yaml --set /cloud/files=my/field/recordings/
#
# Drop another file into that folder while it plays. Or send one of these:
#
#   bin/cellophone send /cloud/size 0.02           # from tones to a rattle
#   bin/cellophone send /kit/reverse on
#   bin/cellophone send /past/freeze on            # the drums' shadow holds what it has heard
seed: 5

modules:
  cells: {type: hodgepodge, preset: spiral, rate: 8}
  bins:  {type: histogram, in: cells}
  top:   {type: peaks, in: bins, count: 5}
  cloud:
    type: grains
    weights: top
    order: brightness
    size: 240ms
    size-scatter: 0.4
    density: 24
    density-scatter: 1
    pitch: [-12, 0, 0, 7]        # each grain takes one of these
    reverse-scatter: 0.3
    gain: -1dB

  life:  {type: life, width: 16, height: 6, rate: 0}
  beat:  {type: sweep, in: life, tick: 150ms}
  kit:   {type: sampler, in: beat, channels: 2, spread: 0.6, gain: -6dB}

  # In place of the kit, `in` could be a module of type `input`: a microphone in the room.
  past:  {type: grains, in: kit, memory: 8s, size: 400ms, density: 3, density-scatter: 1, pitch: -12, reverse: on, gain: -6dB}

  hall:  {type: reverb, in: [cloud, past], decay: 3s}
  out:   {type: output, in: [hall, kit], gain: -3dB}
