"""Seeds for the harness messaging."""

import random

UPLOAD, CARRY, OBSERVE, TICK = range(4)
LOST, REPEATED, REJECTED = 1, 2, 4


def step(*numbers: int) -> bytes:
    return b"\n#" + bytes(numbers)


def stormy(seed: int) -> bytes:
    chance = random.Random(seed)
    script = b""
    for _ in range(11):
        peer = chance.randrange(6)
        fates = [number for _ in range(14) for number in (
            chance.choice([0, 0, 0, 1, 2]), chance.choice([0] * 9 + [LOST, REPEATED, REJECTED]))]
        script += (step(UPLOAD, peer, chance.randrange(4), 0, chance.randrange(10), 1)
                   + step(OBSERVE, peer, chance.randrange(2), chance.randrange(3))
                   + step(TICK, chance.randrange(9), chance.randrange(2), chance.randrange(7))
                   + step(CARRY, *fates))
    return script


def scripts() -> list[bytes]:
    long_body = step(UPLOAD, 0, 1, 0, 11, 1) + step(CARRY, *[0, REPEATED, 0, 0] * 12)
    return [long_body, *map(stormy, range(8))]
