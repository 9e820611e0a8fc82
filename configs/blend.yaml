# Alloy Sounds, on two recordings. They may differ in length, rate and channels, and both loop.
# Without files, each player has a gong of its own.
#
#   bin/cellophone render configs/blend.yaml --set /one/file=rain.wav --set /two/file=choir.mp3 \
#     --duration 2min --out blend.wav
modules:
  one:   {type: player}
  two:   {type: player}
  cells: {type: elementary, preset: stains, width: 20, rate: 1.2}
  blend: {type: alloy, a: one, b: two, mask: cells, bands: log}
  out:   {type: output, in: blend, gain: -2dB}
