{"patcher": {
  "fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 5, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60, 90, 700, 330],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 660, 36], "text": "Arguments: host, port, and the port to listen on. Talks to the server for the other cellophone objects."}},
    {"box": {"id": "obj-2", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 60, 86, 22], "outlettype": [""], "text": "loadmess 1"}},
    {"box": {"id": "obj-3", "maxclass": "newobj", "numinlets": 2, "numoutlets": 1, "patching_rect": [20, 90, 93, 22], "outlettype": [""], "text": "metro 20000"}},
    {"box": {"id": "obj-4", "maxclass": "newobj", "numinlets": 1, "numoutlets": 2, "patching_rect": [20, 120, 51, 22], "outlettype": ["", ""], "text": "t b b"}},
    {"box": {"id": "obj-5", "maxclass": "message", "numinlets": 2, "numoutlets": 1, "patching_rect": [170, 150, 128, 22], "outlettype": [""], "text": "/server/reply #3"}},
    {"box": {"id": "obj-6", "maxclass": "newobj", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 150, 142, 22], "text": "s cellophone-renew"}},
    {"box": {"id": "obj-7", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "patching_rect": [320, 60, 30, 30], "outlettype": [""], "comment": "OSC messages"}},
    {"box": {"id": "obj-8", "maxclass": "newobj", "numinlets": 0, "numoutlets": 1, "patching_rect": [370, 60, 128, 22], "outlettype": [""], "text": "r cellophone-out"}},
    {"box": {"id": "obj-9", "maxclass": "newobj", "numinlets": 1, "numoutlets": 0, "patching_rect": [320, 200, 107, 22], "text": "udpsend #1 #2"}},
    {"box": {"id": "obj-10", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [520, 60, 107, 22], "outlettype": [""], "text": "udpreceive #3"}},
    {"box": {"id": "obj-11", "maxclass": "newobj", "numinlets": 1, "numoutlets": 0, "patching_rect": [520, 120, 121, 22], "text": "s cellophone-in"}},
    {"box": {"id": "obj-12", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "patching_rect": [520, 200, 30, 30], "comment": "All that comes back"}},
    {"box": {"id": "obj-13", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 260, 660, 36], "text": "Subscriptions lapse after a minute, so they are renewed. That also finds a server that starts later."}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-4", 1], "destination": ["obj-5", 0]}},
    {"patchline": {"source": ["obj-4", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-5", 0], "destination": ["obj-9", 0]}},
    {"patchline": {"source": ["obj-7", 0], "destination": ["obj-9", 0]}},
    {"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
    {"patchline": {"source": ["obj-10", 0], "destination": ["obj-11", 0]}},
    {"patchline": {"source": ["obj-10", 0], "destination": ["obj-12", 0]}}
  ]
}}
