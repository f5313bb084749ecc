from typing import NamedTuple


class Tuning(NamedTuple):
    most_removed: float = 14.0
    whole_trip: float = 0.3
    other_trip: float = 0.2
    whole_route: float = 0.1
    far_trip: float = 0.15
    troubled: float = 0.3
    shuffle: float = 0.05
    blink: float = 0.03
    idle_share: float = 1.0
    cut: float = 0.03
    record_all: float = 1.0
    fill: float = 0.5
    eject: float = 0.3
    a: float = 0.0
    b: float = 0.0


DEFAULTS = dict(
    u=1.5,
    x=1.0,
    margin=0.015,
    t0=0.9,
    t1=0.05,
    l0=1.2,
    l1=10,
    rt0=0.3,
    rt1=0.02,
    rl0=3,
    rl1=15,
    first=0.3,
    rounds=4,
    size=900,
    per_client=400,
    sp=0.6,
    ga=0.05,
)
P = dict(DEFAULTS)
