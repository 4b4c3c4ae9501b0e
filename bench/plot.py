"""The race as an SVG bar chart."""

from html import escape

COLOURS = {"avx512": "#0b5394", "avx2": "#56a5de", "scalar": "#a6a6a6"}
LEFT, TOP, WIDTH, BAR, GAP = 125, 58, 520, 12, 12


def ratio_plot(ratios: dict[str, dict[str, float]]) -> str:
    """`ratios` has, for each instance and instruction set, Gecode's time over birook's."""
    simds = list(next(iter(ratios.values())))
    scale = WIDTH / max(1, *(ratio for group in ratios.values() for ratio in group.values()))
    step = BAR * len(simds) + GAP
    width, height = LEFT + WIDTH + 55, TOP + step * len(ratios)
    shapes = [
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<text x="{LEFT}" y="20" font-size="14" font-weight="bold">One thread against Gecode'
        " (model c, the same tree)</text>",
    ]
    for index, simd in enumerate(simds):
        x = LEFT + 90 * index
        shapes.append(f'<rect x="{x}" y="32" width="11" height="11" fill="{COLOURS[simd]}"/>')
        shapes.append(f'<text x="{x + 16}" y="42">{simd}</text>')
    for row, (name, group) in enumerate(ratios.items()):
        top = TOP + step * row
        shapes.append(
            f'<text x="{LEFT - 8}" y="{top + (step - GAP) / 2 + 4}" text-anchor="end">{escape(name)}</text>'
        )
        for index, (simd, ratio) in enumerate(group.items()):
            y, length = top + BAR * index, ratio * scale
            shapes.append(
                f'<rect x="{LEFT}" y="{y}" width="{length:.1f}" height="{BAR - 1}" fill="{COLOURS[simd]}"/>'
            )
            shapes.append(f'<text x="{LEFT + length + 4:.1f}" y="{y + 9}" font-size="10">{ratio:.1f}×</text>')
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, *shapes, "</svg>", ""])
