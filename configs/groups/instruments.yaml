# Groups for configs/grove.yaml. Any patch can include them.
groups:
  tree:
    help: A strip of a grid, sounding as one tone at one place.
    takes:
      in: grid       # an input, by its kind
      strip: 1       # a shape, since a formula after = uses it
      pitch: 110Hz   # live, with the range and the fader of the setting that it feeds
      x: 0.5
      bright: 0.5
    modules:
      cut:   {type: crop, in: in, width: 32, height: 32, x: "= 32 * (strip - 1)"}
      voice: {type: histogram-synth, in: cut, fundamental: pitch, count: 8, channels: 1}
      shade: {type: filter, in: voice, cutoff: {from: "pitch * (2 + 12 * bright)"}}
      place: {type: pan, in: shade, x: x}   # the last module is what the group gives
