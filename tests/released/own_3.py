import numpy as np


def schedule(priorities, updates, step):
    return np.argmin(priorities + 0.25 * updates)


def rule(inputs, messages):
    factors = np.tanh(inputs / 2)
    for edge in range(len(inputs)):
        messages[edge] = 1.8 * np.arctanh(factors[:edge].prod() * factors[edge + 1 :].prod())


def channel(symbols, n0, random):
    noise = random.normal(0, np.sqrt(n0 / 2), (2, *symbols.shape))
    return symbols + noise[0] + 1j * noise[1], n0
