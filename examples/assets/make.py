#!/usr/bin/env python3
"""Makes every other file in this folder. Needs numpy and Pillow."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

Array = NDArray[np.float64]
Outline = list[tuple[float, float]]

FOLDER = Path(__file__).parent
LATTICE = np.random.default_rng(7).random((256, 256))
SUN = np.array([0.3, 0.15, -0.942])


def save(name: str, colors: Array) -> None:
    levels = (np.clip(colors, 0, 1) * 255 + 0.5).astype(np.uint8)
    Image.fromarray(levels).save(FOLDER / name, quality=78, optimize=True)


def grid(width: int, height: int) -> tuple[Array, Array]:
    """Each pixel's centre, from 0 to 1, from the top left."""
    x, y = np.meshgrid(np.arange(width) + 0.5, np.arange(height) + 0.5)
    return x / width, y / height


def ease(low: float, high: float, value: Array) -> Array:
    share = np.clip((value - low) / (high - low), 0, 1)
    return share * share * (3 - 2 * share)


def mix(under: ArrayLike, over: ArrayLike, share: Array) -> Array:
    return np.asarray(under) * (1 - share[..., None]) + np.asarray(over) * share[..., None]


def noise(x: Array, y: Array, octaves: int) -> Array:
    """From 0 to 1."""
    total = np.zeros_like(x)
    for octave in range(octaves):
        i, j = np.floor(x).astype(int), np.floor(y).astype(int)
        across, down = ease(0, 1, x - i), ease(0, 1, y - j)
        for right, below in np.ndindex(2, 2):
            weight = (across if right else 1 - across) * (down if below else 1 - down)
            total += LATTICE[(i + right) % 256, (j + below) % 256] * weight / 2 ** (octave + 1)
        x, y = 1.6 * x + 1.2 * y + 17, 1.6 * y - 1.2 * x + 5
    return total / (1 - 0.5**octaves)


def landscape(x: Array, y: Array, z: Array) -> Array:
    """What rays from the middle of a mountain lake see at dusk."""
    x, y, z = np.stack([x, y, z]) / np.sqrt(x * x + y * y + z * z)
    depth = np.maximum(-y, 0)
    ripple = noise(2 * x / (depth + 0.03), 7 * z / (depth + 0.03), 3) - 0.5
    up = np.abs(np.abs(y) + 0.07 * ripple * ease(0, 0.25, depth))
    sun = np.maximum(x * SUN[0] + up * SUN[1] + z * SUN[2], 0)

    horizon = mix((0.85, 0.55, 0.58), (1, 0.66, 0.3), sun**3)
    color = mix(horizon, (0.36, 0.46, 0.72), ease(0.03, 0.42, up))
    color = mix(color, (0.1, 0.19, 0.45), ease(0.3, 1, up))
    color = mix(color, (1, 0.92, 0.65), 0.8 * sun**70 + 0.2 * ease(0.9990, 0.9993, sun))
    color = mix(color, (1, 1, 0.92), ease(0.9990, 0.9993, sun))
    cloud = noise(1.6 * x / (up + 0.14), 2.4 * z / (up + 0.14), 6)
    lining = mix((0.98, 0.68, 0.62), (1, 0.88, 0.62), sun**6)
    shaded = mix(lining, (0.42, 0.33, 0.5), ease(0.58, 0.8, cloud))
    color = mix(color, shaded, 0.9 * ease(0.52, 0.66, cloud) * ease(0.08, 0.25, up))

    rocks = [(0.56, 0.42, 0.56), (0.33, 0.27, 0.45), (0.12, 0.14, 0.26)]
    for ridge, (rock, height) in enumerate(zip(rocks, (0.36, 0.25, 0.13))):
        outline = noise((3 + ridge) * x + 40 * ridge, (3 + ridge) * z + 9, 7)
        crest = height * outline**1.3 * (1 - 0.45 * sun**12)
        face = np.array(rock) * (0.8 + 0.4 * noise(30 * (x + up), 30 * (z - up), 4))[..., None]
        misty = mix(face, horizon, 0.35 * (1 - ease(0, 1, up / crest)) * (1 - ridge / 2.5))
        color = mix(color, misty, ease(-0.0015, 0.0015, crest - up))
    return mix(color, (0.03, 0.1, 0.17), (y < 0) * (0.22 + 0.6 * ease(0, 0.7, depth)))


def make_sky_and_lake() -> None:
    u, v = (2 * axis - 1 for axis in grid(768, 768))
    one = np.ones_like(u)
    faces = {
        "px": (one, -v, -u), "nx": (-one, -v, u),
        "py": (u, one, v), "ny": (u, -one, -v),
        "pz": (u, -v, one), "nz": (-u, -v, -one),
    }
    for name, ray in faces.items():
        save(f"sky_{name}.jpg", landscape(*ray))
    u, v = grid(800, 500)
    save("lake.jpg", landscape(1.2 * u - 0.4, 0.5 - 0.75 * v, -np.ones_like(u)))


