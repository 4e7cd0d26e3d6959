"""A colour for each product. All are light enough to carry dark text."""

import colorsys

_CHOSEN = (
    "#7fb2f0",
    "#f6b566",
    "#7ecf9f",
    "#c3a3ee",
    "#f0dc72",
    "#6fd0dc",
    "#f5a3c7",
    "#b9d56d",
    "#cfae94",
    "#9aa2f5",
    "#f2917f",
    "#4fb3a3",
)
_GOLDEN_TURN = 0.381966  # successive hues never repeat, and neighbours lie far apart


def product_colour(index: int) -> str:
    """The colour of the problem's product at `index`, as #rrggbb."""
    if index < len(_CHOSEN):
        return _CHOSEN[index]
    lightness = (0.71, 0.83, 0.77)[index % 3]
    saturation = (0.55, 0.42, 0.66, 0.48, 0.6)[index % 5]
    channels = colorsys.hls_to_rgb(index * _GOLDEN_TURN % 1, lightness, saturation)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)
