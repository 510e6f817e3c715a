"""Read a handout as its reader would: the curve's numbers come from its path and the axes' labels."""

import re

import numpy as np

_DRAWN = """(name) => {
  const figure = document.getElementById(name), path = figure.querySelector(".moving");
  const ticks = (axis) => [...figure.querySelector(`.ticks.${axis}:not(.unused)`).children].map((tick) =>
    [tick.textContent, parseFloat(tick.getAttribute("style").split(":")[1])]);
  const { d, f } = path.parentNode.transform.baseVal[0]?.matrix ?? { d: 1, f: 0 };
  return { path: path.getAttribute("d"), across: ticks("across"), up: ticks("up"), stretch: d, shift: f };
}"""


def _values(ticks, percents, log):
    labels = np.array([float(label.replace(",", "").replace("−", "-")) for label, _ in ticks])
    line = np.polyfit([place for _, place in ticks], np.log(labels) if log else labels, 1)
    return np.exp(np.polyval(line, percents)) if log else np.polyval(line, percents)


def moving_line(page, name, log_x=False, log_y=False):
    """The vertices of the line that follows the slider, in the units of its figure's axes."""
    drawn = page.evaluate(_DRAWN, name)
    x, y = np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", drawn["path"]), dtype=float).T
    down = drawn["stretch"] * y + drawn["shift"]
    return _values(drawn["across"], x / 10, log_x), _values(drawn["up"], 100 - down / 10, log_y)


def move_to(page, index):
    """Move the slider, and give the h that the page then shows."""
    shown = page.evaluate(
        """(index) => {
          const slider = document.getElementById("h");
          slider.value = index;
          slider.dispatchEvent(new Event("input"));
          return document.getElementById("shown").textContent;
        }""",
        index,
    )
    return float(shown.replace(",", ""))


def stop_count(page):
    return int(page.get_by_role("slider").get_attribute("max")) + 1


def curve_error(page, density, log=False):
    """The greatest distance from the library's ``density``, at and between the vertices, over its peak."""
    x, y = moving_line(page, "estimates", log_x=log)
    scale, unscale = (np.log, np.exp) if log else (np.asarray, np.asarray)
    x = scale(x)
    at = np.r_[np.linspace(x[0], x[-1], 1500), x]
    # At a bound the curve has both a height and none.
    for step in x[:-1][np.diff(x) == 0]:
        at = at[np.abs(at - step) > 1e-6 * np.ptp(x)]
    exact = density.pdf(unscale(at)) * (unscale(at) if log else 1)
    return np.abs(np.interp(at, x, y) - exact).max() / exact.max()
