import ast
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

MAY_IMPORT = {
    "datasets": set(),
    "io": set(),
    "numerics": {"io"},
    "life": {"io", "numerics"},
    "tts": {"io", "numerics"},
    "degradation": {"io", "life", "numerics"},
    "fatigue": {"io", "life", "numerics", "degradation"},
    "widgets": {"io", "life", "tts", "degradation", "fatigue"},
}


def test_the_wheel_holds_the_whole_package_and_nothing_else(root, tmp_path):
    (wheel,) = WheelBuilder(str(root)).build(directory=str(tmp_path), versions=["standard"])
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    files = (path for path in (root / "relia").rglob("*") if path.is_file())
    assert packed == {path.relative_to(root).as_posix() for path in files if path.suffix != ".pyc"}


def test_a_fit_loads_no_plotting_and_no_widgets():
    program = (
        "import sys, relia; relia.life.fit([1, 2, 4]);"
        "print(sorted({'matplotlib', 'anywidget', 'statsmodels'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_imports_run_one_way(root):
    for path in (root / "relia").glob("*/**/*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        modules = [node.module.split(".") for node in nodes if isinstance(node, ast.ImportFrom)]
        used = {parts[1] for parts in modules if parts[0] == "relia" and len(parts) > 1}
        topic = path.relative_to(root).parts[1]
        assert used & set(MAY_IMPORT) <= MAY_IMPORT[topic] | {topic}, path
