{"patcher": {
  "fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 5, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60, 90, 700, 240],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 660, 36], "text": "Binds a control to a parameter, both ways. Start the server first: bin/cellophone run configs/hodgepodge.yaml"}},
    {"box": {"id": "obj-2", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 80, 282, 22], "outlettype": [""], "text": "cellophone.connect 127.0.0.1 9000 9001"}},
    {"box": {"id": "obj-3", "maxclass": "flonum", "numinlets": 1, "numoutlets": 2, "patching_rect": [20, 130, 70, 22], "outlettype": ["", ""]}},
    {"box": {"id": "obj-4", "maxclass": "newobj", "numinlets": 1, "numoutlets": 2, "patching_rect": [20, 165, 212, 22], "outlettype": ["", ""], "text": "cellophone.param /cells/rate"}},
    {"box": {"id": "obj-5", "maxclass": "slider", "numinlets": 1, "numoutlets": 1, "patching_rect": [300, 130, 180, 22], "outlettype": [""], "floatoutput": 1, "size": 1.0}},
    {"box": {"id": "obj-6", "maxclass": "newobj", "numinlets": 1, "numoutlets": 2, "patching_rect": [300, 165, 247, 22], "outlettype": ["", ""], "text": "cellophone.param /voice/gain/norm"}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-4", 0], "destination": ["obj-3", 0]}},
    {"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-6", 0], "destination": ["obj-5", 0]}}
  ]
}}
