{"patcher": {
  "fileversion": 1, "appversion": {"major": 8, "minor": 5, "revision": 5, "architecture": "x64", "modernui": 1}, "classnamespace": "box", "rect": [60, 90, 700, 290],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 10, 660, 22], "text": "Argument: an address, such as /cells/rate or /voice/gain/norm. Wire it both ways to a control."}},
    {"box": {"id": "obj-2", "maxclass": "inlet", "numinlets": 0, "numoutlets": 1, "patching_rect": [20, 60, 30, 30], "outlettype": [""], "comment": "A value, or bang for a trigger"}},
    {"box": {"id": "obj-3", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [20, 110, 86, 22], "outlettype": [""], "text": "prepend #1"}},
    {"box": {"id": "obj-4", "maxclass": "newobj", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 170, 128, 22], "text": "s cellophone-out"}},
    {"box": {"id": "obj-5", "maxclass": "newobj", "numinlets": 0, "numoutlets": 1, "patching_rect": [160, 60, 142, 22], "outlettype": [""], "text": "r cellophone-renew"}},
    {"box": {"id": "obj-6", "maxclass": "message", "numinlets": 2, "numoutlets": 1, "patching_rect": [160, 110, 156, 22], "outlettype": [""], "text": "/server/subscribe #1"}},
    {"box": {"id": "obj-7", "maxclass": "newobj", "numinlets": 0, "numoutlets": 1, "patching_rect": [400, 60, 121, 22], "outlettype": [""], "text": "r cellophone-in"}},
    {"box": {"id": "obj-8", "maxclass": "newobj", "numinlets": 2, "numoutlets": 2, "patching_rect": [400, 90, 72, 22], "outlettype": ["", ""], "text": "route #1"}},
    {"box": {"id": "obj-9", "maxclass": "newobj", "numinlets": 1, "numoutlets": 1, "patching_rect": [400, 130, 93, 22], "outlettype": [""], "text": "prepend set"}},
    {"box": {"id": "obj-10", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "patching_rect": [400, 170, 30, 30], "comment": "set messages, for the control"}},
    {"box": {"id": "obj-11", "maxclass": "outlet", "numinlets": 1, "numoutlets": 0, "patching_rect": [520, 170, 30, 30], "comment": "The plain value"}},
    {"box": {"id": "obj-12", "maxclass": "comment", "numinlets": 1, "numoutlets": 0, "patching_rect": [20, 230, 506, 22], "text": "A control shows a set message without sending it, so there is no loop."}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-2", 0], "destination": ["obj-3", 0]}},
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-5", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-6", 0], "destination": ["obj-4", 0]}},
    {"patchline": {"source": ["obj-7", 0], "destination": ["obj-8", 0]}},
    {"patchline": {"source": ["obj-8", 0], "destination": ["obj-9", 0]}},
    {"patchline": {"source": ["obj-9", 0], "destination": ["obj-10", 0]}},
    {"patchline": {"source": ["obj-8", 0], "destination": ["obj-11", 0]}}
  ]
}}
