"""Where the browser is, for the PDF and for the tests."""

import os
import shutil

ABSENT = "needs Chromium on PATH, or its location in RELIA_CHROMIUM"


def find_chromium() -> str | None:
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("RELIA_CHROMIUM") or next(filter(None, found), None)
