"""What a user sees: the map's pixels, and what stands in the way of assistive technology."""

from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image

from tests.support.servers import wait_for

AXE = Path(__file__).parents[2] / "frontend" / "node_modules" / "axe-core" / "axe.min.js"


def map_pixels(page, position=0):
    """The middle of a map, away from its buttons, title and legend."""
    box = page.locator("canvas.maplibregl-canvas").nth(position).bounding_box()
    width, height = int(box["width"] / 2), int(box["height"] / 2)
    clip = {"x": box["x"] + width / 2, "y": box["y"] + height / 2, "width": width, "height": height}
    return np.asarray(Image.open(BytesIO(page.screenshot(clip=clip))).convert("RGB"), int)


def differing_share(one, other):
    rows, columns = np.minimum(one.shape, other.shape)[:2]
    return (abs(one[:rows, :columns] - other[:rows, :columns]).max(axis=2) > 24).mean()


def share_in_colour(pixels, colour):
    return (abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 12).mean()


def wait_for_pixels(page, condition, position=0):
    """The map's pixels, as soon as the condition holds for them."""

    def look():
        pixels = map_pixels(page, position)
        return condition(pixels) and [pixels]

    return wait_for(look, 120)[0]


def wait_for_change(page, before, share=0.01, position=0):
    return wait_for_pixels(page, lambda now: differing_share(now, before) > share, position)


def coloured_map(page, position=0):
    """The map's pixels, once districts or a shading fill it."""
    return wait_for_pixels(page, lambda now: (np.ptp(now, axis=2) > 45).mean() > 0.3, position)


def check_accessible(page):
    """No serious finding of axe-core, and nothing beyond the edges of the window."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8") + ";null")
    results = page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
    findings = [
        (finding["id"], [node["html"][:200] for node in finding["nodes"][:3]])
        for finding in results
        if finding["impact"] in ("serious", "critical")
    ]
    assert not findings, findings
    overflowing = page.evaluate(
        """[...document.querySelectorAll("html, main, .panel, .panel-body, dialog")]
            .filter((part) => part.scrollWidth > part.clientWidth + 1)
            .map((part) => part.className || part.tagName)"""
    )
    assert not overflowing, overflowing
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
