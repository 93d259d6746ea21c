"""Opens reports in headless Chromium."""

import shutil
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# The share of each canvas's plot area that has a colour: axes and grids are grey.
COLOURED = """return [...document.querySelectorAll("canvas")].map(canvas => {
  const {left, top, width, height} = Chart.getChart(canvas).chartArea;
  const {data} = canvas.getContext("2d").getImageData(2 * left, 2 * top, 2 * width, 2 * height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += Math.abs(data[i] - data[i + 2]) > 30;
  return 4 * count / data.length;
})"""


def start_browser(downloads: Path, scripts: bool = True) -> Any:
    options: Any = webdriver.ChromeOptions()
    # The sandbox cannot start as root, as in a container.
    for flag in ("headless", "no-sandbox", "disable-background-networking", "window-size=1280,900"):
        options.add_argument(f"--{flag}")
    options.add_experimental_option("prefs", {
        "download.default_directory": str(downloads),
        "profile.default_content_setting_values.automatic_downloads": 1,
        "profile.managed_default_content_settings.javascript": 1 if scripts else 2,
    })
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver") or "chromedriver"), options=options)
