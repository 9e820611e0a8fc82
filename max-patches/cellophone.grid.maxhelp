{"patcher": {
  "fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 5, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60, 90, 700, 480],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 660, 36], "text": "Fills a matrix from a module's cells. Start the server first: bin/cellophone run configs/hodgepodge.yaml"}},
    {"box": {"id": "obj-2", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 80, 282, 22], "outlettype": [""], "text": "cellophone.connect 127.0.0.1 9000 9001"}},
    {"box": {"id": "obj-3", "maxclass": "newobj", "numinlets": 0, "numoutlets": 2, "patching_rect": [20, 120, 170, 22], "outlettype": ["", ""], "text": "cellophone.grid /cells"}},
    {"box": {"id": "obj-4", "maxclass": "jit.pwindow", "numinlets": 1, "numoutlets": 2, "patching_rect": [20, 155, 300, 300], "outlettype": ["", ""]}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}}
  ]
}}
