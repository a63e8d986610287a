"""Choices that follow from the seed and from what is being chosen, and not from the order of events."""

import hashlib
from typing import Mapping, TypeVar

T = TypeVar("T")


class Chance:
    def __init__(self, *subject: object) -> None:
        self.subject = subject

    def of(self, *detail: object) -> "Chance":
        return Chance(*self.subject, *detail)

    def between(self, name: str, low: float, high: float) -> float:
        digest = hashlib.blake2b(repr((self.subject, name)).encode(), digest_size=8).digest()
        return low + (high - low) * int.from_bytes(digest, "big") / 2**64

    def happens(self, name: str, probability: float) -> bool:
        return self.between(name, 0, 1) < probability

    def pick(self, name: str, weights: Mapping[T, float]) -> T:
        left = self.between(name, 0, sum(weights.values()))
        for choice, weight in weights.items():
            left -= weight
            if left < 0:
                break
        return choice
