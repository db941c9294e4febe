"""The oracle's arithmetic: 120 decimal digits, in which the input's sums and products are exact.

Roots, sines and quotients are not, and are good to far below `DUST`.
"""

from decimal import Context, Decimal
from functools import cache

CONTEXT = Context(prec=120)
DUST = Decimal("1e-50")
EPSILON = Decimal(2) ** -52
ZERO = Decimal(0)
PI = Decimal(
    "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803482"
    "534211706798214808651328230664"
)


def written(number: float) -> Decimal:
    """The number as its user would write it."""
    return Decimal(repr(float(number)))


def is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value() and abs(number) < 2**53


@cache
def direction(degrees: Decimal) -> tuple[Decimal, Decimal]:
    """The cosine and the sine, by the series of exp(it)."""
    angle, term, parts, power = degrees % 360 * PI / 180, Decimal(1), [ZERO] * 4, 0
    while abs(term) > DUST**2:
        parts[power % 4] += term
        power += 1
        term *= angle / power
    return parts[0] - parts[2], parts[1] - parts[3]
