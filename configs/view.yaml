# A picture that is played as the sound is. A playhead sweeps across Life, and the view rings each
# cell whose note is sounding. Dead cells glow on, and the wall breathes with the level. Open
#
#   http://127.0.0.1:9080/view/wall
#
# and try, while it plays:
#
#   bin/cellophone send /wall/colours ice
#   bin/cellophone send /wall/edges cells
#   bin/cellophone send /server/scene dawn
#
# The same picture, with the sound:
#
#   bin/cellophone render configs/view.yaml --duration 1min --video wall.mp4
seed: 5

modules:
  life:  {type: life, width: 64, height: 36, rate: 2}
  tune:  {type: sweep, in: life, tick: 250ms, polyphony: 2, length: 2}
  keys:  {type: voices, in: tune, count: 16, channels: 2, spread: 0.6, sustain: 0.3, release: 2s, gain: -4dB}
  room:  {type: reverb, in: keys, decay: 4s}
  out:   {type: output, in: room, gain: 1dB}

  loud:  {type: level, in: room}
  wall:
    type: view
    in: life
    marks: tune
    mark-colour: "#9ff0ff"
    colours: ["#02040f", "#10305e", "#b8406a", "#ff9a4a", "#ffe6b0"]
    trails: 5s
    brightness: {from: loud, input: [0.2, 0.6], range: [0.6, 1], smooth: 2s}

scenes:
  dawn: {/wall/colours: ["#f4ecdc", "#d8b890", "#8a4a30", "#201010"], /wall/mark-colour: "#c01818", /wall/trails: 10s}
