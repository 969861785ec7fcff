import numpy as np

GAMMA = 0.25


def mine(priorities, updates, step):
    return np.argmin(priorities + GAMMA * updates)
