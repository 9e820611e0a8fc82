# A whole exhibition: three methods over eight speakers, scenes that move through the day, opening
# hours, a projection, and a sensor that tells how many visitors there are.
#
#   bin/cellophone run configs/gallery.yaml --at 2027-03-02T11:00    # as on a Tuesday morning
#   bin/cellophone send /visitors 0.8
#
# Outside its hours it is silent. Without eight speakers, press "listen" on the page. The projector
# shows http://127.0.0.1:9080/view/cells?palette=ice&fit=cover
seed: 31

# Metres, in the order of the card's channels: round a room of 12 by 8.
speakers: [[0, 0], [6, 0], [12, 0], [12, 4], [12, 8], [6, 8], [0, 8], [0, 4]]

modules:
  visitors: {type: sensor, address: /visitors, timeout: 2min}   # from 0, nobody, to 1, a crowd

  # The ground: histogram mapping synthesis, with its partials dealt round the room.
  weather: {type: lfo, waveform: drift, frequency: 0.02}
  cells:   {type: hodgepodge, preset: spiral, width: 160, height: 90, rate: 18, g: {from: weather, range: [215, 275]}}
  bins:    {type: histogram, in: cells}
  smooth:  {type: envelope, in: bins}
  top:     {type: peaks, in: smooth, count: 24, memory: 40}
  soft:    {type: envelope, in: top, smooth: 16}
  tones:   {type: partials, in: soft, fundamental: F2, fm: 8}
  ground:  {type: additive, in: tones, channels: 8, spread: 0.3, gain: -2dB}

  # Bells of the voter model. The more visitors, the more often they ring.
  ringer:  {type: logistic, r: 3.91, rate: {from: visitors, range: [0.3, 2], curve: log, smooth: 5s}}
  peal:    {type: scale, in: ringer, scale: pentatonic, tonic: F, low: F3, high: C6, repeat: on}
  bells:
    type: voices
    in: peal
    count: 16
    channels: 8
    spread: 0.2
    release: 12s
    modules:
      cells: {type: voter, preset: ramp, states: 12, rate: 24}
      bins:  {type: histogram, in: cells}
      tones: {type: partials, in: bins, fundamental: {from: note.frequency}, tuning: [0.5, 1, 1.004, 1.2, 1.5, 2, 2.5, 3, 4.07, 5.33, 6.7]}
      voice: {type: additive, in: tones, gain: -2dB}

  # A swarm of Chaosynth's grains, which the Lorenz flow carries through the room.
  nerves:  {type: chemical-oscillator, rate: 14}
  cloud:   {type: chaosynth, in: nerves, frequencies: [349, 698, 1047, 1397, 2093], levels: [0, -18]}
  grains:  {type: granular, in: cloud, overlap: 0.7, gain: -8dB}
  path:    {type: lorenz, speed: 0.08}
  swarm:   {type: pan, in: grains, x: {from: path.x}, y: {from: path.z}, spread: 0.15}

  room:    {type: reverb, in: [ground, bells, swarm], size: 1.4, decay: 5s, mix: 0.35}
  out:     {type: output, in: room}

scenes:
  morning: {/cells/rate: 10, /tones/fundamental: F2, /bells/gain: -4dB, /swarm/gain: -14dB}
  noon:    {/cells/rate: 24, /tones/fundamental: C3, /bells/gain: 0dB, /swarm/gain: 0dB}
  dusk:    {/cells/rate: 6, /tones/fundamental: F1, /bells/gain: -2dB, /swarm/gain: -6dB}

# An empty room is played to more softly, whatever the scene.
when:
  - {from: visitors, below: 0.05, for: 5min, send: /out/gain/ramp -9 60}
  - {from: visitors, above: 0.05, send: /out/gain/ramp 0 4}

# What the staff may do at http://127.0.0.1:9080/server/staff, beside opening and closing.
staff: {volume: [-20dB, 0dB], scenes: [morning, noon, dusk]}

schedule:
  zone: Europe/Berlin
  open: {tue-thu: 10:00-18:00, fri: 10:00-22:00, sat-sun: 11:00-18:00}
  closed: [12-24..12-26, 01-01]
  fade: 20s
  cues:
    - {at: "09:30", scene: morning}
    - {at: "12:00", scene: noon, over: 30min}
    - {at: "16:00", scene: dusk, over: 1h}
