"""Test functions of a vector. The second argument only fills the form in which compiled code calls them."""

import numpy as np

from mirab.arrays import Floats
from mirab.jit.kernels import inlined, inner

_SCHWEFEL_DEPTH = 418.9828872724338
_HARTMAN_DEPTHS = np.array([1.0, 1.2, 3.0, 3.2])
_HARTMAN_WIDTHS = np.array([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]])
# The ACDE paper prints 0.3815 for the last row's first.
_HARTMAN_CENTRES = np.array(
    [[0.3689, 0.117, 0.2673], [0.4699, 0.4387, 0.747], [0.1091, 0.8732, 0.5547], [0.03815, 0.5743, 0.8828]]
)


@inner
def sphere(z: Floats, _: int) -> float:
    total = 0.0
    for x in z:
        total += x * x
    return total


@inner
def schwefel_1_2(z: Floats, _: int) -> float:
    total = partial = 0.0
    for x in z:
        partial += x
        total += partial * partial
    return total


@inner
def schwefel_2_21(z: Floats, _: int) -> float:
    largest = 0.0
    for x in z:
        largest = max(largest, abs(x))
    return largest


@inner
def schwefel_2_22(z: Floats, _: int) -> float:
    total, product = 0.0, 1.0
    for x in z:
        total, product = total + abs(x), product * abs(x)
    return total + product


@inner
def schwefel(z: Floats, _: int) -> float:
    total = 0.0
    for x in z:
        total += _SCHWEFEL_DEPTH - x * np.sin(np.sqrt(abs(x)))
    return total


@inner
def elliptic(z: Floats, _: int) -> float:
    total, weight, growth = 0.0, 1.0, 1e6 ** (1 / (len(z) - 1))
    for x in z:
        total, weight = total + weight * x * x, weight * growth
    return total


@inlined
def _valley(x: float, y: float) -> float:
    return 100 * (x * x - y) ** 2 + (x - 1) ** 2


@inner
def rosenbrock(z: Floats, _: int) -> float:
    total = 0.0
    for j in range(len(z) - 1):
        total += _valley(z[j], z[j + 1])
    return total


@inner
def griewank(z: Floats, _: int) -> float:
    product = 1.0
    for j in range(len(z)):
        product *= np.cos(z[j] / np.sqrt(j + 1.0))
    return sphere(z, 0) / 4000 + (1 - product)


@inner
def ackley(z: Floats, _: int) -> float:
    waves = 0.0
    for x in z:
        waves += np.cos(2 * np.pi * x)
    return float(-20 * np.expm1(-0.2 * np.sqrt(sphere(z, 0) / len(z))) + (np.e - np.exp(waves / len(z))))


@inner
def rastrigin(z: Floats, _: int) -> float:
    total = 0.0
    for x in z:
        total += x * x + 10 * (1 - np.cos(2 * np.pi * x))
    return total


@inner
def weierstrass(z: Floats, _: int) -> float:
    """Cubing a complex number triples its angle, which spares 20 of the 21 cosines."""
    total = 0.0
    for x in z:
        real, imaginary, weight = -np.cos(2 * np.pi * x), -np.sin(2 * np.pi * x), 1.0
        for _term in range(21):
            total, weight = total + weight * (real + 1), weight / 2
            a, b = real * real, imaginary * imaginary
            real, imaginary = real * (a - 3 * b), imaginary * (3 * a - b)
    return total


@inlined
def _ripple(x: float, y: float) -> float:
    square = x * x + y * y
    return float(0.5 + (np.sin(np.sqrt(square)) ** 2 - 0.5) / (1 + 0.001 * square) ** 2)


@inner
def schaffer(z: Floats, _: int) -> float:
    return _ripple(z[0], z[1])


@inner
def expanded_schaffer(z: Floats, _: int) -> float:
    total = 0.0
    for j in range(len(z)):
        total += _ripple(z[j - 1], z[j])
    return total


@inner
def griewank_of_rosenbrock(z: Floats, _: int) -> float:
    total = 0.0
    for j in range(len(z)):
        height = _valley(z[j - 1], z[j])
        total += height * height / 4000 + 1 - np.cos(height)
    return total


@inner
def step(z: Floats, _: int) -> float:
    total = 0.0
    for x in z:
        total += np.floor(x + 0.5) ** 2
    return total


@inner
def different_powers(z: Floats, _: int) -> float:
    total = 0.0
    for j in range(len(z)):
        total += abs(z[j]) ** (j + 2)
    return total


