"""The rows that R's sample() draws after set.seed(), so that both sides can resample alike."""

import math

import numpy as np


class RSampler:
    """R's default generator since version 3.6: a Mersenne Twister, sampled by rejection."""

    def __init__(self, seed: int) -> None:
        words = []
        for _ in range(51 + 624):
            seed = (69069 * seed + 1) % 2**32
            words.append(seed)
        self._twister = np.random.MT19937()
        state = {"key": np.array(words[51:], dtype=np.uint32), "pos": 624}
        self._twister.state = {"bit_generator": "MT19937", "state": state}  # type: ignore[typeddict-item]

    def _below(self, n: int) -> int:
        bits = math.ceil(math.log2(n))
        while True:
            value = 0
            for _ in range(bits // 16 + 1):
                value = value << 16 | int(self._twister.random_raw()) >> 16
            if (value := value % 2**bits) < n:
                return value

    def sample(self, n: int, size: int, *, replace: bool = False) -> list[int]:
        """Return ``sample(n, size, replace)``, counted from 1."""
        if replace:
            return [self._below(n) + 1 for _ in range(size)]
        pool, drawn = list(range(1, n + 1)), []
        for _ in range(size):
            position = self._below(len(pool))
            drawn.append(pool[position])
            pool[position] = pool[-1]
            pool.pop()
        return drawn
