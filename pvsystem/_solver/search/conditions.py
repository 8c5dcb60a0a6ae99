"""What holds each load while the balances are closed."""

import numpy as np

from pvsystem._bose import Array

HELD, VOLTAGE, FLOW = 0, 1, 2
"""A load keeps its place on its curve and draws what that takes; or has its voltage at a target;
or has its current, or its heat, at a target."""


class Conditions:
    """The kind of condition on each load and its target, over (load, trial, point)."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.kind: Array = np.full(shape, HELD)
        self.target: Array = np.zeros(shape)
        self.lamps: Array = np.zeros(shape[1:], bool)
        """The columns in which every circuit is held at its brightness, and none on a line."""
        self.running: dict[int, Array] = {}
        """For engines on bodies of fixed temperature: whether each is made to run, or to idle."""

    def switch(self, loads: int | Array, where: Array, kind: int) -> None:
        """Change the kind of some loads at some columns. Earlier values of `kind` stay intact."""
        self.kind = self.kind.copy()
        self.kind[loads] = np.where(where, kind, self.kind[loads])
