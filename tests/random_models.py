import random

import symrel

RATES = ["lambda", "2 lambda", "mu", "nu", "lambda + mu", "c*lambda", "(1-c)*lambda", "3/2", "0.25"]


def random_chain(seed, cycles):
    chance = random.Random(seed)
    size = chance.randint(3, 5)
    rates = chance.sample(RATES, 3)
    edges = {(chance.randrange(state), state) for state in range(1, size)}
    edges |= {tuple(sorted(chance.sample(range(size), 2))) for _ in range(2)}
    if cycles:
        edges |= {edge[::-1] for edge in chance.sample(sorted(edges), chance.randint(1, 2))}
    return symrel.MarkovChain(
        {edge: chance.choice(rates) for edge in sorted(edges)},
        failed=[size - 1, *([size - 2] if size > 3 and chance.random() < 0.3 else [])],
        initial=chance.choice([0, 0, {0: "g", 1: "1 - g"}]),
    )