def make_glaze_and_wood() -> None:
    u, v = grid(1024, 512)
    height = 1 - v

    def line(distance: Array, width: float) -> Array:
        return 1 - ease(width, width + 0.003, np.abs(distance))

    # Six flowers on a winding stem, between bands of scales and leaves.
    x, y = (6 * u % 1 - 0.5) * 0.27, height - 0.42
    radius, angle = np.hypot(x, y), np.arctan2(y, x)
    petals = 0.06 + 0.04 * np.abs(np.cos(4 * angle))
    inside = 1 - ease(-0.002, 0.002, radius - petals)
    ink = inside * (0.25 + 0.6 * ease(0.03, 0.1, radius)) + line(radius - petals, 0.001)
    ink += line(radius, 0.016) + line(radius - 0.032, 0.001)
    ink += line(y - 0.135 * np.cos(12 * np.pi * u), 0.003) * (1 - inside)
    ink += line(np.hypot(0.135 - np.abs(x), y - 0.06), 0.018)
    scales = np.hypot((24 * u % 1 - 0.5) * 0.05, (height - 0.62) % 0.04)
    ink += line(height - 0.66, 0.04) * (0.5 + 0.5 * np.cos(520 * scales))
    ink += 0.85 * ease(0, 0.004, 0.12 + 0.08 * np.abs(np.sin(18 * np.pi * u)) - height)
    ink += 0.85 * (height > 0.74) * ease(0, 0.004, 0.9 - 0.3 * np.abs(8 * u % 1 - 0.5) - height)
    ink += sum(line(height - ring, 0.003) for ring in (0.235, 0.605, 0.72, 0.94))
    save("glaze.jpg", mix((0.95, 0.95, 0.92), (0.08, 0.17, 0.56), np.clip(ink, 0, 1)))

    u, v = grid(256, 256)
    turn = 2 * np.pi * u
    grain = noise(np.cos(turn) + 70 * v, np.sin(turn) + 3, 4)
    save("wood.jpg", mix((0.22, 0.11, 0.06), (0.56, 0.34, 0.18), ease(0.2, 0.8, grain)))


def lathe(material: str, corners: Outline, roundings: int) -> list[str]:
    """Turns an outline of radii and heights about the y axis. glslc supplies the normals."""
    outline = np.array(corners)
    for _ in range(roundings):
        cuts = np.stack([3 * outline[:-1] + outline[1:], outline[:-1] + 3 * outline[1:]], 1) / 4
        outline = np.vstack([outline[0], cuts.reshape(-1, 2), outline[-1]])
    along = np.append(0, np.cumsum(np.hypot(*np.diff(outline, axis=0).T)))
    sides, rows = 32, len(outline)
    lines = [f"usemtl {material}", "s 1"]
    for (radius, height), v in zip(outline, along / along[-1]):
        turns = 2 * np.pi * np.arange(sides) / sides
        lines += [f"v {radius * np.sin(t):.4f} {height:.3f} {radius * np.cos(t):.4f}" for t in turns]
        lines += [f"vt {side / sides:.5g} {v:.3f}" for side in range(sides + 1)]
    for row, side in np.ndindex(rows - 1, sides):
        quad = [(row - rows + up, side + on) for up, on in ((0, 0), (0, 1), (1, 1), (1, 0))]
        lines.append("f " + " ".join(f"{r * sides + s % sides}/{r * (sides + 1) + s}" for r, s in quad))
    return lines


def make_vase() -> None:
    body = [(0.3, 0), (0.3, 0.12), (0.62, 0.6), (0.7, 1.15), (0.2, 1.45), (0.17, 1.8), (0.33, 2)]
    lip = [(0.32, 1.98), (0.38, 2), (0.34, 2.07), (0.15, 1.9), (0, 1.9)]
    foot = [(0.36, 0), (0.37, 0.05), (0.3, 0.08)]
    stand = [(0.95, -0.2), (0.96, -0.12), (0.93, -0.1), (0.84, -0.1), (0.82, -0.08),
             (0.82, -0.02), (0.8, 0), (0.76, 0), (0, 0)]
    lines = ["mtllib vase.mtl", *lathe("glaze", body, 2), *lathe("gold", lip, 1),
             *lathe("gold", foot, 1), *lathe("wood", stand, 0)]
    (FOLDER / "vase.obj").write_text("\n".join(lines) + "\n")
    (FOLDER / "vase.mtl").write_text(
        "newmtl glaze\nmap_Kd glaze.jpg\nKs 0.6 0.6 0.6\nNs 160\n\n"
        "newmtl gold\nKd 0.75 0.56 0.2\nKs 1 0.75 0.3\nNs 40\n\n"
        "newmtl wood\nmap_Kd wood.jpg\nKs 0.1 0.09 0.08\nNs 24\n"
    )


if __name__ == "__main__":
    make_sky_and_lake()
    make_glaze_and_wood()
    make_vase()