@inner
def salomon(z: Floats, _: int) -> float:
    length = np.sqrt(sphere(z, 0))
    return float(1 - np.cos(2 * np.pi * length) + 0.1 * length)


@inner
def zakharov(z: Floats, _: int) -> float:
    weighted = 0.0
    for j in range(len(z)):
        weighted += 0.5 * (j + 1) * z[j]
    return sphere(z, 0) + weighted**2 + weighted**4


@inner
def freudenstein_roth(z: Floats, _: int) -> float:
    x, y = z[0], z[1]
    return float((x - 13 + ((5 - y) * y - 2) * y) ** 2 + (x - 29 + ((y + 1) * y - 14) * y) ** 2)


@inner
def goldstein_price(z: Floats, _: int) -> float:
    """The ACDE paper prints 15 and 42 for the 18 and the 48."""
    x, y = z[0], z[1]
    first = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)
    return float(first * (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y)))


@inner
def hartman(z: Floats, _: int) -> float:
    total = 0.0
    for well in range(4):
        distance = 0.0
        for j in range(3):
            distance += _HARTMAN_WIDTHS[well, j] * (z[j] - _HARTMAN_CENTRES[well, j]) ** 2
        total -= _HARTMAN_DEPTHS[well] * np.exp(-distance)
    return total


@inner
def colville(z: Floats, _: int) -> float:
    """Also called Wood's."""
    b, d = z[1] - 1, z[3] - 1
    second = 90 * (z[3] - z[2] ** 2) ** 2 + (1 - z[2]) ** 2
    return float(_valley(z[0], z[1]) + second + 10.1 * (b * b + d * d) + 19.8 * b * d)


@inner
def six_hump_camel(z: Floats, _: int) -> float:
    x, y = z[0], z[1]
    return float(4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4)


@inner
def branin(z: Floats, _: int) -> float:
    x, y = z[0], z[1]
    return float(
        (y - 5.1 * x * x / (4 * np.pi**2) + 5 * x / np.pi - 6) ** 2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10
    )


@inner
def beale(z: Floats, _: int) -> float:
    x, y = z[0], z[1]
    return float((1.5 - x * (1 - y)) ** 2 + (2.25 - x * (1 - y**2)) ** 2 + (2.625 - x * (1 - y**3)) ** 2)


@inner
def easom(z: Floats, _: int) -> float:
    return float(-np.cos(z[0]) * np.cos(z[1]) * np.exp(-((z[0] - np.pi) ** 2) - (z[1] - np.pi) ** 2))


@inner
def dekkers_aarts(z: Floats, _: int) -> float:
    square = sphere(z, 0)
    return float(1e5 * z[0] ** 2 + z[1] ** 2 - square**2 + 1e-5 * square**4)


@inner
def shubert(z: Floats, _: int) -> float:
    product = 1.0
    for x in z:
        waves = 0.0
        for i in range(1, 6):
            waves += i * np.cos((i + 1) * x + i)
        product *= waves
    return product


@inner
def martin_gaddy(z: Floats, _: int) -> float:
    return float((z[0] - z[1]) ** 2 + ((z[0] + z[1] - 10) / 3) ** 2)


@inner
def easton_fenton(z: Floats, _: int) -> float:
    x, y = z[0], z[1]
    return float((12 + x * x + (1 + y * y) / (x * x) + ((x * y) ** 2 + 100) / (x * y) ** 4) / 10)


@inner
def powell_quartic(z: Floats, _: int) -> float:
    return float((z[0] + 10 * z[1]) ** 2 + 5 * (z[2] - z[3]) ** 2 + (z[1] - 2 * z[2]) ** 4 + 10 * (z[0] - z[3]) ** 4)


@inlined
def _concentration(seconds: float, velocity: float, dispersion: float, decay: float) -> float:
    """In g/m³, 8 km below where 378.52 g went into a section of 14 m². The decay is by the hour."""
    spread = 4 * dispersion * seconds
    return float(
        378.52
        / 14
        / np.sqrt(np.pi * spread)
        * np.exp(-((8000 - velocity * seconds) ** 2) / spread - decay * seconds / 3600)
    )


@inner
def water_quality(z: Floats, _: int) -> float:
    """The squared misfit to 20 synthetic samples, made with the ACDE paper's velocity, dispersion and decay."""
    total = 0.0
    for sample in range(20):
        seconds = 3600 * (3.2 + 0.1158 * sample)
        total += (_concentration(seconds, z[0], z[1], z[2]) - _concentration(seconds, 0.53, 22.0, 0.065)) ** 2
    return total
