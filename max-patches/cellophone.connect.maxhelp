{"patcher": {
  "fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 5, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60, 90, 700, 250],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 660, 36], "text": "One of these joins a patcher to the server. Start the server first: bin/cellophone run configs/hodgepodge.yaml"}},
    {"box": {"id": "obj-2", "maxclass": "message", "numinlets": 2, "numoutlets": 1, "patching_rect": [20, 70, 100, 22], "outlettype": [""], "text": "/server/ping"}},
    {"box": {"id": "obj-3", "maxclass": "message", "numinlets": 2, "numoutlets": 1, "patching_rect": [130, 70, 219, 22], "outlettype": [""], "text": "/tones/fundamental/ramp 165 5"}},
    {"box": {"id": "obj-4", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 110, 282, 22], "outlettype": [""], "text": "cellophone.connect 127.0.0.1 9000 9001"}},
    {"box": {"id": "obj-5", "maxclass": "newobj", "numinlets": 3, "numoutlets": 3, "patching_rect": [20, 145, 240, 22], "outlettype": ["", "", ""], "text": "route /server/pong /server/error"}},
    {"box": {"id": "obj-6", "maxclass": "button", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 180, 24, 24], "outlettype": [""]}},
    {"box": {"id": "obj-7", "maxclass": "newobj", "numinlets": 1, "numoutlets": 0, "patching_rect": [130, 180, 107, 22], "text": "print refused"}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-2", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-4", 0], "destination": ["obj-5", 0]}},
    {"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-5", 1], "destination": ["obj-7", 0]}}
  ]
}}
