# A flash and a pip together, once a second, for lining up a room. Open
#
#   http://127.0.0.1:9080/view/flash?palette=grey&fit=fill&delay=0ms
#
# and change the delay until they meet: up if the picture is early, and below 0 if it is late.
modules:
  beat:  {type: sequence, rate: 10, frames: [[0.5, 0.5], [-1, -1], [-1, -1], [-1, -1], [-1, -1], [-1, -1], [-1, -1], [-1, -1], [-1, -1], [-1, -1]]}
  flash: {type: canvas, in: beat, width: 16, height: 9, radius: 20}
  tune:  {type: sweep, in: flash, tick: 100ms, polyphony: 1, low: C5, high: C6}
  pip:   {type: voices, in: tune, attack: 0.5ms, release: 60ms, gain: 0dB}
  out:   {type: output, in: pip, gain: 1dB}
