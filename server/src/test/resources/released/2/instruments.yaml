groups:
  tree:
    takes: {in: grid, place: 1, pitch: 110Hz}
    modules:
      cut:  {type: crop, in: in, width: 4, height: 4, x: "= 4 * (place - 1)"}
      lit:  {type: regions, in: cut, rows: 1, columns: 1}
      tone: {type: oscillator, frequency: pitch, gain: {from: "-30 + 6 * lit"}}
