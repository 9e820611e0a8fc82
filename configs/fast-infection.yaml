# A fast infection flares and collapses into a fine maze, so its peaks die away like a struck bar.
# Each note seeds a grid of its own. The peaks are the same from every seed, so they can be listed.
seed: 5

modules:
  walk:   {type: logistic, r: 3.88, rate: 0.7}
  sway:   {type: lfo, waveform: drift, frequency: 0.05}
  tune:   {type: scale, in: walk, scale: minor-pentatonic, tonic: D, repeat: on, low: {from: sway, range: [38, 52]}, high: 74}
  bars:
    type: voices
    in: tune
    channels: 2
    spread: 0.5
    release: 8s
    modules:
      cells:  {type: hodgepodge, preset: fast-infection, width: 64, height: 64, rate: 70}
      bins:   {type: histogram, in: cells}
      smooth: {type: envelope, in: bins, hold: 3, smooth: 6}
      tones:
        type: partials
        in: smooth
        bins: [702, 935, 789, 964, 877, 818, 802, 858]
        fundamental: {from: note.frequency}
        tuning: [1, 2, 3.01, 4.02, 5.43, 6.8, 8.1, 9.9]
      voice:  {type: additive, in: tones, gain: -4dB}
  room:   {type: reverb, in: bars, decay: 4s}
  out:    {type: output, in: room, gain: -1dB}
