# Life with a wide view: each cell counts the 121 cells round it, and the soup gathers into bugs
# that swim, collide and burst. Each strip of the grid is a partial, as loud as the strip is full.
# Another rule may take over the same cells while it plays:
#
#   bin/cellophone run configs/larger-than-life.yaml
#   bin/cellophone send /pond/rule R4,C0,M1,S41..81,B41..81,NM   # the majority wins
#   bin/cellophone send /pond/rule B2-a/S12                      # Hensel's: two neighbours, not adjacent
seed: 1

modules:
  pond:
    type: life
    rule: R5,C0,M1,S34..58,B34..45,NM
    width: 192
    height: 108
    rate: 12

  strips: {type: regions, in: pond, rows: 1, columns: 16}
  soft:   {type: envelope, in: strips, smooth: 4}
  tones:
    type: partials
    in: soft
    fundamental: D2
    tuning: [1, 3/2, 2, 9/4, 8/3, 3, 7/2, 4, 9/2, 16/3, 6, 7, 8, 9, 32/3, 12]
    normalize: on
    fm: 8
  voice:  {type: additive, in: tones, channels: 2, spread: 0.4, gain: 2dB}
  room:   {type: reverb, in: voice, decay: 5s, mix: 0.3}
  out:    {type: output, in: room}

# The last few bugs may swim for minutes without meeting, so a pond that is nearly empty is filled again.
when:
  - {from: sum(strips), below: 0.25, for: 4s, send: /pond/reset}
