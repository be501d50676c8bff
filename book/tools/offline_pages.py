"""A Sphinx extension that takes Thebe off the pages.

Jupyter Book always loads it. It would fetch a kernel from another host, and its set-up script is
added twice, which throws an error on every page.
"""

from typing import Any

from sphinx.application import Sphinx


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    for assets in (context["script_files"], context["css_files"]):
        assets[:] = [
            asset
            for asset in assets
            if "thebe" not in f"{asset.filename}{asset.attributes.get('body', '')}"
        ]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
