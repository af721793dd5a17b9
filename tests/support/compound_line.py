"""A line of chain and wire, with a clump weight and a buoy."""

COMPOUND = [
    {"type": "chain", "length": 60.0, "point_mass": 5000.0},
    {"type": "wire", "length": 90.0},
    {"type": "small", "length": 350.0, "point_volume": 4.0},
    {"type": "chain", "length": 200.0},
]
